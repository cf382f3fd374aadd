#include <algorithm>
#include <cmath>

#include "support/catch.hpp"
#include "support/models.hpp"
#include "support/random_gas.hpp"

using namespace ismbox;
using namespace ismbox::literals;
using namespace ismbox::testing;

namespace {

template <class Model>
double tracer_mass(const Model& solver, int n) {
  return solver.gas().total([n](const LocalGas& gas) { return gas.density * gas.tracers[n]; });
}

}  // namespace

TEMPLATE_TEST_CASE("Tracers are conserved, keep their range, and leave the gas alone", "[tracers]",
                   FdDouble, FdSingle, FvDouble, FvSingle) {
  const auto make = [] { return closed_box<TestType>({12, 13, 10}, 4_pc, {.rotation = {3, -3}}); };
  auto solver = make();
  auto plain = make();
  solver.add(Tracer{"even", {.initial = [](const Position& /*at*/) { return 0.375; }}});
  solver.add(Tracer{"patch", {.initial = [](const Position& at) {
                      return at.x() > 8_pc && at.y() > 0 ? 1 : 0;
                    }}});
  solver.initialise(RandomGas{.e_folds = 3, .speed = 30});
  plain.initialise(RandomGas{.e_folds = 3, .speed = 30});
  const double before = tracer_mass(solver, 1);
  run_until(solver, 0.5_Myr);
  run_until(plain, 0.5_Myr);

  CHECK(tracer_mass(solver, 1) == Approx(before).epsilon(TestType::single ? 2e-6 : 1e-14));
  CHECK(solver.state() == plain.state());
  const double overshoot = TestType::conservative ? 0 : 0.01;
  double crossed = 0;
  solver.for_each_cell([&](Index index) {
    REQUIRE(solver.tracer(index, 0) == 0.375);
    REQUIRE(solver.tracer(index, 1) >= -overshoot);
    REQUIRE(solver.tracer(index, 1) <= 1 + overshoot);
    if (index.x == 0) crossed = std::max(crossed, solver.tracer(index, 1));
  });
  CHECK(crossed > 0.1);
}

TEMPLATE_TEST_CASE("A tracer moves with the gas, to second order", "[tracers]", FdDouble,
                   FvDouble) {
  const int axis = GENERATE(0, 1, 2);
  const auto error = [&](int cells) {
    const auto along = [&](int which) { return which == axis ? cells : 7; };
    const auto wave = [&](const Position& at, double time) {
      return std::sin(two_pi * (at[axis] + 30 * time) / 64_pc);
    };
    auto solver = closed_box<TestType>({along(0), along(1), along(2)}, 64_pc / cells);
    solver.add(Tracer{"dye", {.initial = [&](const Position& at) { return wave(at, 0); }}});
    UniformGas gas{1, 1e4};
    gas.velocity[axis] = -30;
    solver.initialise(gas);
    run_until(solver, 1.5);
    return solver.gas().mean([&](const LocalGas& cell) {
      return std::abs(cell.tracers[0] - wave(cell.position, cell.time));
    });
  };
  CHECK(error(64) < 0.003);
  CHECK(std::log2(error(32) / error(64)) > 1.7);
}

TEMPLATE_TEST_CASE("Ejecta carry their share of a tracer", "[tracers]", FdDouble, FvDouble) {
  Solver solver{Grid<double>{{12, 12, 48}, 8_pc},
                typename TestType::Scheme{},
                WswCooling{},
                ListedSupernovae{{{0, {45, 0, 0}}, {0.1_Myr, {0, 0, 100}}}},
                ShearingBox{PeriodicVertical{}},
                {.rotation = {1, -1}}};
  solver.add(Tracer{"metals", {.ejecta = 0.1}});
  solver.initialise(UniformGas{GENERATE(1e-25_g_cm3, 1e-23_g_cm3)});
  run_until(solver, 0.3_Myr);
  CHECK(tracer_mass(solver, 0) == Approx(0.1 * 2 * 4_Msun).epsilon(1e-10));
  CHECK(solver.state().retries == 0);
}
