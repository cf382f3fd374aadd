#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/app/remnant/probe.hpp"
#include "ismbox/app/run/console.hpp"
#include "ismbox/app/run/movie.hpp"
#include "ismbox/app/run/run_folder.hpp"
#include "ismbox/app/run/run_tables.hpp"
#include "ismbox/app/run/storage.hpp"
#include "ismbox/app/run/watch.hpp"
#include "ismbox/app/settings/phase_list.hpp"
#include "ismbox/io/averages.hpp"
#include "ismbox/io/history.hpp"

namespace ismbox::app::detail {

inline CsvRow retry_row(const Retry& retry, const Box& box) {
  const Position place = box.centre(retry.cell);
  CsvRow row;
  row.add("time_myr", retry.time / units::Myr)
      .add("dt_myr", retry.time_step / units::Myr)
      .add("x_pc", place.x())
      .add("y_pc", place.y())
      .add("z_pc", place.z())
      .add("added_diffusion", retry.added_diffusion ? 1 : 0);
  return row;
}

/// With the table's columns. Zeros stand in for a row that it lacks.
inline CsvRow event_row(const NamedTable& table, std::size_t number) {
  CsvRow row;
  for (std::size_t n = 0; n < table.columns.size(); ++n) {
    row.add(table.columns[n], number < table.rows() ? table.at(number, n) : 0.0);
  }
  return row;
}

/// Writes a run's tables, snapshots and checkpoints, and warns of what they show. Nothing is
/// written twice for one step, even across a resumption. Collective.
class Recorder {
 public:
  /// Cuts the folder's files back to `notes.bookmarks`, which are empty for a new run.
  Recorder(Problem problem, const Settings& settings, BoxModel& solver, const RunFolder& folder,
           CheckpointNotes notes, Console& console)
      : solver_{solver},
        folder_{folder},
        notes_{std::move(notes)},
        console_{console},
        phases_{parse_phases(settings.phases)},
        watch_{problem, settings, solver, console},
        movie_{folder.path(), settings.slices_every, solver} {
    if (problem == Problem::single_remnant) remnant_.emplace(settings, solver);
    const auto marks = parse_bookmarks(notes_);
    snapshots_ = marks.value("snapshots", snapshots_);
    snapshot_step_ = marks.value("snapshot_step", snapshot_step_);
    history_step_ = marks.value("history_step", history_step_);
    on_first_rank(ranks(), [&] {
      const std::vector<NamedTable> events = event_tables();
      std::vector<std::string> added;
      added.reserve(events.size());
      for (const NamedTable& table : events) added.push_back(table.name + ".csv");
      tables_.emplace(folder, marks, solver.time(), console, added);
      for (const NamedTable& table : events)
        tables_->start(table.name + ".csv", event_row(table, 0));
      folder.rewind(snapshots_);
      tables_->start("supernovae.csv", supernova_row({}, solver));
      tables_->start("retries.csv", retry_row({}, solver.box()));
    });
  }

  /// The explosions, retries and terms' events of the last step.
  void record_events() {
    record_retries();
    for (const NamedTable& table : event_tables()) {
      std::vector<CsvRow> events(table.rows());
      for (std::size_t n = 0; n < events.size(); ++n) events[n] = event_row(table, n);
      append(table.name + ".csv", events);
    }
    std::vector<CsvRow> rows;
    for (const Explosion& explosion : solver_.explosions()) {
      if (!explosion.skipped) rows.push_back(supernova_row(explosion, solver_));
    }
    append("supernovae.csv", rows);
    const std::int64_t skipped = solver_.state().skipped_supernovae;
    if (rows.size() < solver_.explosions().size() && skipped >= 2 * skipped_reported_) {
      console_.warn(
          at_present(solver_) + ", a supernova was skipped because all its sites were rejected (" +
          std::to_string(skipped) + " so far); see --site-max-density and --site-max-temperature");
      skipped_reported_ = skipped;
    }
  }

  void record_frame() { movie_.record(solver_); }

  void record_retries() {
    std::vector<CsvRow> rows;
    for (const Retry& retry : solver_.retries()) rows.push_back(retry_row(retry, solver_.box()));
    append("retries.csv", rows);
    if (const std::int64_t count = solver_.state().retries;
        !rows.empty() && count >= 2 * retries_reported_) {
      const Retry& first = solver_.retries().front();
      console_.say("The step from " + to_text(first.time / units::Myr) + " Myr failed in " +
                   describe_cell(solver_.box(), first.cell) +
                   " and was retried; retries.csv lists each retry");
      retries_reported_ = count;
    }
  }

  void record_history() {
    if (std::exchange(history_step_, solver_.state().steps) == solver_.state().steps) return;
    const Diagnostics totals = solver_.diagnostics();
    CsvRow row = common_columns(solver_, totals);
    if (remnant_) watch_edge(remnant_->add_columns(row));
    add_own_columns(row, solver_, totals);
    append("history.csv", {row});
    if (!remnant_) append("averages.csv", horizontal_average_rows(solver_, phases_));
    watch_.look(totals);
  }

  void record_snapshot(bool scheduled) {
    if (std::exchange(snapshot_step_, solver_.state().steps) == solver_.state().steps) return;
    const Stopwatch clock;
    if (remnant_) append("cuts.csv", remnant_->cut_rows());
    write_snapshot(folder_ / snapshot_name(snapshots_), solver_, notes_.provenance, scheduled);
    on_first_rank(ranks(), [&] {
      std::filesystem::remove(folder_.set_aside(snapshots_, state_id(solver_.state())));
    });
    ++snapshots_;
    longest_write_ = std::max(longest_write_, clock.seconds());
  }

  void record_checkpoint() {
    const Stopwatch clock;
    nlohmann::json marks{{"snapshots", snapshots_},
                         {"snapshot_step", snapshot_step_},
                         {"history_step", history_step_}};
    on_first_rank(ranks(), [&] { tables_->mark(marks); });
    notes_.bookmarks = marks.dump();
    write_checkpoint(folder_.checkpoint(), solver_, notes_, folder_.previous_checkpoint());
    longest_write_ = std::max(longest_write_, clock.seconds());
  }

  [[nodiscard]] const RunFolder& folder() const { return folder_; }

  /// The seconds that the slowest snapshot or checkpoint took.
  [[nodiscard]] double longest_write() const { return longest_write_; }

 private:
  [[nodiscard]] const Communicator& ranks() const { return solver_.domain().communicator(); }

  [[nodiscard]] std::vector<NamedTable> event_tables() const {
    std::vector<NamedTable> tables;
    for (const auto& term : solver_.additions().all_terms()) {
      for (NamedTable& table : term->event_tables()) tables.push_back(std::move(table));
    }
    return tables;
  }

  void append(const std::string& table, const std::vector<CsvRow>& rows) {
    if (!rows.empty()) on_first_rank(ranks(), [&] { tables_->append(table, rows); });
  }

  void watch_edge(double radius) {
    const Box& box = solver_.box();
    if (radius + clear_cells * box.spacing() <= box.width() / 2 ||
        std::exchange(edge_reported_, true))
      return;
    console_.warn(
        at_present(solver_) + ", the shell, of radius " + to_text(radius, 4) +
        " pc, nears the edge of the box, where it meets its own image; use a larger --width");
  }

  BoxModel& solver_;
  const RunFolder& folder_;
  CheckpointNotes notes_;
  Console& console_;
  Phases phases_;
  Watch watch_;
  Movie movie_;
  std::optional<RemnantProbe> remnant_;
  std::optional<RunTables> tables_;  // On the first rank.
  std::int64_t snapshots_ = 0;
  std::int64_t snapshot_step_ = -1;
  std::int64_t history_step_ = -1;
  double longest_write_ = 0;

  // A message is repeated only when its cause has doubled.
  std::int64_t skipped_reported_ = 0;
  std::int64_t retries_reported_ = 0;
  bool edge_reported_ = false;
};

}  // namespace ismbox::app::detail
