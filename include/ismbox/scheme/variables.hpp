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

template <class Cells>
[[gnu::always_inline]] inline auto load_velocity(const Cells& row) {
  return std::array{row.load(slot::velocity), row.load(slot::velocity + 1),
                    row.load(slot::velocity + 2)};
}

template <class Real>
[[gnu::always_inline]] inline void store_velocity(
    Row<Real> row, const std::array<simd::Batch<Real>, 3>& velocity) {
  row.store(slot::velocity, velocity[0]);
  row.store(slot::velocity + 1, velocity[1]);
  row.store(slot::velocity + 2, velocity[2]);
}

}  // namespace ismbox::detail
