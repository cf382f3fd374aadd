#pragma once

#include <array>
#include <cstddef>

#include "ismbox/core/field.hpp"
#include "ismbox/core/triples.hpp"
#include "ismbox/scheme/slots.hpp"

namespace ismbox::detail {

/// The distance in memory to the next cell along an axis.
template <int Axis>
ISMBOX_INLINE constexpr std::ptrdiff_t stride_along(const Strides& strides) {
  return std::array<std::ptrdiff_t, 3>{strides.x, 1, strides.z}[Axis];
}

/// A batch of cells in a Field, and the way to its neighbours.
template <class Real>
struct StridedCell {
  Row<const Real> cell;
  Strides strides;

  template <int Axis>
  [[nodiscard]] ISMBOX_INLINE StridedCell moved(int cells) const {
    return {cell + cells * stride_along<Axis>(strides), strides};
  }
  [[nodiscard]] ISMBOX_INLINE simd::Pack<Real> load(int variable) const {
    return cell.load(variable);
  }
};

template <class Real>
ISMBOX_INLINE inline void store_vector(Row<Real> at, int first,
                                       const std::array<simd::Pack<Real>, 3>& vector,
                                       std::array<int, 3> axes = {0, 1, 2}) {
  at.store(first + axes[0], vector[0]);
  at.store(first + axes[1], vector[1]);
  at.store(first + axes[2], vector[2]);
}

template <class Real>
ISMBOX_INLINE inline void store_velocity(Row<Real> row,
                                         const std::array<simd::Pack<Real>, 3>& velocity) {
  store_vector(row, slot::velocity, velocity);
}

}  // namespace ismbox::detail
