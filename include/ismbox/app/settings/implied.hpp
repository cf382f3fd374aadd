#pragma once

#include <algorithm>
#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <limits>
#include <vector>

#include "ismbox/app/mhd/flags.hpp"
#include "ismbox/app/run/console.hpp"
#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/flags.hpp"
#include "ismbox/app/settings/numerics.hpp"

/// Settings that follow from others. All but `in_effect` set flags, so config.toml records them.
namespace ismbox::app::detail {

/// A flag that only `fd` has selects that scheme, unless a flag, a file or --from has named one.
inline void settle_scheme(Flags& flags) {
  const auto is_of_fd = [](const Flag& flag) {
    return flag.origin != Origin::preset && flag.is_ignored(with_fv);
  };
  Flag& scheme = flags["scheme"];
  if (scheme.origin != Origin::preset) return;
  const auto flag = std::ranges::find_if(flags.all(), is_of_fd);
  if (flag != flags.all().end()) scheme.assign("fd", flag->origin);
}

/// A height within half a cell of the mid-plane is a slip, such as the 1 of 1,500.
inline void check_flux_heights(const Flags& flags, const Settings& settings) {
  if (flags["flux-heights"].origin != Origin::flag) return;
  for (const double height : settings.flux_heights) {
    if (height == 0 || std::abs(height) > settings.resolution / 2) continue;
    throw ParameterError{"flux-heights", "has " + to_text(height) +
                                             " pc, which is in the mid-plane on this grid; write 0 "
                                             "for that, and 1500 in place of 1,500"};
  }
}

/// --local-steps sets the member of `fv`. In a run with `fd`, a driver may turn it off for `fd`.
inline void settle_shared_options(Flags& flags, Settings& settings) {
  Flag& flag = flags["local-steps"];
  if (!settings.is_fd() || flag.origin != Origin::preset || settings.finite_difference.local_steps)
    return;
  settings.finite_volume.local_steps = false;
  flag.adopt_default();
}

/// The config.toml of a disc holds the disc's defaults, which nobody chose.
inline bool is_a_discs_default(const Flag& flag, const std::vector<Assignment>& given) {
  return flag.origin == Origin::config_file &&
         (flag.text() == flag.preset || flag.text() == flag.former) &&
         std::ranges::any_of(given, [](const Assignment& assignment) {
           return assignment.name == "medium" && lower_case(assignment.text) == "disc";
         });
}

/// A uniform medium has other defaults than a disc.
inline void settle_medium(Flags& flags, const Settings& settings,
                          const std::vector<Assignment>& given) {
  if (!settings.is_uniform()) {
    if (settings.height || !flags["medium"].offered) return;
    throw ParameterError{"height", "must be a number, in pc, unless --medium is uniform"};
  }
  const auto imply = [&](const char* name, const char* text) {
    Flag& flag = flags[name];
    if (flag.origin == Origin::preset || is_a_discs_default(flag, given))
      flag.assign(text, Origin::preset);
  };
  imply("height", "auto");
  imply("angular-velocity", "0");
  if (!flags["shear-rate"].has_rule) imply("shear-rate", "0");
  imply("site-max-density", "inf");
  imply("vertical-boundary", "periodic");
  if (settings.vertical_boundary != VerticalKind::periodic) {
    throw ParameterError{"vertical-boundary", "must be periodic with --medium uniform"};
  }
}

/// The mid-plane density with which the cells of the initial disc hold this mass per unit area.
inline double midplane_density_for(double surface_density, const Settings& settings) {
  const Box box{settings.box_size()};
  const StratifiedDisc& disc = settings.disc;
  require_positive("dispersion_squared", disc.dispersion_squared);
  const auto excess = [&](double log_density) {
    double column = 0;
    for (int k = 0; k < box.cells().z; ++k) {
      const double depth = settings.physics.gravity.potential(box.z(k)) / disc.dispersion_squared;
      column += std::max(std::exp(log_density - depth), disc.halo_density) * box.spacing();
    }
    return column - surface_density;
  };
  const double least = std::log(1e-40 * units::g_cm3);
  const double most = std::log(1e-15 * units::g_cm3);
  if (excess(least) >= 0 || excess(most) <= 0) {
    const auto shown = [&](double limit) {
      return to_text((excess(limit) + surface_density) / in::msun_pc2.size, 3);
    };
    throw ParameterError{"surface-density", "must be above the " + shown(least) +
                                                " Msun/pc² of --halo-density alone, and below " +
                                                shown(most)};
  }
  return std::exp(
      boost::math::tools::bisect(excess, least, most, boost::math::tools::eps_tolerance<double>{})
          .first);
}

/// Of --surface-density and --midplane-density, the one that was given later counts. A run's
/// config.toml has both.
inline void settle_surface_density(Flags& flags, const Settings& settings, Console& console) {
  Flag& surface = flags["surface-density"];
  Flag& midplane = flags["midplane-density"];
  if (!settings.surface_density || settings.is_uniform()) return;
  if (midplane.origin > surface.origin) {
    surface.assign("none", Origin::preset);
    return;
  }
  if (midplane.origin == Origin::flag) {
    throw ParameterError{"surface-density", "and --midplane-density exclude each other"};
  }
  const double density = midplane_density_for(*settings.surface_density, settings);
  if (midplane.origin == Origin::config_file && surface.origin == Origin::config_file &&
      std::abs(density / settings.disc.midplane_density - 1) > 0.01) {
    console.warn("the config file's surface-density overrides its midplane-density");
  }
  midplane.assign(to_text(density / units::g_cm3, 13), Origin::preset);
}

/// Whether the rules above set aside this value of a config file when the run began. The same
/// command must resume it.
inline bool is_overruled(const Flag& flag, const Settings& settings,
                         const std::vector<Assignment>& given) {
  if (has_authors_numerics(settings) && is_set_by_numerics(flag.name)) return true;
  if (flag.origin != Origin::config_file) return false;
  if (flag.name == "dispersion-squared") return is_dispersion_derived(flag, given);
  if (flag.name == "midplane-density") return settings.surface_density.has_value();
  if (flag.name == "surface-density") {
    return std::ranges::any_of(given, [](const Assignment& assignment) {
      return assignment.name == "midplane-density" && assignment.origin == Origin::flag;
    });
  }
  return settings.is_uniform() && is_a_discs_default(flag, given);
}

/// What the driver gets: the settings, without those that others turn off.
inline Settings in_effect(Settings settings) {
  settings.finite_difference.local_steps = settings.finite_volume.local_steps;
  if (settings.is_uniform()) {
    settings.physics.gravity = Gravity::none();
    settings.physics.heating.scale_height = std::numeric_limits<double>::infinity();
  }
  if (settings.is_atomic())
    settings.physics.heating.rate = AtomicCooling::heating_rate(settings.real_gas.field());
  if (settings.is_adiabatic()) {  // There is then no equilibrium to take a temperature from.
    settings.physics.heating.rate = 0;
    for (auto* temperature : {&settings.disc.midplane_temperature, &settings.ambient.temperature})
      *temperature = temperature->value_or(1e4 * units::K);
  }
  return settings;
}

}  // namespace ismbox::app::detail
