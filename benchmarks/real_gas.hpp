#pragma once

#include <benchmark/benchmark.h>

#include <string>

#include "developed_gas.hpp"
#include "ismbox/terms/metals.hpp"
#include "machine.hpp"

namespace ismbox::bench {

/// Pairs of steps of `fv` on the developed gas, which has had a Myr to settle to this cooling.
template <class Real, class Cooling>
void time_steps_with(benchmark::State& state, const Cooling& cooling, const Additions& additions) {
  constexpr Index cells{64, 64, 64};
  Solver solver{Grid<Real>{cells, spacing}, FiniteVolume<>{{.local_steps = false}}, cooling,
                NoSupernovae{}, ShearingBox{OpenVertical{}}};
  solver.add(additions);
  solver.initialise(UniformGas{});  // For the tracer.
  fill_with_developed_gas(solver);
  Simulation{solver}.until(1 * units::Myr);
  measure<Real>(state, 2 * static_cast<double>(cells.product()), {}, [&] {
    solver.step();
    solver.step();
  });
}

/// The metals cost as much as any tracer, so WSW is also timed with them.
template <class Real>
void add_real_gas(const std::string& precision) {
  const auto atomic = [] {
    static const AtomicCooling cooling;
    return cooling;
  };
  const std::string name = "real_gas/" + precision;
  add(name + "/wsw",
      [](benchmark::State& state) { time_steps_with<Real>(state, WswCooling{}, {}); });
  add(name + "/wsw_with_tracer", [=](benchmark::State& state) {
    time_steps_with<Real>(state, WswCooling{}, Additions{}.add(metals_tracer(atomic())));
  });
  add(name + "/atomic", [=](benchmark::State& state) {
    time_steps_with<Real>(state, atomic(), Additions{}.add(metals_tracer(atomic())));
  });
}

}  // namespace ismbox::bench
