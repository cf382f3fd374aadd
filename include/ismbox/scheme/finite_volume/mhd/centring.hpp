#pragma once

#include <array>

#include "ismbox/scheme/finite_volume/mhd/boundaries.hpp"
#include "ismbox/scheme/finite_volume/mhd/pointwise/transport.hpp"
#include "ismbox/scheme/finite_volume/mhd/staggered.hpp"

// The end of a step, when the cells take their field from the faces.

namespace ismbox::detail::fv::mhd {

/// The account for the energy that `correct_gas` does not pass on.
inline constexpr int low_beta_account = magnetic_account::count;

/// A row of cells, once the faces' field has moved.
template <class Real>
struct MovedRow {
  Row<Real> cells;
  Stencil<Real> emfs;
  Stencil<Real> edges;
  Stencil<Real> faces;
  /// For each axis, whether the cells beyond the lower and the upper face took the same step in the
  /// same frame. Through other faces, the energy moves as the sweeps found.
  std::array<std::array<bool, 2>, 3> joins;
};

/// Adds the terms of one component of E to a row's EnergyCorrection. The first starts the sum of
/// the dissipation.
template <int Component, class Real>
ISMBOX_KERNEL void correct_poynting_flux(const MovedRow<Real>& given, Real courant, int length) {
  using V = simd::Pack<Real>;
  constexpr std::array axes{(Component + 1) % 3, (Component + 2) % 3};
  const MovedRow<Real> row = given;
  // E×B points against the first axis, and along the second. Means are left at twice their value.
  std::array<std::array<Real, 2>, 2> scales{};
  std::array<std::array<Stencil<Real>, 2>, 2> beside{
      {{row.faces, row.faces}, {row.faces, row.faces}}};
  for (int n = 0; n < 2; ++n) {
    for (int side = 0; side < 2; ++side) {
      // Beyond a sliding edge, E_z is that of another frame.
      if (!row.joins[axes[n]][side] || (Component == 2 && n == 1 && !row.joins[0][1])) continue;
      scales[n][side] = (n == 0 ? -courant : courant) / 8;
      beside[n][side] = row.faces.step(axes[n], 2 * side - 1);
    }
  }

  for (int j = 0; j < length; j += simd::lanes<Real>) {
    row.emfs.template look_ahead<2>(
        j, std::array{emf::edge + 2, emf::face(1, 0), emf::face(2, 1)}[Component]);
    if (Component < 2) row.emfs.step(2, 1).template look_ahead<2>(j, 2 * Component);
    row.faces.step(2, 1).template look_ahead<1>(j, Component);
    const Stencil<Real> edges = row.edges.step(1, j);
    EnergyCorrection<V> sum{
        (row.cells + j).load(in_cell::energy),
        Component == 0 ? V(Real{0}) : (row.cells + j).load(in_cell::dissipated)};
    ISMBOX_UNROLL
    for (int n = 0; n < 2; ++n) {
      const int axis = axes[n];
      const int along = axes[1 - n];
      const auto mean = [&](const Stencil<Real>& of, int variable) {
        return of[variable] + of.step(along, 1)[variable];
      };
      const auto excess = [&](int side) {
        return scales[n][side] *
               (mean(edges.step(axis, side), Component) -
                Real{2} * row.emfs.step(axis, side).step(1, j)[emf::face(Component, axis)]);
      };
      sum.add_poynting(excess(0), excess(1),
                       {mean(beside[n][0].step(1, j), along), mean(row.faces.step(1, j), along),
                        mean(beside[n][1].step(1, j), along)});
    }
    (row.cells + j).store(in_cell::energy, sum.total);
    (row.cells + j).store(in_cell::dissipated, sum.dissipated);
  }
}

/// For all three components.
template <class Real>
ISMBOX_INLINE inline void correct_poynting_fluxes(const MovedRow<Real>& row, Real courant,
                                                  int length) {
  correct_poynting_flux<0>(row, courant, length);
  correct_poynting_flux<1>(row, courant, length);
  correct_poynting_flux<2>(row, courant, length);
}

/// Makes a batch of cells ready for a step from their faces, and returns their field.
template <class Real>
ISMBOX_INLINE inline auto take_from_faces(Stencil<Real> faces, Row<Real> cells) {
  const auto centre =
      vector_of([&](int n) { return Real{0.5} * (faces[n] + faces.step(n, 1)[n]); });
  const std::array rise{faces.rise(0, 0), faces.rise(1, 1)};
  store_vector(cells, in_cell::field, centre);
  for (int n = 0; n < 2; ++n) cells.store(in_cell::rise + n, rise[n]);
  for (int n = in_cell::swept; n < in_cell::count; ++n) cells.store(n, simd::Pack<Real>(Real{0}));
  return centre;
}

template <class Real>
struct CentringConstants {
  RowShape<Real> shape;
  Real gamma;
  Real slowness;  ///< 1 over the square of the greatest Alfvén speed.
  FieldAccounts accounts;

  explicit CentringConstants(const Problem<simd::Number<Real>>& problem)
      : shape{problem.cells().y},
        gamma{static_cast<Real>(problem.physics.gas.gamma)},
        slowness{static_cast<Real>(1 / simd::square(problem.mhd.max_alfven_speed))},
        accounts{problem} {}
};

/// Gives a row the faces' field, and corrects its gas for that. Then the Alfvén speed is limited,
/// by mass that is added at constant pressure.
template <class Real>
ISMBOX_KERNEL void centre_row(Row<Real> row, Row<Real> cells, Stencil<Real> faces,
                              const CentringConstants<Real>& constants, auto& tally) {
  using V = simd::Pack<Real>;
  const auto [shape, gamma, slowness, accounts] = constants;
  V kept_out(Real{0});
  V added_mass(Real{0});
  V added_energy(Real{0});
  for (int j = 0; j < shape.padded(); j += shape.lanes) {
    prefetch<in_cell::count>(cells[2 * in_cell::count], j);
    auto gas = load_gas(row + j);
    const auto swept = load_vector(cells + j, in_cell::field);
    const auto momentum = load_vector(cells + j, in_cell::momentum);
    const EnergyCorrection<V> energy{(cells + j).load(in_cell::energy),
                                     (cells + j).load(in_cell::dissipated)};
    const auto b = take_from_faces(faces.step(1, j), cells + j);
    kept_out += shape.without_padding(j, correct_gas(gas, swept, b, momentum, energy, gamma));
    if (const V least = least_density(b, slowness); simd::any(gas.density < least)) [[unlikely]] {
      const V mass = simd::select(gas.density < least, least - gas.density, V(Real{0}));
      gas.density += mass;
      added_mass += shape.without_padding(j, mass);
      added_energy += shape.without_padding(j, Real{0.5} * mass * dot(gas.velocity, gas.velocity));
    }
    store_gas(row + j, gas);
  }
  tally.add(accounts.energy(low_beta_account), sum_lanes(kept_out));
  tally.add(accounts.mass(magnetic_account::alfven_limit), sum_lanes(added_mass));
  tally.add(accounts.energy(magnetic_account::alfven_limit), sum_lanes(added_energy));
}

}  // namespace ismbox::detail::fv::mhd
