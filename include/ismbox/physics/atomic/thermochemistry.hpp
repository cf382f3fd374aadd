#pragma once

#include <cmath>

#include "ismbox/core/find_root.hpp"
#include "ismbox/physics/atomic/processes.hpp"

// The sums of the processes, and the gas law, from their formulae. The tables are made of these.

namespace ismbox::atomic {

/// The temperature above which nothing heats, and only collisional equilibrium cools.
inline constexpr double hot_temperature = 3e5;

/// The odds T^17 by which collisional equilibrium takes over: it has 1% of the weight at 2e4 K and
/// 99% at 3.5e4 K.
inline double hot_odds(double temperature) { return std::pow(temperature / 2.65e4, 17); }

/// In erg/s per hydrogen nucleus.
inline double heating(const Parcel& gas) {
  if (gas.temperature > hot_temperature) return 0;
  return (photoelectric_heating(gas) + cosmic_ray_heating(gas)) / (1 + hot_odds(gas.temperature));
}

/// In erg/s per hydrogen nucleus.
inline double cooling(const Parcel& gas) {
  const auto hot = [&] { return hot_primordial_cooling(gas) + hot_metal_cooling(gas); };
  if (gas.temperature > hot_temperature) return hot();
  const double cold =
      carbon_cooling(gas) + oxygen_cooling(gas) + grain_cooling(gas) + continuum_cooling(gas);
  if (gas.temperature < 500) return cold;  // The rest is under a part in 5000.
  const double odds = hot_odds(gas.temperature);
  return (cold + hydrogen_line_cooling(gas) + nebular_cooling(gas) + odds * hot()) / (1 + odds);
}

/// The mass of gas for each hydrogen nucleus, in units of m_H.
inline constexpr double mass_per_hydrogen = 1 + 4 * ionisation::helium_abundance;
/// The atoms and ions for each hydrogen nucleus. The metals' are too few to count.
inline constexpr double nuclei_per_hydrogen = 1 + ionisation::helium_abundance;

/// p/k = (1.1 + x_e) n_H T, in K/cm³.
inline double pressure(const Parcel& gas) {
  return (nuclei_per_hydrogen + gas.fractions.electrons) * gas.n_h * gas.temperature;
}

/// The gas that has this p/k, in K/cm³. There is just one, as x_e grows with T.
inline Parcel parcel_at_pressure(double n_h, double p_over_k, const Environment& environment = {}) {
  Parcel gas{n_h, p_over_k / (nuclei_per_hydrogen * n_h), environment};
  const double most = gas.temperature;
  const double ratio = pressure(gas) / p_over_k;
  const auto excess = [&](double temperature) {
    gas = {n_h, temperature, environment};
    const double value = pressure(gas) / p_over_k - 1;
    return std::abs(value) < 1e-5 ? 0 : value;
  };
  // The search ends on the temperature that it tried last, which leaves the answer in `gas`.
  if (const double below = excess(most / ratio); below < 0) {
    ismbox::detail::find_root(excess, {most / ratio, most}, {below, ratio - 1}, 24);
  }
  return gas;
}

}  // namespace ismbox::atomic
