#pragma once

#include <array>

#include "ismbox/core/simd.hpp"
#include "ismbox/core/triples.hpp"
#include "ismbox/physics/gas.hpp"

// Constrained transport. An edge lies across two axes, a and b.

namespace ismbox::detail::fv::mhd {

/// A value in each of the four cells around an edge, which is the lower one of `here`.
template <class V>
struct AroundEdge {
  V here;
  V behind_a;
  V behind_b;
  V across;

  [[nodiscard]] ISMBOX_INLINE V mixed_difference() const {
    return (here - behind_a) - (behind_b - across);
  }
};

/// A cell's value of E on one of its edges, from those on the two faces there and at its centre.
template <class V>
ISMBOX_INLINE inline V corner_emf(const V& face_a, const V& face_b, const V& centre) {
  return (face_a + face_b) - centre;
}

/// Each of the four faces around an edge gives the `corner` of the cell that lies upwind of it
/// (Gardiner & Stone 2005). The weights are of the faces across a and across b, with that of `here`
/// first.
template <class V>
ISMBOX_INLINE inline V edge_emf(const AroundEdge<V>& corner, const std::array<V, 2>& upwind_a,
                                const std::array<V, 2>& upwind_b, const V& damping) {
  const auto& [here, behind_a, behind_b, across] = corner;
  const V upwinding = upwind_a[0] * (behind_a - here) + upwind_a[1] * (across - behind_b) +
                      upwind_b[0] * (behind_b - here) + upwind_b[1] * (across - behind_a);
  return simd::constant<V>(0.25) *
         ((here + across) + (behind_a + behind_b) + simd::constant<V>(0.5) * upwinding + damping);
}

/// E_x on a conducting wall that moves with the background `flow`. That carries the wall's B_z,
/// from `behind` the edge along y to `ahead` of it, by the scheme of Lax and Wendroff.
template <class V, class Real>
ISMBOX_INLINE inline V conductor_emf(const V& behind, const V& ahead, Real flow, Real courant) {
  return -flow / 2 * ((ahead + behind) - flow * courant * (ahead - behind));
}

/// What a resistivity does on an edge.
template <class V>
struct ResistiveEdge {
  V emf;                  ///< ηJ.
  V heat;                 ///< ηJ²Δ.
  std::array<V, 2> flux;  ///< ηJ×B, along a and b.

  /// From B_a behind the edge along b and ahead of it, and B_b likewise along a. `speed` is η/Δ.
  ISMBOX_INLINE static ResistiveEdge of(const std::array<V, 2>& a, const std::array<V, 2>& b,
                                        simd::Scalar<V> speed) {
    const V current = (b[1] - b[0]) - (a[1] - a[0]);
    const V emf = speed * current;
    const V half = simd::constant<V>(0.5) * emf;
    return {emf, emf * current, {-half * (b[1] + b[0]), half * (a[1] + a[0])}};
  }
};

/// What a cell's gas gains at the end of a step, per unit volume.
///
/// The sweeps move the field's energy with E on the faces, but the field itself moves with that on
/// the edges. The mismatch δE×B would be an error in the heat of first order in any disturbance,
/// which swamps cold gas. So the energy follows the edges too. What then remains for the heat is
/// δE·J, which is of second order.
template <class V>
struct EnergyCorrection {
  V total;
  V dissipated;  ///< δE·JΔt.

  /// Adds the terms of one axis, from δEΔt/2Δ on the `lower` and the `upper` face, and the other
  /// component of the `field` in the cells behind, here and ahead.
  ISMBOX_INLINE void add_poynting(const V& lower, const V& upper, const std::array<V, 3>& field) {
    const auto& [behind, own, ahead] = field;
    total += lower * (behind + own) - upper * (own + ahead);
    dissipated += lower * (behind - own) + upper * (own - ahead);
  }
};

/// Gas with less heat than this fraction of the field's energy gains only what the field
/// dissipates.
inline constexpr double least_heat = 0.02;

/// Corrects `gas` for the change from the `swept` field to `b`, that of the faces, and gives back
/// the `momentum` and `energy` that the sweeps left out. Total energy is conserved, so the heat
/// takes up the difference, unless the errors in that would swamp it. Returns the energy that this
/// exception adds.
template <class V>
ISMBOX_INLINE inline V correct_gas(GasState<V>& gas, const std::array<V, 3>& swept,
                                   const std::array<V, 3>& b, const std::array<V, 3>& momentum,
                                   const EnergyCorrection<V>& energy, simd::Scalar<V> gamma) {
  const V half = simd::constant<V>(0.5);
  const V volume = simd::constant<V>(1) / gas.density;
  const auto change = difference(b, swept);
  V due = energy.total;
  for (int n = 0; n < 3; ++n) {
    const V kick = momentum[n] * volume;
    due -= momentum[n] * (gas.velocity[n] + half * kick) + half * change[n] * (b[n] + swept[n]);
    gas.velocity[n] += kick;
  }
  const V heat = gas.pressure * (1 / (gamma - 1));
  const V dissipated = energy.dissipated + half * dot(change, change);
  const V paid =
      simd::select(heat > simd::constant<V>(least_heat / 2) * dot(b, b),
                   simd::max(due, -half * heat), simd::max(dissipated, simd::constant<V>(0)));
  gas.pressure += (gamma - 1) * paid;
  return paid - due;
}

/// The density that keeps the Alfvén speed within 1/√`slowness`.
template <class V>
ISMBOX_INLINE inline V least_density(const std::array<V, 3>& b, simd::Scalar<V> slowness) {
  return slowness * dot(b, b);
}

}  // namespace ismbox::detail::fv::mhd
