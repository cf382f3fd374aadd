#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "ismbox/app/galaxy/rules.hpp"
#include "ismbox/physics/ionisation_balance.hpp"

/// What the program tells the user about a galaxy: its likely disc, an unfit grid, a wrong unit.
namespace ismbox::app::detail {

/// A galaxy's values would be absurd if they were meant as typed, and a run would not show why.
inline void refuse_unit_slips(const Flags& flags, const Settings& settings) {
  const auto require = [&](const char* name, double value, double least) {
    const Flag& flag = flags[name];
    if (!flag.is_asked_for() || value == 0 || std::abs(value) >= least * flag.unit.size) return;
    throw ParameterError{name, "is in " + std::string{flag.unit.name} + ", so " + flag.text() +
                                   " is too small; the least is " + to_text(least)};
  };
  require("surface-density", settings.surface_density.value_or(0), 0.05);
  require("stellar-height", settings.galaxy.stellar_height, 10);
  require("dark-matter-density", settings.galaxy.dark_matter_density, 1e-9);
  require("angular-velocity", settings.physics.rotation.angular_velocity, 1e-6);
  require("cosmic-ray-diffusivity", settings.cosmic_ray_options.diffusivity, 1e20);
  if (settings.galaxy.shear_parameter < 0)
    throw ParameterError{"shear-parameter", "is q = −S/Ω, and must not be negative"};
}

/// Two thirds of the radius at which a remnant forms its shell (Kim & Ostriker 2015), in the mean
/// density of the mid-plane. The Sun's wind is the same with that cell as with half of it.
inline double cell_for_wind(const IsothermalLayer& layer) {
  const double hydrogen = ionisation::hydrogen_density(layer.midplane_density());
  return std::max(std::round(22.6 * units::pc * std::pow(hydrogen, -0.42) * 2 / 3), 1.0);
}

inline std::string describe_galaxy(const Settings& settings) {
  if (settings.is_uniform()) return "";
  const IsothermalLayer layer = layer_of(settings, settings.disc.dispersion_squared);
  const double rate = regulation::star_formation_rate(layer.weight(), metallicity_of(settings));
  const double cell = cell_for_wind(layer);
  return "Galaxy:  expect a scale height of about " + rounded_text(layer.height(), 2) +
         " pc, a weight of " + rounded_text(1e4 * layer.weight() / regulation::unit_weight, 2) +
         " K/cm³ and " + rounded_text(rate / (units::Msun * units::per_kpc2_Myr * 1e6), 2) +
         " Msun/kpc²/yr of new stars\nWind:    to be trusted, it needs a --resolution of " +
         to_text(cell) + " pc or less, which this run " +
         (settings.resolution > cell ? "lacks\n" : "has\n");
}

/// A run that takes its gas from a file cannot choose its box.
inline void warn_of_unfit_galaxy(const Settings& settings, bool chooses_box, Console& console) {
  if (settings.is_uniform()) return;
  const double height = layer_of(settings, settings.disc.dispersion_squared).height();
  const std::string disc =
      "this galaxy's disc has a scale height of about " + rounded_text(height, 2) + " pc, ";
  const BoxSize size = settings.box_size();
  if (height < 4 * size.spacing) {
    const double halvings = std::ceil(std::log2(4 * size.spacing / height));
    console.warn(disc + "which cells of " + to_text(size.spacing) +
                 " pc cannot resolve; choose a --resolution of " +
                 to_text(size.spacing / std::exp2(halvings)) + " pc or less");
  }
  if (!chooses_box) return;
  const auto at_least = [&](double length) {
    return to_text(size.spacing * std::ceil(length / size.spacing)) + " pc or more";
  };
  if (size.height < 10 * height) {
    console.warn(disc + "so the box cuts it off, and it will lose gas; choose a --height of " +
                 at_least(10 * height));
  }
  if (std::min(size.width, size.length.value_or(size.width)) < 2 * height)
    console.warn(disc + "so one bubble can lift all of it; choose a --width of " +
                 at_least(2 * height));
}

}  // namespace ismbox::app::detail
