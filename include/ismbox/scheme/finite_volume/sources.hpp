#pragma once

#include <algorithm>
#include <limits>

#include "ismbox/core/row.hpp"
#include "ismbox/scheme/finite_volume/state.hpp"
#include "ismbox/scheme/problem.hpp"
#include "ismbox/scheme/term_row.hpp"

namespace ismbox::detail::fv {

template <class T>
GasState<> gas_in_row(Row<T> row, int j) {
  const auto at = [&](int variable) { return static_cast<double>(row[variable][j]); };
  return {at(slot::density),
          {at(slot::velocity), at(slot::velocity + 1), at(slot::velocity + 2)},
          at(slot::pressure)};
}

/// Copies the block's row (`i`, `k`), with its tracers.
template <class Real>
void copy_for_terms(Row<const Real> row, int i, int k, const Problem<Real>& problem,
                    TermRow& copy) {
  copy.aim_at({i, 0, k}, problem.cells().y);
  for (int j = 0; j < copy.size(); ++j) copy.set(j, gas_in_row(row, j));
  for (int n = 0; n < problem.tracers(); ++n) {
    std::copy_n(row[slot::tracer + n], copy.size(), copy.tracer(n).begin());
  }
}

/// Gives `copy` the tracers that its rates make of those of `row` in `duration`. The step is taken
/// for ρc, so a source adds just the amount that it is meant to.
template <class Real>
void advance_tracers(Row<Real> row, double duration, TermRow& copy) {
  for (int n = 0; n < copy.tracers(); ++n) {
    for (int j = 0; j < copy.size(); ++j) {
      const double own = row[slot::tracer + n][j];
      const double mass = copy.rates(j).mass;
      const double excess =
          copy.gas(j).density * copy.tracer_rate(n)[j] + (copy.tracer(n)[j] - own) * mass;
      copy.tracer(n)[j] =
          static_cast<Real>(own + duration * excess / (row[slot::density][j] + duration * mass));
    }
  }
}

/// Takes a row through a step of one term by the midpoint rule. `copy` holds the row, before and
/// after. A cell that is left unphysical becomes NaN.
template <class Real>
[[gnu::noinline]] void apply_term(Row<Real> row, const Problem<Real>& problem, int term,
                                  double time, double time_step, TermRow& copy, Tally& tally) {
  const IdealGas& law = problem.physics.gas;
  const auto after = [&](int j, double duration) {
    GasState<> gas = gas_in_row(row, j);
    const TermRow::Rates rates = copy.rates(j);
    for (int axis = 0; axis < 3; ++axis) gas.velocity[axis] += duration * rates.acceleration[axis];
    gas.pressure += duration * (law.gamma - 1) * gas.density * rates.heating;
    gas.pressure *= 1 + duration * rates.mass / gas.density;
    gas.density += duration * rates.mass;
    if (!is_physical(gas)) gas.density = std::numeric_limits<double>::quiet_NaN();
    return gas;
  };
  copy.evaluate(*problem.additions.terms()[term], time);
  advance_tracers(row, time_step / 2, copy);
  for (int j = 0; j < copy.size(); ++j) copy.set(j, after(j, time_step / 2));
  copy.evaluate(*problem.additions.terms()[term], time + time_step / 2);
  advance_tracers(row, time_step, copy);
  for (int n = 0; n < copy.tracers(); ++n) {
    for (int j = 0; j < copy.size(); ++j)
      row[slot::tracer + n][j] = static_cast<Real>(copy.tracer(n)[j]);
    RowShape<Real>{copy.size()}.fill_padding(row[slot::tracer + n]);
  }

  double mass = 0;
  double energy = 0;
  for (int j = 0; j < copy.size(); ++j) {
    const GasState<> before = gas_in_row(row, j);
    const GasState<> wanted = after(j, time_step);
    row[slot::density][j] = static_cast<Real>(wanted.density);
    for (int n = 0; n < 3; ++n) row[slot::velocity + n][j] = static_cast<Real>(wanted.velocity[n]);
    row[slot::pressure][j] = static_cast<Real>(wanted.pressure);
    const GasState<> now = gas_in_row(row, j);
    copy.set(j, now);
    mass += now.density - before.density;
    energy += (law.thermal_energy(now) - law.thermal_energy(before)) +
              (kinetic_energy(now) - kinetic_energy(before));
  }
  for (int n = 0; n < stored_variables; ++n) RowShape<Real>{copy.size()}.fill_padding(row[n]);
  tally.add(entry::mass_of(term), mass);
  tally.add(entry::energy_of(term), energy);
}

}  // namespace ismbox::detail::fv
