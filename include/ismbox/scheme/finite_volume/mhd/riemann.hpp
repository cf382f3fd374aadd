#pragma once

#include <array>

#include "ismbox/scheme/finite_volume/riemann.hpp"

// HLLD (Miyoshi & Kusano 2005), written with impedances as HLLC is, so that no jump is a small
// difference of large numbers. `normal` is the field through the face, which both sides share.

namespace ismbox::detail::fv::mhd {

template <class V>
using Pair = std::array<V, 2>;

/// Gas with a field along the face. The pressure and the energy include that field's B²/2.
template <class V>
struct Plasma {
  GasState<V> gas;
  Pair<V> field;
  V energy;  ///< Per unit volume, without the kinetic.

  [[gnu::always_inline]] static Plasma of(GasState<V> gas, const Pair<V>& field,
                                          simd::Scalar<V> gamma) {
    const V magnetic = simd::constant<V>(0.5) * (field[0] * field[0] + field[1] * field[1]);
    const V energy = gas.pressure * (1 / (gamma - 1)) + magnetic;
    gas.pressure += magnetic;
    return {gas, field, energy};
  }
};

template <class Mask, class V>
[[gnu::always_inline]] inline Plasma<V> either(const Mask& first, const Plasma<V>& a,
                                               const Plasma<V>& b) {
  const auto pick = [&](const V& x, const V& y) { return simd::select(first, x, y); };
  return {{pick(a.gas.density, b.gas.density),
           {pick(a.gas.velocity[0], b.gas.velocity[0]), pick(a.gas.velocity[1], b.gas.velocity[1]),
            pick(a.gas.velocity[2], b.gas.velocity[2])},
           pick(a.gas.pressure, b.gas.pressure)},
          {pick(a.field[0], b.field[0]), pick(a.field[1], b.field[1])},
          pick(a.energy, b.energy)};
}

template <class V>
struct PlasmaFlux {
  Conserved<V> gas;
  Pair<V> field;
};

/// The flux of `plasma` through a face that moves at −`drift`. That of the gas is as seen from
/// `frame`, and that of the field as seen from the box.
template <class V>
[[gnu::always_inline]] inline PlasmaFlux<V> flux_of(const Plasma<V>& plasma, const V& normal,
                                                    const std::array<V, 3>& frame, const V& drift) {
  const auto& b = plasma.field;
  const auto& velocity = plasma.gas.velocity;
  const auto u = difference(velocity, frame);
  const V tension = simd::constant<V>(0.5) * normal * normal;
  auto through = fv::flux_of<V>({plasma.gas.density, u, plasma.gas.pressure - tension},
                                plasma.energy + tension, frame[0] + drift);
  through.momentum[1] -= normal * b[0];
  through.momentum[2] -= normal * b[1];
  through.energy -= normal * (u[1] * b[0] + u[2] * b[1]);
  const V crossing = velocity[0] + drift;
  return {through,
          {crossing * b[0] - normal * velocity[1], crossing * b[1] - normal * velocity[2]}};
}

/// ρ√(c² + v_A²), which bounds the fast wave's impedance.
template <class V>
[[gnu::always_inline]] inline V fast_impedance(const GasState<V>& gas, const Pair<V>& field,
                                               const V& normal, simd::Scalar<V> gamma) {
  return simd::sqrt(gas.density * (gamma * gas.pressure + normal * normal + field[0] * field[0] +
                                   field[1] * field[1]));
}

/// `ahead` once a fast wave of impedance `z`, negative if it runs left, has changed its normal
/// velocity by `change`.
template <class V>
[[gnu::always_inline]] inline Plasma<V> behind_fast_wave(const Plasma<V>& ahead, const V& z,
                                                         const V& change, const V& normal) {
  const auto& [density, u, pressure] = ahead.gas;
  const V swept = z - density * change;
  // The floor is for rounding, where the Alfvén wave all but keeps up with this one.
  const V bend = density * change /
                 simd::max(z * swept - density * normal * normal, simd::constant<V>(1e-5) * z * z);
  const Pair<V> kick{-normal * bend * ahead.field[0], -normal * bend * ahead.field[1]};
  const Pair<V> field{ahead.field[0] + z * bend * ahead.field[0],
                      ahead.field[1] + z * bend * ahead.field[1]};
  const V work =
      change * pressure +
      simd::constant<V>(0.5) * z * (change * change - kick[0] * kick[0] - kick[1] * kick[1]) -
      normal * (kick[0] * field[0] + kick[1] * field[1]);
  const V squeeze = simd::constant<V>(1) / swept;
  return {{density * z * squeeze,
           {u[0] + change, u[1] + kick[0], u[2] + kick[1]},
           pressure + z * change},
          field,
          squeeze * (z * ahead.energy + density * work)};
}

/// Of the states behind the two fast waves, the one at the face, with the Alfvén wave that has
/// passed it. That turns the field, and leaves the heat as it is.
template <class V>
[[gnu::always_inline]] inline Plasma<V> between_fast_waves(const Plasma<V>& left,
                                                           const Plasma<V>& right, const V& normal,
                                                           const V& drift) {
  const V zero = simd::constant<V>(0);
  const V crossing = left.gas.velocity[0] + drift;
  Plasma<V> upwind = either(crossing > zero, left, right);
  const auto turned = upwind.gas.density * crossing * crossing < normal * normal;
  if (!simd::any(turned)) return upwind;

  const V root_left = simd::sqrt(left.gas.density);
  const V root_right = simd::sqrt(right.gas.density);
  const V share = simd::constant<V>(1) / (root_left + root_right);
  const V sign = simd::select(normal < zero, simd::constant<V>(-1), simd::constant<V>(1));
  for (int n = 0; n < 2; ++n) {
    const V slip = right.gas.velocity[n + 1] - left.gas.velocity[n + 1];
    const V kick = share * (root_right * slip + sign * (right.field[n] - left.field[n]));
    const V field = simd::select(turned, left.field[n] + sign * root_left * kick, upwind.field[n]);
    upwind.energy += simd::constant<V>(0.5) * (field - upwind.field[n]) * (field + upwind.field[n]);
    upwind.field[n] = field;
    upwind.gas.velocity[n + 1] =
        simd::select(turned, left.gas.velocity[n + 1] + kick, upwind.gas.velocity[n + 1]);
  }
  return upwind;
}

/// The state at the face.
template <class V>
[[gnu::always_inline]] inline Plasma<V> hlld_state(const Plasma<V>& left, const Plasma<V>& right,
                                                   const OuterWaves<V>& waves, const V& normal,
                                                   const V& drift) {
  const V approach = left.gas.velocity[0] - right.gas.velocity[0];
  const Plasma<V> inside = between_fast_waves(
      behind_fast_wave(left, -waves.left, -waves.slowing, normal),
      behind_fast_wave(right, waves.right, approach - waves.slowing, normal), normal, drift);
  const auto all_rightward = left.gas.density * (left.gas.velocity[0] + drift) > waves.left;
  const auto all_leftward = right.gas.density * (-drift - right.gas.velocity[0]) > waves.right;
  if (!simd::any(all_rightward | all_leftward)) return inside;
  return either(all_rightward, left, either(all_leftward, right, inside));
}

/// HLL with the same outer waves. It diffuses all those between them, and keeps the gas positive.
template <class V>
[[gnu::always_inline]] inline PlasmaFlux<V> hll_flux(const Plasma<V>& left, const Plasma<V>& right,
                                                     const OuterWaves<V>& waves, const V& normal,
                                                     const std::array<V, 3>& frame,
                                                     const V& drift) {
  const V zero = simd::constant<V>(0);
  const V slowest = simd::min(left.gas.velocity[0] + drift - waves.left / left.gas.density, zero);
  const V fastest =
      simd::max(right.gas.velocity[0] + drift + waves.right / right.gas.density, zero);
  const auto a = flux_of(left, normal, frame, drift - slowest);
  const auto b = flux_of(right, normal, frame, drift - fastest);
  const V share = fastest / (fastest - slowest);
  const auto mix = [&](const V& x, const V& y) { return y + share * (x - y); };
  return {zip(a.gas, b.gas, mix), {mix(a.field[0], b.field[0]), mix(a.field[1], b.field[1])}};
}

}  // namespace ismbox::detail::fv::mhd
