#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <system_error>
#include <vector>

#include "ismbox/analysis/gas_arrays.hpp"
#include "ismbox/core/box.hpp"
#include "ismbox/io/snapshot/fields.hpp"
#include "ismbox/io/snapshot/settings.hpp"
#include "ismbox/io/storage/hdf5.hpp"
#include "ismbox/io/text_file.hpp"
#include "ismbox/physics/cooling.hpp"

namespace ismbox {

/// All that a snapshot says beside its fields, in code units.
struct SnapshotInfo {
  Box box;
  double time = 0;
  Continuation continuation{};
  IdealGas gas{};
  double viscous_length = 0;
  std::string run_id{};
  std::string cooling{};                  ///< The table's name.
  std::vector<PowerLaw> cooling_table{};  ///< Empty for adiabatic gas.
  std::string settings{};                 ///< The text of the run's config.toml.
  bool single_precision = false;          ///< Whether floats hold the fields exactly.
  bool magnetised = false;
  std::vector<std::string> tracers{};
  std::vector<double> gravity{};  ///< The upward acceleration in each plane. Empty if unknown.
  bool real_gas = false;  ///< Whether μ varies, so that the pressure does not follow from `gas`.
  bool has_electrons = false;  ///< Whether it has n_e/n_H.
};

namespace detail {

inline std::vector<std::string> analysed_fields(const SnapshotInfo& info) {
  std::vector<std::string> names{"density", "temperature", "velocity_x", "velocity_y",
                                 "velocity_z"};
  if (info.magnetised) names.insert(names.end(), magnetic_fields.begin(), magnetic_fields.end());
  for (const std::string& tracer : info.tracers) names.push_back(tracer_field(tracer));
  if (info.real_gas) names.emplace_back("pressure");
  if (info.has_electrons) names.emplace_back(electron_field);
  return names;
}

inline hdf5::File open_snapshot(const std::filesystem::path& path) {
  constexpr int newest_format = 1;
  const std::string name = path.string();
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored) && !std::filesystem::is_regular_file(path, ignored)) {
    throw InputError{name, "is not a snapshot, nor any regular file"};
  }
  hdf5::File file = hdf5::File::open(path);
  if (!file.contains("ismbox")) throw InputError{name, "is HDF5, but not an ismbox snapshot"};
  const hdf5::Group own = file.group("ismbox");
  if (const std::string kind = own.get_text("kind"); kind != "snapshot") {
    throw InputError{name, "is not a snapshot, but of the kind " + excerpt(kind)};
  }
  if (const int format = own.get<int>("format_version"); format > newest_format) {
    throw InputError{name, "has format " + std::to_string(format) + ", which needs a newer ismbox"};
  }
  return file;
}

inline Box snapshot_box(const hdf5::Group& parameters) {
  const auto cells = parameters.get_all<int>("domain_dimensions");
  const auto left = parameters.get_all<double>("domain_left_edge");
  const auto right = parameters.get_all<double>("domain_right_edge");
  if (cells.size() != 3 || left.size() != 3 || right.size() != 3) {
    throw ParameterError{"domain", "must have three dimensions"};
  }
  const auto side = [&](int axis) { return (right[axis] - left[axis]) * units::pc; };
  const Box box{BoxSize{side(0), side(2), side(0) / cells[0], side(1)}};
  if (box.cells() != Index{cells[0], cells[1], cells[2]}) {
    throw ParameterError{"domain", "must have cubic cells"};
  }
  return box;
}

inline std::vector<PowerLaw> snapshot_cooling_table(const hdf5::Group& own) {
  std::vector<PowerLaw> table;
  if (!own.contains("cooling_table")) return table;
  const auto numbers = own.dataset("cooling_table").read_all<double>();
  for (std::size_t n = 0; n + 2 < numbers.size(); n += 3) {
    table.push_back({numbers[n], numbers[n + 1], numbers[n + 2]});
  }
  return table;
}

/// The first release left it to the settings.
inline std::vector<double> snapshot_gravity(const hdf5::Group& own, const SnapshotInfo& info) {
  std::vector<double> gravity;
  if (own.contains("gravity_cm_s2")) {
    gravity = own.dataset("gravity_cm_s2").read_all<double>();
    if (std::ssize(gravity) != info.box.cells().z)
      throw ParameterError{"gravity_cm_s2", "does not have a value for each plane"};
    for (double& value : gravity) value *= units::cm_s2;
  } else if (const auto law = recorded_gravity(info.settings)) {
    for (int k = 0; k < info.box.cells().z; ++k)
      gravity.push_back(law->acceleration(info.box.z(k)));
  }
  return gravity;
}

/// It becomes part of the names of columns, beside mass_flux_msun_kpc2_myr.
inline std::string tracer_name(const std::string& field) {
  std::string name = field.substr(0, field.size() - tracer_suffix.size());
  const std::string lower = lower_case(name);
  if (name.empty() || name == "mass" ||
      lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos) {
    throw ParameterError{"the tracer " + excerpt(name),
                         "needs a name of letters, digits and underscores, other than mass"};
  }
  return name;
}

inline bool is_derived(const hdf5::File& file, const std::string& field) {
  return file.contains("field_types/" + field) &&
         file.group("field_types/" + field).has_attribute("derived");
}

inline SnapshotInfo snapshot_info(const hdf5::File& file, const std::string& name) try {
  const hdf5::Group parameters = file.group("simulation_parameters");
  const hdf5::Group own = file.group("ismbox");
  SnapshotInfo info{.box = snapshot_box(parameters),
                    .time = parameters.get<double>("current_time") * units::Myr,
                    .continuation = {own.get<double>("shear_offset_pc") * units::pc,
                                     own.get<int>("periodic_z") != 0},
                    .gas = {own.get<double>("gamma"), own.get<double>("mean_molecular_weight")},
                    .viscous_length = own.get<double>("viscous_length_pc") * units::pc,
                    .run_id = own.get_text("run_id"),
                    .cooling = own.get_text("cooling"),
                    .cooling_table = snapshot_cooling_table(own),
                    .settings = own.contains("settings") ? own.dataset("settings").text() : "",
                    .single_precision = true};
  require_finite("current_time", info.time);
  info.gas.validate();
  info.real_gas = own.has_attribute("real_gas");
  info.gravity = snapshot_gravity(own, info);
  for (const std::string& field : file.group(snapshot_grid).members()) {
    if (std::ranges::count(magnetic_fields, field) > 0) info.magnetised = true;
    if (field == electron_field) info.has_electrons = true;
    if (field == electron_field && info.real_gas) continue;
    if (field.ends_with(tracer_suffix) && !is_derived(file, field))
      info.tracers.push_back(tracer_name(field));
  }
  const Index cells = info.box.cells();
  const hdf5::Shape shape{static_cast<hsize_t>(cells.z), static_cast<hsize_t>(cells.y),
                          static_cast<hsize_t>(cells.x)};
  for (const std::string& field : analysed_fields(info)) {
    const hdf5::Dataset dataset = file.dataset(snapshot_dataset(field));
    if (dataset.shape() != shape) throw ParameterError{field, "does not have the box's shape"};
    if (dataset.element_size() > sizeof(float)) info.single_precision = false;
  }
  return info;
} catch (const ParameterError& error) {
  throw InputError{name, error.what()};
}

}  // namespace detail

/// Reads no field. Throws an Error that names the file, unless it is a snapshot.
inline SnapshotInfo read_snapshot_info(const std::filesystem::path& path) {
  return detail::snapshot_info(detail::open_snapshot(path), path.string());
}

/// The gas of a snapshot. The arrays keep the file's units, g/cm³, K, km/s and gauss, as
/// `fields().units` says.
template <std::floating_point Real = double>
analysis::GasArrays<Real> read_snapshot(const std::filesystem::path& path) {
  const detail::hdf5::File file = detail::open_snapshot(path);
  const SnapshotInfo info = detail::snapshot_info(file, path.string());
  analysis::GasArrays<Real> arrays{{.box = info.box,
                                    .units = {.density = units::g_cm3,
                                              .velocity = units::km_s,
                                              .pressure = units::erg_cm3,
                                              .temperature = units::K,
                                              .magnetic_field = units::gauss},
                                    .continuation = info.continuation,
                                    .time = info.time,
                                    .gas = info.gas,
                                    .viscous_length = info.viscous_length}};
  std::vector views{arrays.density(), arrays.temperature(), arrays.velocity(0), arrays.velocity(1),
                    arrays.velocity(2)};
  for (int axis = 0; axis < 3 && info.magnetised; ++axis)
    views.push_back(arrays.magnetic_field(axis));
  for (const std::string& tracer : info.tracers) views.push_back(arrays.tracer(tracer));
  if (info.real_gas) views.push_back(arrays.pressure());
  if (info.has_electrons) views.push_back(arrays.electron_fraction());
  const std::vector<std::string> names = detail::analysed_fields(info);
  const auto size = static_cast<std::size_t>(info.box.cells().product());
  for (std::size_t n = 0; n < views.size(); ++n) {
    const auto dataset = file.dataset(detail::snapshot_dataset(names[n]));
    dataset.read(dataset.whole(), std::span<Real>{views[n].data(), size});
  }
  return arrays;
}

}  // namespace ismbox
