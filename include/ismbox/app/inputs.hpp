#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/app/console.hpp"
#include "ismbox/app/remnant.hpp"
#include "ismbox/app/setting_table.hpp"
#include "ismbox/app/stop.hpp"
#include "ismbox/io/checkpoint_header.hpp"
#include "ismbox/io/cooling_file.hpp"
#include "ismbox/io/supernova_list.hpp"
#include "ismbox/physics/equilibrium.hpp"

/// From the settings as given to a Setup: checks, the files that they name, and what follows from
/// other settings.
namespace ismbox::app::detail {

/// Refuses values that are valid for the library, but only ever a mistake of units.
inline void check_magnitudes(const Settings& settings) {
  for (const auto& [name, density] : {std::pair{"density", settings.ambient.density},
                                      std::pair{"midplane-density", settings.disc.midplane_density},
                                      std::pair{"halo-density", settings.disc.halo_density}}) {
    if (density <= 1e-15 * units::g_cm3) continue;
    throw ParameterError{name, "is in g/cm³, so " + to_text(density / units::g_cm3) +
                                   " is far too dense; 1 cm⁻³ is 1.67e-24 g/cm³"};
  }
  for (const auto& [name, rate] : {std::pair{"type1-rate", settings.supernovae.type1_rate},
                                   std::pair{"type2-rate", settings.supernovae.type2_rate}}) {
    if (rate > 1e9 * units::per_kpc2_Myr)
      throw ParameterError{name, "must be at most 1e9 per kpc² per Myr"};
  }
}

/// Checks all that no solver does, and the options of the scheme that is not in use.
inline void check_settings(const Settings& settings) {
  require_non_negative("until", settings.until, units::Myr);
  for (const auto& [name, interval] : {std::pair{"history-every", settings.history_every},
                                       std::pair{"snapshot-every", settings.snapshot_every},
                                       std::pair{"checkpoint-every", settings.checkpoint_every}}) {
    require_positive(name, interval, units::Myr);
    if (interval < 1e-9 * units::Myr) throw ParameterError{name, "must be at least 1e-9 Myr"};
  }
  parse_duration("wall-time", settings.wall_time);
  parse_duration("checkpoint-wall-time", settings.checkpoint_wall_time);
  if (const int threads = settings.threads.value_or(1); threads < 1 || threads > 1024) {
    throw ParameterError{"threads", "must be from 1 to 1024, but is " + std::to_string(threads)};
  }
  require_positive("resolution", settings.resolution);
  require_positive("scale-density", settings.scale_density);
  if (settings.scale_density != 1 && settings.from.empty()) {
    throw ParameterError{"scale-density", "needs --from"};
  }
  require_positive("boundary-density-scale", settings.open_boundary.density_scale);
  require_positive("density", settings.ambient.density, units::g_cm3);
  require_positive("temperature", settings.ambient.temperature.value_or(1));
  if (std::max(settings.retry.shorter_attempts, settings.retry.diffusive_attempts) > 1000) {
    throw ParameterError{"shorter-attempts", "and --diffusive-attempts must be at most 1000"};
  }
  require_non_negative("min-time-step", settings.retry.min_time_step, units::Myr);
  check_magnitudes(settings);
  settings.retry.validate();
  settings.physics.validate();
  settings.supernovae.blast.validate();
  settings.finite_difference.validate();
  settings.finite_volume.validate();
}

/// Of --cooling and --cooling-table, the one that was given later counts.
inline void settle_cooling(SettingTable& table) {
  Setting& cooling = table["cooling"];
  Setting& file = table["cooling-table"];
  if (file.text.empty() || cooling.text == "table") return;
  if (cooling.origin == file.origin) {
    throw ParameterError{"cooling", "is " + cooling.text + ", which contradicts --cooling-table"};
  }
  if (file.origin > cooling.origin) {
    cooling.assign("table", file.origin);
  } else {
    file.assign("", cooling.origin);
  }
}

/// The rows of the cooling that the settings name, from its file if it has one.
inline std::vector<PowerLaw> read_cooling(const Settings& settings, Console& console) {
  if (settings.cooling == "wsw") return cooling_rows(WswCooling{});
  if (settings.cooling == "rbn") return cooling_rows(RbnCooling{});
  if (settings.cooling == "none") return {};
  if (settings.cooling_table.empty()) throw ParameterError{"cooling-table", "must name a file"};
  CoolingFileOptions options = settings.cooling_file;
  if (settings.cooling_units != "none") options.units = parse_cooling_units(settings.cooling_units);
  options.temperature_scale = parse_column_scale(settings.cooling_temperature_scale);
  options.rate_scale = parse_column_scale(settings.cooling_rate_scale);
  const CoolingFile file = read_cooling_file(settings.cooling_table, options);
  console.say(file.description);
  return file.table;
}

/// Settles the remnant's temperature and width, as numbers that the stored settings keep.
inline void complete_remnant(SettingTable& table, Setup& setup) {
  Settings& settings = setup.settings;
  if (!settings.ambient.temperature) {
    const double temperature =
        setup.cooling_table.empty()
            ? 1e4 * units::K
            : equilibrium_temperature(TableCooling{setup.cooling_table}, settings.ambient.density,
                                      settings.physics.heating);
    table["temperature"].assign(to_text(temperature, 15), Origin::preset);
  }
  RemnantTheory::of(settings);  // It checks the settings that the history's curves need.
  if (!settings.width) table["width"].assign(to_text(fitting_width(settings), 15), Origin::preset);
}

/// The same for runs that give the same results.
inline std::string run_identifier(const SettingTable& table, const CheckpointNotes& inputs,
                                  const std::string& parent) {
  Checksum settings;
  for (const Setting& setting : table.all()) {
    const bool fixed = setting.role != Role::control && setting.role != Role::action;
    if (fixed && setting.offered && !setting.is_path()) settings.add(setting.text);
  }
  const std::uint32_t rest = Checksum{}.add(inputs).add(parent).value();
  return hexadecimal(settings.add(rest).value()) + hexadecimal(rest);
}

}  // namespace ismbox::app::detail
