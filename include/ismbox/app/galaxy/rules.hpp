#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "ismbox/app/galaxy/flags.hpp"
#include "ismbox/app/run/console.hpp"
#include "ismbox/galaxy/isothermal_layer.hpp"
#include "ismbox/stars/starlight.hpp"

/// What follows from the description of a galaxy. docs/galaxies.md states each rule.
namespace ismbox::app::detail {

inline IsothermalLayer layer_of(const Settings& settings, double dispersion_squared) {
  return {settings.physics.gravity, settings.surface_density.value(), dispersion_squared,
          settings.self_gravity};
}

/// σ² of the disc that regulates itself. It is at least that of warm gas and its field.
inline double regulated_dispersion_squared(const Settings& settings) {
  const IdealGas warm =
      settings.is_atomic() ? IdealGas{.mean_molecular_weight = 1.25} : settings.physics.gas;
  const double least = warm.gas_constant() * settings.warm_temperature() *
                       (1 + 1 / settings.field.beta.value_or(HUGE_VAL));
  double squared = least;
  for (int round = 0; round < 12; ++round) {  // Each gains a factor of over four.
    const double weight = layer_of(settings, squared).weight();
    squared = std::max(simd::square(regulation::dispersion(weight, settings.real_gas.metallicity)),
                       least);
  }
  return squared;
}

/// Gives each flag that is auto its value. A rule takes the values that are in effect, whether the
/// user or an earlier rule gave them.
inline void follow_galaxy_rules(Flags& flags, const Settings& settings, Console& console) {
  const auto derive = [&](const char* name, double value) {
    flags[name].derive(to_text(value / flags[name].unit.size, 6));
  };
  const auto warn_if_idle = [&](const char* description, const char* derived) {
    if (!flags[description].is_asked_for() || flags[derived].follows_rule) return;
    console.warn(std::string{"--"} + description + " does not set --" + derived + ", which is " +
                 flags[derived].text() + "; make that auto");
  };
  warn_if_idle("shear-parameter", "shear-rate");
  warn_if_idle("stellar-surface-density", "disc-acceleration");
  warn_if_idle("stellar-height", "disc-height");
  warn_if_idle("dark-matter-density", "halo-acceleration");

  const Galaxy& galaxy = settings.galaxy;
  const Gravity gravity = galaxy.gravity();
  derive("disc-acceleration", gravity.disc_acceleration);
  derive("disc-height", gravity.disc_height);
  derive("halo-acceleration",
         gravity.halo_acceleration * settings.physics.gravity.halo_height / gravity.halo_height);
  flags["shear-rate"].derive(to_text(
      0 - galaxy.shear_parameter * settings.physics.rotation.angular_velocity / units::km_s_kpc,
      13));
  derive("type1-rate", galaxy.type1_rate());
  derive("type1-height", galaxy.type1_height());
  flags["star-heating"].derive(flags["fuv-field"].follows_rule ? "true" : "false");
  std::string heights;
  for (const int height : {500, 1000, 2000, 3000}) {
    if (settings.vertical_boundary != VerticalKind::periodic &&
        height < settings.box_size().height / 2)
      heights += (heights.empty() ? "" : ",") + std::to_string(height);
  }
  flags["flux-heights"].derive(heights);
  if (settings.is_uniform()) return;

  if (!settings.surface_density) throw ParameterError{"surface-density", "must be a number"};
  derive("dispersion-squared", regulated_dispersion_squared(settings));
  const IsothermalLayer layer = layer_of(settings, settings.disc.dispersion_squared);
  const double metallicity = settings.real_gas.metallicity;
  derive("halo-density", 1e-5 * layer.midplane_density());
  derive("type2-rate", regulation::star_formation_rate(layer.weight(), metallicity) /
                           settings.stars.mass_per_supernova);
  derive("type2-height", layer.height() / 2);
  const double luminosity = settings.supernovae.type2_rate * settings.stars.mass_per_supernova *
                            starlight::energy_per_mass;
  derive("fuv-field", starlight::fuv_field(luminosity, *settings.surface_density * metallicity *
                                                           AtomicCooling::solar_metals));
}

/// A third of the radius at which a remnant forms its shell (Kim & Ostriker 2015), in the mean
/// density of the mid-plane. Coarser cells radiate the heat that would drive the hot wind.
inline double cell_for_hot_wind(const IsothermalLayer& layer) {
  const double hydrogen = layer.midplane_density() / (1.4 * units::hydrogen_mass / units::cm3);
  return 22.6 * units::pc * std::pow(hydrogen, -0.42) / 3;
}

/// Lines for the user.
inline std::string describe_galaxy(const Settings& settings) {
  if (settings.is_uniform()) return "";
  const IsothermalLayer layer = layer_of(settings, settings.disc.dispersion_squared);
  const double rate =
      regulation::star_formation_rate(layer.weight(), settings.real_gas.metallicity);
  const double cell = std::max(std::round(cell_for_hot_wind(layer)), 1.0);
  return "Galaxy:  expect a scale height of about " + rounded_text(layer.height(), 2) +
         " pc, a weight of " + rounded_text(1e4 * layer.weight() / regulation::unit_weight, 2) +
         " K/cm³ and " + rounded_text(rate / (units::Msun * units::per_kpc2_Myr * 1e6), 2) +
         " Msun/kpc²/yr of new stars\nWind:    its hot gas needs cells of " + to_text(cell) +
         " pc or less" + (settings.resolution > cell ? ", and will be too weak with these" : "") +
         "\n";
}

inline void warn_of_unfit_grid(const Settings& settings, Console& console) {
  if (settings.is_uniform()) return;
  const double height = layer_of(settings, settings.disc.dispersion_squared).height();
  const std::string disc =
      "this galaxy's disc has a scale height of about " + rounded_text(height, 2) + " pc, ";
  const BoxSize size = settings.box_size();
  if (height < 4 * size.spacing) {
    console.warn(disc + "which cells of " + to_text(size.spacing) +
                 " pc cannot resolve; choose a --resolution of " + rounded_text(height / 4, 1) +
                 " pc or less");
  }
  if (size.height < 10 * height) {
    console.warn(disc + "so the box cuts it off, and it will lose gas; choose a --height of " +
                 rounded_text(10 * height, 2) + " pc or more");
  }
  if (std::min(size.width, size.length.value_or(size.width)) < 2 * height) {
    console.warn(disc + "so one bubble can lift all of it; choose a --width of " +
                 rounded_text(2 * height, 2) + " pc or more");
  }
}

}  // namespace ismbox::app::detail
