#pragma once

#include <array>
#include <cstddef>

#include "ismbox/core/row.hpp"
#include "ismbox/cosmic_rays/pointwise.hpp"

// The diffusion's loops on the processor. Each runs over `count` values that follow each other in
// memory, in whole batches.

namespace ismbox::detail::cosmic_rays {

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

  /// To store these would triple the traffic to memory, which is what limits a stage.
  [[nodiscard, gnu::always_inline]] auto weights(std::ptrdiff_t n) const {
    const auto sum = [&](int t) { return simd::load(lower[t] + n) + simd::load(upper[t] + n); };
    return face_weights(std::array{sum(0), sum(1), sum(2)});
  }
};

/// The flux from the `upper` cells to the `lower` ones, over κ/Δ.
template <class Real>
[[gnu::noinline, gnu::flatten]] void find_fluxes(Three<Real> lower, Three<Real> upper,
                                                 FaceField<Real> field, std::ptrdiff_t count,
                                                 Real* fluxes) {
  for (std::ptrdiff_t n = 0; n < count; n += simd::lanes<Real>) {
    const auto cells = [n](const Three<Real>& of) {
      return std::array{simd::load(of[0] + n), simd::load(of[1] + n), simd::load(of[2] + n)};
    };
    simd::store(fluxes + n, face_flux(field.weights(n), cells(lower), cells(upper)));
  }
}

/// `older` holds Y_(j−2), and gets Y_j. The fluxes are those of each cell's faces, by axis.
template <class Real>
[[gnu::noinline, gnu::flatten]] void take_stage(Stage stage, const Real* values, Three<Real> lower,
                                                Three<Real> upper, std::ptrdiff_t count,
                                                Real* older) {
  for (std::ptrdiff_t n = 0; n < count; n += simd::lanes<Real>) {
    auto net = simd::load(upper[0] + n) - simd::load(lower[0] + n);
    for (int axis = 1; axis < 3; ++axis)
      net += simd::load(upper[axis] + n) - simd::load(lower[axis] + n);
    simd::store(older + n, stage.next(simd::load(values + n), simd::load(older + n), net));
  }
}

}  // namespace ismbox::detail::cosmic_rays
