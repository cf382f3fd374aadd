#pragma once

#include <array>

#include "ismbox/core/simd.hpp"
#include "ismbox/physics/gas.hpp"
#include "ismbox/scheme/finite_volume/state.hpp"

// Riemann solvers. Component 0 of a velocity is along the face's normal. The face moves at
// −`drift`.

namespace ismbox::detail::fv {

/// The flux carried by gas with a given thermal energy per unit volume.
template <class V>
[[gnu::always_inline]] inline Conserved<V> flux_of(const GasState<V>& gas, const V& thermal_energy,
                                                   const V& drift) {
  const auto& u = gas.velocity;
  const V crossing = u[0] + drift;
  const V mass = gas.density * crossing;
  return {
      mass,
      {mass * u[0] + gas.pressure, mass * u[1], mass * u[2]},
      crossing * thermal_energy + simd::constant<V>(0.5) * mass * dot(u, u) + gas.pressure * u[0]};
}

/// The two outer waves.
template <class V>
struct OuterWaves {
  V left;  ///< The mass that each sweeps up per unit time.
  V right;
  V slowing;  ///< What the left gas loses of its normal velocity.
};

/// With the speeds of Bouchut, Klingenberg & Waagan (2010), which keep the intermediate states
/// positive. The `acoustic` impedances are those of weak waves.
template <class V>
[[gnu::always_inline]] inline OuterWaves<V> outer_waves(const GasState<V>& left,
                                                        const GasState<V>& right,
                                                        const V& acoustic_left,
                                                        const V& acoustic_right,
                                                        simd::Scalar<V> gamma) {
  const V zero = simd::constant<V>(0);
  const V approach = left.velocity[0] - right.velocity[0];
  const V rise = right.pressure - left.pressure;
  const V push = rise / (acoustic_left + acoustic_right);
  const V closing = simd::max(approach, zero);
  const V steepening((gamma + 1) / 2);
  const V z_left = acoustic_left + steepening * left.density * (closing + simd::max(push, zero));
  const V z_right = acoustic_right + steepening * right.density * (closing - simd::min(push, zero));
  return {z_left, z_right, (z_right * approach + rise) / (z_left + z_right)};
}

/// The same for gas without a field.
template <class V>
[[gnu::always_inline]] inline OuterWaves<V> sound_waves(const GasState<V>& left,
                                                        const GasState<V>& right,
                                                        simd::Scalar<V> gamma) {
  return outer_waves<V>(left, right, simd::sqrt(gamma * left.pressure * left.density),
                        simd::sqrt(gamma * right.pressure * right.density), gamma);
}

/// The gas that crosses a face.
template <class V>
struct Crossing {
  V mass;  ///< Its flux.
  std::array<V, 3> velocity;
  V pressure;
  V heat;  ///< The flux of thermal energy.

  [[nodiscard, gnu::always_inline]] Conserved<V> flux_in(const std::array<V, 3>& frame) const {
    const auto u = difference(velocity, frame);
    const std::array momentum{mass * u[0] + pressure, mass * u[1], mass * u[2]};
    return {mass, momentum,
            heat + simd::constant<V>(0.5) *
                       dot(std::array{momentum[0] + pressure, momentum[1], momentum[2]}, u)};
  }
};

/// HLLC: the gas on the upwind side of the contact, behind the outer wave if that reaches the face.
template <class V>
[[gnu::always_inline]] inline Crossing<V> hllc_crossing(const GasState<V>& left,
                                                        const GasState<V>& right,
                                                        const OuterWaves<V>& waves, const V& drift,
                                                        simd::Scalar<V> gamma) {
  const V zero = simd::constant<V>(0);
  const auto left_is_upwind = left.velocity[0] + drift > waves.slowing;
  const auto upwind = [&](const V& a, const V& b) { return simd::select(left_is_upwind, a, b); };
  const V z = upwind(-waves.left, waves.right);
  const V density = upwind(left.density, right.density);
  const V speed = upwind(left.velocity[0], right.velocity[0]);
  const V pressure = upwind(left.pressure, right.pressure);

  const auto supersonic = (density * (speed + drift) + z) * z < zero;
  const V change = simd::select(supersonic, zero, (left.velocity[0] - speed) - waves.slowing);
  const V new_pressure = pressure + z * change;
  const V yield = density * change;
  const V rate = ((speed + drift) + change) / (z - yield);
  return {rate * (density * z),
          {speed + change, upwind(left.velocity[1], right.velocity[1]),
           upwind(left.velocity[2], right.velocity[2])},
          new_pressure,
          rate * (z * pressure * (1 / (gamma - 1)) +
                  simd::constant<V>(0.5) * yield * (pressure + new_pressure))};
}

/// HLL, which diffuses the contact and shear waves that HLLC keeps sharp.
template <class V>
[[gnu::always_inline]] inline Conserved<V> hll_flux(const GasState<V>& left,
                                                    const GasState<V>& right, const V& drift,
                                                    simd::Scalar<V> gamma) {
  const V zero = simd::constant<V>(0);
  const auto sound = [&](const GasState<V>& gas) {
    return simd::sqrt(gamma * gas.pressure / gas.density);
  };
  const V slowest = simd::min(
      simd::min(left.velocity[0] - sound(left), right.velocity[0] - sound(right)) + drift, zero);
  const V fastest = simd::max(
      simd::max(left.velocity[0] + sound(left), right.velocity[0] + sound(right)) + drift, zero);
  // F − S U is the flux through a surface that moves with the wave.
  const auto through_wave = [&](const GasState<V>& gas, const V& wave) {
    return flux_of(gas, gas.pressure * (1 / (gamma - 1)), drift - wave);
  };
  const V share = fastest / (fastest - slowest);
  return zip(through_wave(left, slowest), through_wave(right, fastest),
             [&](const V& a, const V& b) { return b + share * (a - b); });
}

}  // namespace ismbox::detail::fv
