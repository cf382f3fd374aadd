#pragma once

#include <array>

// Vectors of three numbers, or of three SIMD batches.

namespace ismbox::detail {

template <class V>
[[gnu::always_inline]] inline V dot(const std::array<V, 3>& a, const std::array<V, 3>& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

template <class V>
[[gnu::always_inline]] inline std::array<V, 3> difference(const std::array<V, 3>& a,
                                                          const std::array<V, 3>& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

template <class V>
[[gnu::always_inline]] inline std::array<V, 3> scaled(const V& factor, const std::array<V, 3>& a) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}

}  // namespace ismbox::detail
