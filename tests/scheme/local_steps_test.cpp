#include <cmath>
#include <numbers>
#include <tuple>

#include "support/catch.hpp"
#include "support/gpu.hpp"
#include "support/models.hpp"
#include "support/random_gas.hpp"
#include "support/short_steps.hpp"

using namespace ismbox;
using namespace ismbox::literals;
using namespace ismbox::testing;

namespace {

template <class M>
typename M::Scheme with_local_steps(bool on) {
  typename M::Scheme scheme;
  scheme.options.local_steps = on;
  return scheme;
}

/// The mean difference in `value(gas)` between two solvers.
template <class Model, class Value>
double mean_difference(const Model& a, const Model& b, const Value& value) {
  double sum = 0;
  a.for_each_cell(
      [&](Index index) { sum += std::abs(value(a.cell(index)) - value(b.cell(index))); });
  return sum / static_cast<double>(a.box().cells().product());
}

}  // namespace

TEMPLATE_TEST_CASE("Mass, energy and tracers are conserved across the borders between step lengths",
                   "[local]", FdDouble, FvDouble, GpuDouble) {
  const double hot_height = GENERATE(20_pc, 150_pc);  // The second straddles the periodic top.
  const double wind = GENERATE(0_km_s, 60_km_s);
  const auto run = [&](bool local, int threads) {
    const int usual = thread_count();
    set_thread_count(threads);
    auto solver = closed_box<TestType>({9, 10, 80}, 4_pc, {.rotation = {3, -3}},
                                       with_local_steps<TestType>(local));
    set_thread_count(usual);
    solver.add(Tracer{
        "dye", {.initial = [](const Position& at) { return 0.5 + 0.5 * std::sin(at.sum() / 7); }}});
    const auto noise = RandomGas{.density = 1}.profile(solver.physics(), NoCooling{});
    solver.initialise([&](const Position& at) {
      GasState<> gas = noise(at);
      gas.density /= 1 + 300 * std::exp(-simd::square((at.z() - hot_height) / 6_pc));
      gas.velocity[2] += wind;
      return gas;
    });
    const auto dye = [&] {
      return solver.gas().total([](const LocalGas& gas) { return gas.density * gas.tracers[0]; });
    };
    const double before = dye();
    run_until(solver, 0.2_Myr);
    CHECK(mass_residual(solver) < 1e-14);
    CHECK(energy_residual(solver) < (TestType::conservative ? 1e-13 : 0.01));
    CHECK(dye() == Approx(before).epsilon(1e-14));
    CHECK(solver.state().retries == 0);
    return std::tuple{solver.state(), stored_values(solver)};
  };
  const auto local = run(true, 1);
  CHECK(2 * std::get<0>(local).steps < std::get<0>(run(false, 1)).steps);
  CHECK((run(true, 3) == local));
}

TEMPLATE_TEST_CASE("A shock that runs into long steps is neither late nor reflected", "[local]",
                   FdDouble, FvDouble, GpuDouble) {
  const auto blast = [](bool local) {
    auto solver = closed_box<TestType>({7, 8, 200}, 1_pc, Physics::uniform_medium(),
                                       with_local_steps<TestType>(local));
    solver.initialise(
        [](const Position& at) { return GasState<>{1, {}, std::abs(at.z()) < 5_pc ? 1e5 : 10}; });
    run_until(solver, 0.25);
    return solver;
  };
  const auto local = blast(true);
  const auto global = blast(false);
  CHECK(3 * local.state().steps < global.state().steps);
  const auto front = [](const auto& solver) {
    return mean(solver,
                [](const GasState<>& gas, const Position& at) {
                  return gas.density * std::abs(gas.velocity[2] * at.z());
                }) /
           mean(solver, [](const GasState<>& gas, const Position& /*at*/) {
             return gas.density * std::abs(gas.velocity[2]);
           });
  };
  REQUIRE(front(global) > 25_pc);
  CHECK(front(local) == Approx(front(global)).epsilon(0).margin(0.1_pc));
  CHECK(mean_difference(local, global, [](const GasState<>& gas) { return gas.pressure; }) <
        0.02 * mean(global,
                    [](const GasState<>& gas, const Position& /*at*/) { return gas.pressure; }));
}

TEMPLATE_TEST_CASE("Sound crosses the borders between step lengths", "[local]", FdDouble,
                   FvDouble) {
  constexpr double amplitude = 1e-5;
  auto solver = closed_box<TestType>({7, 8, 160}, 1_pc);
  // Two terms that cancel, but ask for short steps in one sheet.
  for (const double sign : {1, -1}) {
    solver.add(HeatSource{sign > 0 ? "up" : "down", [sign](const Position& at, double /*time*/) {
                            return std::abs(at.z()) < 2_pc ? 1000 * sign : 0;
                          }});
  }
  const auto wave = [](double z, double time) {
    return amplitude * std::exp(-simd::square((z + 40_pc - 10 * time) / 10_pc));
  };
  solver.initialise([&](const Position& at) {
    return GasState<>{
        1 + wave(at.z(), 0), {0, 0, 10 * wave(at.z(), 0)}, 60 + 100 * wave(at.z(), 0)};
  });
  run_until(solver, 8);
  REQUIRE(solver.state().limit == Limit::term);
  REQUIRE(solver.state().steps < 200);  // The sheet alone takes over 700.
  const auto error = [&](int side) {
    return largest(solver,
                   [&](const GasState<>& gas, const Position& at) {
                     return side * at.z() > 0 ? gas.velocity[2] / 10 - wave(at.z(), 8) : 0;
                   }) /
           amplitude;
  };
  CHECK(error(-1) < 2e-4);  // What was reflected.
  CHECK(error(1) < (TestType::conservative ? 0.03 : 1e-3));
}

TEST_CASE("Oblique sound in a wind along z converges at second order, with half the steps along x",
          "[local]") {
  constexpr double amplitude = 1e-6;
  constexpr double sound = 10;
  constexpr double wind = 15;
  const auto error = [&](int cells, bool local) {
    const double width = 32_pc;
    const double wavenumber = 2 * std::numbers::pi / width;
    const auto wave = [&](const Position& at, double time) {
      return amplitude *
             std::sin(wavenumber * (at.x() + at.z() - (std::numbers::sqrt2 * sound + wind) * time));
    };
    Physics physics = Physics::uniform_medium();
    physics.transport.conductive_length = 0;
    auto solver = closed_box<FvDouble>({cells, 7, cells}, width / cells, physics,
                                       with_local_steps<FvDouble>(local));
    solver.initialise([&](const Position& at) {
      const double speed = sound * wave(at, 0) / std::numbers::sqrt2;
      return GasState<>{1 + wave(at, 0), {speed, 0, wind + speed}, 60 + 100 * wave(at, 0)};
    });
    run_until(solver, 2);
    const double courant =
        2 / static_cast<double>(solver.state().steps) * (sound + wind) * cells / width;
    CHECK(courant == Approx(local ? 1.6 : 0.8).epsilon(0.03));
    return mean(solver, [&](const GasState<>& gas, const Position& at) {
      return std::abs(gas.density - 1 - wave(at, 2)) / amplitude;
    });
  };
  const double fine = error(64, true);
  CHECK(error(32, true) / fine > 3.4);
  CHECK(fine < 1.5 * error(64, false));
}

TEMPLATE_TEST_CASE("A supernova in slow gas is as it is with one step for all", "[local]", FdSingle,
                   FvSingle, GpuSingle) {
  const auto run = [](bool local) {
    auto solver =
        open_box<TestType>({16, 16, 100}, 8_pc, ListedSupernovae{{{0.3_Myr, {0, 0, 100_pc}}}},
                           Physics::uniform_medium(), with_local_steps<TestType>(local));
    solver.initialise(UniformGas{5e-25_g_cm3});
    run_until(solver, 0.5_Myr);
    CHECK(solver.state().retries == 0);
    return solver.diagnostics();
  };
  const Diagnostics local = run(true);
  const Diagnostics global = run(false);
  CHECK(local.kinetic_energy == Approx(global.kinetic_energy).epsilon(0.03));
  CHECK(local.thermal_energy == Approx(global.thermal_energy).epsilon(0.03));
}

TEMPLATE_TEST_CASE("A failure within the short steps undoes the whole step", "[local]", FdDouble,
                   FvDouble) {
  auto solver = closed_box<TestType>({7, 7, 80}, 1_pc, Physics::uniform_medium());
  check_that_a_failed_short_step_is_undone(solver);
}
