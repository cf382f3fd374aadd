#pragma once

#include <benchmark/benchmark.h>

#include <cmath>
#include <string>
#include <vector>

#include "ismbox/gravity/self_gravity.hpp"
#include "steps.hpp"

namespace ismbox::bench {

/// A solve on n³ cells. If it grows as N log N, `ns_per_cell_and_doubling` does not rise with n.
inline void time_poisson(benchmark::State& state, int n) {
  const Box box{{n, n, n}, spacing};
  std::vector<double> density(box.cells().product());
  for (double phase = 0; double& value : density) value = 2 + std::sin(++phase);
  PoissonSolver poisson{Domain{box}};
  const auto solve = [&] { poisson.solve({density.data(), box.cells()}, {0.3 * box.length()}); };
  solve();
  const auto cells = static_cast<double>(density.size());
  measure<double>(state, cells, {.values = 6}, solve);
  state.counters["ns_per_cell_and_doubling"] = state.counters["ns_per_cell"] / std::log2(cells);
}

/// `myr/fv/…/local_steps` with self-gravity.
template <class Real>
void time_myr_with_gravity(benchmark::State& state) {
  time_myr_with<FiniteVolume<>, Real>(state, true, Additions{}.add(SelfGravity{}));
}

inline void add_gravity() {
  add("myr/fv/double/self_gravity", time_myr_with_gravity<double>)->Iterations(1);
  add("myr/fv/single/self_gravity", time_myr_with_gravity<float>)->Iterations(1);
  for (const int n : {32, 64, 128, 256}) {
    add("poisson/" + std::to_string(n), [n](benchmark::State& state) { time_poisson(state, n); });
  }
}

}  // namespace ismbox::bench
