#pragma once

#include <array>
#include <cmath>

#include "ismbox/core/error.hpp"
#include "ismbox/core/units.hpp"

namespace ismbox {

/// The gas at one point, or at a SIMD batch of points. Everything outside the schemes speaks in
/// these quantities. The velocity excludes the background shear.
template <class V = double>
struct GasState {
  V density{};
  std::array<V, 3> velocity{};
  V pressure{};
};

template <class V>
V speed_squared(const GasState<V>& gas) {
  const auto& u = gas.velocity;
  return u[0] * u[0] + u[1] * u[1] + u[2] * u[2];
}

/// ½ρu², per unit volume.
inline double kinetic_energy(const GasState<>& gas) {
  return 0.5 * gas.density * speed_squared(gas);
}

/// Whether density and pressure are positive, and everything is finite.
inline bool is_physical(const GasState<>& gas) {
  return gas.density > 0 && gas.pressure > 0 &&
         std::isfinite(gas.density + gas.pressure + speed_squared(gas));
}

/// The paper's number density n = ρ/m_p, in cm⁻³. It does not depend on μ.
constexpr double number_density(double density) { return density / units::protons_cm3; }

/// n_e in cm⁻³, from n_e/n_H of real gas, in which n_H = ρ/(1.4 m_H).
constexpr double electron_density(double density, double electron_fraction) {
  return electron_fraction * density * units::cm3 / (1.4 * units::hydrogen_mass);
}

/// The equation of state p = ρkT/(μ m_p).
struct IdealGas {
  double gamma = 5.0 / 3.0;
  double mean_molecular_weight = 0.62;

  /// k/(μ m_p), which is p/(ρT).
  [[nodiscard]] constexpr double gas_constant() const {
    return units::boltzmann / (mean_molecular_weight * units::proton_mass);
  }
  /// c_V, per unit mass.
  [[nodiscard]] constexpr double heat_capacity() const { return gas_constant() / (gamma - 1); }

  [[nodiscard]] constexpr double pressure(double density, double temperature) const {
    return density * gas_constant() * temperature;
  }
  [[nodiscard]] constexpr double temperature(const GasState<>& gas) const {
    return gas.pressure / (gas.density * gas_constant());
  }
  /// The adiabatic speed of sound.
  [[nodiscard]] double sound_speed(double temperature) const {
    return std::sqrt(gamma * gas_constant() * temperature);
  }
  /// Per unit volume.
  [[nodiscard]] constexpr double thermal_energy(const GasState<>& gas) const {
    return gas.pressure / (gamma - 1);
  }

  void validate() const {
    detail::require_finite("gamma", gamma);
    if (gamma <= 1)
      throw ParameterError{"gamma", "must exceed 1, but is " + detail::to_text(gamma)};
    detail::require_positive("mean_molecular_weight", mean_molecular_weight);
  }
};

/// The temperatures that divide the cold, warm and hot phases.
struct PhaseBorders {
  double cold_warm = 500 * units::K;
  double warm_hot = 5e5 * units::K;

  /// The temperature by which gas is sorted. Gas under 1e-26 g/cm³ falls below 500 K only by
  /// expanding into a near vacuum, as at the density floor, and is no part of the cold clouds.
  static constexpr double sorting_temperature(double density, double temperature) {
    constexpr double least = 500 * units::K;
    return density < 1e-26 * units::g_cm3 && temperature < least ? least : temperature;
  }

  [[nodiscard]] constexpr int phase(double density, double temperature) const {
    return phase(sorting_temperature(density, temperature));
  }

  /// 0 for cold, 1 for warm and 2 for hot.
  [[nodiscard]] constexpr int phase(double temperature) const {
    return static_cast<int>(temperature >= cold_warm) + static_cast<int>(temperature >= warm_hot);
  }
};

}  // namespace ismbox
