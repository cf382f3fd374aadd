#pragma once

#include <array>
#include <cstddef>

#include "ismbox/core/field.hpp"
#include "ismbox/core/triples.hpp"

namespace ismbox::detail {

/// Where both schemes keep the variables that they have in common.
namespace slot {
inline constexpr int density = 0;
inline constexpr int velocity = 1;  ///< And the next two.
inline constexpr int sound_speed = 5;
}  // namespace slot

/// The distance in memory to the next cell along an axis.
template <int Axis>
[[gnu::always_inline]] constexpr std::ptrdiff_t stride_along(const Strides& strides) {
  return std::array<std::ptrdiff_t, 3>{strides.x, 1, strides.z}[Axis];
}

/// The three variables from `first`, in the order of `axes`.
template <class Cells>
[[gnu::always_inline]] inline auto load_vector(const Cells& row, int first = 0,
                                               std::array<int, 3> axes = {0, 1, 2}) {
  return std::array{row.load(first + axes[0]), row.load(first + axes[1]),
                    row.load(first + axes[2])};
}

template <class Cells>
[[gnu::always_inline]] inline auto load_velocity(const Cells& row) {
  return load_vector(row, slot::velocity);
}

template <class Real>
[[gnu::always_inline]] inline void store_vector(Row<Real> at, int first,
                                                const std::array<simd::Batch<Real>, 3>& vector,
                                                std::array<int, 3> axes = {0, 1, 2}) {
  at.store(first + axes[0], vector[0]);
  at.store(first + axes[1], vector[1]);
  at.store(first + axes[2], vector[2]);
}

template <class Real>
[[gnu::always_inline]] inline void store_velocity(
    Row<Real> row, const std::array<simd::Batch<Real>, 3>& velocity) {
  store_vector(row, slot::velocity, velocity);
}

}  // namespace ismbox::detail
