#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "ismbox/physics/ionisation_balance.hpp"

/// The heating and cooling of atomic gas. docs/real-gas.md names the source of each rate.
namespace ismbox::atomic {

using ionisation::Environment;
using ionisation::Fractions;

inline constexpr double oxygen_abundance = 3.2e-4;  ///< n_O/n_H in the gas, at the Sun's metals.

/// Gas at one point, in cm⁻³ and K. Each process gives erg/s per hydrogen nucleus.
struct Parcel {
  double n_h = 1;
  double temperature = 1e4;
  Environment environment{};
  Fractions fractions = ionisation::balance(n_h, temperature, environment);

  [[nodiscard]] double electrons() const { return fractions.electrons * n_h; }
  [[nodiscard]] double atoms() const { return fractions.neutral * n_h; }
  [[nodiscard]] double ionised() const { return 1 - fractions.neutral; }
};

namespace detail {

inline constexpr double boltzmann = 1.380649e-16;         // erg/K
inline constexpr double electron_volt = 1.602176634e-12;  // erg
inline constexpr double habing_per_draine = 1.7;

/// ln ψ, where ψ = G₀√T/n_e sets the grains' charge. The 50 keeps it near the range of the fits.
inline double log_charging(const Parcel& gas) {
  const double habing = habing_per_draine * gas.environment.fuv_field;
  return std::log(50 + habing * std::sqrt(gas.temperature) / gas.electrons());
}

/// A peak in a cooling curve: 10^height exp(−[(log₁₀T − centre)/width]²).
struct Peak {
  double height, centre, width;
};

/// The sum of the `peaks` and of bremsstrahlung, which is 10^`at_1e8` at 1e8 K and grows as √T.
template <std::size_t Count>
double fitted_curve(double temperature, double at_1e8, const std::array<Peak, Count>& peaks) {
  using std::numbers::ln10;
  const double log10_t = std::log10(temperature);
  double sum = std::exp(ln10 * (at_1e8 + (log10_t - 8) / 2));
  for (const Peak& peak : peaks) {
    const double distance = (log10_t - peak.centre) / peak.width;
    sum += std::exp(ln10 * peak.height - distance * distance);
  }
  return sum;
}

}  // namespace detail

/// By electrons that starlight ejects from grains (Weingartner & Draine 2001).
inline double photoelectric_heating(const Parcel& gas) {
  const double log_psi = detail::log_charging(gas);
  const double efficiency =
      (5.22 + 2.25 * std::pow(gas.temperature, 0.147)) /
      (1 + 0.04996 * std::exp(0.431 * log_psi) * (1 + 0.00430 * std::exp(0.692 * log_psi)));
  return 1e-26 * detail::habing_per_draine * gas.environment.fuv_field *
         gas.environment.metallicity * efficiency;
}

/// Draine (2011), equation 30.1.
inline double cosmic_ray_heating(const Parcel& gas) {
  const double x_e = gas.fractions.electrons;
  return gas.environment.ionisation_rate * gas.fractions.neutral *
         (6.5 + 26.4 * std::sqrt(x_e / (x_e + 0.07))) * detail::electron_volt;
}

/// [C II] at 158 µm: two levels, excited by electrons and hydrogen atoms.
inline double carbon_cooling(const Parcel& gas) {
  constexpr double decay = 2.3e-6;     // 1/s
  constexpr double energy = 1.26e-14;  // erg
  const double log_t2 = std::log(gas.temperature / 100);
  const double down = 4.53e-6 / std::sqrt(gas.temperature) * gas.electrons() +
                      7.58e-10 * std::exp((0.1281 + 0.0087 * log_t2) * log_t2) * gas.atoms();
  const double up = 2 * down * std::exp(-energy / (detail::boltzmann * gas.temperature));
  return ionisation::carbon_abundance * gas.environment.metallicity * up / (up + down + decay) *
         decay * energy;
}

/// [O I] at 63 and 146 µm: three levels, of weights 5, 3 and 1. Charge exchange keeps oxygen as
/// neutral as hydrogen.
inline double oxygen_cooling(const Parcel& gas) {
  constexpr double decay_10 = 8.91e-5;
  constexpr double decay_21 = 1.75e-5;
  constexpr double energy_10 = 3.144e-14;
  constexpr double energy_21 = 1.365e-14;
  const double log_t = std::log(gas.temperature);
  const double log_t2 = log_t - std::log(100.0);
  const auto by_atoms = [&](double k, double power, double bend) {
    return k * std::exp((power + bend * log_t2) * log_t2) * gas.atoms();
  };
  const auto by_electrons = [&](double k, double power) {
    return k * std::exp(power * log_t) * gas.electrons();
  };
  const double c10 = by_atoms(3.57e-10, 0.419, -0.003) + by_electrons(5.12e-10, -0.075);
  const double c20 = by_atoms(3.19e-10, 0.369, -0.006) + by_electrons(4.86e-10, -0.026);
  const double c21 = by_atoms(4.34e-10, 0.755, -0.160) + by_electrons(1.08e-14, 0.926);
  // The upper level over the lower, in thermal equilibrium.
  const double thermal_10 = 0.6 * std::exp(-energy_10 / (detail::boltzmann * gas.temperature));
  const double thermal_21 = std::exp(-energy_21 / (detail::boltzmann * gas.temperature)) / 3;
  const double c01 = c10 * thermal_10;
  const double c02 = c20 * thermal_10 * thermal_21;
  const double c12 = c21 * thermal_21;
  // Of the atoms that reach level 2, this fraction goes on to level 1. That leaves two levels.
  const double out_of_2 = c20 + c21 + decay_21;
  const double to_1 = (c21 + decay_21) / out_of_2;
  const double first = (c01 + c02 * to_1) / (c10 + decay_10 + c12 * (1 - to_1));
  const double second = (c02 + c12 * first) / out_of_2;
  return oxygen_abundance * gas.environment.metallicity * gas.fractions.neutral *
         (first * decay_10 * energy_10 + second * decay_21 * energy_21) / (1 + first + second);
}

/// Lyman α, and ionisation by electrons.
inline double hydrogen_line_cooling(const Parcel& gas) {
  const double t4 = gas.temperature / 1e4;
  const double excitation =
      5.31e-8 * std::pow(t4, 0.149) / (1 + std::pow(t4 / 5, 0.649)) * std::exp(-11.84 / t4);
  return gas.fractions.neutral * gas.electrons() * detail::electron_volt *
         (10.2 * excitation + 13.6 * ionisation::hydrogen_collisions(gas.temperature));
}

/// The forbidden lines of ionised metals, by the fit of Kim et al. (2023).
inline double nebular_cooling(const Parcel& gas) {
  const double t4 = gas.temperature / 1e4;
  const double log_t4 = std::log(t4);
  double log10_shape = 0;
  for (const double term : {-0.00508, 0.00766, 0.118, -0.505, 0.816, -0.586, 0.692}) {
    log10_shape = log10_shape * log_t4 + term;
  }
  const double quenching = 1 + 0.12 * std::pow(gas.electrons() / 100, 0.38 - 0.12 * log_t4);
  return 3.68e-23 * gas.environment.metallicity * gas.ionised() * gas.electrons() *
         std::exp(std::numbers::ln10 * log10_shape - 3.86 / t4) / (std::sqrt(t4) * quenching);
}

/// By electrons that recombine with grains (Weingartner & Draine 2001).
inline double grain_cooling(const Parcel& gas) {
  const double log_psi = detail::log_charging(gas);
  return 1e-28 * gas.environment.metallicity * gas.electrons() *
         std::exp((0.4535 + 2.234 / log_psi) * std::log(gas.temperature) - 6.266 +
                  (1.442 - 0.05089 * log_psi) * log_psi);  // NOLINT(modernize-use-std-numbers)
}

/// The recombination of H⁺ in case B, and its bremsstrahlung (Draine 2011).
inline double continuum_cooling(const Parcel& gas) {
  const double t4 = gas.temperature / 1e4;
  const double recombination = (0.684 - 0.0416 * std::log(t4)) * detail::boltzmann *
                               gas.temperature *
                               ionisation::radiative_recombination(gas.temperature);
  const double from_peak = std::log(gas.temperature / 2.512e5);
  const double gaunt = 1 + 0.44 / (1 + 0.058 * from_peak * from_peak);
  return gas.ionised() * gas.electrons() * (recombination + 1.422e-25 * gaunt * std::sqrt(t4));
}

// The next two are our fits, from 2e4 to 1e9 K, to gas in collisional equilibrium: that of Gnat &
// Ferland (2012) up to 2.5e7 K, and of Wiersma, Schaye & Smith (2009) above.

/// Hydrogen and helium, to 7%.
inline double hot_primordial_cooling(const Parcel& gas) {
  constexpr std::array<detail::Peak, 4> peaks{{{-21.522, 3.886, 0.418},
                                               {-22.224, 4.932, 0.140},
                                               {-22.717, 5.059, 0.330},
                                               {-22.910, 3.800, 1.828}}};
  return gas.electrons() * detail::fitted_curve(gas.temperature, -22.614, peaks);
}

/// Metals in the proportions of the protosolar mixture, none of them in dust, to 4%.
inline double hot_metal_cooling(const Parcel& gas) {
  constexpr std::array<detail::Peak, 7> peaks{{{-22.344, 5.123, 1.361},
                                               {-21.463, 5.059, 0.342},
                                               {-21.658, 5.375, 0.124},
                                               {-21.967, 5.755, 0.494},
                                               {-22.344, 6.115, 0.191},
                                               {-22.910, 6.998, 0.273},
                                               {-23.895, 8.000, 0.799}}};
  return gas.environment.metallicity * gas.electrons() *
         detail::fitted_curve(gas.temperature, -23.694, peaks);
}

}  // namespace ismbox::atomic
