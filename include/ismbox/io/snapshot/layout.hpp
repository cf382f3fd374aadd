#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "ismbox/core/box.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/core/version.hpp"
#include "ismbox/io/snapshot/fields.hpp"
#include "ismbox/io/storage/hdf5.hpp"
#include "ismbox/physics/gas.hpp"

/// yt's Grid Data Format, for one uniform grid.
namespace ismbox::detail {

inline void lay_out_grid(const hdf5::File& file, const Box& box, double time, bool periodic_z,
                         const std::string& identifier) {
  using Integers = std::vector<std::int64_t>;
  const hdf5::Group format = file.create_group("gridded_data_format");
  format.set("format_version", 1.0);
  format.set("data_software", "ismbox");
  format.set("data_software_version", version);

  const Integers cells{box.cells().x, box.cells().y, box.cells().z};
  const std::int64_t vertical = periodic_z ? 0 : 2;  // 2 is an open face.
  const hdf5::Group run = file.create_group("simulation_parameters");
  run.set("refine_by", 2);
  run.set("dimensionality", 3);
  run.set("num_ghost_zones", 0);
  run.set("cosmological_simulation", 0);
  run.set("field_ordering", 1);  // x is the fastest axis.
  run.set("domain_dimensions", cells);
  run.set("domain_left_edge", std::vector{-box.width() / 2, -box.length() / 2, -box.height() / 2});
  run.set("domain_right_edge", std::vector{box.width() / 2, box.length() / 2, box.height() / 2});
  run.set("current_time", time / units::Myr);
  run.set("unique_identifier", identifier);
  run.set("boundary_conditions", Integers{0, 0, 0, 0, vertical, vertical});

  file.write("grid_dimensions", {1, 3}, cells);
  file.write("grid_left_index", {1, 3}, Integers{0, 0, 0});
  file.write("grid_level", {1}, Integers{0});
  file.write("grid_parent_id", {1}, Integers{-1});
  file.write("grid_particle_count", {1, 1}, Integers{0});
  file.create_group("particle_types");
  file.create_group("data").create_group("grid_0000000000");
}

/// Gives the units of the grid and of each field.
inline void declare_fields(const hdf5::File& file, std::vector<SnapshotField> fields,
                           const IdealGas& gas) {
  // In an ideal gas that energy is T in a unit of c_V, so it needs no room.
  if (std::ranges::count(fields, specific_energy_field, &SnapshotField::name) == 0) {
    const double heat_capacity = gas.heat_capacity() / (units::erg / units::gram);
    fields.push_back({specific_energy_field, to_text(heat_capacity, 15) + "*erg/g"});
    file.group(snapshot_grid).link(specific_energy_field, "temperature");
  }
  file.group("simulation_parameters").set("gamma", gas.gamma);

  const hdf5::Group types = file.create_group("field_types");
  for (const SnapshotField& field : fields) {
    const hdf5::Group type = types.create_group(field.name);
    type.set("field_name", field.name);
    type.set("field_units", field.unit);
    type.set("staggering", 0);
    if (field.derived) type.set("derived", 1);
  }
  fields.insert(fields.end(), {{"length_unit", "pc"},
                               {"mass_unit", "Msun"},
                               {"time_unit", "Myr"},
                               {"velocity_unit", "km/s"},
                               {"magnetic_unit", "gauss"}});
  const hdf5::Group units = file.create_group("dataset_units");
  for (const auto& field : fields)
    units.write(field.name, {}, std::vector{1.0}).set("unit", field.unit);
}

}  // namespace ismbox::detail
