#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <string>
#include <string_view>
#include <vector>

#include "ismbox/analysis/planes.hpp"
#include "ismbox/core/box.hpp"
#include "ismbox/core/error.hpp"
#include "ismbox/core/field_view.hpp"
#include "ismbox/physics/gas.hpp"
#include "ismbox/physics/host_units.hpp"

namespace ismbox::detail {

template <class T>
void require_fits(std::string_view name, const FieldView<T>& field, const Box& box) {
  if (field.data() == nullptr) throw ParameterError{name, "is missing"};
  if (field.cells() != box.cells()) {
    throw ParameterError{name, "has " + describe_cells(field.cells()) + " cells, but the box has " +
                                   describe_cells(box.cells())};
  }
}

enum class Sign : bool { any, positive };

/// Checks a field's shape and each of its values.
template <class T>
void require_field(std::string_view name, const FieldView<T>& field, const Box& box, Sign sign) {
  require_fits(name, field, box);
  for_each_plane(box.cells().z, [&](int k) {
    for_each_in_plane(box.cells(), k, [&](Index at) {
      const double value = field[at];
      if (std::isfinite(value) && (sign == Sign::any || value > 0)) return;
      throw ParameterError{
          name, std::string{std::isfinite(value) ? "is not positive" : "is not a finite number"} +
                    " in cell (" + std::to_string(at.x) + ", " + std::to_string(at.y) + ", " +
                    std::to_string(at.z) + ")"};
    });
  });
}

}  // namespace ismbox::detail

namespace ismbox::analysis {

/// A tracer's share of each cell's mass.
template <std::floating_point Real>
struct TracerField {
  std::string name;
  FieldView<const Real> fraction;
};

/// The gas at one time, as views of arrays in any layout and units. The box and the other numbers
/// are in code units, and so are all results.
template <std::floating_point Real>
struct GasFields {
  Box box;
  FieldView<const Real> density{};
  FieldView<const Real> temperature{};
  std::array<FieldView<const Real>, 3> velocity{};  ///< Without the background shear.
  HostUnits units{};
  Continuation continuation{};
  double time = 0;
  IdealGas gas{};
  double viscous_length = 0;  ///< ν/c_s, for Reynolds numbers. Zero if there is no viscosity.
  std::array<FieldView<const Real>, 3> magnetic_field{};  ///< At cell centres. It may be left out.
  std::vector<TracerField<Real>> tracers{};
  FieldView<const Real> pressure{};           ///< Of real gas. If it is left out, `gas` gives it.
  FieldView<const Real> electron_fraction{};  ///< n_e/n_H. It may be left out.

  [[nodiscard]] bool is_magnetised() const {
    return std::ranges::any_of(magnetic_field,
                               [](const auto& part) { return part.data() != nullptr; });
  }

  /// The gas of one cell, in code units.
  [[nodiscard]] GasState<> cell(Index at) const {
    const double rho = density[at] * units.density;
    return {rho,
            {velocity[0][at] * units.velocity, velocity[1][at] * units.velocity,
             velocity[2][at] * units.velocity},
            pressure.data() == nullptr ? gas.pressure(rho, temperature_at(at))
                                       : pressure[at] * units.pressure};
  }
  [[nodiscard]] double temperature_at(Index at) const {
    return temperature[at] * units.temperature;
  }
  [[nodiscard]] int phase_at(Index at, const PhaseBorders& borders) const {
    return borders.phase(density[at] * units.density, temperature_at(at));
  }
  /// B in code units, in which its pressure is B²/2. Zero without a field.
  [[nodiscard]] Eigen::Vector3d magnetic_field_at(Index at) const {
    if (magnetic_field[0].data() == nullptr) return Eigen::Vector3d::Zero();
    return units.magnetic_field *
           Eigen::Vector3d{magnetic_field[0][at], magnetic_field[1][at], magnetic_field[2][at]};
  }

  /// Throws a ParameterError that names the first field and cell that cannot be analysed.
  void validate() const {
    gas.validate();
    detail::require_positive("units.density", units.density);
    detail::require_positive("units.temperature", units.temperature);
    detail::require_positive("units.velocity", units.velocity);
    detail::require_finite("time", time);
    detail::require_finite("shear_offset", continuation.shear_offset);
    detail::require_non_negative("viscous_length", viscous_length);
    detail::require_field("density", density, box, detail::Sign::positive);
    detail::require_field("temperature", temperature, box, detail::Sign::positive);
    detail::require_field("velocity_x", velocity[0], box, detail::Sign::any);
    detail::require_field("velocity_y", velocity[1], box, detail::Sign::any);
    detail::require_field("velocity_z", velocity[2], box, detail::Sign::any);
    detail::require_positive("units.magnetic_field", units.magnetic_field);
    for (int axis = 0; axis < 3 && is_magnetised(); ++axis) {
      detail::require_field(std::string{"magnetic_field_"} + "xyz"[axis], magnetic_field[axis], box,
                            detail::Sign::any);
    }
    if (pressure.data() != nullptr) {
      detail::require_positive("units.pressure", units.pressure);
      detail::require_field("pressure", pressure, box, detail::Sign::positive);
    }
    if (electron_fraction.data() != nullptr)
      detail::require_field("electron_fraction", electron_fraction, box, detail::Sign::any);
    for (const auto& [name, fraction] : tracers) {
      detail::require_field(name + "_fraction", fraction, box, detail::Sign::any);
    }
  }
};

/// ρu₀²/3.
constexpr double turbulent_pressure(double density, double random_speed) {
  return density * random_speed * random_speed / 3;
}

}  // namespace ismbox::analysis

namespace ismbox::detail {

/// What the statistics need to know of one cell.
struct AnalysedCell {
  GasState<> state;
  double temperature = 0;
  double sound_speed = 0;
  double random_speed = 0;
  double turbulent_pressure = 0;
};

/// Calls `visit(AnalysedCell)` for each cell of plane `k`.
template <class Real, class Visit>
void visit_cells(const analysis::GasFields<Real>& fields, FieldView<const Real> random_speed, int k,
                 const Visit& visit) {
  for_each_in_plane(fields.box.cells(), k, [&](Index at) {
    const GasState<> gas = fields.cell(at);
    const double temperature = fields.temperature_at(at);
    const double speed = random_speed[at];
    visit(AnalysedCell{.state = gas,
                       .temperature = temperature,
                       .sound_speed = std::sqrt(fields.gas.gamma * gas.pressure / gas.density),
                       .random_speed = speed,
                       .turbulent_pressure = analysis::turbulent_pressure(gas.density, speed)});
  });
}

}  // namespace ismbox::detail
