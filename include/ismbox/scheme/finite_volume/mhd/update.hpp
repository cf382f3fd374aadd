#pragma once

#include <array>

#include "ismbox/scheme/finite_volume/mhd/record.hpp"
#include "ismbox/scheme/finite_volume/update.hpp"

namespace ismbox::detail::fv::mhd {

/// As the `update_cells` of gas alone.
///
/// The normal field varies along a sweep. Powell's terms make up for that, so that each sweep is
/// the same in any frame and has no force along the field. What they add is recorded as owed.
/// So is the energy that the gas carries with the normal field's departure from the face's own, as
/// that part of the cell's field is dropped at the end of the step.
template <bool Vertical, class Real>
[[gnu::noinline, gnu::flatten]] RowSources update_cells(
    const PredictedRow<Real>& given_row, Row<const Real> lower_faces, Row<const Real> upper_faces,
    const SweepConstants<Real>& given, PotentialSteps<Real> potential,
    const Record<Real>& given_record, const Row<Real>& given_out) {
  using V = simd::Batch<Real>;
  const auto row = given_row;
  const auto out = given_out;
  const auto constants = given;
  const Components axes = axes_of(constants.order);
  const Real courant = constants.courant;
  const Real fall = -courant * (potential.below + potential.above);
  const bool first = is_first(constants);
  const auto field = of_cells(row.cells, constants.tracers);
  const auto faces = of_predicted(row.faces, constants.tracers);
  const auto lower = of_fluxes(lower_faces, constants.tracers);
  const auto upper = of_fluxes(upper_faces, constants.tracers);
  const auto field_out = of_cells(out, constants.tracers);
  const Row<Real> record = given_record.row;
  const std::array normals{given_record.lower_normal(axes[0]), given_record.upper_normal(axes[0])};
  const std::array flows{flow_on_face(given_record, constants, -1),
                         flow_on_face(given_record, constants, 1)};
  const std::ptrdiff_t ahead = 2 * (Vertical ? given_record.strides.z : given_record.strides.x);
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
    prefetch_line(normals[1][0] + ahead + j);
    const auto stray_energy = [&](Row<const Real> face, int side) {
      return (face.load(in_flux::helicity) + flows[side] * face.load(in_flux::azimuthal)) *
             (face.load(in_flux::normal) - (normals[side] + j).load(0));
    };
    owe(recorded::owed_energy,
        work + courant * (stray_energy(upper + j, 1) - stray_energy(lower + j, 0)));
    gain.energy += heat;
    if constexpr (Vertical)
      momentum += constants.shape.without_padding(j, add_gravity(gas, fall, gain));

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
