#pragma once

#include <array>
#include <cstddef>

#include "ismbox/core/row.hpp"

// Diffusion along a magnetic field, after Sharma & Hammett (2007). The flux through a face is
// κ b_n (b·∇e). Its slopes along the face are limited, so energy never flows from a minimum of e.
// Each kernel runs over `count` values that follow each other in memory, in whole batches.

namespace ismbox::detail::cosmic_rays {

/// Half of the monotonised central slope.
template <class V>
[[gnu::always_inline]] inline V half_limited(const V& a, const V& b) {
  const V zero = simd::constant<V>(0);
  return simd::clamp(simd::constant<V>(0.25) * (a + b), simd::min(simd::max(a, b), zero),
                     simd::max(simd::min(a, b), zero));
}

template <class Real>
[[gnu::noinline, gnu::flatten]] void find_half_slopes(const Real* values, std::ptrdiff_t stride,
                                                      std::ptrdiff_t count, Real* slopes) {
  for (std::ptrdiff_t n = 0; n < count; n += simd::lanes<Real>) {
    const auto own = simd::load(values + n);
    simd::store(slopes + n, half_limited(own - simd::load(values + n - stride),
                                         simd::load(values + n + stride) - own));
  }
}

/// Three arrays of cells: e and its two half slopes along a face, or B across and along it.
template <class Real>
using Three = std::array<const Real*, 3>;

template <class Real>
Three<Real> moved(const Three<Real>& arrays, std::ptrdiff_t offset) {
  return {arrays[0] + offset, arrays[1] + offset, arrays[2] + offset};
}

/// B in the cells on either side of some faces.
template <class Real>
struct FaceField {
  Three<Real> lower;
  Three<Real> upper;

  /// b_n², and 4 b_n b_t for the two directions t along face `n`, whose slopes are halved twice.
  /// Where B is zero, b is the face's normal. To store these would triple the traffic to memory,
  /// which is what limits a stage.
  [[nodiscard, gnu::always_inline]] auto weights(std::ptrdiff_t n) const {
    using V = simd::Batch<Real>;
    const auto sum = [&](int t) { return simd::load(lower[t] + n) + simd::load(upper[t] + n); };
    const std::array b{sum(0), sum(1), sum(2)};
    const V squared = b[0] * b[0] + b[1] * b[1] + b[2] * b[2];
    const V least = simd::constant<V>(1e-36);
    const auto has_field = squared > least;
    const V normal = simd::select(has_field, b[0] / simd::max(squared, least), V(Real{0}));
    return std::array{simd::select(has_field, normal * b[0], V(Real{1})), Real{4} * normal * b[1],
                      Real{4} * normal * b[2]};
  }
};

/// The flux from the `upper` cells to the `lower` ones, over κ/Δ.
template <class Real>
[[gnu::noinline, gnu::flatten]] void find_fluxes(Three<Real> lower, Three<Real> upper,
                                                 FaceField<Real> field, std::ptrdiff_t count,
                                                 Real* fluxes) {
  for (std::ptrdiff_t n = 0; n < count; n += simd::lanes<Real>) {
    const auto weights = field.weights(n);
    const auto slope = [&](int t) {
      return half_limited(simd::load(lower[t] + n), simd::load(upper[t] + n));
    };
    simd::store(fluxes + n, weights[0] * (simd::load(upper[0] + n) - simd::load(lower[0] + n)) +
                                weights[1] * slope(1) + weights[2] * slope(2));
  }
}

/// One stage of a super-step: Y_j = Y_(j−1) + memory × (Y_(j−1) − Y_(j−2)) + gain × Δ²∇·(bb·∇Y).
template <class Real>
struct Stage {
  Real memory;
  Real gain;
};

/// `older` holds Y_(j−2), and gets Y_j. The fluxes are those of each cell's faces, by axis.
template <class Real>
[[gnu::noinline, gnu::flatten]] void take_stage(Stage<Real> stage, const Real* values,
                                                Three<Real> lower, Three<Real> upper,
                                                std::ptrdiff_t count, Real* older) {
  for (std::ptrdiff_t n = 0; n < count; n += simd::lanes<Real>) {
    auto net = simd::load(upper[0] + n) - simd::load(lower[0] + n);
    for (int axis = 1; axis < 3; ++axis)
      net += simd::load(upper[axis] + n) - simd::load(lower[axis] + n);
    const auto own = simd::load(values + n);
    simd::store(older + n, own + (stage.memory * (own - simd::load(older + n)) + stage.gain * net));
  }
}

}  // namespace ismbox::detail::cosmic_rays
