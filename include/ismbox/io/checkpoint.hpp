#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "ismbox/core/version.hpp"
#include "ismbox/equations/equations.hpp"
#include "ismbox/io/checkpoint_header.hpp"
#include "ismbox/io/checkpoint_reader.hpp"
#include "ismbox/io/storage/shared_file.hpp"

namespace ismbox {
namespace detail {

/// Appends a row along y of this rank's block.
template <class Real>
void append_row(std::vector<Real>& values, const FieldView<const Real>& field, int i, int k) {
  for (int j = 0; j < field.cells().y; ++j) values.push_back(field(i, j, k));
}

template <class Real>
std::int64_t block_checksum(const FieldView<const Real>& field, const Block& block) {
  std::int64_t sum = 0;
  std::vector<Real> row;
  for (int k = 0; k < block.cells.z; ++k) {
    for (int i = 0; i < block.cells.x; ++i) {
      row.clear();
      append_row(row, field, i, k);
      sum += row_checksum<Real>(block.first.x + i, block.first.z + k, row);
    }
  }
  return sum;
}

/// Collective.
template <class Model>
CheckpointHeader header_of(const Model& solver, const CheckpointNotes& notes) {
  CheckpointHeader header{
      .notes = notes,
      .library_version = std::string{version},
      .cells = solver.box().cells(),
      .spacing = solver.box().spacing(),
      .scheme = std::string{solver.scheme_name()},
      .gas = solver.physics().gas,
      .viscous_length = solver.physics().transport.viscous_length.value_or(0),
      .conductive_length = solver.physics().transport.conductive_length.value_or(0),
      .periodic_z = solver.continuation().periodic_z ? 1 : 0,
      .state = solver.state()};
  header.stencil_order = stencil_order_of(solver);
  const Additions& additions = additions_of(solver);
  std::vector<std::int64_t> sums;
  const int all = variables_of(solver) + interval_variables_of(solver);
  for (int variable = 0; variable < all; ++variable) {
    with_view(solver.stored(variable), [&]<class Real>(const FieldView<const Real>& field) {
      header.precision = sizeof(Real) == 4 ? "single" : "double";
      sums.push_back(block_checksum(field, solver.domain().block()));
    });
  }
  solver.domain().communicator().sum(sums);
  const int own = own_variables_of(solver);
  for (int variable = 0; variable < all; ++variable) {
    if (variable < stored_variables) {
      header.variables[variable] = solver.variable_name(variable);
      header.field_checksums[variable] = sums[variable];
    } else if (variable < own) {
      header.magnetic_variables.emplace_back(solver.variable_name(variable), sums[variable]);
    } else if (variable < variables_of(solver)) {
      header.tracers.emplace_back(additions.tracers()[variable - own].name, sums[variable]);
    } else {
      header.interval_variables.emplace_back(
          "interval." + std::to_string(variable - variables_of(solver)), sums[variable]);
    }
  }
  if constexpr (MayBeMagnetic<Model>) {
    if (is_magnetic(solver)) {
      const auto now = solver.diagnostics();
      header.mean_field = now.mean_field;
      header.magnetic_energy = now.magnetic_energy;
      if (solver.field_boundary() == FieldBoundary::vertical) header.field_boundary = "vertical";
    }
  }
  for (const VerticalPotential& added : additions.potentials())
    header.potentials.push_back(added.name);
  if constexpr (requires { solver.saved_values(); }) header.saved_values = solver.saved_values();
  return header;
}

inline void lay_out_checkpoint(const hdf5::File& file, const CheckpointHeader& header) {
  Entries entries;
  const CheckpointHeader packed = with_long_states_packed(header);
  for_each_header_entry(packed, EntryWriter{entries});
  write_header(file, entries, header.notes);

  const hdf5::Group fields = file.create_group("fields");
  fields.set("axes", "z, x, y");
  const auto create = header.precision == "single" ? create_field<float> : create_field<double>;
  for (const std::string& name : field_names(header)) {
    create(fields, name, header.cells.z, header.cells.x, header.cells.y);
  }
}

template <class Real>
void fill_checkpoint(const SlabWriter& write, const std::string& name,
                     const FieldView<const Real>& field, const Domain& domain) {
  const Block& block = domain.block();
  std::vector<Real> values;
  for_each_run_of_planes(domain, [&](int first, int planes) {
    values.clear();
    for (int k = first; k < first + planes; ++k) {
      for (int i = 0; i < block.cells.x; ++i) append_row(values, field, i, k);
    }
    write("fields/" + name,
          slab({block.first.z + first, block.first.x, 0}, {planes, block.cells.x, block.cells.y}),
          values);
  });
}

}  // namespace detail

/// Writes all that `Checkpoint::restore` needs to `path`. A file of that name is replaced only once
/// the new one is whole and on the disk, and is then kept as `backup`, if that is given.
/// Collective.
template <class Model>
void write_checkpoint(const std::filesystem::path& path, const Model& solver,
                      const CheckpointNotes& notes = {}, const std::filesystem::path& backup = {}) {
  const Communicator& ranks = solver.domain().communicator();
  detail::require_finite_fields(solver, path);
  const CheckpointHeader header = detail::header_of(solver, notes);
  const std::vector<std::string> names = detail::field_names(header);
  const detail::PendingFile pending{path};
  const auto lay_out = [&](const detail::hdf5::File& file) {
    detail::lay_out_checkpoint(file, header);
  };
  detail::write_shared_file(pending.draft(), ranks, lay_out, [&](const detail::SlabWriter& write) {
    for (int variable = 0; variable < std::ssize(names); ++variable) {
      detail::with_view(solver.stored(variable), [&](const auto& field) {
        detail::fill_checkpoint(write, names[variable], field, solver.domain());
      });
    }
  });
  // MPI-IO does not report every write that fails.
  if (ranks.size() > 1) const Checkpoint read_back{pending.draft(), ranks};
  detail::on_first_rank(ranks, [&] { pending.commit(backup); });
}

}  // namespace ismbox
