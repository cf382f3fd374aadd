#pragma once

#include <array>
#include <concepts>

#include "ismbox/core/box.hpp"
#include "ismbox/core/field_view.hpp"
#include "ismbox/physics/gas.hpp"
#include "ismbox/physics/host_units.hpp"

namespace ismbox {

/// Gas that can be read and changed cell by cell, by global index and in code units.
template <class Cells>
concept GasCells = requires(Cells& cells, Index index, GasState<> gas) {
  { cells.cell(index) } -> std::same_as<GasState<>>;
  cells.set_cell(index, gas);
};

/// Another code's arrays as GasCells, in its own layout and units.
template <std::floating_point Real>
struct GasView {
  FieldView<Real> density;
  std::array<FieldView<Real>, 3> velocity;
  FieldView<Real> pressure;
  HostUnits units{};
  Index first{};  ///< The global index of the arrays' cell (0, 0, 0).

  [[nodiscard]] GasState<> cell(Index index) const {
    const Index at = local(index);
    return {density[at] * units.density,
            {velocity[0][at] * units.velocity, velocity[1][at] * units.velocity,
             velocity[2][at] * units.velocity},
            pressure[at] * units.pressure};
  }

  void set_cell(Index index, const GasState<>& gas) const {
    const Index at = local(index);
    density[at] = static_cast<Real>(gas.density / units.density);
    for (int axis = 0; axis < 3; ++axis) {
      velocity[axis][at] = static_cast<Real>(gas.velocity[axis] / units.velocity);
    }
    pressure[at] = static_cast<Real>(gas.pressure / units.pressure);
  }

 private:
  [[nodiscard]] Index local(Index index) const {
    return {index.x - first.x, index.y - first.y, index.z - first.z};
  }
};

}  // namespace ismbox
