#pragma once

#include <string>
#include <vector>

#include "ismbox/app/run/console.hpp"
#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/flags.hpp"
#include "ismbox/io/cooling_file.hpp"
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
  const CoolingFile file = read_cooling_file(settings.cooling_table, options);
  console.say(file.description);
  return file.table;
}

/// The explosions of --supernova-list, which must be set.
inline std::vector<ListedSupernova> read_listed_supernovae(const Settings& settings,
                                                           Console& /*console*/) {
  return read_supernova_list(settings.supernova_list);
}

}  // namespace ismbox::app::detail
