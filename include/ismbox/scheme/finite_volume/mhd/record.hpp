#pragma once

#include "ismbox/scheme/finite_volume/mhd/rows.hpp"

// What the sweeps note for the electric field on the edges.

namespace ismbox::detail::fv::mhd {

/// Whether a sweep is the first of its step. The one along y is always the second.
template <class Real>
bool is_first(const SweepConstants<Real>& constants) {
  return !constants.last && axes_of(constants.order)[0] != 1;
}

/// The background flow on the lower (−1) or the upper (+1) face of a row, across the sweep.
template <class Real>
Real flow_on_face(const Record<Real>& record, const SweepConstants<Real>& constants, int side) {
  const bool radial = axes_of(constants.order)[0] == 0;
  return record.flow + (radial ? static_cast<Real>(side) * constants.shear_step / 2 : 0);
}

/// Notes the electric field on the lower faces of a row, and which way the gas crosses them.
template <class Real>
[[gnu::noinline, gnu::flatten]] void record_faces(Row<const Real> fluxes,
                                                  const SweepConstants<Real>& constants,
                                                  const Record<Real>& record) {
  using V = simd::Batch<Real>;
  const Components axes = axes_of(constants.order);
  const Row<const Real> field = of_fluxes(fluxes, constants.tracers);
  const Row<Real> out = record.row;
  const Real flow = flow_on_face(record, constants, -1);
  const std::array flows{axes[1] == 1 ? flow : 0, axes[2] == 1 ? flow : 0};
  const Real sharpness = 1024 * constants.courant;
  for (int j = 0, length = constants.shape.padded(); j < length; j += simd::lanes<Real>) {
    // The flux of one transverse component of B is ∓ the other of E.
    const V normal = (field + j).load(in_flux::normal);
    (out + j).store(recorded::face(axes[2], axes[0]),
                    flows[0] * normal - (field + j).load(in_flux::transverse));
    (out + j).store(recorded::face(axes[1], axes[0]),
                    (field + j).load(in_flux::transverse + 1) - flows[1] * normal);
    // Gas that all but rests leans neither way, so that rounding breaks no symmetry.
    (out + j).store(
        recorded::lean(axes[0]),
        simd::clamp(sharpness * (field + j).load(in_flux::crossing), V(Real{-1}), V(Real{1})));
  }
}

/// Notes the electric field at the cells' centres, between the two sweeps that move each component,
/// which centres it in time. Each sweep gives half: the earlier one once it has changed the cell,
/// and the later one before. `cells` has the state for the components whose other sweep is still
/// `to_come`, or for the rest.
template <class Real>
[[gnu::noinline, gnu::flatten]] void record_centres(Row<const Real> cells,
                                                    const SweepConstants<Real>& constants,
                                                    const Record<Real>& record, bool to_come) {
  const Components axes = axes_of(constants.order);
  const Row<const Real> field = of_cells(cells, constants.tracers);
  const Row<Real> out = record.row;
  const Real drift = constants.drift;
  for (int n = 1; n < 3; ++n) {
    if (((axes[n] > axes[0]) != constants.odd) != to_come) continue;
    const Real half = n == 1 ? -0.5 : 0.5;
    const int centre = recorded::centre(axes[3 - n]);
    const Real flow = axes[n] == 1 ? record.flow : 0;
    for (int j = 0, length = constants.shape.padded(); j < length; j += simd::lanes<Real>) {
      const auto share = half * (((cells + j).load(slot::velocity + axes[0]) + drift) *
                                     (field + j).load(in_cell::field + axes[n]) -
                                 ((cells + j).load(slot::velocity + axes[n]) + flow) *
                                     (field + j).load(in_cell::field + axes[0]));
      (out + j).store(centre, to_come ? share : share + (out + j).load(centre));
    }
  }
}

/// The resistivity of `record_twist`, in units of v_A Δ. The linearised scheme needs 0.04.
inline constexpr double twist_damping = 0.06;

/// Notes a resistive field η∇×h, where h is a face's field less the mean of its two cells'.
///
/// The sweeps see only the cells, so they cannot damp h, and in an oblique field it would grow. The
/// curl of h on an edge is a mixed difference of the rises in the four cells around it. It is of
/// third order in a smooth field, and zero in one that varies along a single axis.
template <class Real>
[[gnu::noinline, gnu::flatten]] void record_twist(Row<const Real> cells,
                                                  const SweepConstants<Real>& constants,
                                                  Row<Real> record) {
  const Row<const Real> field = of_cells(cells, constants.tracers);
  for (int j = 0, length = constants.shape.padded(); j < length; j += simd::lanes<Real>) {
    const auto b = load_vector(field + j, in_cell::field);
    const auto rise = load_vector(field + j, in_cell::rise);
    const auto speed =
        static_cast<Real>(twist_damping) * simd::sqrt(dot(b, b) / (cells + j).load(slot::density));
    (record + j).store(recorded::twist, speed * (rise[1] - rise[2]));
    (record + j).store(recorded::twist + 1, speed * (rise[2] - rise[0]));
  }
}

}  // namespace ismbox::detail::fv::mhd
