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

/// The outer wave on the upwind side of the contact.
template <class V>
struct UpwindWave {
  V impedance;  ///< Z, the mass that it sweeps up per unit time. Negative if it runs left.
  V change;     ///< Of the normal velocity across it; zero if it does not reach the face.
};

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

/// The first half of HLLC.
template <class V>
[[gnu::always_inline]] inline UpwindWave<V> upwind_wave(const GasState<V>& left,
                                                        const GasState<V>& right, const V& drift,
                                                        simd::Scalar<V> gamma) {
  const V zero = simd::constant<V>(0);
  const V approach = left.velocity[0] - right.velocity[0];
  const auto [z_left, z_right, slowing] =
      outer_waves<V>(left, right, simd::sqrt(gamma * left.pressure * left.density),
                     simd::sqrt(gamma * right.pressure * right.density), gamma);
  const V from_left = left.velocity[0] + drift;
  const V from_right = -drift - right.velocity[0];
  const auto left_is_upwind = from_left > slowing;
  const V left_change = simd::select(left.density * from_left > z_left, zero, -slowing);
  const V right_change =
      simd::select(right.density * from_right > z_right, zero, approach - slowing);
  return {simd::select(left_is_upwind, -z_left, z_right),
          simd::select(left_is_upwind, left_change, right_change)};
}

/// The second half of HLLC: the flux of the gas behind `wave`, as seen from a `frame`.
template <class V>
[[gnu::always_inline]] inline Conserved<V> hllc_flux(const GasState<V>& left,
                                                     const GasState<V>& right,
                                                     const UpwindWave<V>& wave,
                                                     const std::array<V, 3>& frame, const V& drift,
                                                     simd::Scalar<V> gamma) {
  const V& z = wave.impedance;
  const V& change = wave.change;
  const auto left_is_upwind = z < simd::constant<V>(0);
  const auto upwind = [&](const V& a, const V& b) { return simd::select(left_is_upwind, a, b); };
  const V density = upwind(left.density, right.density);
  const V pressure = upwind(left.pressure, right.pressure);
  const auto velocity = [&](int n) {
    return upwind(left.velocity[n], right.velocity[n]) - frame[n];
  };

  const V squeeze = simd::constant<V>(1) / (z - density * change);
  const V thermal_energy =
      squeeze * (z * pressure * (1 / (gamma - 1)) +
                 density * change * (simd::constant<V>(0.5) * change * z + pressure));
  return flux_of<V>({density * z * squeeze,
                     {velocity(0) + change, velocity(1), velocity(2)},
                     pressure + z * change},
                    thermal_energy, drift);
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
