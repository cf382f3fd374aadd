#include <array>
#include <cmath>
#include <numbers>

#include "mhd/fd_models.hpp"
#include "mhd/waves.hpp"
#include "support/catch.hpp"

// The vector potential at the top and bottom.

namespace ismbox::testing {

TEST_CASE("In fd, a horizontal field diffuses out through vertical-field ends", "[mhd][fd]") {
  constexpr double eta = 0.05;
  const VerticalKind kind = GENERATE(VerticalKind::open, VerticalKind::reflecting);
  auto solver = plasma_between({kind, {.density_scale = 1e30}}, {7, 7, 32}, 1.0 / 32,
                               {.resistivity = eta, .boundary = FieldBoundary::vertical});
  solver.initialise([](const Position& /*at*/) { return GasState<>{1e12, {}, 1e3}; },
                    MagneticField{{1, -2, 0}});
  run_until(solver, 1);
  double most = 0;
  for_each_plasma(solver, [&](const auto& /*gas*/, const Vector& b, const Position& at) {
    double share = 0;
    for (int n = 1; n < 20; n += 2) {
      const double k = n * std::numbers::pi;
      share += 4 / k * std::sin(k * (at.z() + 0.5)) * std::exp(-eta * k * k);
    }
    most = std::max(most, (b - share * Vector{1, -2, 0}).norm());
  });
  CHECK(most < 1e-3);
  CHECK(solver.account("poynting_flux").energy == 0);
}

TEST_CASE("In fd, a wind carries its field out through outflow ends", "[mhd][fd]") {
  const double wind = GENERATE(3.0, -3.0);
  auto solver = plasma_between({.open = {.density_scale = 1e30}}, {7, 7, 48}, 1.0 / 48, {},
                               Physics::uniform_medium());
  solver.initialise([&](const Position& /*at*/) { return GasState<>{1, {0, 0, wind}, 10}; },
                    field_of(Vector::Zero(), [](const Position& at) -> Vector {
                      return 1e-4 * std::erf(at.z() / 0.12) * Vector{1, 2, 0};
                    }));
  const double energy = solver.diagnostics().magnetic_energy;
  run_until(solver, 0.4);
  CHECK(solver.diagnostics().magnetic_energy < 1e-5 * energy);
  // Half of it pushes the gas along.
  CHECK(solver.account("poynting_flux").energy == Approx(-2 * energy).epsilon(0.02));
}

TEST_CASE("In fd, an Alfvén wave leaves through outflow ends, and turns at vertical-field ones",
          "[mhd][fd]") {
  const FieldBoundary boundary = GENERATE(FieldBoundary::vertical, FieldBoundary::outflow);
  auto solver = plasma_between({.open = {.density_scale = 1e30}}, {7, 7, 48}, 1.0 / 48,
                               {.boundary = boundary});
  const double error = returned_pulse_error(solver, boundary == FieldBoundary::vertical ? -1 : 0);
  CHECK(error < (boundary == FieldBoundary::vertical ? 1e-7 : 3e-6));
}

TEST_CASE("In fd, a fast wave leaves through outflow ends where the field rules", "[mhd][fd]") {
  const double direction = GENERATE(1.0, -1.0);
  auto solver = plasma_between({.open = {.density_scale = 1e30}}, {7, 7, 48}, 1.0 / 48, {});
  const auto pulse = [](const Position& at) {
    return 1e-4 * std::exp(-simd::square(at.z() / 0.12));
  };
  solver.initialise(
      [&](const Position& at) {
        return GasState<>{1 + pulse(at), {0, 0, direction * pulse(at)}, 1e-3};
      },
      field_of(Vector::UnitY(), [](const Position& at) -> Vector {
        return 0.06e-4 / std::numbers::inv_sqrtpi * std::erf(at.z() / 0.12) * Vector::UnitX();
      }));
  const double energy = solver.diagnostics().kinetic_energy;
  run_until(solver, 1);
  CHECK(solver.diagnostics().kinetic_energy < 0.01 * energy);
}

TEST_CASE("fd's Poynting flux is the scheme's own, however rough the field", "[mhd][fd]") {
  const FieldBoundary boundary = GENERATE(FieldBoundary::vertical, FieldBoundary::outflow);
  auto solver = plasma_between({VerticalKind::reflecting}, {7, 9, 8}, 1,
                               {.resistivity = 1, .boundary = boundary});
  solver.initialise([](const Position& /*at*/) { return GasState<>{1e12, {}, 10}; },
                    rough_field({1, 2, 3}, 1));
  const double before = solver.diagnostics().magnetic_energy;
  for (int step = 1; step <= 20; ++step) solver.step(step * 1e-3);
  const double lost = before - solver.diagnostics().magnetic_energy;
  if (boundary == FieldBoundary::outflow)
    REQUIRE(std::abs(solver.account("poynting_flux").energy) > 0.005 * lost);
  CHECK(std::abs(solver.state().ledger.energy_residual(solver.diagnostics().energy())) <
        1e-7 * lost);
}

TEST_CASE("fd's gauges count the Poynting flux, near an end too", "[mhd][fd]") {
  const VerticalKind kind = GENERATE(VerticalKind::reflecting, VerticalKind::periodic);
  const FieldBoundary boundary = GENERATE(FieldBoundary::vertical, FieldBoundary::outflow);
  auto solver = plasma_between({kind}, {7, 9, 8}, 1, {.resistivity = 1, .boundary = boundary});
  solver.add(FluxGauge{-4}).add(FluxGauge{-3}).add(FluxGauge{1});
  solver.initialise([](const Position& /*at*/) { return GasState<>{1e12, {}, 10}; },
                    rough_field({1, 2, 3}, 1));
  const auto energy_below = [&](double height) {
    return solver.box().volume() *
           plasma_mean(solver, [&](const GasState<>& gas, const Vector& b, const Position& at) {
             return at.z() < height ? 1.5 * gas.pressure + b.squaredNorm() / 2 : 0;
           });
  };
  const std::array before{energy_below(-3), energy_below(1)};
  for (int step = 1; step <= 20; ++step) solver.step(step * 1e-3);
  const auto through = [&](int gauge) { return solver.accounts()[gauge].energy; };
  CHECK(energy_below(-3) - before[0] == Approx(through(0) - through(1)).epsilon(1e-5));
  CHECK(energy_below(1) - before[1] == Approx(through(0) - through(2)).epsilon(1e-5));
}

}  // namespace ismbox::testing
