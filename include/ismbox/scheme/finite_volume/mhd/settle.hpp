#pragma once

#include "ismbox/scheme/finite_volume/mhd/ends.hpp"
#include "ismbox/scheme/finite_volume/mhd/staggered.hpp"

// The end of a step, when the cells take their field from the faces.

namespace ismbox::detail::fv::mhd {

/// The account for the energy that `settle_row` does not pass on.
inline constexpr int low_beta_account = magnetic_account::count;

/// Gas with less heat than this share of the field's energy gains only what the field dissipates.
inline constexpr double least_heat = 0.02;

/// Sets the field of a batch of cells from their faces, and returns it.
template <class Real>
[[gnu::always_inline]] inline auto take_from_faces(Stencil<Real> faces, Row<Real> field) {
  const auto centre =
      vector_of([&](int n) { return Real{0.5} * (faces[n] + faces.step(n, 1)[n]); });
  const auto rise = vector_of([&](int n) { return faces.rise(n, n); });
  store_vector(field, in_cell::field, centre);
  store_vector(field, in_cell::rise, rise);
  return centre;
}

/// Gives a row the faces' field and what it is owed. Total energy is conserved, so the heat takes
/// up the difference between the two fields, unless the errors in that would swamp it. Then the
/// Alfvén speed is limited, by mass that is added at constant pressure.
template <class Real>
[[gnu::noinline, gnu::flatten]] void settle_row(Row<Real> cells, Row<const Real> record,
                                                Stencil<Real> faces, const Problem<Real>& problem,
                                                Tally& tally) {
  using V = simd::Batch<Real>;
  const RowShape<Real> shape{problem.cells().y};
  const auto gamma = static_cast<Real>(problem.physics.gas.gamma);
  const auto slowness = static_cast<Real>(1 / simd::square(problem.mhd.max_alfven_speed));
  const Row<Real> field = of_cells(cells, problem.tracers());
  V unpaid(Real{0});
  V added_mass(Real{0});
  V added_energy(Real{0});
  for (int j = 0; j < shape.padded(); j += shape.lanes) {
    prefetch<slot::count + in_cell::count>(
        cells[2 * (slot::count + appended(problem.tracers(), true))], j);
    auto gas = load_gas(cells + j);
    const auto swept = load_vector(field + j, in_cell::field);
    const auto owed = load_vector(record + j, recorded::owed);
    const auto b = take_from_faces(faces.step(1, j), field + j);
    const V volume = Real{1} / gas.density;
    const auto change = difference(b, swept);
    V due = (record + j).load(recorded::owed_energy);
    for (int n = 0; n < 3; ++n) {
      const V kick = owed[n] * volume;
      due -= owed[n] * (gas.velocity[n] + Real{0.5} * kick) +
             Real{0.5} * change[n] * (b[n] + swept[n]);
      gas.velocity[n] += kick;
    }
    const V heat = gas.pressure * (1 / (gamma - 1));
    const V dissipated = (record + j).load(recorded::dissipated) + Real{0.5} * dot(change, change);
    const V paid =
        simd::select(heat > static_cast<Real>(least_heat / 2) * dot(b, b),
                     simd::max(due, Real{-0.5} * heat), simd::max(dissipated, V(Real{0})));
    gas.pressure += (gamma - 1) * paid;
    unpaid += shape.without_padding(j, paid - due);

    if (const V least = slowness * dot(b, b); simd::any(gas.density < least)) [[unlikely]] {
      const V mass = simd::select(gas.density < least, least - gas.density, V(Real{0}));
      gas.density += mass;
      added_mass += shape.without_padding(j, mass);
      added_energy += shape.without_padding(j, Real{0.5} * mass * dot(gas.velocity, gas.velocity));
    }
    store_gas(cells + j, gas);
  }
  tally.add(energy_entry(problem, low_beta_account), sum_lanes(unpaid));
  tally.add(entry::mass_of(problem.accounts.of_scheme(magnetic_account::alfven_limit)),
            sum_lanes(added_mass));
  tally.add(energy_entry(problem, magnetic_account::alfven_limit), sum_lanes(added_energy));
}

}  // namespace ismbox::detail::fv::mhd
