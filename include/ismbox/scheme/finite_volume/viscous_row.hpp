#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "ismbox/scheme/finite_volume/pointwise/viscosity.hpp"
#include "ismbox/scheme/finite_volume/step.hpp"

namespace ismbox::detail::fv {

/// For a copy of the gas in which the sound speed takes the place of the mark.
constexpr FieldLayout viscous_layout(Index cells) { return {cells, slot::count, 1, true}; }

/// The step is limited so that it needs no more substeps than this, and thus ends.
inline constexpr int most_viscous_substeps = 64;

/// For each cell that sound crosses. Forward Euler is stable up to 2 over the largest eigenvalue,
/// 4(3 + 1/3)ν/Δ².
template <class Real>
double viscous_substeps_per_cell(const Problem<Real>& problem) {
  constexpr double margin = 0.8;
  return 20.0 / 3 / margin * problem.physics.transport.viscous_length.value_or(0) /
         problem.spacing();
}

/// For a step in which sound crosses so many `cells`. The sweeps may have made the gas hotter
/// since that step was chosen.
template <class Real>
int viscous_substeps(const Problem<Real>& problem, double cells) {
  return static_cast<int>(std::clamp(std::ceil(viscous_substeps_per_cell(problem) * cells), 1.0,
                                     8.0 * most_viscous_substeps));
}

/// The kernels of the viscosity.
template <class Real>
struct ViscousRows {
  using V = simd::Pack<Real>;

  RowShape<Real> shape;
  Real gamma;
  Real length;  ///< The viscous length, in cells.
  Floors<Real> floors;

  explicit ViscousRows(const Problem<simd::Number<Real>>& problem)
      : shape{problem.cells().y},
        gamma{static_cast<Real>(problem.physics.gas.gamma)},
        length{static_cast<Real>(problem.physics.transport.viscous_length.value_or(0) /
                                 problem.spacing())},
        floors{floors_of<Real>(problem.physics)} {}

  // NOLINTNEXTLINE(modernize-use-nodiscard): ghost cells have no use for the speed.
  ISMBOX_HOST_DEVICE V store_with_sound(Row<Real> cell, const GasState<V>& gas) const {
    const V sound = simd::sqrt(gamma * gas.pressure / gas.density);
    store_gas(cell, gas);
    cell.store(slot::sound_speed, sound);
    return sound;
  }

  /// For a `row` of the copy, in plane `k`. `weight` is the fraction of the row that this result
  /// will make up.
  ISMBOX_KERNEL void diffuse(StridedCell<Real> row, int k, std::span<const FluxCounter> counters,
                             Real courant, double weight, Row<Real> result, auto& tally) const {
    FloorGains added;
    for (int j = 0; j < shape.padded(); j += shape.lanes) {
      const StridedCell<Real> around{row.cell + j, row.strides};
      const auto gas = load_gas(around.cell);
      const V zero(Real{0});
      Conserved<V> gain{zero, {zero, zero, zero}, zero};
      const auto add = [&](const V& sum, const V& flux) { return sum + courant * flux; };
      for (int side = -1; side <= 1; side += 2) {
        const auto vertical = viscous_gain<2>(around, side, length);
        gain = zip(zip(zip(gain, viscous_gain<0>(around, side, length), add),
                       viscous_gain<1>(around, side, length), add),
                   vertical, add);
        for (const FluxCounter& counter : counters) {
          if (counter.plane() != k || counter.face != (side < 0 ? k : k + 1)) continue;
          const V energy = shape.without_padding(j, boosted(vertical, gas.velocity).energy);
          tally.add(counter.energy_entry, -side * counter.sign * weight *
                                              static_cast<double>(courant) * sum_lanes(energy));
        }
      }
      auto updated = after_gaining(gas, gain, gamma);
      apply_floors(updated, floors, gamma, shape, j, added);
      store_gas(result + j, updated);
    }
    note_floors(added, weight, tally);
  }
};

}  // namespace ismbox::detail::fv
