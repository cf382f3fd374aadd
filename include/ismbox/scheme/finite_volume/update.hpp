#pragma once

#include "ismbox/scheme/finite_volume/sweep_rows.hpp"

namespace ismbox::detail::fv {

/// What the ledger needs from a row's sweep, beside the fluxes.
struct RowSources {
  double momentum = 0;  ///< Σρu_z in mid-step, on which gravity does work.
  FloorGains floors;
};

/// The net flux into a batch of cells, in its own frame, times `scale`.
template <class Real>
[[gnu::always_inline]] inline auto net_gain(Row<const Real> lower, Row<const Real> upper,
                                            Real scale = 1) {
  using V = simd::Batch<Real>;
  return zip(load_conserved(lower + flux::for_upper * lower.pitch),
             load_conserved(upper + flux::for_lower * upper.pitch),
             [&](const V& in, const V& away) { return scale * (in - away); });
}

/// Adds a `fall` of gΔt to `gain`, and returns ρu_z in mid-step. Both count `scale` times. Gravity
/// acts on the mean density and velocity of the step, so free fall makes no heat.
template <class Real, class V>
[[gnu::always_inline]] inline V add_gravity(const GasState<V>& gas, Real fall, Conserved<V>& gain,
                                            Real scale = 1) {
  const V mass = gas.density + scale / 2 * gain.mass;
  const V impulse = fall * mass;
  gain.momentum[0] += impulse;
  const V half_kick = Real{0.5} * (scale / (gas.density + scale * gain.mass) * gain.momentum[0]);
  gain.energy += impulse * half_kick;
  return mass * (gas.velocity[0] + half_kick);
}

/// Writes the cells of `row` after the sweep to `out`, which may be the same row.
template <bool Vertical, class Real>
[[gnu::noinline, gnu::flatten]] RowSources update_cells(
    const PredictedRow<Real>& given_row, Row<const Real> lower_faces, Row<const Real> upper_faces,
    const SweepConstants<Real>& given, PotentialSteps<Real> potential, const Row<Real>& given_out) {
  using V = simd::Batch<Real>;
  const auto row = given_row;
  const auto out = given_out;
  const auto constants = given;
  const Real fall = -(potential.below + potential.above);  // gΔ.
  V momentum(Real{0});
  FloorGains floors;

  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const auto gas = load_gas(row.cells + j, constants.order);
    auto gain = net_gain<Real>(lower_faces + j, {upper_faces.data + j, lower_faces.pitch});
    if constexpr (Vertical)
      momentum +=
          constants.shape.without_padding(j, add_gravity(gas, fall, gain, constants.courant));
    auto updated = after_gaining(gas, gain, constants.gamma, constants.courant);
    apply_floors(updated, constants.floors, constants.gamma, constants.shape, j, floors);
    store_gas(out + j, updated, constants.order);
    (out + j).store(slot::mark,
                    constants.last ? V(Real{0}) : (row.faces + j).load(predicted::mark));
  }
  return {Vertical ? sum_lanes(momentum) : 0, floors};
}

}  // namespace ismbox::detail::fv
