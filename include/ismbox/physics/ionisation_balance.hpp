#pragma once

#include <cmath>

#include "ismbox/core/find_root.hpp"
#include "ismbox/core/units.hpp"

/// The equilibrium ionisation of atomic gas, point by point. Hydrogen is in balance between cosmic
/// rays, collisions, and recombination in the gas and on grains, as in TIGRESS-NCR (Kim, Gong, Kim
/// & Ostriker 2023). Helium is in collisional equilibrium, and all carbon is C⁺. There is no
/// ionising starlight and no H₂.
///
/// Rates are in the literature's units, not in code units: cm⁻³, K, 1/s and cm³/s.
namespace ismbox::ionisation {

inline constexpr double helium_abundance = 0.1;     ///< n_He/n_H.
inline constexpr double carbon_abundance = 1.6e-4;  ///< n_C/n_H in the gas, at the Sun's metals.

/// n_H = ρ/(1.4 m_H) in cm⁻³, from a density in code units.
constexpr double hydrogen_density(double density) {
  return density * units::cm3 / ((1 + 4 * helium_abundance) * units::hydrogen_mass);
}

/// What the balance depends on besides n_H and T. The defaults are the Sun's neighbourhood.
struct Environment {
  double metallicity = 1;          ///< Of the gas and its dust, over the Sun's.
  double fuv_field = 1;            ///< χ, in Draine's units.
  double ionisation_rate = 2e-16;  ///< ξ, of primary ionisations by cosmic rays, in 1/s.
};

/// Voronov's (1997) fit to the rate coefficient of ionisation by electrons.
struct CollisionalIonisation {
  double energy_ev, a, p, x, k;

  [[nodiscard]] double operator()(double temperature) const {
    const double u = energy_ev * 11604.518 / temperature;
    return u > 80 ? 0 : a * (1 + p * std::sqrt(u)) / (x + u) * std::exp(k * std::log(u) - u);
  }
};

inline constexpr CollisionalIonisation hydrogen_collisions{13.6, 2.91e-8, 0, 0.232, 0.39};
inline constexpr CollisionalIonisation helium_collisions{24.6, 1.75e-8, 0, 0.180, 0.35};
inline constexpr CollisionalIonisation helium_ion_collisions{54.4, 2.05e-9, 1, 0.265, 0.25};

/// α_B of H⁺ (Hui & Gnedin 1997).
inline double radiative_recombination(double temperature) {
  const double lambda = 315614 / temperature;
  return 2.753e-14 * lambda * std::sqrt(lambda) *
         std::pow(1 + std::pow(lambda / 2.740, 0.407), -2.242);
}

/// α_gr, by which grains remove α_gr n_H n(H⁺) ions in a unit of volume and time (Weingartner &
/// Draine 2001). Starlight charges them, and so repels the ions.
inline double grain_recombination(double electron_density, double temperature,
                                  const Environment& environment) {
  constexpr double habing_per_draine = 1.7;
  const double uncharged = 12.25e-14 * environment.metallicity;
  if (environment.fuv_field == 0) return uncharged;
  if (electron_density == 0) return 0;
  const double log_t = std::log(temperature);
  const double log_psi =
      std::log(habing_per_draine * environment.fuv_field / electron_density) + log_t / 2;
  const double cold_term = 1.586e-2 * log_t + (1.378 - 0.4723 - 1.102e-5 * log_t) * log_psi;
  return uncharged / (1 + 8.074e-6 * (std::exp(1.378 * log_psi) + 508.7 * std::exp(cold_term)));
}

/// Helium's free electrons per hydrogen nucleus, from 0 to 0.2. Recombination is by Badnell's fits.
inline double helium_electrons(double temperature) {
  if (temperature < 1e4) return 0;  // Under 1e-9.
  const auto radiative = [&](double a, double b, double t0, double t1) {
    const double root = std::sqrt(temperature / t0);
    return a /
           (root * std::pow(1 + root, 1 - b) * std::pow(1 + std::sqrt(temperature / t1), 1 + b));
  };
  const auto boltzmann = [&](double level) { return std::exp(-level / temperature); };
  const double dielectronic = (5.966e-4 * boltzmann(4.556e5) + 1.613e-4 * boltzmann(5.552e5) -
                               2.223e-5 * boltzmann(8.982e5)) /
                              (temperature * std::sqrt(temperature));
  // He⁺ and He²⁺, over neutral helium.
  const double once =
      helium_collisions(temperature) /
      (dielectronic + radiative(5.235e-11, 0.6988 + 0.0829 * boltzmann(1.682e5), 7.301, 4.475e6));
  const double twice =
      once * helium_ion_collisions(temperature) / radiative(1.818e-10, 0.7492, 10.17, 2.786e6);
  return helium_abundance * (once + 2 * twice) / (1 + once + twice);
}

/// Abundances per hydrogen nucleus.
struct Fractions {
  double neutral = 1;    ///< n(H⁰)/n_H.
  double electrons = 0;  ///< x_e = n_e/n_H.
};

/// Solves (1 − x)(1.5 ξ/n_H + k x_e) = x (α_B x_e + α_gr) for x = n(H⁺)/n_H, to a part in 1e6. The
/// factor 1.5 counts the secondary ionisations. n_H and T must be positive, and the rest not
/// negative.
inline Fractions balance(double n_h, double temperature, const Environment& environment = {}) {
  const double others = carbon_abundance * environment.metallicity + helium_electrons(temperature);
  const double cosmic = 1.5 * environment.ionisation_rate / n_h;
  const double collisional = hydrogen_collisions(temperature);
  const double radiative = radiative_recombination(temperature);
  const auto grains = [&](double x) {
    return grain_recombination((x + others) * n_h, temperature, environment);
  };
  // With α_gr fixed, the balance is a x² + b x = c.
  const auto ionised = [&](double on_grains) {
    const double a = radiative + collisional;
    const double b = cosmic + on_grains + a * others - collisional;
    const double c = cosmic + collisional * others;
    const double root = std::sqrt(b * b + 4 * a * c);
    return b > 0 ? 2 * c / (root + b) : (root - b) / (2 * a);
  };
  // α_gr grows with x, so these two enclose the answer.
  const double most = ionised(0);
  const double least = ionised(grains(most));
  double x = least;
  if (most - least > 1e-6 * most) {
    const auto excess = [&](double guess) { return guess - ionised(grains(guess)); };
    x = detail::find_root(excess, {least, most}, {excess(least), most - least}, 20);
  }
  const double electrons = x + others;
  // In hot gas, 1 − x would lose its digits.
  const double recombining = radiative * electrons + grains(x);
  const double neutral =
      x < 0.5 ? 1 - x : recombining / (recombining + cosmic + collisional * electrons);
  return {neutral, electrons};
}

}  // namespace ismbox::ionisation
