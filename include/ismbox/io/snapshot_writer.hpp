#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/core/units.hpp"
#include "ismbox/core/version.hpp"
#include "ismbox/io/checkpoint_header.hpp"
#include "ismbox/io/provenance.hpp"
#include "ismbox/io/snapshot/layout.hpp"
#include "ismbox/io/snapshot/parts.hpp"
#include "ismbox/io/snapshot/settings.hpp"
#include "ismbox/io/snapshot/xdmf.hpp"
#include "ismbox/io/snapshot_name.hpp"
#include "ismbox/io/storage/shared_file.hpp"

namespace ismbox {
namespace detail {

inline void lay_out_snapshot(const hdf5::File& file, const BoxModel& solver,
                             const SnapshotParts& parts, const Provenance& provenance,
                             bool scheduled) {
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
  if (solver.gas().law().is_real()) record.set("real_gas", 1);
  record.set("viscous_length_pc", solver.physics().transport.viscous_length.value_or(0));
  record.set("conductive_length_pc", solver.physics().transport.conductive_length.value_or(0));
  record.set("periodic_z", periodic_z ? 1 : 0);
  record.set("steps", state.steps);
  record.set("last_supernova", state.last_supernova.number);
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

/// The fields of a snapshot, and how each is found.
struct SnapshotContent {
  std::vector<SnapshotField> fields = gas_snapshot_fields();
  std::vector<PatchValue> beyond_gas{};  ///< In the fields' own units.
};

/// Those of the gas and the other components, then the tracers, and then the derived ones.
/// `gas` must outlive it. Collective.
inline SnapshotContent snapshot_content(const BoxGas& gas, const SnapshotParts& parts) {
  SnapshotContent content;
  const auto add = [&](const SnapshotField& field, PatchValue value) {
    if (std::ranges::count(content.fields, field.name, &SnapshotField::name) > 0 ||
        (field.derived && is_reserved(field.name))) {
      throw ParameterError{"name", "\"" + field.name + "\" means something else in snapshots"};
    }
    content.fields.push_back(field);
    content.beyond_gas.push_back(std::move(value));
  };
  for (const Component* component : gas.components()) {
    for (const Observable& own : component->observables(gas)) {
      add({own.name, own.unit},
          [own](const Patch& patch, Index cell) { return own.value(patch, cell) / own.scale; });
    }
  }
  for (int n = 0; const Tracer& tracer : gas.additions().tracers()) {
    add({tracer_field(tracer.name), "dimensionless"},
        [n = n++](const Patch& patch, Index cell) { return patch.tracers(cell)[n]; });
  }
  if (gas.law().is_real()) {
    add({electron_field, "dimensionless"}, [&gas](const Patch& patch, Index cell) {
      return gas.thermal_state(patch, cell).electron_fraction;
    });
    add({specific_energy_field, "erg/g"}, [&gas](const Patch& patch, Index cell) {
      const GasState<>& own = patch.gas(cell);
      return gas.physics().gas.thermal_energy(own) / own.density / (units::erg / units::gram);
    });
  }
  if (parts.fields.empty()) return content;
  const auto describe = std::make_shared<const BoxGas::Describer>(gas.describer());
  for (const DerivedField& field : parts.fields) {
    add({field.name, field.unit.empty() ? "dimensionless" : field.unit, true},
        [describe, &field](const Patch& patch, Index cell) {
          return field.value((*describe)(patch, cell));
        });
  }
  return content;
}

/// Appends a plane to `buffers`, one for each field and with x fastest.
template <class Real>
void append_plane(const Patch& plane, const BoxGas& all, const SnapshotContent& content,
                  std::vector<std::vector<Real>>& buffers) {
  const Region& region = plane.region();
  const std::size_t start = buffers[0].size();
  for (auto& buffer : buffers) buffer.resize(start + region.cells.product());
  region.for_each([&](Index cell) {
    const Index own = region.to_local(cell);
    const std::size_t place = start + static_cast<std::size_t>(own.y) * region.cells.x + own.x;
    std::size_t n = 0;
    const auto put = [&](double value) {
      buffers[n][place] = static_cast<Real>(value);
      if (std::isfinite(buffers[n++][place])) return;
      throw Error{"a snapshot was not written, as its field " + content.fields[n - 1].name +
                  " is " + to_text(value) +
                  " in a cell, which is not finite in the run's precision"};
    };
    const GasState<>& gas = plane.gas(cell);
    for (const double value :
         {gas.density / units::g_cm3, gas.velocity[0], gas.velocity[1], gas.velocity[2],
          all.thermal_state(plane, cell).temperature, gas.pressure / units::erg_cm3})
      put(value);
    for (const PatchValue& value : content.beyond_gas) put(value(plane, cell));
  });
}

template <class Real>
void fill_snapshot(const SlabWriter& write, const BoxGas& gas, const SnapshotContent& content) {
  const Block& block = gas.domain().block();
  std::vector<std::vector<Real>> buffers(content.fields.size());
  Patch plane;
  for_each_run_of_planes(gas.domain(), [&](int first, int planes) {
    for (auto& buffer : buffers) buffer.clear();
    together(write.ranks, [&] {
      for (int k = first; k < first + planes; ++k) {
        gas.read(block.plane(k), plane);
        append_plane(plane, gas, content, buffers);
      }
    });
    for (std::size_t n = 0; n < buffers.size(); ++n) {
      write(snapshot_dataset(content.fields[n].name),
            slab({block.first.z + first, 0, block.first.x}, {planes, block.cells.y, block.cells.x}),
            buffers[n]);
    }
  });
}

}  // namespace detail

/// Writes the gas in the solver's precision to `path`, in the Grid Data Format, and an .xdmf file
/// beside it. Neither appears before it is whole. `scheduled` is false for one that is written only
/// because the run stops. Collective.
inline void write_snapshot(const std::filesystem::path& path, const BoxModel& solver,
                           const Provenance& provenance, bool scheduled = true) {
  const Communicator& ranks = solver.domain().communicator();
  const Index cells = solver.box().cells();
  const bool single = detail::is_single(solver);
  detail::require_finite_fields(solver, path);
  const BoxGas gas = solver.gas();
  const SnapshotParts parts = detail::snapshot_parts_of(gas);
  const detail::SnapshotContent content = detail::snapshot_content(gas, parts);

  const detail::PendingFile pending{path};
  const auto lay_out = [&](const detail::hdf5::File& file) {
    detail::lay_out_snapshot(file, solver, parts, provenance, scheduled);
    detail::declare_fields(file, content.fields, solver.physics().gas);
    const auto create = single ? detail::create_field<float> : detail::create_field<double>;
    for (const auto& field : content.fields)
      create(file, detail::snapshot_dataset(field.name), cells.z, cells.y, cells.x);
  };
  const auto fill = single ? detail::fill_snapshot<float> : detail::fill_snapshot<double>;
  detail::write_shared_file(pending.draft(), ranks, lay_out,
                            [&](const detail::SlabWriter& write) { fill(write, gas, content); });
  detail::on_first_rank(ranks, [&] {
    pending.commit();
    detail::write_whole_file(std::filesystem::path{path}.replace_extension(".xdmf"),
                             detail::xdmf_text(path.filename().string(), solver.box(),
                                               solver.time(), content.fields, single ? 4 : 8));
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
