#pragma once

#include <string>
#include <vector>

#include "ismbox/app/run/console.hpp"
#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/flags.hpp"
#include "ismbox/io/cooling_file.hpp"
#include "ismbox/io/provenance.hpp"
#include "ismbox/io/supernova_list.hpp"

/// Reads the files that the settings name.
namespace ismbox::app::detail {

/// Of --cooling and --cooling-table, the one that was given later counts.
inline void settle_cooling(Flags& flags) {
  Flag& cooling = flags["cooling"];
  Flag& file = flags["cooling-table"];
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
  if (!settings.inputs.cooling_block.empty()) {
    options.block = parse_cooling_block(settings.inputs.cooling_block);
  }
  const CoolingFile file = read_cooling_file(settings.cooling_table, options);
  console.say(file.description);
  for (const std::string& warning : file.warnings) console.warn(warning);
  return file.table;
}

/// The explosions of --supernova-list, which must be set.
inline std::vector<ListedSupernova> read_listed_supernovae(const Settings& settings,
                                                           Console& console) {
  const InputOptions& inputs = settings.inputs;
  const SupernovaFile file = read_supernova_file(
      settings.supernova_list, {.time_unit = list_times.parse(inputs.list_time_unit),
                                .length_unit = list_lengths.parse(inputs.list_length_unit),
                                .energy_unit = list_energies.parse(inputs.list_energy_unit),
                                .own_energies = inputs.list_energies,
                                .columns = inputs.list_columns,
                                .box = Box{settings.box_size()}});
  console.say(file.description);
  for (const std::string& warning : file.warnings) console.warn(warning);
  return file.list;
}

}  // namespace ismbox::app::detail
