#pragma once

#include "ismbox/scheme/finite_volume/mhd/rows.hpp"
#include "ismbox/scheme/magnetic_engine.hpp"
#include "ismbox/scheme/problem.hpp"

// The field at the top and bottom, as the sweeps see it.

namespace ismbox::detail::fv::mhd {

/// The ledger's entry for the energy of a `magnetic_account`.
template <class Real>
int energy_entry(const Problem<Real>& problem, int account) {
  return entry::energy_of(problem.accounts.of_scheme(account));
}

/// Fills the field of the rows beyond the ends. B_z is that of the last face.
template <class Real>
[[gnu::noinline]] void fill_field_ghosts(Field<Real>& state, const Problem<Real>& problem) {
  const bool vertical = problem.mhd.boundary == FieldBoundary::vertical;
  for (const int side : sides) {
    parallel_for(
        problem.ends_at(side) ? state.cells().x : 0, problem.threads, [&](int i, int /*thread*/) {
          const auto row = [&](int layer) {
            return of_cells(state.row(i, beyond(side, layer, state.cells().z)), problem.tracers());
          };
          for (int layer = 1; layer <= halo; ++layer) {
            for (int j = 0; j < state.shape().padded(); j += simd::lanes<Real>) {
              const auto along = [&](int axis) {
                return vertical ? -(row(1 - layer) + j).load(in_cell::field + axis)
                                : (row(0) + j).load(in_cell::field + axis);
              };
              const auto normal =
                  (row(0) + j).load(in_cell::field + 2) +
                  static_cast<Real>(side) / 2 * (row(0) + j).load(in_cell::rise + 2);
              store_vector(row(layer) + j, in_cell::field, {along(0), along(1), normal});
              (row(layer) + j).store(in_cell::rise + 2, simd::Batch<Real>(Real{0}));
            }
          }
        });
  }
}

/// Where a wall is `shut`, the gas beside it drags the field's feet, and carries no field out.
template <class Real, class Mask>
void seal_field(Row<Real> fluxes, Row<const Real> inside, const Mask& shut, int tracers) {
  const Row<Real> field = of_fluxes(fluxes, tracers);
  for (int n = 0; n < 2; ++n) {
    field.store(in_flux::transverse + n,
                simd::select(shut, -field.load(in_flux::normal) * inside.load(slot::velocity + n),
                             field.load(in_flux::transverse + n)));
  }
}

/// Moves E×B from the energy that has crossed the end `side` to an account of its own.
template <class Real>
[[gnu::noinline]] void count_poynting_flux(const SolvedFace<Real>& face, int side,
                                           const Problem<Real>& problem,
                                           const SweepConstants<Real>& constants, Tally& tally) {
  const auto inside =
      of_predicted(side < 0 ? face.above.faces : face.below.faces, constants.tracers);
  const auto fluxes = of_fluxes(face.fluxes, constants.tracers);
  double upward = 0;
  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const auto b = load_vector(inside + j, side < 0 ? in_predicted::lower : in_predicted::upper);
    upward += sum_lanes(
        constants.shape.without_padding(j, b[1] * (fluxes + j).load(in_flux::transverse) +
                                               b[2] * (fluxes + j).load(in_flux::transverse + 1)));
  }
  const double gain = -side * static_cast<double>(constants.courant) * upward;
  tally.add(energy_entry(problem, magnetic_account::poynting_flux), gain);
  tally.add(entry::of(&Gains::boundary_energy), -gain);
}

}  // namespace ismbox::detail::fv::mhd
