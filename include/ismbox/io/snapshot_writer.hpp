#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/core/units.hpp"
#include "ismbox/core/version.hpp"
#include "ismbox/io/checkpoint_header.hpp"
#include "ismbox/io/provenance.hpp"
#include "ismbox/io/recorded/additions.hpp"
#include "ismbox/io/snapshot/layout.hpp"
#include "ismbox/io/snapshot/parts.hpp"
#include "ismbox/io/snapshot/settings.hpp"
#include "ismbox/io/snapshot/xdmf.hpp"
#include "ismbox/io/snapshot_name.hpp"
#include "ismbox/io/storage/shared_file.hpp"

namespace ismbox {
namespace detail {

template <class Model>
void lay_out_snapshot(const hdf5::File& file, const Model& solver, const SnapshotParts& parts,
                      const Provenance& provenance, bool scheduled) {
  const RunState& state = solver.state();
  const bool periodic_z = solver.continuation().periodic_z;
  lay_out_grid(file, solver.box(), state.time, periodic_z,
               provenance.run_id + "-" + state_id(state));
  Provenance published = provenance;
  published.settings = without_folders(provenance.settings);
  const hdf5::Group record = create_record(file, "snapshot", 1, published);
  record.set("library_version", version);
  record.set("run_id", provenance.run_id);
  record.set("program", provenance.program);
  record.set("cooling", provenance.cooling);
  record.set("scheme", solver.scheme_name());
  record.set("shear_offset_pc", state.shear_offset);
  record.set("gamma", solver.physics().gas.gamma);
  record.set("mean_molecular_weight", solver.physics().gas.mean_molecular_weight);
  record.set("viscous_length_pc", solver.physics().transport.viscous_length.value_or(0));
  record.set("conductive_length_pc", solver.physics().transport.conductive_length.value_or(0));
  record.set("periodic_z", periodic_z ? 1 : 0);
  record.set("steps", state.steps);
  record.set("state_id", state_id(state));
  record.set("scheduled", scheduled ? 1 : 0);
  std::vector<double> gravity = parts.gravity;
  for (double& value : gravity) value /= units::cm_s2;
  record.write("gravity_cm_s2", {gravity.size()}, gravity);
  write_particles(file, parts.particles);
}

inline SnapshotStamp read_stamp(const std::filesystem::path& snapshot) {
  try {
    const auto file = hdf5::File::open(snapshot, file_access());
    const auto record = file.group("ismbox");
    return {record.get<int>("scheduled") != 0, record.get_text("state_id"),
            record.get_text("run_id")};
  } catch (const Error&) {
    return {};
  }
}

/// Those of the gas and its magnetic field, then the tracers, and then the derived ones.
inline std::vector<SnapshotField> snapshot_fields(const Additions& additions,
                                                  const SnapshotParts& parts, bool magnetic) {
  std::vector<SnapshotField> fields = gas_snapshot_fields();
  for (int axis = 0; axis < 3 && magnetic; ++axis)
    fields.push_back({magnetic_fields[axis], "gauss"});
  for (const Tracer& tracer : additions.tracers())
    fields.push_back({tracer_field(tracer.name), "dimensionless"});
  for (const DerivedField& field : parts.fields) {
    if (std::ranges::count(fields, field.name, &SnapshotField::name) > 0 ||
        field.name == "specific_energy" || field.name.ends_with("_unit") ||
        field.name.starts_with("magnetic_field_")) {
      throw ParameterError{"name", "\"" + field.name + "\" means something else in snapshots"};
    }
    fields.push_back({field.name, field.unit.empty() ? "dimensionless" : field.unit, true});
  }
  return fields;
}

/// One cell of each of the snapshot_fields.
template <class Model>
void find_snapshot_values(const Model& solver, const RecordedField& magnetic_field,
                          const SnapshotParts& parts, Index cell, std::vector<double>& values) {
  const Additions& additions = recorded_additions(solver);
  const GasState<> gas = solver.cell(cell);
  const double temperature = solver.physics().gas.temperature(gas);
  values = {
      gas.density / units::g_cm3,   gas.velocity[0], gas.velocity[1], gas.velocity[2], temperature,
      gas.pressure / units::erg_cm3};
  if (magnetic_field.exists()) {
    for (const double component : magnetic_field.at(cell))
      values.push_back(component / units::gauss);
  }
  const std::size_t first_tracer = values.size();
  const auto tracers = static_cast<int>(additions.tracers().size());
  for (int n = 0; n < tracers; ++n) values.push_back(recorded_tracer(solver, cell, n));
  for (const DerivedField& field : parts.fields) {
    values.push_back(field.value({gas,
                                  solver.box().centre(cell),
                                  solver.time(),
                                  temperature,
                                  {values.data() + first_tracer, tracers}}));
  }
}

/// Copies some planes of the rank's block into `buffers`, one for each field and with x fastest.
template <class Real, class Model>
void copy_planes(const Model& solver, const RecordedField& magnetic_field,
                 const SnapshotParts& parts, int first, int planes,
                 const std::vector<SnapshotField>& fields,
                 std::vector<std::vector<Real>>& buffers) {
  const Block& block = solver.domain().block();
  const Index cells = block.cells;
  for (auto& buffer : buffers) buffer.resize(Index{cells.x, cells.y, planes}.product());
  std::vector<double> values;
  for (int k = 0; k < planes; ++k) {
    for (int i = 0; i < cells.x; ++i) {
      for (int j = 0; j < cells.y; ++j) {
        find_snapshot_values(solver, magnetic_field, parts, block.to_global({i, j, first + k}),
                             values);
        const std::int64_t place = (std::int64_t{k} * cells.y + j) * cells.x + i;
        for (std::size_t n = 0; n < values.size(); ++n) {
          buffers[n][place] = static_cast<Real>(values[n]);
          if (std::isfinite(buffers[n][place])) continue;
          throw Error{"a snapshot was not written, as its field " + fields[n].name + " is " +
                      to_text(values[n]) +
                      " in a cell, which is not finite in the run's precision"};
        }
      }
    }
  }
}

template <class Real, class Model>
void fill_snapshot(const SlabWriter& write, const Model& solver,
                   const RecordedField& magnetic_field, const SnapshotParts& parts,
                   const std::vector<SnapshotField>& fields) {
  const Block& block = solver.domain().block();
  const Index cells = block.cells;
  std::vector<std::vector<Real>> buffers(fields.size());
  for_each_run_of_planes(solver.domain(), [&](int first, int planes) {
    together(write.ranks,
             [&] { copy_planes(solver, magnetic_field, parts, first, planes, fields, buffers); });
    for (std::size_t n = 0; n < buffers.size(); ++n) {
      write(snapshot_dataset(fields[n].name),
            slab({block.first.z + first, 0, block.first.x}, {planes, cells.y, cells.x}),
            buffers[n]);
    }
  });
}

}  // namespace detail

/// Writes the gas in the solver's precision to `path`, in the Grid Data Format, and an .xdmf file
/// beside it. Neither appears before it is whole. `scheduled` is false for one that is written only
/// because the run stops. Collective.
template <class Model>
void write_snapshot(const std::filesystem::path& path, const Model& solver,
                    const Provenance& provenance, bool scheduled = true) {
  const Communicator& ranks = solver.domain().communicator();
  const Index cells = solver.box().cells();
  detail::require_finite_fields(solver, path);
  const SnapshotParts parts = detail::snapshot_parts_of(solver);
  const std::vector<detail::SnapshotField> fields = detail::snapshot_fields(
      detail::recorded_additions(solver), parts, detail::is_magnetic(solver));
  const detail::RecordedField magnetic_field{solver};
  detail::with_view(solver.stored(0), [&]<class Real>(const FieldView<const Real>&) {
    const detail::PendingFile pending{path};
    const auto lay_out = [&](const detail::hdf5::File& file) {
      detail::lay_out_snapshot(file, solver, parts, provenance, scheduled);
      detail::declare_fields(file, fields, solver.physics().gas);
      for (const auto& field : fields) {
        detail::create_field<Real>(file, detail::snapshot_dataset(field.name), cells.z, cells.y,
                                   cells.x);
      }
    };
    detail::write_shared_file(
        pending.draft(), ranks, lay_out, [&](const detail::SlabWriter& write) {
          detail::fill_snapshot<Real>(write, solver, magnetic_field, parts, fields);
        });
    detail::on_first_rank(ranks, [&] {
      pending.commit();
      detail::write_whole_file(std::filesystem::path{path}.replace_extension(".xdmf"),
                               detail::xdmf_text(path.filename().string(), solver.box(),
                                                 solver.time(), fields, sizeof(Real)));
    });
  });
}

/// An action for `Simulation::every` that writes snapshot_00000.h5 and so on into a folder, which
/// it creates. It never replaces a snapshot. After a checkpoint is restored, it goes on from those
/// in the folder: it keeps their run's identifier, and does not write one of them again.
class SnapshotWriter {
 public:
  explicit SnapshotWriter(std::filesystem::path folder, std::optional<Provenance> provenance = {})
      : folder_{std::move(folder)}, provenance_{std::move(provenance)} {}

  template <class Model>
  void operator()(const Model& solver) {
    const bool continues = !provenance_ && solver.state().steps > 0;
    if (!provenance_) provenance_ = new_provenance(solver.cooling());
    const Communicator& ranks = solver.domain().communicator();
    std::string name;
    detail::on_first_rank(ranks, [&] {
      std::filesystem::create_directories(folder_);
      for (; std::filesystem::exists(folder_ / snapshot_name(number_)); ++number_) {
        const auto stamp = detail::read_stamp(folder_ / snapshot_name(number_));
        found_.insert(stamp.state_id);
        if (continues && !stamp.run_id.empty()) provenance_->run_id = stamp.run_id;
      }
      // Before the first step, the ledger is too bare to tell one run from another.
      if (solver.state().steps == 0 || !found_.contains(detail::state_id(solver.state()))) {
        name = snapshot_name(number_++);
      }
    });
    name = detail::broadcast_text(ranks, name, 0);
    if (!name.empty()) write_snapshot(folder_ / name, solver, *provenance_);
  }

 private:
  std::filesystem::path folder_;
  std::optional<Provenance> provenance_;
  std::int64_t number_ = 0;
  std::set<std::string> found_;  // The states of the snapshots that were there.
};

}  // namespace ismbox
