#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "ismbox/core/box.hpp"
#include "ismbox/core/error.hpp"
#include "ismbox/io/checkpoint/format1.hpp"
#include "ismbox/io/provenance.hpp"
#include "ismbox/physics/gas.hpp"
#include "ismbox/physics/ledger.hpp"
#include "ismbox/solver/run_state.hpp"
#include "ismbox/supernovae/listed.hpp"
#include "ismbox/terms/term.hpp"

namespace ismbox {

/// A checkpoint that is truncated, corrupt or unreadable.
class DamagedCheckpoint : public Error {
 public:
  using Error::Error;
};

/// What a checkpoint keeps for the program around the solver.
struct CheckpointNotes {
  Provenance provenance;
  std::vector<ListedSupernova> supernova_list{};
  std::string bookmarks{};  ///< Any text. The drivers note how far their output had come.
  /// The table that the settings name, if the run's cooling is another.
  std::vector<PowerLaw> input_cooling_table{};
};

/// All of a checkpoint but its fields.
struct CheckpointHeader {
  CheckpointNotes notes;
  std::string library_version{};
  Index cells{};
  double spacing = 0;
  std::string scheme{};
  std::string precision{};  ///< "double" or "single".
  std::array<std::string, stored_variables> variables{};
  IdealGas gas{};
  double viscous_length = 0;
  double conductive_length = 0;
  int periodic_z = 0;
  RunState state{};
  std::array<std::int64_t, stored_variables> field_checksums{};
  int stencil_order = 0;  ///< 0 if the scheme has none, or the file does not say.
  /// The name and the checksum of each tracer's field.
  std::vector<std::pair<std::string, std::int64_t>> tracers{};
  /// What the model's additions have booked and saved.
  std::vector<NamedValue> saved_values{};
  std::vector<std::string> potentials{};  ///< The names of those that were added.
  /// The name and the checksum of each variable of a magnetic field. A model may have none.
  std::vector<std::pair<std::string, std::int64_t>> magnetic_variables{};
  std::array<double, 3> mean_field{};
  double magnetic_energy = 0;
  std::string field_boundary = "outflow";  ///< Or "vertical".
  /// Only on the way to and from the file: long runs of the `saved_values`.
  std::vector<std::pair<std::string, std::vector<double>>> packed_values{};
  /// The name and the checksum of each of the solver's `interval_variables`.
  std::vector<std::pair<std::string, std::int64_t>> interval_variables{};

  [[nodiscard]] Box box() const { return {cells, spacing}; }
  [[nodiscard]] bool is_magnetised() const { return magnetic_energy > 0; }
};

namespace detail {

// These lists are the file format, and `visit` is an EntryWriter or an EntryReader. An entry may be
// added, if its member's default is right for the files that lack it.

template <class State, class Visit>
void for_each_state_entry(State& state, const Visit& visit) {
  static_assert(sizeof(RunState) == 88 + sizeof(Ledger),
                "a checkpoint must hold every member of RunState");
  visit("time", state.time);
  visit("shear_offset", state.shear_offset);
  visit("steps", state.steps);
  visit("retries", state.retries);
  visit("supernovae", state.supernovae);
  visit("skipped_supernovae", state.skipped_supernovae);
  visit("last_supernova_number", state.last_supernova.number);
  visit("last_supernova_time", state.last_supernova.time);
  visit("last_supernova_type", state.last_supernova.type);
  visit("time_step", state.time_step);
  visit("limit", state.limit);
  for (const LedgerEntry& entry : ledger_entries) {
    visit(std::string{entry.stored_name}, state.ledger.*entry.member);
  }
}

template <class List, class Visit>
void for_each_list_entry(const std::string& item, const std::string& value, List& list,
                         const Visit& visit) {
  visit.size(item + "s", list);
  for (std::size_t n = 0; n < list.size(); ++n) {
    auto& [name, number] = list[n];
    visit(item + "_" + std::to_string(n), name);
    visit(value + "_" + std::to_string(n), number);
  }
}

template <class Header, class Visit>
void for_each_header_entry(Header& header, const Visit& visit) {
  visit("library_version", header.library_version);
  visit("run_id", header.notes.provenance.run_id);
  visit("program", header.notes.provenance.program);
  visit("cooling", header.notes.provenance.cooling);
  visit("cells_x", header.cells.x);
  visit("cells_y", header.cells.y);
  visit("cells_z", header.cells.z);
  visit("spacing", header.spacing);
  visit("scheme", header.scheme);
  visit("precision", header.precision);
  visit("gamma", header.gas.gamma);
  visit("mean_molecular_weight", header.gas.mean_molecular_weight);
  visit("viscous_length_pc", header.viscous_length);
  visit("conductive_length_pc", header.conductive_length);
  visit("periodic_z", header.periodic_z);
  for (int variable = 0; variable < stored_variables; ++variable) {
    visit("variable_" + std::to_string(variable), header.variables[variable]);
    visit("checksum_" + std::to_string(variable), header.field_checksums[variable]);
  }
  for_each_state_entry(header.state, visit);
  visit("stencil_order", header.stencil_order);
  for_each_list_entry("tracer", "tracer_checksum", header.tracers, visit);
  for_each_list_entry("account", "account_value", header.saved_values, visit);
  visit.size("potentials", header.potentials);
  for (std::size_t n = 0; n < header.potentials.size(); ++n) {
    visit("potential_" + std::to_string(n), header.potentials[n]);
  }
  if (!std::is_const_v<Header> || !header.packed_values.empty())
    for_each_list_entry("packed_name", "packed_values", header.packed_values, visit);
  if (!std::is_const_v<Header> || !header.interval_variables.empty())
    for_each_list_entry("interval_variable", "interval_checksum", header.interval_variables, visit);
  // These are written only with a field, so that releases without fields read all other files.
  if (std::is_const_v<Header> && header.magnetic_variables.empty()) return;
  for_each_list_entry("magnetic_variable", "magnetic_checksum", header.magnetic_variables, visit);
  for (int axis = 0; axis < 3; ++axis)
    visit(std::string{"mean_field_"} + "xyz"[axis], header.mean_field[axis]);
  visit("magnetic_energy", header.magnetic_energy);
  visit("field_boundary", header.field_boundary);
}

/// The notes that are no entries. What format 1 lacked counts only if it is there.
inline Checksum& add_notes(Checksum& sum, const CheckpointNotes& notes) {
  for (const auto* table : {&notes.provenance.cooling_table, &notes.input_cooling_table}) {
    for (const PowerLaw& law : *table)
      sum.add(law.temperature).add(law.coefficient).add(law.exponent);
  }
  for (const ListedSupernova& entry : notes.supernova_list) {
    sum.add(entry.time).add(entry.type);
    for (const double coordinate : entry.position) sum.add(coordinate);
    if (entry.energy) sum.add(*entry.energy);
  }
  return sum.add(notes.provenance.settings).add(notes.bookmarks);
}

/// Tells moments of runs apart: the ledger differs as soon as any cell does. Files hold it, so a
/// state has the same one in every release.
inline std::string state_id(const RunState& state) {
  Entries entries;
  for_each_state_entry(state, EntryWriter{entries});
  Checksum sum;
  format1::add_entries(sum, format1::state_entries, entries);
  return hexadecimal(sum.value());
}

}  // namespace detail
}  // namespace ismbox
