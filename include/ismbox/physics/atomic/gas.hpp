#pragma once

#include "ismbox/core/simd.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/physics/atomic/lattice.hpp"
#include "ismbox/physics/cooling_zone.hpp"
#include "ismbox/physics/ionisation_balance.hpp"

namespace ismbox {

/// What follows from the state of atomic gas.
template <class V = double>
struct AtomicState {
  V temperature{};            ///< In K.
  V mean_molecular_weight{};  ///< μ, in p = ρkT/(μ m_H).
  V electron_fraction{};      ///< x_e = n_e/n_H.
};

/// The gas law and the rates of atomic gas, for a number or a SIMD batch. It is a plain view of
/// AtomicTables, which must outlive it. Densities, pressures and rates are in code units. The
/// metallicity is over the Sun's, and the FUV field χ, which must be positive, is in Draine's
/// units.
struct AtomicGas {
  /// At each node: ln Λ of thin gas; ln(Γ/χ); and f and 1/n_crit, by which collisions leave
  /// 1 − f n_H/(n_H + n_crit) of that Λ.
  const float* rate_table = nullptr;
  /// At each node: ln μ and ln x_e. With μ interpolated by itself, T is sure to rise with p.
  const float* state_table = nullptr;

  static constexpr int rate_values = 4;
  static constexpr int state_values = 2;
  /// T/μ in K, over p/ρ.
  static constexpr double kelvin = units::hydrogen_mass / units::boltzmann;

  template <class V>
  [[nodiscard]] ISMBOX_INLINE AtomicState<V> state(const V& density, const V& pressure,
                                                   const V& metallicity, const V& fuv_field) const {
    using atomic::detail::quick_exp;
    const V thermal = simd::constant<V>(kelvin) * pressure / density;
    const auto [log_mu, log_electrons] = atomic::detail::interpolate<state_values>(
        state_table, V(simd::log(thermal)), hydrogen(density) / fuv_field, metallicity);
    const V mu = quick_exp(log_mu.value);
    return {mu * thermal, mu, quick_exp(log_electrons.value)};
  }

  /// Λ and Γ at ln(T/μ) = ln(`kelvin` p/ρ). Their slopes are with respect to that, at fixed
  /// density.
  template <class V>
  [[nodiscard]] ISMBOX_INLINE ThermalRates<V> rates(const V& density, const V& log_thermal,
                                                    const V& metallicity,
                                                    const V& fuv_field) const {
    const auto number = simd::constant<V>;
    const V n_h = hydrogen(density);
    const auto [thin, heating, quenched, per_critical] = atomic::detail::interpolate<rate_values>(
        rate_table, log_thermal, n_h * (number(1) / fuv_field), metallicity);
    // Below the table the gas is wholly ionised, and is heated as fast as it recombines.
    const V field = simd::min(fuv_field, n_h * number(1 / atomic::detail::DensityAxis::lowest));
    const V all = number(1) + n_h * per_critical.value;
    const V left = all - n_h * per_critical.value * quenched.value;
    const V scale = number(1) / (all * left);
    const V quenching_slope =
        n_h * scale *
        (quenched.slope * per_critical.value * all + quenched.value * per_critical.slope);
    return {atomic::detail::quick_exp(thin.value) * (left * left * scale),
            thin.slope - quenching_slope, field * atomic::detail::quick_exp(heating.value),
            heating.slope};
  }

 private:
  template <class V>
  ISMBOX_INLINE static V hydrogen(const V& density) {
    return density * simd::constant<V>(ionisation::hydrogen_density(1));
  }
};

}  // namespace ismbox
