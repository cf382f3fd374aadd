#pragma once

#include <array>
#include <concepts>

#include "ismbox/scheme/finite_volume/pointwise/update.hpp"

// Riemann solvers. Component 0 of a velocity is along the face's normal. The face moves at
// −`drift`.

namespace ismbox::detail::fv {

/// The gas on one side of a face. Its pressure includes a further fluid's. `T` is `V`, or for gas
/// alone a number that is the same on both sides.
template <class V, class T = simd::Scalar<V>>
struct FaceGas : GasState<V> {
  T gamma;                ///< ρ ∂p/∂ρ over p.
  T energy_per_pressure;  ///< The internal energy over p.
};

template <class V>
ISMBOX_INLINE inline FaceGas<V> ideal_gas(const GasState<V>& gas, simd::Scalar<V> gamma) {
  return {gas, gamma, 1 / (gamma - 1)};
}

/// That of `left` where `is_left`, and otherwise that of `right`.
template <class Mask, class V, class T>
ISMBOX_INLINE inline T energy_per_pressure(const Mask& is_left, const FaceGas<V, T>& left,
                                           const FaceGas<V, T>& right) {
  if constexpr (std::same_as<V, T>) {
    return simd::select(is_left, left.energy_per_pressure, right.energy_per_pressure);
  } else {
    return left.energy_per_pressure;
  }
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
template <class V, class T>
ISMBOX_INLINE inline OuterWaves<V> outer_waves(const FaceGas<V, T>& left,
                                               const FaceGas<V, T>& right, const V& acoustic_left,
                                               const V& acoustic_right) {
  const V zero = simd::constant<V>(0);
  const V approach = left.velocity[0] - right.velocity[0];
  const V rise = right.pressure - left.pressure;
  const V push = rise / (acoustic_left + acoustic_right);
  const V closing = simd::max(approach, zero);
  const auto steepening = [](const FaceGas<V, T>& gas) {
    return V((gas.gamma + T(1)) * T(0.5)) * gas.density;
  };
  const V z_left = acoustic_left + steepening(left) * (closing + simd::max(push, zero));
  const V z_right = acoustic_right + steepening(right) * (closing - simd::min(push, zero));
  return {z_left, z_right, (z_right * approach + rise) / (z_left + z_right)};
}

/// The same for gas without a field.
template <class V, class T>
ISMBOX_INLINE inline OuterWaves<V> sound_waves(const FaceGas<V, T>& left,
                                               const FaceGas<V, T>& right) {
  return outer_waves<V>(left, right, simd::sqrt(left.gamma * left.pressure * left.density),
                        simd::sqrt(right.gamma * right.pressure * right.density));
}

/// The gas that crosses a face.
template <class V>
struct Crossing {
  V mass;  ///< Its flux.
  std::array<V, 3> velocity;
  V pressure;
  V heat;  ///< The flux of internal energy.

  [[nodiscard]] ISMBOX_INLINE Conserved<V> flux_in(const std::array<V, 3>& frame) const {
    const auto u = difference(velocity, frame);
    const std::array momentum{mass * u[0] + pressure, mass * u[1], mass * u[2]};
    return {mass, momentum,
            heat + simd::constant<V>(0.5) *
                       dot(std::array{momentum[0] + pressure, momentum[1], momentum[2]}, u)};
  }
};

/// HLLC: the gas on the upwind side of the contact, behind the outer wave if that reaches the face.
template <class V, class T>
ISMBOX_INLINE inline Crossing<V> hllc_crossing(const FaceGas<V, T>& left,
                                               const FaceGas<V, T>& right,
                                               const OuterWaves<V>& waves, const V& drift) {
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
          rate * (z * pressure * energy_per_pressure(left_is_upwind, left, right) +
                  simd::constant<V>(0.5) * yield * (pressure + new_pressure))};
}

template <class V>
struct HllFlux {
  Conserved<V> gas;
  V mass_from_left;          ///< The part of the mass flux that carries the left side's fluid.
  std::array<V, 2> field{};  ///< Of its two components along the face.
};

/// HLL's mean of the fluxes through two surfaces, which move with the `slowest` wave or rest if
/// that runs right, and likewise with the `fastest`. The flux through each is F − S U.
template <class V>
ISMBOX_INLINE inline HllFlux<V> hll_mean(const HllFlux<V>& left, const HllFlux<V>& right,
                                         const V& slowest, const V& fastest) {
  const V weight = fastest / (fastest - slowest);
  const auto mix = [&](const V& a, const V& b) { return b + weight * (a - b); };
  return {zip(left.gas, right.gas, mix),
          weight * left.gas.mass,
          {mix(left.field[0], right.field[0]), mix(left.field[1], right.field[1])}};
}

/// HLL, which diffuses the contact and shear waves that HLLC keeps sharp, as seen from `frame`.
template <class V, class T>
ISMBOX_INLINE inline HllFlux<V> hll_flux(FaceGas<V, T> left, FaceGas<V, T> right,
                                         const std::array<V, 3>& frame, V drift) {
  left.velocity = difference(left.velocity, frame);
  right.velocity = difference(right.velocity, frame);
  drift = frame[0] + drift;
  const V zero = simd::constant<V>(0);
  const auto sound = [](const FaceGas<V, T>& gas) {
    return simd::sqrt(gas.gamma * gas.pressure / gas.density);
  };
  const V slowest = simd::min(
      simd::min(left.velocity[0] - sound(left), right.velocity[0] - sound(right)) + drift, zero);
  const V fastest = simd::max(
      simd::max(left.velocity[0] + sound(left), right.velocity[0] + sound(right)) + drift, zero);
  const auto through_wave = [&](const FaceGas<V, T>& gas, const V& wave) -> HllFlux<V> {
    const auto& u = gas.velocity;
    const V crossing = u[0] + (drift - wave);
    const V mass = gas.density * crossing;
    return {{mass,
             {mass * u[0] + gas.pressure, mass * u[1], mass * u[2]},
             crossing * (gas.pressure * gas.energy_per_pressure) +
                 simd::constant<V>(0.5) * mass * dot(u, u) + gas.pressure * u[0]},
            zero};
  };
  return hll_mean(through_wave(left, slowest), through_wave(right, fastest), slowest, fastest);
}

/// What the earlier sweeps of a step have found in a cell.
namespace mark {
inline constexpr int shocked = 1;  ///< A strong shock crosses the cell.
inline constexpr int trouble = 2;  ///< This step failed nearby before.
}  // namespace mark

/// Where a face needs HLL. Two cells that another axis found shocked, but that are much alike, lie
/// along a shock front. There HLLC lets odd–even ripples grow (Quirk 1994).
template <class V>
ISMBOX_INLINE inline auto needs_diffusion(const GasState<V>& a, const GasState<V>& b,
                                          const V& mark) {
  const auto alike = [](const V& x, const V& y) {
    return simd::max(x, y) < simd::constant<V>(1.5) * simd::min(x, y);
  };
  const auto same_density = alike(a.density, b.density);
  const auto same_pressure = alike(a.pressure, b.pressure);
  const V trouble = simd::constant<V>(mark::trouble);
  const V shocked = simd::constant<V>(mark::shocked);
  return (mark == trouble) | ((mark == shocked) & same_density & same_pressure);
}

/// The heat that is conducted down through a face, from the pressure and the sound speed of the
/// cells below and above it. c_p ρχ∇T is 2γ/(γ − 1) p∇χ, as χ follows the sound speed, so
/// `conductance` is 2γ/(γ − 1) × the conductive length in cells.
template <class V>
ISMBOX_INLINE inline V conducted_heat(simd::Scalar<V> conductance, const std::array<V, 2>& pressure,
                                      const std::array<V, 2>& sound) {
  return conductance * harmonic_mean(pressure[0], pressure[1]) * (sound[1] - sound[0]);
}

}  // namespace ismbox::detail::fv
