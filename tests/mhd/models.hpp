#pragma once

#include <Eigen/Geometry>
#include <array>

#include "support/gpu.hpp"

/// What the tests of magnetic fields share.
namespace ismbox::testing {

using FvMhdDouble = Method<FiniteVolume<MonotonisedCentral, Mhd>, double>;
using FvMhdSingle = Method<FiniteVolume<MonotonisedCentral, Mhd>, float>;
using GpuMhdDouble = Method<OnDevice<Mhd>, double>;

using Vector = Eigen::Vector3d;

inline std::array<double, 3> as_array(const Vector& vector) {
  return {vector.x(), vector.y(), vector.z()};
}
inline Vector velocity_of(const GasState<>& gas) { return Vector{gas.velocity.data()}; }

/// B = `uniform` + ∇×`potential(at)`.
template <class Potential>
MagneticField field_of(const Vector& uniform, const Potential& potential) {
  return {as_array(uniform), [potential](const Position& at) { return as_array(potential(at)); }};
}

/// Calls `visit(gas, field, position)` for each cell.
template <class Model, class Visit>
void for_each_plasma(const Model& solver, const Visit& visit) {
  const auto b = solver.magnetic_field();
  solver.for_each_cell([&](Index index) {
    visit(solver.cell(index), Vector{b[0][index], b[1][index], b[2][index]},
          solver.box().centre(index));
  });
}

/// The mean of `value(gas, field, position)` over the cells.
template <class Model, class Value>
double plasma_mean(const Model& solver, const Value& value) {
  double sum = 0;
  for_each_plasma(solver, [&](const auto&... cell) { sum += value(cell...); });
  return sum / static_cast<double>(solver.box().cells().product());
}

}  // namespace ismbox::testing
