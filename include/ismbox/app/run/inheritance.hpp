#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "ismbox/app/mhd/start.hpp"
#include "ismbox/app/run/request.hpp"
#include "ismbox/app/run/storage.hpp"
#include "ismbox/app/settings/numerics.hpp"
#include "ismbox/io/number_text.hpp"
#include "ismbox/io/snapshot/settings.hpp"
#include "ismbox/solver/schedule.hpp"

/// --from: what a new run takes from another's checkpoint.
namespace ismbox::app::detail {

/// Collective.
inline Checkpoint open_parent(const Request& request) {
  const std::filesystem::path from = request.settings().from;
  if (!request.exists(from)) {
    throw ParameterError{"from", "names " + from.string() + ", which does not exist"};
  }
  if (ask_first_rank(request.ranks(), [&] { return std::filesystem::is_directory(from); })) {
    throw ParameterError{"from",
                         "must name a checkpoint, such as " + (from / "checkpoint.h5").string()};
  }
  return Checkpoint{from, request.ranks()};
}

/// The parent's --scale-density is already in its gas, so it passes on as a part of its density.
inline void fold_scale_into_density(std::vector<Assignment>& inherited) {
  const auto scale = std::ranges::find(inherited, "scale-density", &Assignment::name);
  const double factor = scale == inherited.end() ? 1 : parse_number(scale->text).value_or(1);
  for (const char* name : {"midplane-density", "surface-density", "density"}) {
    const auto density = std::ranges::find(inherited, name, &Assignment::name);
    const auto value = density == inherited.end() ? std::nullopt : parse_number(density->text);
    if (value && factor != 1) density->text = to_text(*value * factor, 15);
  }
}

/// The settings of a uniform medium hold the disc's gravity, which only --medium turns off.
inline void leave_unused_gravity_behind(const Flags& flags, std::vector<Assignment>& inherited,
                                        std::string_view parents_settings) {
  if (flags["medium"].offered || recorded_text(parents_settings, "medium") != "\"uniform\"") return;
  std::erase_if(inherited, [&](const Assignment& assignment) {
    return flags[assignment.name].is_ignored(with_uniform);
  });
}

/// The gas is the parent's, so any other value would be a false record of how it began.
inline void inherit_initial_state(Request& request, const Assignment& parents) {
  const Flag& flag = request.flags[parents.name];
  const bool was_given = flag.origin != Origin::preset;
  const std::string given = flag.text();
  assign(request.flags, parents);
  if (was_given && given != flag.text()) {
    request.console.warn(flag.name + " stays " + flag.text() +
                         ", as the gas comes from --from; --scale-density changes its density");
  }
}

/// As the identifier of its snapshot: that of the run, and that of the state.
inline std::string state_name(const CheckpointHeader& header) {
  return header.notes.provenance.run_id + "-" + state_id(header.state);
}

/// A checkpoint is replaced as its run goes on, so the settings record which state it held.
inline void record_parents_state(Request& request, const CheckpointHeader& parent) {
  Flag& state = request.flags["from-state"];
  const Origin from = request.flags["from"].origin;
  const std::string found = state_name(parent);
  // The path alone may be given anew, for a parent that has moved or for another.
  const bool is_meant =
      state.text() != "auto" && (state.origin >= from || request.settings().resume);
  const std::string now = request.settings().from + " is now at " +
                          to_text(parent.state.time / units::Myr) + " Myr, step " +
                          std::to_string(parent.state.steps);
  if (is_meant && state.text() != found) {
    throw ParameterError{"from-state", "is " + state.text() + ", but " + now + ", in state " +
                                           found +
                                           ", so this would be another run; give --from-state auto "
                                           "to start from it as it is"};
  }
  if (state.text() == "auto" && state.origin == from &&
      request.is_from_an_older_file("from-state")) {
    request.console.warn("the config file does not say which state its run started from, and " +
                         now);
  }
  state.assign(found, state.origin);
}

inline void require_same_ends(const Request& request, const CheckpointHeader& parent,
                              bool periodic_z) {
  if ((parent.periodic_z != 0) == periodic_z) return;
  throw ParameterError{"from", "names a run with another kind of top and bottom than " +
                                   request.model.program + " has here: only one is periodic"};
}

inline void warn_of_another_gas(Request& request, const CheckpointHeader& parent,
                                const Blueprint& blueprint) {
  for (const std::string& tracer : parent.names(VariableKind::tracer)) {
    if (std::ranges::count(blueprint.additions.tracers(), tracer, &Tracer::name) > 0) continue;
    request.console.warn("the tracer " + tracer +
                         " of --from is left behind, as this model lacks it");
  }
  if (std::ranges::count(parent.names(VariableKind::tracer), "metals") > 0 &&
      request.settings().is_atomic() && request.flags["metallicity"].is_asked_for() &&
      recorded_number(parent.notes.provenance.settings, "metallicity") !=
          request.settings().real_gas.metallicity)
    request.console.warn("--metallicity does not change the gas of --from, which keeps its metals");
  if (std::ranges::count(parent.names(VariableKind::fluid), "cosmic_ray") > 0 &&
      !request.settings().cosmic_rays)
    request.console.warn("the cosmic rays of --from are left behind, as this model lacks them");
  const bool had_stars = parent.saved.contains("star_formation.state");
  if (had_stars && !request.settings().star_formation)
    request.console.warn("the clusters of --from are left behind, as --star-formation is off");
  const IdealGas& old = parent.gas;
  const IdealGas& gas = blueprint.physics.gas;
  const std::string kept = "--from keeps density, velocity and pressure, so the new ";
  // A flag has fewer digits than a checkpoint.
  const auto differ = [](double a, double b) { return std::abs(a / b - 1) > 1e-12; };
  if (differ(gas.gamma, old.gamma)) {
    request.console.warn(kept + "--gamma multiplies the thermal energy by " +
                         to_text((old.gamma - 1) / (gas.gamma - 1), 4));
  }
  if ((parent.notes.provenance.cooling == "atomic") != request.settings().is_atomic()) {
    request.console.warn(kept +
                         "gas law changes the temperature of neutral gas by a factor of two");
  } else if (differ(gas.mean_molecular_weight, old.mean_molecular_weight)) {
    request.console.warn(kept + "--mean-molecular-weight multiplies the temperature by " +
                         to_text(gas.mean_molecular_weight / old.mean_molecular_weight, 4));
  }
}

/// A program with one cooling has no flag for it, so its settings do not name it.
inline void name_parents_cooling(const CheckpointHeader& parent,
                                 std::vector<Assignment>& inherited) {
  const std::string& cooling = parent.notes.provenance.cooling;
  if (std::ranges::count(inherited, "cooling", &Assignment::name) == 0 &&
      (cooling == "wsw" || cooling == "rbn" || cooling == "none" || cooling == "atomic")) {
    inherited.push_back({"cooling", cooling, Origin::checkpoint});
  }
}

/// What a checkpoint of the library's own `write_checkpoint` tells of its model.
inline std::vector<Assignment> settings_in_header(const CheckpointHeader& parent,
                                                  const Flags& flags) {
  std::vector<Assignment> found;
  const auto add = [&](const char* name, const std::string& text) {
    if (flags.has(name)) found.push_back({name, text, Origin::checkpoint});
  };
  if (std::ranges::count(flags["scheme"].codec.choices, parent.scheme) > 0)
    add("scheme", parent.scheme);
  add("precision", parent.precision);
  if (has_vertical_field_ends(parent)) add("field-boundary", "vertical");
  add("gamma", to_text(parent.gas.gamma, 15));
  add("mean-molecular-weight", to_text(parent.gas.mean_molecular_weight, 15));
  if (std::ranges::count(parent.names(VariableKind::tracer), "ejecta") > 0)
    add("ejecta-tracer", "true");
  if (parent.saved.contains("self_gravity.account")) add("self-gravity", "true");
  if (parent.saved.contains("star_formation.account")) add("star-formation", "true");
  return found;
}

/// The parent's settings serve where none was given, and its box must be kept.
inline void inherit_settings(Request& request, const CheckpointHeader& parent) {
  if (request.model.problem == Problem::single_remnant) require_same_ends(request, parent, true);
  if (saved_field::energy_in(parent.saved) > 0) keep_one_field(request, "from", "a run");
  record_parents_state(request, parent);
  Flags& flags = request.flags;
  const std::string& text = parent.notes.provenance.settings;
  std::vector<Assignment> inherited;
  if (text.starts_with(settings_heading)) {
    inherited = read_stored(flags, request.settings().from, text);
  } else {
    inherited = settings_in_header(parent, flags);
    request.console.say(
        "The checkpoint of --from is not of a program with flags. It gives the grid, the scheme, "
        "the precision and the gas; check the other settings in config.toml.");
  }
  fold_scale_into_density(inherited);
  leave_numerics_behind(flags, inherited);
  leave_unused_gravity_behind(flags, inherited, text);
  if (request.model.chooses_cooling) name_parents_cooling(parent, inherited);

  // A checkpoint from a program of the user's own has no settings, but has its grid.
  const Box box = parent.box();
  const std::array<std::string, 3> sides{"width", "length", "height"};
  const std::array sizes{box.width(), box.length(), box.height()};
  inherited.push_back({"resolution", to_text(box.spacing(), 17), Origin::checkpoint});
  for (std::size_t n = 0; n < sides.size(); ++n) {
    inherited.push_back({sides[n], to_text(sizes[n], 15), Origin::checkpoint});
  }
  for (const Assignment& assignment : inherited) {
    const Flag& flag = flags[assignment.name];
    const bool open =
        flag.origin == Origin::preset || (assignment.name == "width" && flag.text() == "auto");
    if (flag.offered && flag.role == Role::model && open) assign(flags, assignment);
    if (flag.offered && flag.role == Role::initial_state)
      inherit_initial_state(request, assignment);
  }

  for (const Flag& flag : flags.all()) {
    if (flag.role == Role::initial_state && flag.is_asked_for())  // So the parent lacks it.
      request.console.warn("--" + flag.name + " has no effect, as the gas comes from --from");
  }

  const BoxSize size = request.settings().box_size();
  const std::array asked{size.width, size.length.value_or(size.width), size.height};
  for (std::size_t n = 0; n < sides.size(); ++n) {
    if (std::abs(asked[n] / sizes[n] - 1) < 1e-9) continue;
    throw ParameterError{
        sides[n], "must be " + to_text(sizes[n], 12) + " pc, as in the checkpoint of --from"};
  }
}

inline void require_time_ahead(const Settings& settings, double start, const std::string& source) {
  if (settings.until >= start || Schedule::same_time(settings.until, start)) return;
  throw ParameterError{"until", "is " + to_text(settings.until / units::Myr) + " Myr, but " +
                                    source + " is already at " + to_text(start / units::Myr) +
                                    " Myr"};
}

/// A split term that the parent has too goes on from its state there, with any particles.
inline void inherit_states(const CheckpointHeader& parent, const Additions& additions) {
  for (const auto& term : additions.split_terms()) {
    const std::vector<double> state = saved_as(parent.saved, term->name() + ".state");
    if (!state.empty()) term->restore(state);
  }
}

/// Listed supernovae go on after the last that has exploded by the parent's time.
inline Start start_after(Start start, const Setup& setup) {
  if (setup.supernova_list) {
    start.supernova_number =
        std::ranges::count_if(*setup.supernova_list, [&](const ListedSupernova& entry) {
          return entry.time <= start.time || Schedule::same_time(entry.time, start.time);
        });
  }
  return start;
}

}  // namespace ismbox::app::detail
