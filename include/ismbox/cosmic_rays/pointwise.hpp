#pragma once

#include <array>

#include "ismbox/core/simd.hpp"
#include "ismbox/cosmic_rays/fluid.hpp"

// Diffusion along a magnetic field, after Sharma & Hammett (2007), for a SIMD batch or a GPU's
// thread. The flux through a face is κ b_n (b·∇e). Its slopes along the face are limited, so energy
// never flows from a minimum of e. Along a face across axis n, the directions are n + 1 and n + 2.

namespace ismbox::detail::cosmic_rays {

/// Half of the monotonised central slope.
template <class V>
ISMBOX_INLINE inline V half_limited(const V& a, const V& b) {
  const V zero = simd::constant<V>(0);
  return simd::clamp(simd::constant<V>(0.25) * (a + b), simd::min(simd::max(a, b), zero),
                     simd::max(simd::min(a, b), zero));
}

/// b_n², and 4 b_n b_t for the two directions t along a face, whose slopes are halved twice. `b` is
/// any multiple of B across and along it. Where that is zero, b is the face's normal.
template <class V>
ISMBOX_INLINE inline std::array<V, 3> face_weights(const std::array<V, 3>& b) {
  const V squared = b[0] * b[0] + b[1] * b[1] + b[2] * b[2];
  const V least = simd::constant<V>(1e-36);
  const auto has_field = squared > least;
  const V normal = simd::select(has_field, b[0] / simd::max(squared, least), simd::constant<V>(0));
  const V fourfold = simd::constant<V>(4) * normal;
  return {simd::select(has_field, normal * b[0], simd::constant<V>(1)), fourfold * b[1],
          fourfold * b[2]};
}

/// b_n² + ½|b_n b_t|. The sum over a cell's faces limits an explicit step.
template <class V>
ISMBOX_INLINE inline V face_rate(const std::array<V, 3>& weights) {
  return weights[0] + simd::constant<V>(0.125) * (simd::abs(weights[1]) + simd::abs(weights[2]));
}

/// From the `upper` cell to the `lower` one, over κ/Δ. Each has e and its two half slopes along the
/// face.
template <class V>
ISMBOX_INLINE inline V face_flux(const std::array<V, 3>& weights, const std::array<V, 3>& lower,
                                 const std::array<V, 3>& upper) {
  return weights[0] * (upper[0] - lower[0]) + weights[1] * half_limited(lower[1], upper[1]) +
         weights[2] * half_limited(lower[2], upper[2]);
}

/// One stage of a super-step: Y_j = Y_(j−1) + memory × (Y_(j−1) − Y_(j−2)) + gain × Δ²∇·(bb·∇Y).
struct Stage {
  double memory;
  double gain;

  template <class V>
  [[nodiscard]] ISMBOX_INLINE V next(const V& own, const V& older, const V& net_flux) const {
    return own + (simd::constant<V>(memory) * (own - older) + simd::constant<V>(gain) * net_flux);
  }
};

/// A super-step can leave a front slightly below the `least` energy. All that lies above it pays
/// for that, and keeps only this `fraction` of its excess.
struct Floor {
  double least;
  double fraction;

  /// The fluid's variable for this energy, once it is floored.
  template <class V>
  [[nodiscard]] ISMBOX_INLINE V per_mass(const V& energy, const V& density) const {
    const V lowest = simd::constant<V>(least);
    const V excess = simd::max(energy - lowest, simd::constant<V>(0));
    return CosmicRayFluid::amount(lowest + simd::constant<V>(fraction) * excess) / density;
  }
};

}  // namespace ismbox::detail::cosmic_rays
