#include <cmath>
#include <vector>

#include "ismbox/solver/conformance.hpp"
#include "support/catch.hpp"
#include "support/gpu.hpp"
#include "support/models.hpp"
#include "support/random_gas.hpp"

using namespace ismbox;
using namespace ismbox::literals;
using namespace ismbox::testing;

TEMPLATE_TEST_CASE("A hydrostatic atmosphere stays at rest", "[balance]", FdDouble, FvDouble,
                   GpuDouble) {
  constexpr double theta = 900;  // p/ρ: three scale heights each way.
  const Physics physics;
  auto solver = closed_box<TestType>({7, 7, 70}, 32_pc, physics);
  const auto potential = [&](double z) { return physics.gravity.potential(z) / theta; };
  const auto speed = [](const GasState<>& gas, const Position& /*at*/) {
    return std::sqrt(speed_squared(gas));
  };

  solver.initialise([&](const Position& at) {
    const double density = std::exp(-potential(at.z()));
    return GasState<>{density, {}, theta * density};
  });
  run_until(solver, 100_Myr);
  CHECK(largest(solver, speed) < (TestType::conservative ? 0.01_km_s : 1e-10_km_s));

  if (TestType::conservative) {  // Its exact balance is that of the trapezoidal rule.
    solver.initialise([&](const Position& at) {
      double density = 1;
      for (int k = 0; solver.box().z(k) < at.z(); ++k) {
        const double half_rise =
            (potential(solver.box().z(k + 1)) - potential(solver.box().z(k))) / 2;
        density *= (1 - half_rise) / (1 + half_rise);
      }
      return GasState<>{density, {}, theta * density};
    });
    run_until(solver, 100_Myr);
    CHECK(largest(solver, speed) < 1e-10_km_s);
  }
}

TEMPLATE_TEST_CASE("A closed box keeps its mass to rounding, with shear too", "[balance]", FdDouble,
                   FvDouble, GpuDouble) {
  const double shear = GENERATE(0.0, -3.0);
  Physics physics;
  physics.rotation = {3, shear};
  auto solver = closed_box<TestType>({12, 13, 10}, 4_pc, physics);
  solver.initialise(RandomGas{.e_folds = 3, .speed = 30});
  const double mass = solver.diagnostics().mass;
  run_until(solver, 0.15_Myr);  // The edge slides five cells.
  CHECK(std::abs(solver.diagnostics().mass / mass - 1) < 1e-14);
  if (TestType::conservative) CHECK(energy_residual(solver) < 1e-13);
}

TEMPLATE_TEST_CASE("A periodic box is a shearing box without shear", "[balance]", FdDouble,
                   FvDouble, GpuDouble) {
  auto sliding = closed_box<TestType>({9, 10, 8}, 4_pc, Physics::uniform_medium());
  Solver periodic{Grid<double>{{9, 10, 8}, 4_pc},
                  typename TestType::Scheme{},
                  NoCooling{},
                  NoSupernovae{},
                  PeriodicBox{},
                  Physics::uniform_medium()};
  sliding.initialise(RandomGas{});
  periodic.initialise(RandomGas{});
  run_until(sliding, 0.5_Myr);
  run_until(periodic, 0.5_Myr);
  periodic.for_each_cell([&](Index index) {
    REQUIRE(periodic.cell(index).pressure == Approx(sliding.cell(index).pressure).epsilon(1e-11));
  });
}

TEST_CASE("Cold gas keeps its temperature at high Mach numbers in single precision") {
  const double mach = GENERATE(25.0, 1000.0);
  const IdealGas law;
  const double speed = mach * law.sound_speed(50_K) / std::numbers::sqrt3;
  auto solver = closed_box<FvSingle>({16, 16, 16}, 1_pc);
  solver.initialise([&](const Position& at) {  // A lump in pressure balance.
    return GasState<>{
        1 + std::exp(-at.squaredNorm() / 20), {speed, speed, speed}, law.pressure(1, 50_K)};
  });
  take_steps(solver, 200);
  CHECK(largest(solver, [&](const GasState<>& gas, const Position& /*at*/) {
          return gas.pressure / law.pressure(1, 50_K) - 1;
        }) < 1e-3);
}

namespace {

struct CentralSlope {
  template <class V>
  static V slope(const V& behind, const V& ahead) {
    return simd::constant<V>(0.5) * (behind + ahead);
  }
};

}  // namespace

TEST_CASE("Schemes conform, and a faulty reconstruction is found out") {
  const Grid<double> grid{{12, 12, 12}, 1};
  CHECK(conformance::check_scheme(grid, FiniteDifference<2>{}).empty());
  CHECK(conformance::check_scheme(grid, FiniteDifference<4>{}).empty());
  CHECK(conformance::check_scheme(grid, FiniteDifference<6>{}).empty());
  CHECK(conformance::check_scheme(grid, FiniteDifference<8>{}).empty());
  CHECK(conformance::check_scheme(grid, FiniteVolume<>{}).empty());
  CHECK(conformance::check_scheme(grid, FiniteVolume<Minmod>{}).empty());
  CHECK(conformance::check_scheme(Grid<float>{{12, 12, 12}, 1}, FiniteVolume<>{}).empty());
  CHECK(conformance::check_reconstruction(Minmod{}).empty());
  CHECK(conformance::check_reconstruction(MonotonisedCentral{}).empty());
  CHECK(conformance::check_reconstruction(CentralSlope{}) ==
        conformance::Faults{"a face must lie between its two cells"});
}
