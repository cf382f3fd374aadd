#pragma once

#include "ismbox/scheme/finite_volume/mhd/pointwise/transport.hpp"
#include "ismbox/scheme/finite_volume/mhd/rows.hpp"
#include "ismbox/scheme/magnetic_engine.hpp"
#include "ismbox/scheme/problem.hpp"

// The field at the top and bottom, as the sweeps see it.

namespace ismbox::detail::fv::mhd {

/// The ledger's entries for each `magnetic_account`.
struct FieldAccounts {
  int first;

  template <class Real>
  explicit FieldAccounts(const Problem<Real>& problem) : first{problem.accounts.of_scheme(0)} {}

  [[nodiscard]] constexpr int mass(int account) const { return entry::mass_of(first + account); }
  [[nodiscard]] constexpr int energy(int account) const {
    return entry::energy_of(first + account);
  }
};

/// Sets the field of a `ghost` batch beyond the end `side`, from the `last` inside and from its
/// `mirror`. B_z is that of the last face, and the rises stay zero.
template <class Real>
ISMBOX_INLINE inline void set_ghost_field(Row<Real> ghost, Row<const Real> last,
                                          Row<const Real> mirror, int side, FieldEnd end) {
  const auto along = [&](int axis) {
    const auto inside = (end == FieldEnd::outflow ? last : mirror).load(in_cell::field + axis);
    return end == FieldEnd::vertical ? -inside : inside;
  };
  const auto normal =
      last.load(in_cell::field + 2) -
      static_cast<Real>(side) / 2 * (last.load(in_cell::rise) + last.load(in_cell::rise + 1));
  store_vector(ghost, in_cell::field, {along(0), along(1), normal});
}

/// Fills the field of the rows beyond the ends.
template <class Real>
[[gnu::noinline]] void fill_field_ghosts(Field<Real>& cells, const Problem<Real>& problem) {
  for (const int side : sides) {
    const FieldEnd end = problem.field_end(side);
    parallel_for(
        problem.ends_at(side) ? cells.cells().x : 0, problem.threads, [&](int i, int /*thread*/) {
          const auto row = [&](int layer) {
            return cells.row(i, beyond(side, layer, cells.cells().z));
          };
          for (int layer = 1; layer <= halo; ++layer) {
            for (int j = 0; j < cells.shape().padded(); j += simd::lanes<Real>)
              set_ghost_field<Real>(row(layer) + j, row(0) + j, row(1 - layer) + j, side, end);
          }
        });
  }
}

/// Follows the sealing of a conducting wall, which holds the field's feet still. So it takes up an
/// Alfvén wave's motion, and no energy crosses it.
template <class Real>
ISMBOX_NOINLINE void anchor_field(const SolvedFace<Real>& face, int side,
                                  const SweepConstants<Real>& constants) {
  const Row<const Real> inside = side < 0 ? face.above.cells : face.below.cells;
  const Row<Real> gas{face.fluxes[side < 0 ? flux::for_upper : flux::for_lower], face.fluxes.pitch};
  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const Row<Real> field = of_fluxes(face.fluxes, constants) + j;
    const auto cell = load_gas(inside + j, constants.order);
    const auto impedance = simd::abs(field.load(in_flux::normal)) * simd::sqrt(cell.density);
    auto through = load_conserved(gas + j);
    for (int n = 1; n < 3; ++n) {
      through.momentum[n] += static_cast<Real>(side) * impedance * cell.velocity[n];
      field.store(in_flux::transverse + n - 1, simd::Pack<Real>(Real{0}));
    }
    through.energy = -dot(through.momentum, cell.velocity);
    store_conserved(gas + j, through);
  }
}

/// Sets E_x and E_y of a row of `edges` on a conducting wall, whose B_z is on `faces`.
template <class Real>
ISMBOX_NOINLINE void conduct(Row<Real> edges, Row<const Real> faces, RowShape<Real> shape,
                             Real flow, Real courant) {
  for (int j = 0; j < shape.padded(); j += shape.lanes) {
    (edges + j).store(0,
                      conductor_emf((faces + j - 1).load(2), (faces + j).load(2), flow, courant));
    (edges + j).store(1, simd::Pack<Real>(Real{0}));
  }
}

/// Moves E×B from the energy that has crossed the end `side` to an account of its own.
template <class Real>
ISMBOX_NOINLINE void count_poynting_flux(const SolvedFace<Real>& face, int side,
                                         FieldAccounts accounts,
                                         const SweepConstants<Real>& constants, auto& tally) {
  const auto inside = of_predicted(side < 0 ? face.above.faces : face.below.faces, constants);
  const auto fluxes = of_fluxes(face.fluxes, constants);
  double upward = 0;
  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const auto b = load_vector(inside + j, side < 0 ? in_predicted::lower : in_predicted::upper);
    upward += sum_lanes(
        constants.shape.without_padding(j, b[1] * (fluxes + j).load(in_flux::transverse) +
                                               b[2] * (fluxes + j).load(in_flux::transverse + 1)));
  }
  const double gain = -side * static_cast<double>(constants.courant) * upward;
  tally.add(accounts.energy(magnetic_account::poynting_flux), gain);
  tally.add(entry::of(&Ledger::boundary_energy), -gain);
}

}  // namespace ismbox::detail::fv::mhd
