#pragma once

#include <algorithm>

#include "ismbox/scheme/finite_difference/state.hpp"
#include "ismbox/scheme/finite_difference/tile.hpp"
#include "ismbox/scheme/problem.hpp"
#include "ismbox/scheme/term_row.hpp"

namespace ismbox::detail::fd {

/// Copies `count` cells from `first`, which `row` of a Window holds, with their tracers.
template <class Real>
void copy_for_terms(TileRow<const Real> row, const Field<Real>& state, Index first, int count,
                    const Problem<Real>& problem, TermRow& copy) {
  copy.aim_at(first, count);
  for (int j = 0; j < count; ++j) {
    copy.set(j, {row[slot::density][j],
                 {row[slot::velocity][j], row[slot::velocity + 1][j], row[slot::velocity + 2][j]},
                 row[slot::bulk_modulus][j] / problem.physics.gas.gamma});
  }
  for (int n = 0; n < problem.tracers(); ++n) {
    std::copy_n(state.row(first.x, first.z)[slot::tracer + n] + first.y, count,
                copy.tracer(n).begin());
  }
}

/// The rates at which a term gives mass and energy to a row, per unit volume.
struct TermPower {
  double mass = 0;
  double energy = 0;
};

/// Adds the rates that `copy` last found to `tendency` and `tracer_rates`.
template <class Real>
[[gnu::noinline]] TermPower add_term_rates(TermRow& copy, const IdealGas& law, Row<Real> tendency,
                                           Row<Real> tracer_rates) {
  for (int n = 0; n < copy.tracers(); ++n) {
    for (int j = 0; j < copy.size(); ++j)
      tracer_rates[n][j] += static_cast<Real>(copy.tracer_rate(n)[j]);
  }
  TermPower power;
  for (int j = 0; j < copy.size(); ++j) {
    const GasState<> gas = copy.gas(j);
    const TermRow::Rates rates = copy.rates(j);
    const double growth = rates.mass / gas.density;
    const double heat = law.thermal_energy(gas);
    tendency[slot::density][j] += static_cast<Real>(rates.mass);
    for (int axis = 0; axis < 3; ++axis) {
      tendency[slot::velocity + axis][j] += static_cast<Real>(rates.acceleration[axis]);
    }
    // s/c_V = ln T − (γ − 1) ln ρ.
    tendency[slot::entropy][j] +=
        static_cast<Real>(gas.density * rates.heating / heat - (law.gamma - 1) * growth);
    power.mass += rates.mass;
    power.energy += growth * (heat + kinetic_energy(gas)) +
                    gas.density * (dot(gas.velocity, rates.acceleration) + rates.heating);
  }
  return power;
}

}  // namespace ismbox::detail::fd
