#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include "ismbox/io/table/rewind.hpp"

#include "ismbox/core/cold.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/io/csv_file.hpp"
#include "ismbox/solver/box_model.hpp"

namespace ismbox {

namespace detail {

ISMBOX_COLD inline void add_ledger_columns(CsvRow& row, const Ledger& ledger,
                                           std::span<const LedgerEntry> entries) {
  for (const LedgerEntry& entry : entries) {
    if (entry.column.empty()) continue;
    const double unit = entry.column.ends_with("_msun") ? units::Msun : units::erg;
    row.add(entry.column, ledger.*entry.member / unit);
  }
}

/// The columns of a model's components, tracers, accounts and own measures. Collective.
ISMBOX_COLD inline void add_own_columns(CsvRow& row, const BoxModel& solver,
                                        const Diagnostics& now) {
  const auto add = [&](const std::string& name, double value) {
    if (("," + row.header() + ",").find("," + name + ",") != std::string::npos) {
      throw Error{"the history has a column " + name + " already; give the addition another name"};
    }
    // A measure may have no value yet, such as a mean over no cells.
    row.add(name, std::isfinite(value) ? to_text(value, 15) : "");
  };
  const BoxGas gas = solver.gas();
  for (const Component* component : gas.components()) {
    for (const NamedValue& column : component->columns(gas, now).leading)
      add(column.name, column.value);
  }
  for (int n = 0; const Tracer& tracer : solver.additions().tracers()) {
    const auto density = [n = n++](const Patch& patch, Index cell) {
      return patch.gas(cell).density * patch.tracers(cell)[n];
    };
    add(tracer.name + "_msun", gas.integral(density) / units::Msun);
  }
  for (const Account& account : solver.accounts()) {
    add("mass_" + account.name + "_msun", account.mass / units::Msun);
    add("energy_" + account.name + "_erg", account.energy / units::erg);
  }
  for (const NamedValue& column : solver.additions().columns(gas)) add(column.name, column.value);
  for (const Component* component : gas.components()) {
    for (const NamedValue& column : component->columns(gas, now).trailing)
      add(column.name, column.value);
  }
}

/// The columns that every model has.
ISMBOX_COLD inline CsvRow common_columns(const BoxModel& solver, const Diagnostics& now) {
  const RunState& state = solver.state();
  const Box& box = solver.box();
  using units::erg;
  using units::Msun;
  const Ledger& ledger = state.ledger;
  CsvRow row;
  row.add("time_myr", state.time / units::Myr)
      .add("step", state.steps)
      .add("dt_myr", state.time_step / units::Myr)
      .add("dt_limit", name(state.limit))
      .add("supernovae", state.supernovae)
      .add("skipped_supernovae", state.skipped_supernovae)
      .add("retries", state.retries)
      .add("u_rms_km_s", now.rms_velocity / units::km_s)
      .add("e_thermal_1e51erg_kpc3", paper_energy_density(now.thermal_energy, box))
      .add("e_kinetic_1e51erg_kpc3", paper_energy_density(now.kinetic_energy, box))
      .add("cold_fraction", now.phase_fractions[0])
      .add("warm_fraction", now.phase_fractions[1])
      .add("hot_fraction", now.phase_fractions[2])
      .add("max_density_cm3", number_density(now.max_density))
      .add("min_temperature_k", now.min_temperature)
      .add("max_temperature_k", now.max_temperature)
      .add("unresolved_mass_fraction", now.unresolved_mass_fraction)
      .add("mass_msun", now.mass / Msun);
  const std::span entries{ledger_entries};
  add_ledger_columns(row, ledger, entries.first(4));
  row.add("mass_residual_msun", ledger.mass_residual(now.mass) / Msun)
      .add("energy_erg", now.energy() / erg);
  add_ledger_columns(row, ledger, entries.subspan(4, 8));
  row.add("energy_residual_erg", ledger.energy_residual(now.energy()) / erg);
  return row;
}

/// Opens the table of a writer that begins at `time` with the row `next`. `earlier_rows` is as for
/// TableRewind.
ISMBOX_COLD inline CsvFile continued_table(const std::filesystem::path& path,
                                           std::optional<CsvFile::Mode> mode, double time,
                                           std::optional<std::int64_t> earlier_rows,
                                           const CsvRow& next) {
  const bool continues =
      time > 0 && mode != CsvFile::Mode::replace && std::filesystem::is_regular_file(path);
  if (continues) TableRewind{path, time / units::Myr, earlier_rows}.apply(next.values());
  CsvFile file{path, continues ? CsvFile::Mode::append : mode.value_or(CsvFile::Mode::replace)};
  file.start(next);
  return file;
}

}  // namespace detail

/// A row of history.csv. Collective.
inline CsvRow history_row(const BoxModel& solver) {
  const Diagnostics now = solver.diagnostics();
  CsvRow row = detail::common_columns(solver, now);
  detail::add_own_columns(row, solver, now);
  return row;
}

/// A row of supernovae.csv. It has the column `cluster` if a term may explode its own.
inline CsvRow supernova_row(const Explosion& explosion, const BoxModel& solver) {
  CsvRow row;
  row.add("time_myr", explosion.supernova.time / units::Myr)
      .add("type", explosion.supernova.type)
      .add("x_pc", explosion.centre.x())
      .add("y_pc", explosion.centre.y())
      .add("z_pc", explosion.centre.z())
      .add("radius_pc", explosion.radius)
      .add("energy_erg", (explosion.energy + explosion.radiated) / units::erg)
      .add("number", explosion.supernova.number)
      .add("attempts", explosion.attempts)
      .add("resolved", explosion.resolved ? 1 : 0)
      .add("radiated_erg", explosion.radiated / units::erg);
  if (!solver.additions().split_terms().empty()) row.add("cluster", explosion.cluster);
  return row;
}

/// An action for `Simulation::every` that adds a row of totals and the ledger. It starts the file
/// afresh at time zero. Begun later, as after a restore, it keeps the earlier rows, and moves any
/// later ones to NAME.superseded. The first rank writes.
class HistoryWriter {
 public:
  /// `Mode::replace` always starts afresh, and `Mode::append` never does.
  explicit HistoryWriter(std::filesystem::path path, std::optional<CsvFile::Mode> mode = {})
      : path_{std::move(path)}, mode_{mode} {}

  ISMBOX_COLD void operator()(const BoxModel& solver) {
    const CsvRow row = history_row(solver);
    if (solver.domain().communicator().rank() != 0) return;
    if (!file_) file_ = detail::continued_table(path_, mode_, solver.time(), std::nullopt, row);
    file_->write(row);
  }

 private:
  std::filesystem::path path_;
  std::optional<CsvFile::Mode> mode_;
  std::optional<CsvFile> file_;
};

/// An action for `Simulation::every_step` that adds a row for each explosion. It treats a file that
/// is there as HistoryWriter does. The first rank writes.
class SupernovaWriter {
 public:
  explicit SupernovaWriter(std::filesystem::path path, std::optional<CsvFile::Mode> mode = {})
      : path_{std::move(path)}, mode_{mode} {}

  void operator()(const BoxModel& solver) {
    if (solver.domain().communicator().rank() != 0) return;
    if (!file_) open(solver);
    for (const Explosion& explosion : solver.explosions()) {
      if (!explosion.skipped) file_->write(supernova_row(explosion, solver));
    }
  }

 private:
  // The file goes back to before the last step's explosions, which are yet to be written.
  ISMBOX_COLD void open(const BoxModel& solver) {
    double time = solver.time();
    std::int64_t earlier = solver.state().supernovae;
    for (const Explosion& explosion : solver.explosions()) {
      time = std::min(time, explosion.supernova.time);
      earlier -= explosion.skipped ? 0 : 1;
    }
    file_ = detail::continued_table(path_, mode_, time, earlier, supernova_row({}, solver));
  }

  std::filesystem::path path_;
  std::optional<CsvFile::Mode> mode_;
  std::optional<CsvFile> file_;
};

}  // namespace ismbox
