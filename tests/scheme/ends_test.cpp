#include <algorithm>
#include <cmath>

#include "support/catch.hpp"
#include "support/gpu.hpp"
#include "support/models.hpp"
#include "support/random_gas.hpp"

using namespace ismbox;
using namespace ismbox::literals;
using namespace ismbox::testing;

namespace {

double speed_of(const GasState<>& gas, const Position& /*at*/) {
  return std::sqrt(speed_squared(gas));
}

template <class M, class Vertical>
void check_rest_against(const Vertical& vertical, double most_lost) {
  constexpr double theta = 900;
  auto solver = box_between<M>(vertical, {M::Scheme::min_cells, 8, 70}, 32_pc, {});
  solver.initialise([&](const Position& at) {
    const double density = std::exp(-Gravity{}.potential(at.z()) / theta);
    return GasState<>{density, {}, theta * density};
  });
  run_until(solver, 100_Myr);
  CHECK(solver.diagnostics().mass <= solver.state().ledger.initial_mass * (1 + 1e-13));
  CHECK(solver.diagnostics().mass == Approx(solver.state().ledger.initial_mass).epsilon(most_lost));
  CHECK(largest(solver, speed_of) < (M::conservative ? 0.01_km_s : 1e-10_km_s));
}

}  // namespace

TEMPLATE_TEST_CASE("An atmosphere rests against a wall or a diode", "[ends]", FdDouble, FvDouble,
                   GpuDouble) {
  check_rest_against<TestType>(ReflectingVertical{}, 1e-13);
  check_rest_against<TestType>(VerticalEnds{ReflectingVertical{}, DiodeVertical{}}, 1e-4);
}

TEMPLATE_TEST_CASE("A wall is a mirror", "[ends]", FdDouble, FvDouble, GpuDouble) {
  // A periodic box of twice the height, whose gas is symmetric about the two walls.
  const auto gas = [](double z, const Position& at) {
    const double phase = two_pi * z / 48_pc;
    return GasState<>{1 + 0.5 * std::cos(phase),
                      {3 * std::cos(two_pi * at.x() / 16_pc), 0, 6 * std::sin(2 * phase)},
                      100 + 30 * std::cos(phase)};
  };
  auto walled = box_between<TestType>(ChosenVertical{VerticalKind::reflecting}, {8, 8, 12}, 2_pc,
                                      Physics::uniform_medium());
  auto doubled = box_between<TestType>(ChosenVertical{VerticalKind::periodic}, {8, 8, 24}, 2_pc,
                                       Physics::uniform_medium());
  walled.initialise([&](const Position& at) { return gas(at.z() + 12_pc, at); });
  doubled.initialise([&](const Position& at) { return gas(at.z() + 24_pc, at); });
  for (int step = 1; step <= 100; ++step) {
    walled.step(0.01 * step);
    doubled.step(0.01 * step);
  }
  REQUIRE(walled.time() == doubled.time());
  walled.for_each_cell([&](Index index) {
    REQUIRE(walled.cell(index).pressure == Approx(doubled.cell(index).pressure).epsilon(1e-10));
  });
}

TEMPLATE_TEST_CASE("A diode lets gas out, and none in", "[ends]", FdDouble, FvDouble, GpuDouble) {
  auto solver = box_between<TestType>(DiodeVertical{}, {8, 8, 24}, 4_pc, Physics::uniform_medium());
  solver.add(FluxGauge{-48_pc}).add(FluxGauge{48_pc}).add(FluxGauge{9_pc});
  solver.initialise(RandomGas{.speed = 20});
  const auto upper_mass = [&] {
    return solver.gas().total(
        [](const LocalGas& gas) { return gas.position.z() > 8_pc ? gas.density : 0; });
  };
  const double before = upper_mass();
  for (int step = 0; step < 30; ++step) {
    const double gained = solver.state().ledger.boundary_mass;
    solver.step();
    REQUIRE(solver.state().ledger.boundary_mass <= gained);
  }
  const Ledger& ledger = solver.state().ledger;
  CHECK(ledger.boundary_mass < -1e-3 * ledger.initial_mass);
  CHECK(mass_residual(solver) < 1e-14);

  const auto gauges = solver.accounts();
  CHECK(gauges[2].name == "through_8pc");
  CHECK(gauges[0].mass - gauges[1].mass == Approx(ledger.boundary_mass).epsilon(1e-13));
  CHECK(gauges[0].energy - gauges[1].energy == Approx(ledger.boundary_energy).epsilon(1e-13));
  CHECK(gauges[2].mass - gauges[1].mass == Approx(upper_mass() - before).epsilon(1e-12));
}

TEMPLATE_TEST_CASE("An inflow knows the place and the time", "[ends]", FdDouble, FvDouble,
                   GpuDouble) {
  constexpr double speed = 100_km_s;
  // Density is only carried along at one pressure.
  const auto wind = [](const Position& at, double time) {
    return GasState<>{1 + 0.2 * std::sin(two_pi * (at.z() - speed * time) / 64_pc) *
                              std::cos(two_pi * at.y() / 32_pc),
                      {0, 0, speed},
                      60};
  };
  auto solver =
      box_between<TestType>(VerticalEnds{InflowVertical{wind}, DiodeVertical{}}, {7, 32, 48}, 1_pc);
  solver.add(Tracer{"wind", {.inflow = 1}});
  solver.initialise([](const Position& /*at*/) { return GasState<>{1, {0, 0, speed}, 60}; });
  run_until(solver, 40_pc / speed);
  CHECK(largest(solver, [&](const GasState<>& gas, const Position& at) {
          return at.z() < 0 ? gas.density - wind(at, solver.time()).density : 0;
        }) < 0.02);
  CHECK(solver.tracer({3, 3, 10}, 0) == Approx(1).epsilon(1e-6));
  CHECK(mass_residual(solver) < 1e-14);
}

TEMPLATE_TEST_CASE("Hot, fast gas outside the box limits the step", "[ends]", FdDouble, FvDouble,
                   GpuDouble) {
  const GasState<> wind{1e-3, {0, 0, GENERATE(-20_km_s, -600_km_s)}, 100};
  auto solver = box_between<TestType>(VerticalEnds{ReflectingVertical{}, InflowVertical{wind}},
                                      {7, 8, 16}, 16_pc, Physics::uniform_medium());
  solver.initialise([](const Position& /*at*/) { return GasState<>{1, {}, 100}; });
  run_until(solver, 2_Myr);
  CHECK(solver.state().retries == 0);
  CHECK(solver.diagnostics().max_temperature < 2 * IdealGas{}.temperature(wind));
}

TEMPLATE_TEST_CASE("Gas that enters an open end does not heat itself", "[ends]", FdDouble, FdSingle,
                   FvSingle) {
  const double speed = GENERATE(30_km_s, -100_km_s);
  const double ripple = GENERATE(0.0, 0.04);  // It hides the pull of the ghost cells from fd.
  CAPTURE(speed, ripple);
  constexpr double theta = 1.3e4;
  auto solver = box_between<TestType>(OpenVertical{}, {8, 8, 64}, 8_pc, Physics::uniform_medium());
  solver.initialise([&](const Position& at) {
    const double density = 1e-27_g_cm3 * (1 + ripple * std::sin(two_pi * at.z() / 16_pc));
    return GasState<>{density, {0, 0, speed}, theta * density};
  });
  // The pressure outside is lower, so the gas can only expand and cool.
  for (int myr = 2; myr <= 8; ++myr) {
    run_until(solver, myr * 1_Myr);
    REQUIRE(largest(solver, [](const GasState<>& gas, const Position& /*at*/) {
              return gas.pressure / gas.density;
            }) < theta);
  }
}
