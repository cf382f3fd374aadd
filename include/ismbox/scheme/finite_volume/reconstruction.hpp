#pragma once

#include <concepts>

#include "ismbox/core/simd.hpp"

namespace ismbox {

/// A reconstruction makes each cell's profile linear. `slope(behind, ahead)` gives the change
/// across the cell from the differences to its two neighbours.
template <class Reconstruction>
concept ReconstructionPolicy = requires(simd::Batch<double> doubles, simd::Batch<float> floats) {
  { Reconstruction::slope(doubles, doubles) } -> std::same_as<simd::Batch<double>>;
  { Reconstruction::slope(floats, floats) } -> std::same_as<simd::Batch<float>>;
};

/// The lesser difference, or zero at an extremum. The most diffusive choice.
struct Minmod {
  template <class V>
  ISMBOX_INLINE static V slope(const V& behind, const V& ahead) {
    return simd::clamp(simd::constant<V>(0), simd::min(behind, ahead), simd::max(behind, ahead));
  }
};

/// The central difference, cut to twice the lesser one (van Leer 1977).
struct MonotonisedCentral {
  template <class V>
  ISMBOX_INLINE static V slope(const V& behind, const V& ahead) {
    const V half = half_slope(behind, ahead);
    return half + half;
  }

  template <class V>
  ISMBOX_INLINE static V half_slope(const V& behind, const V& ahead) {
    const V zero = simd::constant<V>(0);
    return simd::clamp(simd::constant<V>(0.25) * (behind + ahead),
                       simd::min(simd::max(behind, ahead), zero),
                       simd::max(simd::min(behind, ahead), zero));
  }
};

}  // namespace ismbox
