#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <vector>

#include "ismbox/app/run/request.hpp"
#include "ismbox/app/run/run_folder.hpp"
#include "ismbox/app/run/storage.hpp"

/// --resume: which checkpoint serves, and which settings may differ from it. All is collective.
namespace ismbox::app::detail {

/// A run's newest checkpoint that is whole. A run that was killed before its first has none.
struct NewestCheckpoint {
  std::optional<Checkpoint> file{};
  bool is_previous = false;  ///< checkpoint.h5 was missing or damaged.
};

inline NewestCheckpoint open_newest_checkpoint(Request& request, const RunFolder& folder) {
  NewestCheckpoint newest;
  std::string problems;
  for (const auto& path : {folder.checkpoint(), folder.previous_checkpoint()}) {
    try {
      if (request.exists(path)) newest.file.emplace(path, request.ranks());
    } catch (const DamagedCheckpoint& error) {
      problems += (problems.empty() ? "" : ", and ") + std::string{error.what()};
    }
    if (newest.file && newest.is_previous) {
      request.console.warn(
          (problems.empty() ? folder.checkpoint().string() + " is missing" : problems) +
          "; resuming from " + path.string());
    }
    if (newest.file) return newest;
    newest.is_previous = true;
  }
  if (!problems.empty()) throw Error{"cannot resume: " + problems};
  if (!ask_first_rank(request.ranks(), [&] { return folder.holds_only_a_start(); })) {
    throw Error{"cannot resume: " + folder.checkpoint().string() + " is missing"};
  }
  return {};
}

inline void require_same_program(const Request& request, const RunFolder& folder,
                                 const std::optional<Checkpoint>& checkpoint) {
  const std::string program = checkpoint ? checkpoint->header().notes.provenance.program : "";
  const auto config_is_ours = [&] {
    std::ifstream config{folder.config()};
    std::string line;
    return std::getline(config, line) &&
           line.starts_with(std::string{settings_heading} + request.model.program + " ");
  };
  if (checkpoint ? program == request.model.program
                 : ask_first_rank(request.ranks(), config_is_ours))
    return;
  throw Error{folder.path().string() + " holds a run of " +
              (program.empty() ? "another program" : program) + ", which " + request.model.program +
              " cannot resume"};
}

/// Applies a setting that may change, and refuses a change to any other.
inline void change_on_resuming(Flags& flags, const Assignment& change) {
  Flag& flag = flags[change.name];
  const std::string stored = flag.text;
  const Origin origin = flag.origin;
  assign(flags, change);
  if (flag.role == Role::control || flag.role == Role::action) return;

  // An input file may have moved. One that is named anew is compared by its content, later.
  const bool is_input =
      flag.is_path() && flag.role == Role::model && !stored.empty() && !flag.text.empty();
  if (is_input && change.origin > Origin::run_folder) return;
  // The remnant's "auto" has become a number in its stored settings.
  const bool was_auto =
      flag.text == "auto" && (change.name == "width" || change.name == "temperature");
  // The command that began a run must also resume it, even if --from set its disc aside.
  const bool was_set_aside = flag.role == Role::disc && !flags["from"].text.empty();
  if (flag.text != stored && !is_input && !was_auto && !was_set_aside) {
    const auto shown = [](const std::string& text) { return text.empty() ? "not set" : text; };
    const std::string problem = "is " + shown(stored) +
                                " in the run to resume, and cannot become " + shown(flag.text) +
                                "; --from starts a new run from its checkpoint";
    if (change.place.empty()) throw ParameterError{change.name, problem};
    throw InputError{change.place, change.name + " " + problem};
  }
  flag.assign(stored, origin);
}

/// The settings become those of the checkpoint, changed by the folder's config.toml and then by
/// `given`.
inline void resume_settings(Request& request, const RunFolder& folder,
                            const std::optional<Checkpoint>& checkpoint,
                            const std::vector<Assignment>& given) {
  Flags& flags = request.flags;
  std::vector<Assignment> changes;
  if (request.exists(folder.config())) {
    together(request.ranks(),
             [&] { changes = read_config(flags, folder.config(), Origin::run_folder); });
  }
  const std::vector<Assignment> stored =
      checkpoint ? read_stored(flags, folder.checkpoint().string(),
                               checkpoint->header().notes.provenance.settings)
                 : changes;
  changes.insert(changes.end(), given.begin(), given.end());
  for (const Assignment& assignment : stored) assign(flags, assignment);
  for (auto change = changes.begin(); change != changes.end(); ++change) {
    if (std::ranges::find(change + 1, changes.end(), change->name, &Assignment::name) ==
        changes.end()) {
      change_on_resuming(flags, *change);
    }
  }

  // A new --until would otherwise do nothing for a run that stopped at --max-steps.
  const auto limit = request.settings().max_steps;
  if (checkpoint && limit &&
      *limit <= static_cast<std::uint64_t>(checkpoint->header().state.steps) &&
      flags["max-steps"].origin <= Origin::run_folder &&
      flags["until"].origin > Origin::run_folder) {
    flags["max-steps"].assign("none", Origin::flag);
  }
}

inline void require_same_inputs(const Setup& setup, const CheckpointNotes& stored) {
  const auto same_law = [](const PowerLaw& a, const PowerLaw& b) {
    return a.temperature == b.temperature && a.coefficient == b.coefficient &&
           a.exponent == b.exponent;
  };
  const auto same_explosion = [](const ListedSupernova& a, const ListedSupernova& b) {
    return a.time == b.time && a.position == b.position && a.type == b.type;
  };
  if (!setup.settings.cooling_table.empty() &&
      !std::ranges::equal(setup.cooling_table, stored.provenance.cooling_table, same_law)) {
    throw ParameterError{"cooling-table", "has other rows than in the run to resume"};
  }
  if (!setup.settings.supernova_list.empty() &&
      !std::ranges::equal(*setup.supernova_list, stored.supernova_list, same_explosion)) {
    throw ParameterError{"supernova-list", "has other rows than in the run to resume"};
  }
}

}  // namespace ismbox::app::detail
