#pragma once

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "ismbox/app/compose/choices.hpp"
#include "ismbox/app/galaxy/advice.hpp"
#include "ismbox/app/remnant/setup.hpp"
#include "ismbox/app/run/inheritance.hpp"
#include "ismbox/app/run/own_files.hpp"
#include "ismbox/app/run/request.hpp"
#include "ismbox/app/run/resumption.hpp"
#include "ismbox/app/run/run_folder.hpp"
#include "ismbox/app/run/run_tables.hpp"
#include "ismbox/app/run/snapshot_start.hpp"
#include "ismbox/app/settings/checks.hpp"
#include "ismbox/app/settings/implied.hpp"
#include "ismbox/app/settings/input_files.hpp"

namespace ismbox::app::detail {

/// The same for runs that give the same results.
inline std::string run_identifier(const Flags& flags, const CheckpointNotes& inputs,
                                  const std::string& parent) {
  Checksum settings;
  for (const Flag& flag : flags.all()) {
    const bool fixed = flag.role != Role::control && flag.role != Role::action;
    if (fixed && flag.offered && !flag.is_path()) settings.add(flag.text());
  }
  Checksum files;
  const std::uint32_t rest = add_notes(files, inputs).add(parent).value();
  return hexadecimal(settings.add(rest).value()) + hexadecimal(rest);
}

/// What a program is to do, worked out from its flags, config file and checkpoint. Making it
/// completes the request, and changes no file of a run. Collective.
class Plan {
 public:
  explicit Plan(Request& request) : request_{request}, folder_{request.settings().out} {
    const Settings& settings = request.settings();
    if (settings.out.empty() && (settings.resume || !settings.dry_run)) {
      throw ParameterError{"out", "must name a folder for the results; see --help"};
    }
    if (request.ranks().size() == 1 && !settings.dry_run) folder_.meet_other_tasks();
    if (settings.resume) resume();
    if (!resumes_ && !settings.initial.empty()) {
      if (!settings.from.empty()) throw ParameterError{"initial", "and --from exclude each other"};
      snapshot_.emplace(request, folder_);
    }
    if (!settings.resume && !settings.out.empty())
      on_first_rank(request.ranks(), [&] { require_free_folder(); });
    const bool inherits = !resumes_ && !settings.from.empty();
    if (inherits) inherit_settings(request, source_.emplace(open_parent(request)).header());
    settle_scheme(request.flags);
    settle_cooling(request.flags, settings);
    settle_shared_options(request.flags, request.asked);
    settle_numerics(request.flags, request.asked, request.console);
    settle_medium(request.flags, request.asked, request.given);
    check_settings(settings);
    if (!resumes_) check_flux_heights(request.flags, settings);
    if (request.model.galaxy) {
      settle_galaxy();
    } else if (!has_gas()) {
      settle_disc_with_field(request.model, request.flags, settings, request.given,
                             request.console);
      settle_surface_density(request.flags, settings, request.console);
    }
    if (inherits)
      require_time_ahead(settings, source_->header().state.time, "the checkpoint of --from");
    if (snapshot_) snapshot_->require_agreement();
    together(request.ranks(), [&] {
      read_cooling_table();
      read_supernovae();
    });
    if (request.model.problem == Problem::single_remnant)
      complete_remnant(request.flags, settings, request.setup);
    request.setup.settings = in_effect(settings);
    note_source();
    take_notes();
  }

  [[nodiscard]] const RunFolder& folder() const { return folder_; }
  /// The checkpoint to resume or to start from, if any.
  [[nodiscard]] std::optional<Checkpoint>& source() { return source_; }
  /// That of --initial, unless the run resumes.
  [[nodiscard]] std::optional<SnapshotStart>& snapshot() { return snapshot_; }
  /// Whether the gas comes from a file.
  [[nodiscard]] bool has_gas() const { return source_ || snapshot_; }
  [[nodiscard]] bool resumes() const { return resumes_; }
  /// Whether it resumes from the previous checkpoint.
  [[nodiscard]] bool fell_back() const { return fell_back_; }
  [[nodiscard]] const CheckpointNotes& notes() const { return notes_; }

  /// A driver may give the solver another cooling than the settings name.
  void record_cooling(const Blueprint& blueprint) {
    const Setup& setup = request_.setup;
    const std::vector<PowerLaw>& rows = blueprint.cooling_table;
    if (blueprint.cooling.empty() || same_power_laws(rows, setup.cooling_table)) return;
    notes_.provenance.cooling = blueprint.cooling;
    notes_.provenance.cooling_table = rows;
    if (!setup.settings.cooling_table.empty()) notes_.input_cooling_table = setup.cooling_table;
  }

  /// Makes the first changes on the disk, for a run that goes on from `time`. On the first rank.
  void open_folder(double time) {
    folder_.lock(request_.console);
    if (request_.settings().resume) {
      RunTables::check(folder_, parse_bookmarks(notes_), time);
    } else {
      require_free_folder();  // Another run may have come and gone since the first look.
      if (stop_requested && !folder_.run_files().empty()) {
        throw Error{"stopped by a signal; nothing was overwritten"};
      }
    }
    keep_users_config();
    if (!request_.settings().resume) folder_.clear();
    if (fell_back_ && std::filesystem::exists(folder_.checkpoint())) {
      rename_file(folder_.checkpoint(), folder_.damaged_checkpoint());
    }
    write_whole_file(folder_.config(), notes_.provenance.settings);
  }

 private:
  /// Whether the folder's config.toml is the user's, and so no sign of a run.
  [[nodiscard]] bool config_is_users() const {
    std::error_code ignored;
    return std::filesystem::exists(folder_.config(), ignored) &&
           (std::filesystem::equivalent(request_.settings().config, folder_.config(), ignored) ||
            !is_written_by_a_run(folder_.config()));
  }

  void keep_users_config() {
    const std::string text = file_bytes(folder_.config());
    const std::string& replacement = notes_.provenance.settings;
    const bool is_users = request_.settings().resume ? has_own_comments(text, replacement)
                                                     : config_is_users() && text != replacement;
    if (!is_users) return;
    request_.console.say("The run writes " + folder_.config().string() + ", so yours is kept as " +
                         keep_copy(folder_.config()).string());
  }

  [[nodiscard]] bool holds_a_run() const {
    return folder_.run_files().size() > (config_is_users() ? 1U : 0U) || folder_.has_frames();
  }

  void require_free_folder() const {
    const Settings& settings = request_.settings();
    require_own_files(folder_);
    if (!settings.overwrite && holds_a_run()) {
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
      if (!holds_a_run() && !is_written_by_a_run(folder_.config()))
        throw Error{folder_.path().string() + " holds no run to resume"};
      if (!request_.settings().dry_run) folder_.lock(request_.console);
    });
    NewestCheckpoint newest = open_newest_checkpoint(request_, folder_);
    source_ = std::move(newest.file);
    resumes_ = source_.has_value();
    fell_back_ = newest.is_previous;
    require_same_program(request_, folder_, source_);
    resume_settings(request_, folder_, source_);
    if (resumes_) require_same_parent(request_);
  }

  /// Whether the checkpoint's copy of the file that flag `name` names serves, as neither that flag
  /// nor any that follows it in its group was given.
  [[nodiscard]] bool is_stored(const std::string& name) const {
    const std::vector<Flag>& all = request_.flags.all();
    const auto file = std::ranges::find(all, name, &Flag::name);
    return !file->text().empty() && std::all_of(file, all.end(), [&](const Flag& flag) {
      return flag.group != file->group || flag.origin == Origin::checkpoint;
    });
  }

  // A run that resumes keeps what the rules gave it, even if they have changed since.
  void settle_galaxy() {
    if (resumes_) return;
    refuse_unit_slips(request_.flags, request_.settings());
    Flag& gas = request_.flags["surface-density"];
    const auto take = [&](double column) {
      gas.assign(to_text(column / gas.unit.size, 6), Origin::checkpoint);
    };
    if (snapshot_) take(snapshot_->surface_density());
    if (source_ && !recorded_number(source_->header().notes.provenance.settings, gas.name)) {
      const Box box = source_->header().box();
      take(source_->header().state.ledger.initial_mass / (box.width() * box.length()));
    }
    follow_galaxy_rules(request_.flags, request_.settings(), request_.console);
    check_settings(request_.settings());
  }

  void note_source() {
    Setup& setup = request_.setup;
    setup.has_field = setup.settings.field.gives_a_field() || (snapshot_ && snapshot_->has_field());
    if (!source_) return;
    const CheckpointHeader& header = source_->header();
    if (std::ranges::count(header.components, MagneticComponent::title) > 0) setup.has_field = true;
    setup.names_counters_by_face =
        resumes_ && std::ranges::any_of(setup.settings.flux_heights, [&](double height) {
          return !header.saved.contains(counter_name(height) + std::string{account_suffix});
        });
  }

  void read_cooling_table() {
    auto& rows = request_.setup.cooling_table;
    const Settings& settings = request_.settings();
    if (settings.is_atomic()) {
      rows = cooling_rows(
          request_.setup.atomic_cooling.emplace(settings.real_gas.atomic(), settings.physics.gas));
    } else if (is_stored("cooling-table")) {
      rows = named_cooling_table(source_->header().notes);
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
      notes_.provenance.cooling = setup.settings.cooling.name();
      notes_.provenance.cooling_table = setup.cooling_table;
      if (setup.supernova_list) notes_.supernova_list = *setup.supernova_list;
      std::string parent = source_ ? state_id(source_->header().state) : "";
      if (snapshot_) parent = snapshot_->content();
      notes_.provenance.run_id = run_identifier(request_.flags, notes_, parent);
    }
    notes_.provenance.settings = settings_text(request_.flags, request_.model.program);
  }

  Request& request_;
  RunFolder folder_;
  std::optional<Checkpoint> source_;
  std::optional<SnapshotStart> snapshot_;
  bool resumes_ = false;
  bool fell_back_ = false;
  CheckpointNotes notes_;
};

}  // namespace ismbox::app::detail
