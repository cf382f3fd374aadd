#pragma once

#include <array>

#include "ismbox/core/host_device.hpp"

// Vectors and means of numbers, or of SIMD batches.

namespace ismbox::detail {

template <class V>
ISMBOX_INLINE inline V dot(const std::array<V, 3>& a, const std::array<V, 3>& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

template <class V>
ISMBOX_INLINE inline std::array<V, 3> difference(const std::array<V, 3>& a,
                                                 const std::array<V, 3>& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

template <class V>
ISMBOX_INLINE inline std::array<V, 3> scaled(const V& factor, const std::array<V, 3>& a) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}

/// The three values of `component(n)`.
template <class Component>
ISMBOX_INLINE inline auto vector_of(const Component& component) {
  return std::array{component(0), component(1), component(2)};
}

/// 2ab/(a + b). A face between cells that differ by 1e5 then moves no more than the lighter holds.
template <class V>
ISMBOX_INLINE inline V harmonic_mean(const V& a, const V& b) {
  return (a + a) * b / (a + b);
}

}  // namespace ismbox::detail
