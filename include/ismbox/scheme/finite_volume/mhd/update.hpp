#pragma once

#include <array>

#include "ismbox/scheme/finite_volume/mhd/rows.hpp"
#include "ismbox/scheme/finite_volume/update.hpp"

namespace ismbox::detail::fv::mhd {

/// Notes this sweep's share of the electric field. At a cell's edge, E is the sum of its values on
/// the two faces that meet there, less that in the cell between their sweeps, which centres it in
/// time. Each sweep thus takes away half of the cell's: the earlier one once it has changed the
/// cell, and the later one before. `cells` has the state for the components whose other sweep is
/// still `to_come`, or for the rest.
template <class Real>
[[gnu::noinline, gnu::flatten]] void record_electric(Row<const Real> cells,
                                                     Row<const Real> lower_faces,
                                                     Row<const Real> upper_faces,
                                                     const SweepConstants<Real>& constants,
                                                     Record<Real> record, bool to_come) {
  using V = simd::Batch<Real>;
  const Components axes = axes_of(constants.order);
  const Row<const Real> field = of_cells(cells, constants.tracers);
  const Row<const Real> lower = of_fluxes(lower_faces, constants.tracers);
  const Row<const Real> upper = of_fluxes(upper_faces, constants.tracers);
  const int length = constants.shape.padded();
  const Real drift = constants.drift;
  for (int n = 1; n < 3; ++n) {
    if (((axes[n] > axes[0]) != constants.odd) != to_come) continue;
    // The flux of one transverse component of B is ∓ the other of E.
    const Real half = n == 1 ? -0.5 : 0.5;
    const int centre = recorded::centre(axes[3 - n]);
    const int tilt = recorded::tilt(axes[3 - n], axes[0]);
    const Real flow = axes[n] == 1 ? record.flow : 0;
    const Real to_face = axes[n] == 1 && axes[0] == 0 ? constants.shear_step / 2 : 0;
    for (int j = 0; j < length; j += simd::lanes<Real>) {
      const auto flux_at = [&](Row<const Real> faces, Real flow_there) {
        return (faces + j).load(in_flux::transverse + n - 1) -
               flow_there * (faces + j).load(in_flux::normal);
      };
      const V below = flux_at(lower, flow - to_face);
      const V above = flux_at(upper, flow + to_face);
      const V own = ((cells + j).load(slot::velocity + axes[0]) + drift) *
                        (field + j).load(in_cell::field + axes[n]) -
                    ((cells + j).load(slot::velocity + axes[n]) + flow) *
                        (field + j).load(in_cell::field + axes[0]);
      const V share = half * (below + above - own);
      (record.row + j).store(centre, to_come ? share : share + (record.row + j).load(centre));
      (record.row + j).store(tilt, half * (above - below));
    }
  }
}

/// As the `update_cells` of gas alone.
///
/// The normal field varies along a sweep. Powell's terms make up for that, so that each sweep is
/// the same in any frame and has no force along the field. What they add is recorded as owed.
template <bool Vertical, class Real>
[[gnu::noinline, gnu::flatten]] RowSources update_cells(
    const PredictedRow<Real>& given_row, Row<const Real> lower_faces, Row<const Real> upper_faces,
    const SweepConstants<Real>& given, PotentialSteps<Real> potential, Row<Real> record,
    const Row<Real>& given_out) {
  using V = simd::Batch<Real>;
  const auto row = given_row;
  const auto out = given_out;
  const auto constants = given;
  const Components axes = axes_of(constants.order);
  const Real courant = constants.courant;
  const Real fall = -courant * (potential.below + potential.above);
  const bool first = !constants.last && axes[0] != 1;
  const auto field = of_cells(row.cells, constants.tracers);
  const auto faces = of_predicted(row.faces, constants.tracers);
  const auto lower = of_fluxes(lower_faces, constants.tracers);
  const auto upper = of_fluxes(upper_faces, constants.tracers);
  const auto field_out = of_cells(out, constants.tracers);
  V momentum(Real{0});
  FloorGains floors;

  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const auto gas = load_gas(row.cells + j, constants.order);
    auto gain = net_gain(lower_faces + j, upper_faces + j, courant);
    const auto owe = [&](int variable, const V& amount) {
      (record + j).store(variable, first ? amount : amount + (record + j).load(variable));
    };

    const V spread =
        courant * ((upper + j).load(in_flux::normal) - (lower + j).load(in_flux::normal));
    V heat(Real{0});
    V work(Real{0});
#pragma GCC unroll 3
    for (int n = 0; n < 3; ++n) {
      const V u = Real{0.5} * ((row.faces + j).load(predicted::lower + slot::velocity + n) +
                               (row.faces + j).load(predicted::upper + slot::velocity + n));
      const V push =
          Real{0.5} * spread *
          ((faces + j).load(in_predicted::lower + n) + (faces + j).load(in_predicted::upper + n));
      const V change = n == 0 ? -(u + constants.drift) * spread
                              : courant * ((lower + j).load(in_flux::transverse + n - 1) -
                                           (upper + j).load(in_flux::transverse + n - 1)) -
                                    u * spread;
      const V before = (field + j).load(in_cell::field + axes[n]);
      (field_out + j).store(in_cell::field + axes[n], before + change);
      gain.momentum[n] -= push;
      heat -= (u - gas.velocity[n]) * push + change * (before + Real{0.5} * change);
      work += u * push;
      owe(recorded::owed + axes[n], push);
    }
    owe(recorded::owed_energy, work);
    gain.energy += heat;
    if constexpr (Vertical)
      momentum += constants.shape.without_padding(j, add_gravity(gas, fall, gain));

    // Gas that all but rests leans neither way, so that rounding breaks no symmetry.
    (record + j)
        .store(recorded::lean(axes[0]),
               simd::clamp(1024 * courant * (lower + j).load(in_flux::crossing), V(Real{-1}),
                           V(Real{1})));

    auto updated = after_gaining(gas, gain, constants.gamma);
    apply_floors(updated, constants.floors, constants.gamma, constants.shape, j, floors);
    store_gas(out + j, updated, constants.order);
    (out + j).store(slot::mark,
                    constants.last ? V(Real{0}) : (row.faces + j).load(predicted::mark));
    if (constants.last) continue;
    for (int n = 1; n < 3; ++n) {
      (field_out + j).store(in_cell::rise + axes[n], (field + j).load(in_cell::rise + axes[n]));
    }
  }
  return {Vertical ? sum_lanes(momentum) : 0, floors};
}

/// Follows `blend_row`, for the field and for what the sweep recorded. The field's energy that
/// mixing destroys becomes heat.
template <class Real>
[[gnu::noinline, gnu::flatten]] void blend_field(Row<Real> row, Row<const Real> other,
                                                 Row<Real> record, Row<const Real> other_record,
                                                 Real share,
                                                 const SweepConstants<Real>& constants) {
  const Row<Real> field = of_cells(row, constants.tracers);
  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const auto own = load_vector(field + j, in_cell::field);
    const auto step =
        difference(load_vector(of_cells(other, constants.tracers) + j, in_cell::field), own);
    store_vector(field + j, in_cell::field,
                 vector_of([&](int n) { return own[n] + share * step[n]; }));
    (row + j).store(slot::pressure, (row + j).load(slot::pressure) + (constants.gamma - 1) * share *
                                                                         (1 - share) / 2 *
                                                                         dot(step, step));
    for (int n = 0; n < recorded::count; ++n) {
      const auto value = (record + j).load(n);
      (record + j).store(n, value + share * ((other_record + j).load(n) - value));
    }
  }
}

/// The shear winds B_x into B_y by `turn` = SΔt. Returns the work done on the row.
template <class Real>
[[gnu::noinline]] double wind_field(Row<Real> field, RowShape<Real> shape, Real turn) {
  simd::Batch<Real> work(Real{0});
  for (int j = 0; j < shape.padded(); j += shape.lanes) {
    const auto before = (field + j).load(in_cell::field + 1);
    const auto change = turn * (field + j).load(in_cell::field);
    work += shape.without_padding(j, change * (before + Real{0.5} * change));
    (field + j).store(in_cell::field + 1, before + change);
  }
  return sum_lanes(work);
}

}  // namespace ismbox::detail::fv::mhd
