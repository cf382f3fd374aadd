#pragma once

#include "ismbox/app/galaxy/flags.hpp"
#include "ismbox/app/mhd/flags.hpp"
#include "ismbox/app/model.hpp"
#include "ismbox/app/settings/input_flags.hpp"
#include "ismbox/app/settings/model_flags.hpp"
#include "ismbox/app/settings/run_flags.hpp"

namespace ismbox::app::detail {

/// All the flags of a simulating program, in the order of --help. Stored runs hold their names, so
/// none may change its unit, a new one needs Flag::since, and one that goes joins `retired_keys`.
inline Flags program_flags(const Model& model, Settings& settings) {
  const bool disc = model.problem != Problem::single_remnant;
  Flags flags;
  add_run_flags(flags, settings);
  if (!disc) {
    flags["initial"].offered = false;
    flags["initial"].withheld = "cannot act, as a remnant is measured against uniform gas";
  }
  add_recording_flags(flags, settings, disc);
  add_grid_flags(flags, settings, disc);
  add_medium_flags(flags, settings, disc);
  if (model.problem == Problem::own_initial_state) {
    for (Flag& flag : flags.all()) {
      if (flag.role != Role::initial_state && flag.name != "medium" &&
          flag.name != "supernova-rate")
        continue;
      flag.offered = false;
      flag.withheld = "cannot act, as this program has an initial state of its own";
    }
  }
  add_cooling_flags(flags, settings, !disc || model.chooses_cooling);
  if (!disc || model.chooses_cooling) add_real_gas_flags(flags, settings);
  add_heating_flags(flags, settings, disc);
  add_supernova_flags(flags, settings, disc);
  add_supernova_list_flags(flags, settings, disc);
  add_physics_flags(flags, settings, disc);
  if (model.magnetic) add_field_flags(flags, settings);
  add_star_flags(flags, settings, disc);
  if (model.galaxy) add_galaxy_flags(flags, settings);
  add_scheme_flags(flags, settings);
  flags.begin("Of " + model.program);
  if (model.flags) model.flags(flags);
  flags.adopt_defaults();
  return flags;
}

}  // namespace ismbox::app::detail
