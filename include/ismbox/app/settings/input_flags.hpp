#pragma once

#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/flags.hpp"

/// The flags of cooling tables and of lists of supernovae.
namespace ismbox::app::detail {

// clang-format off
inline void add_cooling_flags(Flags& flags, Settings& s, bool disc) {
  flags.begin("Cooling", Role::model, !disc);
  flags.add("cooling", &s.cooling, {}, "none turns the heating off too").choices = {"wsw", "rbn", "none", "table"};
  flags.begin("Cooling", Role::model, !disc || s.cooling == "table");
  flags.add("cooling-table", &s.cooling_table, in::file, "A cooling function");
  flags.add("cooling-units", &s.cooling_units, {}, "What its rows mean; a table needs this").choices = {"paper", "nH2", "nenH", "none"};
  flags.add("cooling-column", &s.cooling_file.column, in::number, "Its column of Λ, from 1, if there are several").unset = "none";
  flags.add("cooling-temperature-column", &s.cooling_file.temperature_column, in::number, "Its column of T");
  flags.add("cooling-temperature-scale", &s.cooling_temperature_scale, {}, "How T is written").choices = {"auto", "linear", "log10"};
  flags.add("cooling-rate-scale", &s.cooling_rate_scale, {}, "How Λ is written").choices = {"auto", "linear", "log10"};
  flags.add("hydrogen-fraction", &s.cooling_file.hydrogen_fraction, in::number, "X in n_H = Xρ/m_p");
  flags.add("electrons-per-hydrogen", &s.cooling_file.electrons_per_hydrogen, in::number, "x_e in n_e = x_e n_H");
}

inline void add_supernova_list_flags(Flags& flags, Settings& s, bool disc) {
  flags.begin("A list of supernovae", Role::model, disc);
  flags.add("supernova-list", &s.supernova_list, in::file, "Replay a supernovae.csv, in place of random ones");
}
// clang-format on

}  // namespace ismbox::app::detail
