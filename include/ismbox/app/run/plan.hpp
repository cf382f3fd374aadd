#pragma once

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/app/remnant/setup.hpp"
#include "ismbox/app/run/inheritance.hpp"
#include "ismbox/app/run/request.hpp"
#include "ismbox/app/run/resumption.hpp"
#include "ismbox/app/run/run_folder.hpp"
#include "ismbox/app/settings/checks.hpp"
#include "ismbox/app/settings/input_files.hpp"

namespace ismbox::app::detail {

/// The same for runs that give the same results.
inline std::string run_identifier(const Flags& flags, const CheckpointNotes& inputs,
                                  const std::string& parent) {
  Checksum settings;
  for (const Flag& flag : flags.all()) {
    const bool fixed = flag.role != Role::control && flag.role != Role::action;
    if (fixed && flag.offered && !flag.is_path()) settings.add(flag.text);
  }
  const std::uint32_t rest = Checksum{}.add(inputs).add(parent).value();
  return hexadecimal(settings.add(rest).value()) + hexadecimal(rest);
}

/// What a program is to do, worked out from its flags, config file and checkpoint. Making it
/// completes the request, and changes no file of a run. Collective.
class Plan {
 public:
  Plan(Request& request, const std::vector<Assignment>& typed)
      : request_{request}, given_{with_config_file(typed)}, folder_{request.settings().out} {
    const Settings& settings = request.settings();
    if (settings.out.empty() && (settings.resume || !settings.dry_run)) {
      throw ParameterError{"out", "must name a folder for the results; see --help"};
    }
    if (settings.resume) {
      resume();
    } else if (!settings.out.empty()) {
      on_first_rank(request.ranks(), [&] { require_free_folder(); });
    }
    const bool inherits = !resumes_ && !settings.from.empty();
    if (inherits) inherit_settings(request, source_.emplace(open_parent(request)).header());
    settle_cooling(request.flags);
    check_settings(settings);
    if (inherits) require_time_ahead(settings, source_->header());
    together(request.ranks(), [&] {
      read_cooling_table();
      read_supernovae();
    });
    if (request.model.problem == Problem::single_remnant)
      complete_remnant(request.flags, request.setup);
    take_notes();
  }

  [[nodiscard]] const RunFolder& folder() const { return folder_; }
  /// The checkpoint to resume or to start from, if any.
  [[nodiscard]] std::optional<Checkpoint>& source() { return source_; }
  [[nodiscard]] bool resumes() const { return resumes_; }
  /// Whether it resumes from the previous checkpoint.
  [[nodiscard]] bool fell_back() const { return fell_back_; }
  [[nodiscard]] const CheckpointNotes& notes() const { return notes_; }

  /// Makes the first changes on the disk. On the first rank.
  void open_folder() {
    lock_folder();
    if (!request_.settings().resume) {
      require_free_folder();  // Another run may have come and gone since the first look.
      if (stop_requested && !folder_.run_files().empty()) {
        throw Error{"stopped by a signal; nothing was overwritten"};
      }
      folder_.clear();
    }
    if (fell_back_ && std::filesystem::exists(folder_.checkpoint())) {
      rename_file(folder_.checkpoint(), folder_.damaged_checkpoint());
    }
    write_whole_file(folder_.config(), notes_.provenance.settings);
  }

 private:
  /// Assigns the flags and the config file, and returns them, with the flags last.
  std::vector<Assignment> with_config_file(const std::vector<Assignment>& typed) {
    std::vector<Assignment> given;
    if (const auto file = std::ranges::find(typed, "config", &Assignment::name);
        file != typed.end()) {
      together(request_.ranks(),
               [&] { given = read_config(request_.flags, file->text, Origin::config_file); });
    }
    given.insert(given.end(), typed.begin(), typed.end());
    for (const Assignment& assignment : given) assign(request_.flags, assignment);
    return given;
  }

  void lock_folder() {
    if (folder_.lock()) return;
    request_.console.warn("this file system has no locks, so nothing keeps a second run out of " +
                          folder_.path().string());
  }

  void require_free_folder() const {
    const Settings& settings = request_.settings();
    if (!settings.overwrite && !folder_.run_files().empty()) {
      throw Error{folder_.path().string() +
                  " holds another run; give --resume, --overwrite or another --out"};
    }
    for (const std::string& input : {settings.from, settings.supernova_list}) {
      if (folder_.holds(input)) {
        throw ParameterError{"overwrite", "would delete " + input + ", which this run reads"};
      }
    }
  }

  void resume() {
    if (request_.settings().overwrite)
      throw ParameterError{"resume", "and --overwrite exclude each other"};
    if (!has_hdf5)
      throw ParameterError{"resume", "needs HDF5, which this program was built without"};
    on_first_rank(request_.ranks(), [&] {
      if (folder_.run_files().empty())
        throw Error{folder_.path().string() + " holds no run to resume"};
      if (!request_.settings().dry_run) lock_folder();
    });
    NewestCheckpoint newest = open_newest_checkpoint(request_, folder_);
    source_ = std::move(newest.file);
    resumes_ = source_.has_value();
    fell_back_ = newest.is_previous;
    require_same_program(request_, folder_, source_);
    resume_settings(request_, folder_, source_, given_);
  }

  /// Whether the checkpoint's copy of the file that flag `name` names serves, as neither that flag
  /// nor any that follows it in its group was given.
  [[nodiscard]] bool is_stored(const std::string& name) const {
    const std::vector<Flag>& all = request_.flags.all();
    const auto file = std::ranges::find(all, name, &Flag::name);
    return !file->text.empty() && std::all_of(file, all.end(), [&](const Flag& flag) {
      return flag.group != file->group || flag.origin == Origin::checkpoint;
    });
  }

  void read_cooling_table() {
    auto& rows = request_.setup.cooling_table;
    if (is_stored("cooling-table")) {
      rows = source_->header().notes.provenance.cooling_table;
      request_.console.say("Cooling table: the " + std::to_string(rows.size()) +
                           " power laws in the checkpoint, from " +
                           request_.settings().cooling_table);
    } else {
      rows = read_cooling(request_.settings(), request_.console);
    }
  }

  void read_supernovae() {
    auto& list = request_.setup.supernova_list;
    if (request_.model.problem == Problem::single_remnant) {
      list.emplace(1);  // At the origin, at time zero.
    } else if (is_stored("supernova-list")) {
      list = source_->header().notes.supernova_list;
    } else if (!request_.settings().supernova_list.empty()) {
      list = read_listed_supernovae(request_.settings(), request_.console);
    }
  }

  void take_notes() {
    const Setup& setup = request_.setup;
    if (resumes_) {
      notes_ = source_->header().notes;
      require_same_inputs(setup, notes_);
    } else {
      notes_.provenance.program = request_.model.program;
      notes_.provenance.cooling = setup.settings.cooling;
      notes_.provenance.cooling_table = setup.cooling_table;
      if (setup.supernova_list) notes_.supernova_list = *setup.supernova_list;
      const std::string parent = source_ ? state_id(source_->header().state) : "";
      notes_.provenance.run_id = run_identifier(request_.flags, notes_, parent);
    }
    notes_.provenance.settings = settings_text(request_.flags, request_.model.program);
  }

  Request& request_;
  std::vector<Assignment> given_;
  RunFolder folder_;
  std::optional<Checkpoint> source_;
  bool resumes_ = false;
  bool fell_back_ = false;
  CheckpointNotes notes_;
};

}  // namespace ismbox::app::detail
