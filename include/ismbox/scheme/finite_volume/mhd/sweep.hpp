#pragma once

#include <array>

#include "ismbox/scheme/finite_volume/mhd/face_fluxes.hpp"
#include "ismbox/scheme/finite_volume/pointwise/signals.hpp"
#include "ismbox/scheme/finite_volume/predictor.hpp"

namespace ismbox::detail::fv::mhd {

/// What a sweep does to the field of a row.
template <class Real>
struct FieldSweep {
  using V = simd::Pack<Real>;
  using Constants = SweepConstants<Real>;
  template <class Fluid>
  using Riemann = HlldRow<Real, Fluid>;

  static constexpr FieldVariables variables{.stored = 3,
                                            .cells = in_cell::count,
                                            .swept = in_cell::swept,
                                            .emfs = emf::count,
                                            .predicted = in_predicted::count,
                                            .fluxes = in_flux::count,
                                            .registered = in_flux::registered};

  ISMBOX_HOST_DEVICE static std::array<V, 3> load(Row<const Real> field, int j) {
    return load_vector(field + j, in_cell::field);
  }
  ISMBOX_HOST_DEVICE static Signals<V> signals(const std::array<V, 3>& speeds, const V& sound,
                                               const PointState<V>& at) {
    return magnetic_signals(speeds, sound, at);
  }

  /// Follows `predict_faces`. Finds the field on both faces of each cell of the middle row, half a
  /// step on, and adds the Lorentz force to the gas there.
  template <class Reconstruction>
  ISMBOX_KERNEL static void predict(const ThreeRows<Real>& rows, const Constants& given,
                                    const FieldRow<Real>& upcoming, Row<Real> out) {
    const auto constants = given;
    const Components axes = axes_of(constants.order);
    const Row<const Real> gas = rows.gas[1];
    const Row<const Real> own = rows.field[1];
    const Row<const Real> behind = rows.field[0];
    const Row<const Real> ahead = rows.field[2];
    const Row<Real> faces = of_predicted(out, constants);
    const Real* next = upcoming.cells.data;
    // The normal field's slope, from the two rises.
    const auto weight = [&](int axis) {
      return Real{0.5} * ((axes[0] == axis ? Real{1} : 0) - (axes[0] == 2 ? Real{1} : 0));
    };
    const std::array weights{weight(0), weight(1)};

    for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
      prefetch<in_cell::count>(next, j);
      const auto first_order = (gas + j).load(slot::mark) == V(Real{mark::trouble});
      const V courant = simd::select(first_order, V(Real{0}), V(constants.courant));
      const auto b = load_vector(own + j, in_cell::field, axes);
      const auto slope = [&](int n) {
        const int variable = in_cell::field + axes[n];
        return simd::select(first_order, V(Real{0}),
                            half_slope<Reconstruction>(b[n] - (behind + j).load(variable),
                                                       (ahead + j).load(variable) - b[n]));
      };
      const std::array db{weights[0] * (own + j).load(in_cell::rise) +
                              weights[1] * (own + j).load(in_cell::rise + 1),
                          slope(1), slope(2)};
      const auto u = vector_of([&](int n) { return load_faces(out + j, slot::velocity + n); });
      const auto du = vector_of([&](int n) { return Real{0.5} * (u[n].upper - u[n].lower); });
      const V scale = courant * (out + j).load(predicted::volume);
      const auto centre =
          predicted_field(b, db, du, (gas + j).load(constants.order[0]) + constants.drift, courant);
      const auto force = lorentz_force(b, db);
      ISMBOX_UNROLL
      for (int n = 0; n < 3; ++n) {
        store_faces(out + j, slot::velocity + n,
                    {u[n].lower + scale * force[n], u[n].upper + scale * force[n]});
        (faces + j).store(in_predicted::lower + n, centre[n] - db[n]);
        (faces + j).store(in_predicted::upper + n, centre[n] + db[n]);
      }
    }
  }

  /// Comes before `update_cells`. Moves the field, and adds its sources to the gas's `lower` flux.
  ISMBOX_KERNEL static void update(const PredictedRow<Real>& row, Row<Real> lower,
                                   Row<const Real> upper, const Constants& constants,
                                   const FieldRow<Real>& field, const FieldRow<Real>& upcoming) {
    if (!constants.last && constants.axis() != 1) note_damping(row.cells, field, constants);
    note_faces(lower, field, constants);
    note_centres(row.cells, field, constants, false);
    move_field(row, lower, upper, constants, field.cells,
               upcoming.emfs[emf::first_of(constants.axis())]);
  }

  /// Follows `update_cells`.
  ISMBOX_KERNEL static void note_update(const ResultRow<Real>& row, const Constants& constants) {
    note_centres(row.gas, row.field, constants, true);
  }

  /// For a row of faces whose two sides do not take the same step in the same frame.
  ISMBOX_HOST_DEVICE static void part_frames(Row<Real> fluxes, const Constants& constants) {
    for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>)
      (of_fluxes(fluxes, constants) + j).store(in_flux::stray, V(Real{0}));
  }

  /// Where a wall is `shut`, the gas beside it drags the field's feet, and carries no field out.
  /// Returns the tension, which stays as it was with the wall `open`.
  template <class Mask>
  ISMBOX_HOST_DEVICE static std::array<V, 2> seal(Row<Real> fluxes, Row<const Real> inside,
                                                  const Conserved<V>& open, const Mask& shut,
                                                  const Constants& constants) {
    const Row<Real> field = of_fluxes(fluxes, constants);
    for (int n = 0; n < 2; ++n) {
      field.store(in_flux::transverse + n,
                  simd::select(shut, -field.load(in_flux::normal) * inside.load(slot::velocity + n),
                               field.load(in_flux::transverse + n)));
    }
    return {open.momentum[1], open.momentum[2]};
  }

  /// The shear winds `turn` = SΔt of a row's B_x into B_y. Returns the work done.
  ISMBOX_NOINLINE static double wind_row(Row<Real> field, RowShape<Real> shape, Real turn) {
    V work(Real{0});
    for (int j = 0; j < shape.padded(); j += shape.lanes) {
      auto y = (field + j).load(in_cell::field + 1);
      work += shape.without_padding(j, mhd::wind((field + j).load(in_cell::field), y, turn));
      (field + j).store(in_cell::field + 1, y);
    }
    return sum_lanes(work);
  }

  /// Follows `blend_row`. The field's energy that mixing destroys becomes heat.
  ISMBOX_KERNEL static void blend(const ResultRow<Real>& row, const FieldRow<Real>& other,
                                  Real fraction, const Constants& constants) {
    for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
      const auto step = difference(load(other.cells, j), load(row.field.cells, j));
      (row.gas + j)
          .store(slot::pressure,
                 (row.gas + j).load(slot::pressure) +
                     (constants.gamma - 1) * fraction * (1 - fraction) / 2 * dot(step, step));
      const auto mix = [&](Row<Real> own, Row<const Real> theirs, int count) {
        for (int n = 0; n < count; ++n)
          own.store(n, own.load(n) + fraction * (theirs.load(n) - own.load(n)));
      };
      mix(row.field.cells + j, other.cells + j, in_cell::count);
      mix(row.field.emfs + j, other.emfs + j, emf::count);
    }
  }

  /// Notes the electric field on the lower faces of a row, and which way the gas crosses them.
  ISMBOX_KERNEL static void note_faces(Row<const Real> fluxes, const FieldRow<Real>& row,
                                       const Constants& constants) {
    const Components axes = axes_of(constants.order);
    const Row<const Real> field = of_fluxes(fluxes, constants);
    const std::array flow = flow_on_faces(row, constants);
    const std::array out{row.emfs[emf::face(axes[2], axes[0])],
                         row.emfs[emf::face(axes[1], axes[0])], row.emfs[emf::upwind(axes[0])]};
    const Real courant = constants.courant;
    for (int j = 0, length = constants.shape.padded(); j < length; j += simd::lanes<Real>) {
      // The flux of one transverse component of B is ∓ the other of E.
      const V normal = (field + j).load(in_flux::normal);
      simd::store(out[0] + j, flow[1] * normal - (field + j).load(in_flux::transverse));
      simd::store(out[1] + j, (field + j).load(in_flux::transverse + 1) - flow[2] * normal);
      simd::store(out[2] + j, upwind_weight((field + j).load(in_flux::crossing), courant));
    }
  }

 private:
  // Notes the electric field at the cells' centres, between the two sweeps that move each
  // component, which centres it in time. Each sweep gives half: the earlier one once it has changed
  // the cell, and the later one before. The row has the state for the components whose other sweep
  // is still `to_come`, or for the rest.
  ISMBOX_INLINE static void note_centres(Row<const Real> gas, const FieldRow<Real>& row,
                                         const Constants& constants, bool to_come) {
    const Components axes = axes_of(constants.order);
    const Row<const Real> field = row.cells;
    const Real drift = constants.drift;
    for (int n = 1; n < 3; ++n) {
      if (((axes[n] > axes[0]) != constants.odd) != to_come) continue;
      const Real half = n == 1 ? -0.5 : 0.5;
      Real* const out = row.emfs[emf::centre(axes[3 - n])];
      const Real flow = axes[n] == 1 ? row.flow : 0;
      for (int j = 0, length = constants.shape.padded(); j < length; j += simd::lanes<Real>) {
        const V part = half * induced<V>({(gas + j).load(slot::velocity + axes[0]) + drift,
                                          (gas + j).load(slot::velocity + axes[n]) + flow},
                                         {(field + j).load(in_cell::field + axes[0]),
                                          (field + j).load(in_cell::field + axes[n])});
        simd::store(out + j, to_come ? part : part + simd::load(out + j));
      }
    }
  }

  ISMBOX_INLINE static void note_damping(Row<const Real> gas, const FieldRow<Real>& row,
                                         const Constants& constants) {
    const Row<const Real> field = row.cells;
    const Row<Real> out = row.emfs;
    for (int j = 0, length = constants.shape.padded(); j < length; j += simd::lanes<Real>) {
      const V x = (field + j).load(in_cell::rise);
      const V y = (field + j).load(in_cell::rise + 1);
      const auto damping =
          face_damping<V>(load(field, j), {x, y, -(x + y)}, (gas + j).load(slot::density));
      (out + j).store(emf::damping, damping[0]);
      (out + j).store(emf::damping + 1, damping[1]);
    }
  }

  // It keeps a count of what Powell's terms take from the gas, and of the stray energy, so that the
  // end of the step can give them back.
  ISMBOX_INLINE static void move_field(const PredictedRow<Real>& row, Row<Real> lower_faces,
                                       Row<const Real> upper_faces, const Constants& given,
                                       Row<Real> field, const Real* upcoming) {
    const auto constants = given;
    const Components axes = axes_of(constants.order);
    const Real courant = constants.courant;
    const Row<const Real> cells = row.cells;
    const Row<const Real> gas_faces{row.faces.data, lower_faces.pitch};
    const Row<const Real> faces = of_predicted(gas_faces, constants);
    const Row<const Real> lower = of_fluxes(lower_faces, constants);
    const auto upper = of_fluxes(Row<const Real>{upper_faces.data, lower.pitch}, constants);
    const Row<Real> gain{lower_faces[flux::for_upper], lower.pitch};

    for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
      prefetch<emf::of_sweep + 1>(upcoming, j);
      const auto inflow = [&](int n) { return (lower + j).load(n) - (upper + j).load(n); };
      const auto add = [&](int n, const V& rate) {
        (field + j).store(n, (field + j).load(n) + courant * rate);
      };
      const V divergence = (upper + j).load(in_flux::normal) - (lower + j).load(in_flux::normal);
      PowellUpdate<V> update{};
      ISMBOX_UNROLL
      for (int n = 0; n < 3; ++n) {
        update = PowellUpdate<V>::of(
            (cells + j).load(constants.order[n]), (field + j).load(in_cell::field + axes[n]),
            load_faces(gas_faces + j, slot::velocity + n),
            {(faces + j).load(in_predicted::lower + n), (faces + j).load(in_predicted::upper + n)},
            n == 0 ? -constants.drift * divergence : inflow(in_flux::transverse + n - 1),
            divergence, courant, update);
        (field + j).store(in_cell::field + axes[n], update.field);
        (gain + j).store(1 + n, (gain + j).load(1 + n) - update.force);
        add(in_cell::momentum + axes[n], update.force);
      }
      (gain + j).store(4, (gain + j).load(4) - update.heat);
      add(in_cell::energy, Real{0.5} * update.work - inflow(in_flux::stray));
    }
  }
};

}  // namespace ismbox::detail::fv::mhd
