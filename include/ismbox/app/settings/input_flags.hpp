#pragma once

#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/flags.hpp"

/// The flags of cooling tables and of lists of supernovae.
namespace ismbox::app::detail {

// clang-format off
inline void add_cooling_flags(Flags& flags, Settings& s, bool chosen) {
  flags.begin("Cooling", Role::model, chosen);
  flags.add("cooling", &s.cooling, {}, "atomic is real gas; none turns the heating off too");
  flags.begin("Cooling", Role::model, chosen || s.cooling == CoolingKind::table);
  flags.add("cooling-table", &s.cooling_table, in::file, "A cooling function");
  flags.ignored("without --cooling-table", [&s] { return s.cooling_table.empty(); });
  flags.add_choice("cooling-units", &s.cooling_file.units, {{"paper", CoolingUnits::paper}, {"nH2", CoolingUnits::nh2}, {"nenH", CoolingUnits::nenh}, {"none", std::nullopt}}, "What its rows mean; a table needs this");
  flags.add("cooling-column", &s.cooling_file.column, in::number, "Its column of Λ, from 1, if there are several").unset = "none";
  flags.add("cooling-temperature-column", &s.cooling_file.temperature_column, in::number, "Its column of T");
  using enum ColumnScale;
  flags.add_choice("cooling-temperature-scale", &s.cooling_file.temperature_scale, {{"auto", automatic}, {"linear", linear}, {"log10", log10}}, "How T is written");
  flags.add_choice("cooling-rate-scale", &s.cooling_file.rate_scale, {{"auto", automatic}, {"linear", linear}, {"log10", log10}, {"minus-log10", minus_log10}}, "How Λ is written");
  flags.add("cooling-rate-factor", &s.cooling_file.rate_factor, in::number, "Multiplies Λ: 1e-20 for log10 Λ + 20").since("0.2.0", "1");
  flags.add("cooling-block", &s.cooling_block, {"COLUMN=VALUE"}, "The rows to read, if it has several curves").since("0.2.0", "");
  flags.add("cooling-electron-column", &s.cooling_file.electron_column, in::number, "Its column of n_e/n_H, for nenH").since("0.2.0", "none").unset = "none";
  flags.add("hydrogen-fraction", &s.cooling_file.hydrogen_fraction, in::number, "X in n_H = Xρ/m_p").ignored("with --cooling-units paper", [&s] { return s.cooling_file.units == CoolingUnits::paper; });
  flags.add("electrons-per-hydrogen", &s.cooling_file.electrons_per_hydrogen, in::number, "x_e in n_e = x_e n_H, without that column")
      .ignored("unless --cooling-units is nenH", [&s] { return s.cooling_file.units != CoolingUnits::nenh; })
      .ignored("with --cooling-electron-column", [&s] { return s.cooling_file.electron_column.has_value(); });
}

inline void add_supernova_list_flags(Flags& flags, Settings& s, bool disc) {
  flags.begin("A list of supernovae", Role::model, disc);
  flags.add("supernova-list", &s.supernova_list, in::file, "Times and places, as in a supernovae.csv, in place of random ones");
  flags.ignored("without --supernova-list", [&s] { return s.supernova_list.empty(); });
  flags.add("supernova-list-columns", &s.list.columns, {"KEY=COLUMN,..."}, "Names or numbers of its time, x, y, z, type and energy").since("0.2.0", "");
  flags.add("supernova-list-time-unit", &s.list.time_unit, {"UNIT"}, "If its header has none: Myr, yr, 0.9778Gyr and so on").since("0.2.0", "none");
  flags.add("supernova-list-length-unit", &s.list.length_unit, {"UNIT"}, "Likewise: pc, kpc or cm").since("0.2.0", "none");
  flags.add("supernova-list-energies", &s.list.energies, in::truth, "Use its energies, in place of --supernova-energy").since("0.2.0", "false");
  flags.add("supernova-list-energy-unit", &s.list.energy_unit, {"UNIT"}, "If its header has none: erg, 1e51erg and so on").since("0.2.0", "none")
      .ignored("without --supernova-list-energies true", [&s] { return !s.list.energies; });
}
// clang-format on

}  // namespace ismbox::app::detail
