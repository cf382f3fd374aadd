#pragma once

#include <array>
#include <concepts>
#include <map>
#include <string>
#include <vector>

#include "ismbox/analysis/gas_fields.hpp"
#include "ismbox/analysis/planes.hpp"

namespace ismbox::analysis {

/// Owns the arrays that a GasFields shows: for gas that is read from a file, or that its owner
/// stores in other variables.
template <std::floating_point Real>
class GasArrays {
 public:
  /// Takes all but the views from `description`. The arrays start as zeros, with x fastest.
  explicit GasArrays(const GasFields<Real>& description) : description_{description} {
    for (auto& array : arrays_) array.resize(description.box.cells().product());
    description_.magnetic_field = {};
    description_.tracers.clear();
    description_.pressure = description_.electron_fraction = {};
  }

  FieldView<Real> density() { return view(0); }
  FieldView<Real> temperature() { return view(1); }
  FieldView<Real> velocity(int axis) { return view(2 + axis); }
  /// The gas has a field from the first call on.
  FieldView<Real> magnetic_field(int axis) {
    for (auto& array : magnetic_field_) array.resize(arrays_[0].size());
    return {magnetic_field_.at(axis).data(), description_.box.cells()};
  }
  /// The gas has this tracer from the first call on.
  FieldView<Real> tracer(const std::string& name) {
    return {tracers_.try_emplace(name, arrays_[0].size()).first->second.data(),
            description_.box.cells()};
  }

  /// Likewise, for real gas.
  FieldView<Real> pressure() { return made(pressure_); }
  FieldView<Real> electron_fraction() { return made(electrons_); }

  /// The views last as long as this object.
  [[nodiscard]] GasFields<Real> fields() const& {
    GasFields<Real> fields = description_;
    const Index cells = fields.box.cells();
    fields.density = {arrays_[0].data(), cells};
    fields.temperature = {arrays_[1].data(), cells};
    for (int axis = 0; axis < 3; ++axis) fields.velocity[axis] = {arrays_[2 + axis].data(), cells};
    for (int axis = 0; axis < 3 && !magnetic_field_[0].empty(); ++axis) {
      fields.magnetic_field[axis] = {magnetic_field_[axis].data(), cells};
    }
    for (const auto& [name, array] : tracers_)
      fields.tracers.push_back({name, {array.data(), cells}});
    if (!pressure_.empty()) fields.pressure = {pressure_.data(), cells};
    if (!electrons_.empty()) fields.electron_fraction = {electrons_.data(), cells};
    return fields;
  }
  void fields() const&& = delete;

  /// Fills the arrays from anything whose `cell(Index)` gives a GasState, such as a GasView.
  template <class Cells>
  void fill(const Cells& source) {
    const Index cells = description_.box.cells();
    const HostUnits& unit = description_.units;
    detail::for_each_plane(cells.z, [&](int k) {
      detail::for_each_in_plane(cells, k, [&](Index at) {
        const GasState<> gas = source.cell(at);
        density()[at] = static_cast<Real>(gas.density / unit.density);
        temperature()[at] = static_cast<Real>(description_.gas.temperature(gas) / unit.temperature);
        for (int axis = 0; axis < 3; ++axis) {
          velocity(axis)[at] = static_cast<Real>(gas.velocity[axis] / unit.velocity);
        }
      });
    });
  }

 private:
  FieldView<Real> view(int n) { return {arrays_.at(n).data(), description_.box.cells()}; }

  FieldView<Real> made(std::vector<Real>& array) {
    array.resize(arrays_[0].size());
    return {array.data(), description_.box.cells()};
  }

  GasFields<Real> description_;
  std::vector<Real> pressure_;
  std::vector<Real> electrons_;
  std::array<std::vector<Real>, 5> arrays_;
  std::array<std::vector<Real>, 3> magnetic_field_;
  std::map<std::string, std::vector<Real>> tracers_;
};

/// A copy of the present gas of a solver, to analyse during a run. The solver must hold the whole
/// box: with several ranks, analyse its snapshots.
template <class Model>
GasArrays<typename Model::Real> copy_gas(const Model& solver) {
  if (solver.domain().block().cells != solver.box().cells()) {
    throw Error{"the analysis needs the whole box on one rank; analyse the run's snapshots"};
  }
  GasArrays<typename Model::Real> copy{
      {.box = solver.box(),
       .continuation = solver.continuation(),
       .time = solver.time(),
       .gas = solver.physics().gas,
       .viscous_length = solver.physics().transport.viscous_length.value_or(0)}};
  copy.fill(solver);
  if (const auto gas = solver.gas(); gas.law().is_real()) {
    using Real = typename Model::Real;
    const std::array views{copy.temperature(), copy.pressure(), copy.electron_fraction()};
    gas.for_each_plane([&](const auto& plane) {
      plane.region().for_each([&](Index at) {
        const auto [temperature, electrons] = gas.thermal_state(plane, at);
        for (std::size_t n = 0;
             const double value : {temperature, plane.gas(at).pressure, electrons})
          views[n++][at] = static_cast<Real>(value);
      });
    });
  }
  if constexpr (requires { solver.magnetic_field()[0].xy_plane(0); }) {
    for (int axis = 0; const auto& component : solver.magnetic_field()) {
      const auto own = copy.magnetic_field(axis++);
      for (int k = 0; k < own.cells().z; ++k) own.xy_plane(k) = component.xy_plane(k);
    }
  }
  return copy;
}

}  // namespace ismbox::analysis
