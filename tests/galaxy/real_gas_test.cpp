#include <cmath>
#include <cstdio>

#include "ismbox/analysis/remnant.hpp"
#include "ismbox/terms/metals.hpp"
#include "support/catch.hpp"
#include "support/models.hpp"
#include "support/spherical_remnant.hpp"

namespace ismbox::testing {
namespace {

using namespace literals;

constexpr double one_hydrogen_cm3 = 1.4 * 1.6735328e-24 * units::g_cm3;

const AtomicCooling& solar_gas() {
  static const AtomicCooling cooling;
  return cooling;
}

/// They share their tables.
AtomicCooling gas_with(double metallicity) {
  AtomicCooling cooling = solar_gas();
  cooling.reference = {metallicity * AtomicCooling::solar_metals};
  return cooling;
}

template <class M>
auto real_box(const AtomicCooling& cooling, Index cells, double spacing,
              const ListedSupernovae& supernovae = ListedSupernovae{{}}) {
  Physics physics = Physics::uniform_medium();
  if (M::conservative) physics.transport = Transport::none();
  return Solver{Grid<typename M::Real>{cells, spacing},
                typename M::Scheme{},
                cooling,
                supernovae,
                ShearingBox{PeriodicVertical{}},
                physics};
}

ThermalState thermal_state(const BoxModel& solver, Index cell) {
  const BoxGas gas = solver.gas();
  return gas.thermal_state(gas.read({cell, {1, 1, 1}}), cell);
}

/// Those of the radius and the momentum at 0.5 Myr, against the spherical solver.
std::array<double, 2> remnant_errors(const AtomicCooling& cooling, double density, double spacing) {
  const RemnantSample expected =
      spherical_remnant(cooling, {.density = density, .zones_per_e_fold = 100}, {0.05_Myr, 0.5_Myr})
          .back();
  const int cells = 2 * static_cast<int>(expected.radius / spacing + 7);
  auto solver = real_box<FvSingle>(cooling, {cells, cells, cells}, spacing,
                                   ListedSupernovae{{{0, {0, 0, 0}}}});
  solver.add(metals_tracer(cooling, cooling.reference[0]));  // The reference has no ejecta.
  solver.initialise(UniformGas{density});
  run_until(solver, 0.5_Myr);
  const analysis::Remnant found = analysis::measure_remnant(solver, solver.domain());
  const std::array errors{found.radius / expected.radius - 1,
                          found.momentum / expected.momentum - 1};
  std::printf("Z = %g, %.1e g/cm³, %g pc: radius %+.1f%%, momentum %+.1f%%\n",
              cooling.reference[0] / AtomicCooling::solar_metals, density / units::g_cm3, spacing,
              100 * errors[0], 100 * errors[1]);
  return errors;
}

}  // namespace

// The equilibria are those of TIGRESS-NCR's solver at n_H = 10 cm⁻³.
TEMPLATE_TEST_CASE("Each cell of real gas cools by its own metals", "", FvSingle, FdDouble) {
  // The cells are too wide for sound to cross.
  auto solver = real_box<TestType>(solar_gas(), {8, 8, 16}, 1e6_pc);
  solver.add(Tracer{"dye"}).add(Tracer{"metals", {.initial = [](const Position& at) {
                                         return (at.z() < 0 ? 0.1 : 1) * 0.0142;
                                       }}});
  solver.initialise(UniformGas{10 * one_hydrogen_cm3, 5000_K});
  CHECK(thermal_state(solver, {1, 1, 12}).temperature == Approx(5000).epsilon(1e-5));
  Simulation{solver}.every(1_Myr, [](const auto& /*model*/) {}).until(100_Myr);
  for (const auto& [k, temperature, electrons] : {std::tuple{4, 723, 3.3e-3}, {12, 267, 1.3e-3}}) {
    const ThermalState found = thermal_state(solver, {1, 1, k});
    CHECK(found.temperature == Approx(temperature).epsilon(0.05));
    CHECK(found.electron_fraction == Approx(electrons).epsilon(0.08));
    CHECK(solver.cell({1, 1, k}).pressure / units::erg_cm3 / 1.380649e-16 ==
          Approx(11 * found.temperature).epsilon(0.005));
  }
  // By the fixed μ of the solver's IdealGas, both halves would be under 500 K.
  CHECK(solver.diagnostics().phase_fractions[0] == Approx(0.5));
  CHECK(energy_residual(solver) < (TestType::conservative ? 1e-5 : 1e-3));
}

TEST_CASE("A remnant in real gas matches the spherical solver") {
  const double metallicity = GENERATE(1.0, 0.1);
  const AtomicCooling cooling = gas_with(metallicity);
  // The densities and the bounds are those of the tests with WswCooling.
  SECTION("Resolved") {
    const auto [radius, momentum] = remnant_errors(cooling, 1e-24_g_cm3, 4_pc);
    CHECK(std::abs(radius) < 0.05);
    CHECK(std::abs(momentum) < 0.15);
  }
  SECTION("On coarse cells") {
    for (const double spacing : {4_pc, 8_pc, 16_pc})
      CHECK(std::abs(remnant_errors(cooling, one_hydrogen_cm3, spacing)[1]) < 0.25);
  }
}

TEST_CASE("A supernova enriches the gas, and its momentum follows the metals around it") {
  const auto momentum = [](double metallicity, double of_policy) {
    const Blast blast{.ejecta_mass = 10 * units::Msun};
    auto solver = real_box<FvSingle>(gas_with(of_policy), {12, 12, 12}, 32_pc,
                                     ListedSupernovae{{{0, {0, 0, 0}}}, blast});
    solver.add(metals_tracer(gas_with(metallicity)));
    solver.initialise(UniformGas{one_hydrogen_cm3, 100_K});
    solver.step(1e-6_Myr);
    const double metals = solver.gas().total(
        [&](const LocalGas& gas) { return gas.density * (gas.tracers[0] - metallicity * 0.0142); });
    CHECK(metals / units::Msun == Approx(10 * (0.2 - metallicity * 0.0142)).epsilon(0.01));
    return analysis::measure_remnant(solver, solver.domain()).momentum;
  };
  CHECK(momentum(0.1, 1) == Approx(momentum(0.1, 0.1)).epsilon(1e-3));
  // Thornton et al. (1998) find Z^(−0.14).
  CHECK(momentum(0.1, 1) / momentum(1, 1) == Approx(std::pow(10, 0.14)).epsilon(0.1));
}

}  // namespace ismbox::testing
