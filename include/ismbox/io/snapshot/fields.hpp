#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace ismbox::detail {

struct SnapshotField {
  std::string name;
  std::string unit;      // As yt spells it.
  bool derived = false;  // A user's, which the analysis passes over whatever its name.
};

/// What every snapshot holds.
inline std::vector<SnapshotField> gas_snapshot_fields() {
  return {{"density", "g/cm**3"}, {"velocity_x", "km/s"}, {"velocity_y", "km/s"},
          {"velocity_z", "km/s"}, {"temperature", "K"},   {"pressure", "dyn/cm**2"}};
}

/// In gauss, where there is a field.
inline constexpr std::array magnetic_fields{"magnetic_field_x", "magnetic_field_y",
                                            "magnetic_field_z"};

/// Those of real gas: n_e/n_H, and the thermal energy of a gram under yt's name for it.
inline constexpr const char* electron_field = "electron_fraction";
inline constexpr const char* specific_energy_field = "specific_energy";

/// Whether yt or the analysis would take a field of this name for something else.
inline bool is_reserved(std::string_view name) {
  return name == specific_energy_field || name.ends_with("_unit") ||
         name.starts_with("magnetic_field_");
}

inline constexpr std::string_view tracer_suffix = "_fraction";

/// The tracer "ejecta" is the field "ejecta_fraction".
inline std::string tracer_field(const std::string& tracer) {
  return tracer + std::string{tracer_suffix};
}

inline constexpr const char* snapshot_grid = "/data/grid_0000000000";

inline std::string snapshot_dataset(const std::string& field) {
  return std::string{snapshot_grid} + "/" + field;
}

}  // namespace ismbox::detail
