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

/// The other coolings are for the Sun's.
inline double metallicity_of(const Settings& settings) {
  return settings.is_atomic() ? settings.real_gas.metallicity : 1;
}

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
    squared =
        std::max(simd::square(regulation::dispersion(weight, metallicity_of(settings))), least);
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
  const double metallicity = metallicity_of(settings);
  derive("halo-density", 1e-5 * layer.midplane_density());
  derive("type2-rate", regulation::star_formation_rate(layer.weight(), metallicity) /
                           settings.stars.mass_per_supernova);
  derive("type2-height", layer.height() / 2);
  const double luminosity = settings.supernovae.type2_rate * settings.stars.mass_per_supernova *
                            starlight::energy_per_mass;
  derive("fuv-field", starlight::fuv_field(luminosity, *settings.surface_density * metallicity *
                                                           AtomicCooling::solar_metals));
}

}  // namespace ismbox::app::detail
