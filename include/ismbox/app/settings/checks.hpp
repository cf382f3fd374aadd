#pragma once

#include <algorithm>
#include <string>
#include <utility>

#include "ismbox/app/mhd/flags.hpp"
#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/flags.hpp"
#include "ismbox/app/settings/phase_list.hpp"

namespace ismbox::app::detail {

/// Refuses values that are valid for the library, but only ever a mistake of units.
inline void check_magnitudes(const Settings& settings) {
  for (const auto& [name, density] : {std::pair{"density", settings.ambient.density},
                                      std::pair{"midplane-density", settings.disc.midplane_density},
                                      std::pair{"halo-density", settings.disc.halo_density},
                                      std::pair{"star-density", settings.stars.least_density}}) {
    if (density <= 1e-15 * units::g_cm3) continue;
    throw ParameterError{name, "is in g/cm³, so " + to_text(density / units::g_cm3) +
                                   " is far too dense; 1 cm⁻³ is 1.67e-24 g/cm³"};
  }
  for (const auto& [name, rate] : {std::pair{"type1-rate", settings.supernovae.type1_rate},
                                   std::pair{"type2-rate", settings.supernovae.type2_rate}}) {
    if (rate > 1e9 * units::per_kpc2_Myr)
      throw ParameterError{name, "must be at most 1e9 per kpc² per Myr"};
  }
  if (settings.supernova_rate > 1e10 * in::per_kpc3_myr.size) {
    throw ParameterError{"supernova-rate", "must be at most 1e10 per kpc³ per Myr"};
  }
}

inline void check_real_gas(const RealGasOptions& gas) {
  require_non_negative("fuv-field", gas.fuv_field);
  if (gas.fuv_field > 1e6)
    throw ParameterError{"fuv-field", "must be at most 1e6 of Draine's units"};
  require_non_negative("ionisation-rate", gas.ionisation_rate.value_or(0));
  if (gas.atomic().ionisation_rate > 1e-13)
    throw ParameterError{"ionisation-rate",
                         "is in 1/s, and must be at most 1e-13 times --fuv-field"};
  require_fraction("ejecta-metals", gas.ejecta_metals);
  gas.atomic().validate();
}

/// Checks all that no solver does, and the options of the scheme that is not in use.
inline void check_settings(const Settings& settings) {
  require_non_negative("until", settings.until, units::Myr);
  for (const auto& [name, interval] :
       {std::pair{"history-every", settings.history_every},
        std::pair{"snapshot-every", settings.snapshot_every},
        std::pair{"checkpoint-every", settings.checkpoint_every},
        std::pair{"slices-every", settings.slices_every.value_or(1)}}) {
    require_positive(name, interval, units::Myr);
    if (interval < 1e-9 * units::Myr) throw ParameterError{name, "must be at least 1e-9 Myr"};
  }
  if (const int threads = settings.threads.value_or(1); threads < 1 || threads > 1024) {
    throw ParameterError{"threads", "must be from 1 to 1024, but is " + std::to_string(threads)};
  }
  require_positive("resolution", settings.resolution);
  require_positive("scale-density", settings.scale_density);
  if (settings.scale_density != 1 && settings.from.empty()) {
    throw ParameterError{"scale-density", "needs --from"};
  }
  if (settings.from_state && settings.from.empty()) {
    throw ParameterError{"from-state", "needs --from"};
  }
  require_positive("surface-density", settings.surface_density.value_or(1), in::msun_pc2.size);
  require_non_negative("supernova-rate", settings.supernova_rate, in::per_kpc3_myr.size);
  require_positive("boundary-density-scale", settings.open_boundary.density_scale);
  require_positive("density", settings.ambient.density, units::g_cm3);
  require_positive("temperature", settings.ambient.temperature.value_or(1));
  if (std::max(settings.retry.shorter_attempts, settings.retry.diffusive_attempts) > 1000) {
    throw ParameterError{"shorter-attempts", "and --diffusive-attempts must be at most 1000"};
  }
  require_non_negative("min-time-step", settings.retry.min_time_step, units::Myr);
  check_magnitudes(settings);
  check_field(settings);
  check_real_gas(settings.real_gas);
  parse_phases(settings.phases);
  settings.galaxy.validate();
  settings.cosmic_ray_options.validate();
  if (settings.cosmic_rays && settings.is_fd())
    throw ParameterError{"cosmic-rays", "needs --scheme fv, as fd has no second fluid"};
  settings.retry.validate();
  settings.physics.validate();
  settings.supernovae.blast.validate();
  settings.gravity_options.validate();
  settings.stars.validate();
  settings.finite_difference.validate();
  settings.finite_volume.validate();
}

}  // namespace ismbox::app::detail
