#pragma once

#include <array>

#include "ismbox/core/simd.hpp"
#include "ismbox/equations/equations.hpp"

// The speeds that limit a step. `speeds` are the sizes of the flow's components, and `sound` is the
// speed of sound.

namespace ismbox::detail::fv {

template <class V>
struct Signals {
  V fastest;
  V flat;  ///< Were the gas at rest along z.
};

template <class V>
ISMBOX_INLINE inline Signals<V> sound_signals(const std::array<V, 3>& speeds, const V& sound) {
  const V flat = sound + simd::max(speeds[0], speeds[1]);
  return {simd::max(flat, sound + speeds[2]), flat};
}

/// Constrained transport couples the sweeps. The two factors keep that stable in a von Neumann
/// analysis at C = 0.8, for oblique Alfvén waves and for oblique flow.
template <class V>
ISMBOX_INLINE inline Signals<V> magnetic_signals(const std::array<V, 3>& speeds, const V& sound,
                                                 const PointState<V>& at) {
  const V alfven_squared = dot(at.field, at.field) / at.gas.density;
  const V most = simd::max(simd::max(speeds[0], speeds[1]), speeds[2]);
  const V least = simd::min(simd::min(speeds[0], speeds[1]), speeds[2]);
  const V fastest =
      simd::max(simd::constant<V>(1.6) * (speeds[0] + speeds[1] + speeds[2] - least),
                most + simd::sqrt(sound * sound + simd::constant<V>(1.8) * alfven_squared));
  return {fastest, fastest};
}

}  // namespace ismbox::detail::fv
