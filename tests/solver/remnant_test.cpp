#include "ismbox/analysis/remnant.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/theory/sedov_taylor.hpp"
#include "support/catch.hpp"
#include "support/models.hpp"
#include "support/spherical_remnant.hpp"

using namespace ismbox;
using namespace ismbox::literals;
using namespace ismbox::testing;

namespace {

/// One supernova at 4 pc with default settings, in a cube with room for a shell of `radius`.
template <class M, class Cooling>
auto remnant_in(const UniformGas& gas, double radius, const typename M::Scheme& scheme = {}) {
  const int cells = 2 * static_cast<int>(radius / 4_pc + 7);
  Solver solver{Grid<typename M::Real>{{cells, cells, cells}, 4_pc},
                scheme,
                Cooling{},
                ListedSupernovae{{{0, {0, 0, 0}}}},
                ShearingBox{OpenVertical{1e30}},
                Physics::uniform_medium()};
  solver.initialise(gas);
  return solver;
}

template <class M, class Cooling>
void check_against_spherical_solver(double density) {
  const auto expected =
      spherical_remnant(Cooling{}, {.density = density}, {0.5_Myr, 0.75_Myr, 1_Myr});
  auto solver = remnant_in<M, Cooling>({density}, expected.back().radius);
  for (const RemnantSample& sample : expected) {
    run_until(solver, sample.time);
    const analysis::Remnant found = analysis::measure_remnant(solver, solver.domain());
    const double radius_error = found.radius / sample.radius - 1;
    const double momentum_error = found.momentum / sample.momentum - 1;
    std::printf("%s %s %.0e g/cm³ %.2f Myr: radius %.1f pc, %+.1f%%; momentum %+.1f%%\n",
                std::string{M::Scheme::name}.c_str(),
                std::same_as<Cooling, WswCooling> ? "wsw" : "rbn", density / units::g_cm3,
                sample.time / 1_Myr, found.radius, 100 * radius_error, 100 * momentum_error);
    CHECK(std::abs(radius_error) < (density > 1.01e-25_g_cm3 ? 0.1 : 0.05));
    CHECK(std::abs(momentum_error) < 0.15);
  }
}

}  // namespace

TEMPLATE_TEST_CASE("An adiabatic remnant follows Sedov and Taylor", "[remnant]", FdSingle,
                   FvSingle) {
  const SedovTaylor sedov{{1e-24_g_cm3}};
  auto solver = remnant_in<TestType, NoCooling>({1e-24_g_cm3, 1e4_K}, 76_pc);
  for (const double radius : {60_pc, 68_pc, 76_pc}) {
    run_until(solver, sedov.time_at_radius(radius));
    CHECK(analysis::measure_remnant(solver, solver.domain()).radius ==
          Approx(radius).epsilon(0.03));
    CHECK(energy_residual(solver) < (TestType::conservative ? 1e-5 : 0.05));
  }
}

TEMPLATE_TEST_CASE("A radiative remnant matches the spherical solver", "[remnant]", FdSingle,
                   FvSingle) {
  check_against_spherical_solver<TestType, WswCooling>(1e-24_g_cm3);
  check_against_spherical_solver<TestType, RbnCooling>(5e-25_g_cm3);
  if (TestType::conservative) check_against_spherical_solver<TestType, WswCooling>(1e-25_g_cm3);
}

TEST_CASE("Long steps give the remnant of the paper's strict steps") {
  const auto remnant = [](bool strict) {
    auto solver =
        remnant_in<FdSingle, WswCooling>({1e-24_g_cm3}, 56_pc, {{.strict_steps = strict}});
    run_until(solver, 0.5_Myr);
    return std::pair{analysis::measure_remnant(solver, solver.domain()), solver.state().steps};
  };
  const auto [strict, strict_steps] = remnant(true);
  const auto [relaxed, steps] = remnant(false);
  CHECK(steps < strict_steps);
  CHECK(relaxed.radius == Approx(strict.radius).epsilon(0.01));
  CHECK(relaxed.momentum == Approx(strict.momentum).epsilon(0.02));
}

TEST_CASE("The authors' numerics give the remnant of their code") {
  Solver solver{Grid<float>{{60, 60, 60}, 4_pc},
                FiniteDifference<6>{FiniteDifferenceOptions{}.as_authors_2012()},
                WswCooling{},
                ListedSupernovae{{{0, {0, 0, 0}}}, {.injection = Injection::paper}},
                ShearingBox{OpenVertical{1e30}},
                Physics::uniform_medium()};
  solver.initialise(UniformGas{1e-24_g_cm3});
  run_until(solver, 2_Myr);
  // From the Pencil Code of April 2012.
  const analysis::Remnant found = analysis::measure_remnant(solver, solver.domain());
  CHECK(std::abs(found.radius / 97.5_pc - 1) < 0.03);
  CHECK(std::abs(found.thermal_energy / 0.075e51_erg - 1) < 0.15);
  CHECK(std::abs(found.kinetic_energy / 0.025e51_erg - 1) < 0.15);
  CHECK(solver.account("omitted_terms").energy < -0.3e51_erg);
  CHECK(energy_residual(solver) < 0.02);
}

// Takes a quarter of an hour, so it runs only when asked for.
TEMPLATE_TEST_CASE("Remnants match the spherical solver at every density", "[.][validation]",
                   FdSingle, FvSingle) {
  const double density = GENERATE(1e-24_g_cm3, 3e-25_g_cm3, 1e-25_g_cm3, 3e-26_g_cm3, 1e-26_g_cm3);
  check_against_spherical_solver<TestType, WswCooling>(density);
  check_against_spherical_solver<TestType, RbnCooling>(density);
}

namespace {

/// One supernova in a small periodic cube, with steps that end every 0.01 Myr as the program's do.
template <class M, class Cooling>
auto coarse_remnant(double density, double spacing, double radius, double end) {
  const int cells = std::max(2 * static_cast<int>(radius / spacing + 5), 12);
  Solver solver{Grid<typename M::Real>{{cells, cells, cells}, spacing},
                typename M::Scheme{},
                Cooling{},
                ListedSupernovae{{{0, {0, 0, 0}}}},
                ShearingBox{OpenVertical{1e30}},
                Physics::uniform_medium()};
  solver.initialise(UniformGas{density});
  Simulation{solver}.every(0.01_Myr, [](const auto& /*model*/) {}).until(end);
  return solver;
}

template <class Cooling>
void check_coarse_momentum(double density, double finest) {
  const double first = 0.02_Myr / std::sqrt(density / 1e-24_g_cm3);
  const RemnantSample expected =
      spherical_remnant(Cooling{}, {.density = density, .zones_per_e_fold = 50}, {first, 0.5_Myr})
          .back();
  for (double spacing = 32_pc; spacing >= finest; spacing /= 2) {
    const auto error = [&](const auto& solver) {
      CHECK(solver.state().ledger.supernova_energy == Approx(1e51_erg).epsilon(1e-5));
      return analysis::measure_remnant(solver, solver.domain()).momentum / expected.momentum - 1;
    };
    const auto volumes =
        coarse_remnant<FvSingle, Cooling>(density, spacing, expected.radius, 0.5_Myr);
    const double fv = error(volumes);
    const double fd =
        error(coarse_remnant<FdSingle, Cooling>(density, spacing, expected.radius, 0.5_Myr));
    std::printf("%s %.1e g/cm³ at %2.0f pc: momentum %+.0f%% with fv, %+.0f%% with fd\n",
                std::same_as<Cooling, WswCooling> ? "wsw" : "rbn", density / units::g_cm3, spacing,
                100 * fv, 100 * fd);
    CHECK(energy_residual(volumes) < 1e-4);
    CHECK(std::abs(fv) < 0.25);
    CHECK(fd < 0.25);
  }
}

}  // namespace

TEST_CASE("Coarse cells give a remnant the right momentum") {
  for (const double density : {2.3e-24_g_cm3, 2.3e-23_g_cm3, 2.3e-22_g_cm3}) {
    check_coarse_momentum<WswCooling>(density, density > 10 ? 4_pc : 8_pc);
    check_coarse_momentum<RbnCooling>(density, density > 10 ? 4_pc : 8_pc);
  }
}

TEST_CASE("Any cells give a remnant the right momentum, at any density", "[.][momentum]") {
  for (int n = 0; n <= 14; ++n) {
    const double density = 1e-25_g_cm3 * std::pow(3000, n / 14.0);
    check_coarse_momentum<WswCooling>(density, density > 2 ? 2_pc : 4_pc);
    check_coarse_momentum<RbnCooling>(density, density > 2 ? 2_pc : 4_pc);
  }
}

TEST_CASE("Finite volumes favour no axis") {
  const double density = GENERATE(5e-25_g_cm3, 1e-24_g_cm3, 1.5e-24_g_cm3);
  const auto solver = coarse_remnant<FvSingle, WswCooling>(density, 8_pc, 80_pc, 1_Myr);
  const double all = mean(
      solver, [](const GasState<>& gas, const Position& /*at*/) { return kinetic_energy(gas); });
  for (int axis = 0; axis < 3; ++axis) {
    CHECK(mean(solver, [&](const GasState<>& gas, const Position& /*at*/) {
            return 1.5 * gas.density * gas.velocity[axis] * gas.velocity[axis];
          }) == Approx(all).epsilon(0.03));
  }
}

TEST_CASE("The finite-volume shell is round within a cell") {
  const double density = GENERATE(1e-24_g_cm3, 1e-25_g_cm3);
  auto solver = remnant_in<FvSingle, WswCooling>({density}, density > 0.5 ? 70_pc : 125_pc);
  run_until(solver, 1_Myr);
  // The mean distance of the swept-up gas, in narrow cones.
  std::vector<double> radii;
  for (const Position& direction :
       {Position{1, 0, 0}, Position{0, 1, 0}, Position{0, 0, 1}, Position{1, 1, 0},
        Position{0, 1, 1}, Position{1, 0, 1}, Position{1, 1, 1}, Position{3, -2, 1}}) {
    const auto moment = [&](int power) {
      return mean(solver, [&](const GasState<>& gas, const Position& at) {
        const bool in_cone = at.normalized().dot(direction.normalized()) > std::cos(0.12);
        return in_cone ? std::max(gas.density - density, 0.0) * std::pow(at.norm(), power) : 0;
      });
    };
    radii.push_back(moment(1) / moment(0));
  }
  CHECK(std::ranges::max(radii) - std::ranges::min(radii) < 4_pc);
}
