#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "ismbox/io/checkpoint/checksum.hpp"
#include "ismbox/io/remap/load.hpp"
#include "ismbox/io/snapshot_reader.hpp"
#include "ismbox/io/storage/shared_file.hpp"
#include "ismbox/mhd/remap/fit.hpp"

namespace ismbox {

/// A snapshot that has been opened and checked, to start a run from. No rank holds more of it than
/// its own block and a few planes. All of it is collective.
class InitialSnapshot {
 public:
  /// Reads the whole file once. Throws an Error that names the file, unless it is a snapshot whose
  /// values are finite, with a positive density and temperature.
  explicit InitialSnapshot(const std::filesystem::path& path,
                           const Communicator& ranks = Communicator{})
      : name_{path.string()} {
    std::vector<std::int64_t> sums(2);
    std::vector<double> densities;  // The mean of each plane.
    detail::together(ranks, [&] {
      file_ = detail::open_snapshot(path);
      info_ = detail::snapshot_info(*file_, name_);
      if (!std::isfinite(info().continuation.shear_offset))
        throw InputError{name_, "its shear offset is not finite"};
      const detail::hdf5::Group own = file_->group("ismbox");
      is_of_a_run_ = own.has_attribute("steps");
      if (own.has_attribute("last_supernova"))
        last_supernova_ = own.get<std::int64_t>("last_supernova");
      densities.resize(info().box.cells().z);
      for (const std::string& field : detail::analysed_fields(info())) {
        for (int k = ranks.rank(); k < info().box.cells().z; k += ranks.size()) {
          const std::vector<double> plane = checked_plane(field, k);
          sums[0] += detail::Checksum{}.add(field).add(k).add(plane).value();
          if (field == "density")
            densities[k] =
                std::reduce(plane.begin(), plane.end()) / static_cast<double>(plane.size());
          if (field.starts_with("magnetic_field_"))
            sums[1] += std::ssize(plane) - std::ranges::count(plane, 0.0);
        }
      }
    });
    ranks.sum(sums);
    ranks.max(densities);
    surface_density_ =
        std::reduce(densities.begin(), densities.end()) * units::g_cm3 * info().box.spacing();
    checksum_ = detail::Checksum{}.add(sums[0]).add(info().time).add(start().shear_offset).value();
    has_field_ = sums[1] > 0;
  }

  [[nodiscard]] const SnapshotInfo& info() const { return *info_; }
  /// Whether it has a magnetic field that is not zero.
  [[nodiscard]] bool has_field() const { return has_field_; }
  [[nodiscard]] double surface_density() const { return surface_density_; }
  /// Whether a solver wrote it, so that the supernovae of its own moment have exploded.
  [[nodiscard]] bool is_of_a_run() const { return is_of_a_run_; }
  /// Of the fields that a run takes, the time and the shear offset.
  [[nodiscard]] std::uint32_t checksum() const { return checksum_; }

  /// The names of its tables of particles, and of any other fluid's pressure, which no run takes.
  [[nodiscard]] std::vector<std::string> unused() const {
    std::vector<std::string> names;
    if (file_->contains("particles")) names = file_->group("particles").members();
    for (const std::string& field : file_->group(detail::snapshot_grid).members()) {
      if (field.ends_with("_pressure") && !detail::is_derived(*file_, field))
        names.push_back(field);
    }
    return names;
  }

  /// The clock and the shear offset, for a new run. Random supernovae go on to new sites.
  [[nodiscard]] Start start() const {
    return {info().time, detail::wrap(info().continuation.shear_offset, info().box.length()),
            last_supernova_};
  }

  /// Fills a solver of any resolution, scheme and precision over the same box. Density, velocity
  /// and temperature are kept. Tracers go by name, and one that the file lacks gets its initial
  /// values. A field is made free of divergence, and a solver that cannot hold one is refused.
  /// Returns the rms of the field's change over the field's own. Follow it with
  /// `solver.start_run(start())`.
  double load(BoxModel& solver) const {
    const Box& old = info().box;
    const Box& box = solver.box();
    if (!detail::span_the_same_box(box, old))
      throw Error{"the size of the solver's box differs from that in " + name_};
    if (has_field_ && detail::magnetic_component(solver) == nullptr)
      throw Error{name_ + " has a magnetic field, which the solver's equations lack"};
    const bool is_real = solver.gas().law().is_real();
    detail::load_remapped(stored(solver.physics().gas, is_real && info().real_gas), solver, 1);
    if (is_real && !info().real_gas) make_real(solver);
    if (!has_field_) return 0;

    const auto read_field = [&](int k) {
      detail::VectorPlane plane;
      for (int axis = 0; axis < 3; ++axis)
        plane[axis] = units::gauss * read(detail::magnetic_fields.at(axis), k, 0, old.cells().x);
      return plane;
    };
    const Continuation continuation{start().shear_offset, solver.continuation().periodic_z};
    detail::BlockVectors field;
    detail::together(solver.domain().communicator(), [&] {
      if (old.cells() != box.cells() && old.cells().x < detail::AxisWeights::reach)
        throw InputError{name_, "has too few cells along x to take its field to another grid"};
      field = detail::resampled_field(
          {.box = old, .continuation = continuation, .read_plane = read_field}, solver.domain());
    });
    return detail::fit_field(solver, field, continuation.shear_offset);
  }

 private:
  // Indexed (j, i).
  [[nodiscard]] Eigen::ArrayXXd read(const std::string& field, int k, int first_x,
                                     int count_x) const {
    Eigen::ArrayXXd rows(count_x, info().box.cells().y);
    file_->dataset(detail::snapshot_dataset(field))
        .read<double>(detail::slab({k, 0, first_x}, {1, info().box.cells().y, count_x}),
                      {rows.data(), static_cast<std::size_t>(rows.size())});
    return rows.transpose();
  }

  static std::vector<double> as_vector(const Eigen::ArrayXXd& rows) {
    return {rows.data(), rows.data() + rows.size()};
  }

  [[nodiscard]] std::vector<double> checked_plane(const std::string& field, int k) const {
    const Index cells = info().box.cells();
    std::vector<double> plane = as_vector(read(field, k, 0, cells.x));
    const bool is_positive = field == "density" || field == "temperature" || field == "pressure";
    const auto bad = std::ranges::find_if(
        plane, [&](double value) { return !std::isfinite(value) || (is_positive && value <= 0); });
    if (bad == plane.end()) return plane;
    const auto place = bad - plane.begin();
    throw InputError{name_, field + " must be finite" + (is_positive ? " and positive" : "") +
                                ", but is " + detail::to_text(*bad) + " at [z, y, x] = [" +
                                std::to_string(k) + ", " + std::to_string(place % cells.y) + ", " +
                                std::to_string(place / cells.y) + "]"};
  }

  // Gives each cell the pressure that real gas has at the temperature of its IdealGas.
  static void make_real(BoxModel& solver) {
    const BoxGas all = solver.gas();
    const Block& block = solver.domain().block();
    for (int k = 0; k < block.cells.z; ++k) {
      Patch plane = all.read(block.plane(k));
      plane.region().for_each([&](Index cell) {
        GasState<> gas = plane.gas(cell);
        gas.pressure = all.law().pressure(gas.density, all.physics().gas.temperature(gas),
                                          plane.tracers(cell), all.box().z(cell.z));
        plane.set_gas(cell, gas);
      });
      solver.engine().write(plane);
    }
  }

  // With the file's own pressure, or that which `gas` has at the file's temperature.
  [[nodiscard]] detail::StoredModel stored(const IdealGas& gas, bool own_pressure) const {
    StateLayout layout;
    for (const char* name : {"density", "velocity_x", "velocity_y", "velocity_z", "pressure"})
      layout.add(name, VariableKind::gas);
    for (const std::string& tracer : info().tracers) {
      if (!layout.find(tracer)) layout.add(tracer, VariableKind::tracer);
    }
    const auto rows = [this, layout, gas, own_pressure](int variable, int k, int first_x,
                                                        int count_x) {
      const auto of = [&](const std::string& field) { return read(field, k, first_x, count_x); };
      const std::string& name = layout.name(variable);
      if (layout.kind(variable) == VariableKind::tracer)
        return as_vector(of(detail::tracer_field(name)));
      if (name.starts_with("velocity")) return as_vector(units::km_s * of(name));
      const Eigen::ArrayXXd density = units::g_cm3 * of("density");
      if (name == "density") return as_vector(density);
      if (own_pressure) return as_vector(units::erg_cm3 * of("pressure"));
      const double per_kelvin = units::K / gas.temperature(GasState<>{1, {}, 1});
      return as_vector(per_kelvin * density * of("temperature"));
    };
    return {name_, info().box, info().continuation, gas, "", 0, false, layout, {}, rows};
  }

  std::string name_;
  std::optional<detail::hdf5::File> file_;
  std::optional<SnapshotInfo> info_;
  double surface_density_ = 0;
  bool has_field_ = false;
  bool is_of_a_run_ = false;
  std::int64_t last_supernova_ = 0;
  std::uint32_t checksum_ = 0;
};

/// Starts a run from a snapshot, at its time and shear offset, as `InitialSnapshot::load`
/// describes. Returns the rms of the magnetic field's change over the field's own. Collective.
inline double load_snapshot(const std::filesystem::path& path, BoxModel& solver) {
  const InitialSnapshot snapshot{path, solver.domain().communicator()};
  const double change = snapshot.load(solver);
  solver.start_run(snapshot.start());
  return change;
}

}  // namespace ismbox
