#pragma once

#include <boost/math/special_functions/expint.hpp>
#include <cmath>
#include <numbers>

#include "ismbox/core/units.hpp"

/// The far-ultraviolet light of young stars, from 6 to 13.6 eV, in a dusty disc.
namespace ismbox::starlight {

/// A cluster's luminosity over its mass is steady at first, and then falls as a power of its age.
/// This is our fit to Starburst99 with Kroupa's masses, to 10% from 4 to 170 Myr.
inline constexpr double young_luminosity =
    500 * 3.828e33 * units::erg / units::second / units::Msun;
inline constexpr double fading_age = 3.3 * units::Myr;
inline constexpr double fading_power = 1.6;

inline double luminosity_per_mass(double age) {
  return young_luminosity * (age < fading_age ? 1 : std::pow(age / fading_age, -fading_power));
}

/// Its integral over all ages, which turns a steady rate of star formation into a luminosity.
inline constexpr double energy_per_mass =
    young_luminosity * fading_age * fading_power / (fading_power - 1);

/// The dust's absorption for each unit of the mass of metals: 420 cm²/g of gas at the Sun's 1.42%.
inline constexpr double opacity = 420 * units::cm * units::cm / units::gram / 0.0142;

/// 4πJ of Draine's field.
inline constexpr double draine_flux =
    4 * std::numbers::pi * 2.1e-4 * units::erg / (units::second * units::cm * units::cm);

/// χ in the middle of a slab in which stars and dust are mixed: 4πJ = Σ_FUV [1 − E₂(τ/2)]/τ. The
/// luminosity and the mass of metals are for each unit of area.
inline double fuv_field(double luminosity, double metals) {
  // Without dust J would diverge as ln τ, but no disc is much wider than a hundred times its depth.
  const double depth = std::max(opacity * metals, 0.01);
  return luminosity * (1 - boost::math::expint(2, depth / 2)) / depth / draine_flux;
}

}  // namespace ismbox::starlight
