#pragma once

#include <array>

#include "ismbox/core/field.hpp"
#include "ismbox/scheme/finite_volume/pointwise/riemann.hpp"
#include "ismbox/scheme/tally.hpp"
#include "ismbox/scheme/variables.hpp"

namespace ismbox::detail::fv {

namespace slot {
using namespace detail::slot;
inline constexpr int pressure = 4;
inline constexpr int mark = 5;   ///< What earlier sweeps of this step found. Zero between steps.
inline constexpr int count = 6;  ///< Without tracers.
inline constexpr int tracer = count;  ///< The others follow, and then a further fluid.
}  // namespace slot

inline constexpr int halo = 2;

constexpr FieldLayout state_layout(Index cells, int appended = 0) {
  return {cells, slot::count + appended, halo};
}

/// A sweep sees the velocity's components in this order: along the sweep, then the two others.
using Components = std::array<int, 3>;

constexpr Components components_for(int axis) {
  return {slot::velocity + axis, slot::velocity + (axis + 1) % 3, slot::velocity + (axis + 2) % 3};
}

template <class T>
ISMBOX_INLINE inline auto load_gas(Row<T> cell, Components order = components_for(0)) {
  return GasState<decltype(cell.load(0))>{
      cell.load(slot::density),
      {cell.load(order[0]), cell.load(order[1]), cell.load(order[2])},
      cell.load(slot::pressure)};
}

template <class Real>
ISMBOX_INLINE inline void store_gas(Row<Real> cell, const GasState<simd::Pack<Real>>& gas,
                                    Components order = components_for(0)) {
  cell.store(slot::density, gas.density);
  cell.store(order[0], gas.velocity[0]);
  cell.store(order[1], gas.velocity[1]);
  cell.store(order[2], gas.velocity[2]);
  cell.store(slot::pressure, gas.pressure);
}

template <class T>
ISMBOX_INLINE inline auto load_conserved(Row<T> at) {
  return Conserved<decltype(at.load(0))>{
      at.load(0), {at.load(1), at.load(2), at.load(3)}, at.load(4)};
}

template <class Real>
ISMBOX_INLINE inline void store_conserved(Row<Real> at, const Conserved<simd::Pack<Real>>& amount) {
  at.store(0, amount.mass);
  at.store(1, amount.momentum[0]);
  at.store(2, amount.momentum[1]);
  at.store(3, amount.momentum[2]);
  at.store(4, amount.energy);
}

/// What the floors have added to a row, per unit volume.
struct FloorGains {
  double mass = 0;
  double energy = 0;
};

ISMBOX_INLINE inline void note_floors(const FloorGains& added, double weight, auto& tally) {
  tally.add(entry::of(&Ledger::floor_mass), weight * added.mass);
  tally.add(entry::of(&Ledger::floor_energy), weight * added.energy);
}

/// For the batch at cell `j`.
template <class Real, class V>
ISMBOX_INLINE inline void apply_floors(GasState<V>& gas, Floors<Real> floors, Real gamma,
                                       const RowShape<Real>& shape, int j, FloorGains& added) {
  if (simd::any(floors.are_above(gas))) [[unlikely]] {
    const GasState<V> raised = floors.raised(gas);
    const V mass = shape.without_padding(j, raised.density - gas.density);
    added.mass += sum_lanes(mass);
    added.energy += sum_lanes(Real{0.5} * mass * dot(gas.velocity, gas.velocity)) +
                    sum_lanes(shape.without_padding(j, raised.pressure - gas.pressure)) /
                        static_cast<double>(gamma - 1);
    gas = raised;
  }
}

/// Copies the first `variables` of a row, with its padding.
template <class Real>
ISMBOX_HOST_DEVICE void copy_variables(Row<const Real> from, Row<Real> to, int variables,
                                       int length) {
  for (int n = 0; n < variables; ++n) {
    for (int j = 0; j < length; j += simd::lanes<Real>) (to + j).store(n, (from + j).load(n));
  }
}

/// Replaces a `fraction` of each cell of `row` by the gas of `other`, conserving mass, momentum,
/// energy and the first `carried` variables that move with the mass.
template <class Real>
ISMBOX_KERNEL void blend_row(Row<Real> row, Row<const Real> other, int length, Real fraction,
                             Real gamma, int carried = 0) {
  using V = simd::Pack<Real>;
  for (int j = 0; j < length; j += simd::lanes<Real>) {
    const auto gas = load_gas(row + j);
    const auto mixed_in = load_gas(other + j);
    const auto gain = gain_by_mixing(gas, mixed_in, fraction, gamma);
    for (int n = slot::tracer; n < slot::tracer + carried; ++n) {
      const V own = (row + j).load(n);
      (row + j).store(n, own + fraction * mixed_in.density / (gas.density + gain.mass) *
                                   ((other + j).load(n) - own));
    }
    store_gas(row + j, after_gaining(gas, gain, gamma));
  }
}

}  // namespace ismbox::detail::fv
