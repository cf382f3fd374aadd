#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "support/catch.hpp"
#include "support/models.hpp"
#include "support/random_gas.hpp"

using namespace ismbox;
using namespace ismbox::literals;
using namespace ismbox::testing;

namespace {

struct HardCase {
  const char* name;
  UniformGas gas;
  std::vector<ListedSupernova> supernovae;
  double end;
};

template <class M, class Model>
void check_health(const Model& solver) {
  CHECK(largest(solver, [](const GasState<>& gas, const Position& /*at*/) {
          return is_physical(gas) ? 0.0 : 1.0;
        }) == 0);
  const Ledger& ledger = solver.state().ledger;
  const Diagnostics now = solver.diagnostics();
  CHECK(std::abs(ledger.mass_residual(now.mass)) <
        (M::single ? 1e-4 : 1e-12) * (ledger.initial_mass + ledger.supernova_mass));
  CHECK(std::abs(ledger.energy_residual(now.energy())) <
        (M::conservative ? 1e-4 : 0.035) *
            (ledger.initial_energy + ledger.supernova_energy + ledger.heating));
}

}  // namespace

TEMPLATE_TEST_CASE("Runs survive what has broken other codes", "[hard]", FdDouble, FdSingle,
                   FvDouble, FvSingle) {
  const ListedSupernova centre{0, {0, 0, 0}};
  const HardCase hard = GENERATE_COPY(
      HardCase{"near vacuum", {1e-31_g_cm3, 1e4}, {centre}, 3e3_yr},
      HardCase{"cold dense gas", {1e-22_g_cm3, 30}, {centre}, 5e4_yr},
      HardCase{"gas at 1000 km/s", {1e-25_g_cm3, 1e4, {600, 800, 0}}, {centre}, 3e4_yr},
      HardCase{"a sheared corner", {1e-24_g_cm3}, {{0, {40, -40, 0}}}, 5e4_yr},
      HardCase{"against the open top", {1e-24_g_cm3}, {{0, {0, 0, 40}}}, 5e4_yr},
      HardCase{"two on one spot", {1e-24_g_cm3}, {centre, centre, {5e3_yr, {0, 0, 0}}}, 2e4_yr},
      HardCase{"a cooling time near the step", {1e-25_g_cm3, 2e5}, {}, 0.5_Myr},
      HardCase{"a cooling time far below the step", {1e-20_g_cm3, 2e5}, {}, 2e3_yr},
      HardCase{"a boundary at near-zero density", {1e-32_g_cm3, 1e6}, {}, 1_Myr},
      HardCase{"inflow with shear", {1e-25_g_cm3, 1e4, {5, 0, -100}}, {}, 2_Myr},
      HardCase{"an inflow that leaves a vacuum", {1e-25_g_cm3, 1e4, {5, 0, -300}}, {}, 1_Myr});
  CAPTURE(hard.name);
  auto solver = open_box<TestType>({20, 20, 20}, 4_pc, ListedSupernovae{hard.supernovae},
                                   {.rotation = {1, -1}});
  solver.initialise(hard.gas, {.shear_offset = 30.7_pc});
  while (solver.time() < hard.end && solver.state().steps < 5000) solver.step(hard.end);
  CHECK(solver.time() == hard.end);
  CHECK(solver.state().supernovae == std::ssize(hard.supernovae));
  check_health<TestType>(solver);
}

TEMPLATE_TEST_CASE("No hole opens in the gas that follows a dense cloud", "[hard]", FdDouble,
                   FdSingle, FvSingle) {
  const int axis = GENERATE(0, 1, 2);
  const double speed = GENERATE(-50_km_s, 50_km_s);
  CAPTURE(axis, speed);
  constexpr double thin = 1e-27_g_cm3;
  auto solver = closed_box<TestType>({16, 16, 16}, 8_pc);
  solver.initialise(
      [&](const Position& at) {
        GasState<> gas{std::abs(at[axis]) < 32_pc ? 1e5 * thin : thin, {}, 10};
        gas.velocity[axis] = speed;
        return gas;
      },
      {.shear_offset = 30.7_pc});
  // The flow only carries the cloud along, here through the edge, so no gas should grow thinner.
  double depth = 0;
  while (solver.time() < 1.5_Myr) {
    solver.step(1.5_Myr);
    depth = std::max(depth, largest(solver, [](const GasState<>& gas, const Position& /*at*/) {
                       return thin / gas.density;
                     }));
  }
  // Where the flux's bounds balance, u(ρ₀/4 − ρ) = 2uρ, a cell has a twelfth of its neighbour's ρ.
  CHECK(depth < 12);
  CHECK(mass_residual(solver) < (TestType::single ? 1e-5 : 1e-13));
}

TEMPLATE_TEST_CASE("Random states stay physical", "[hard]", FdDouble, FdSingle, FvDouble,
                   FvSingle) {
  const std::uint64_t seed = GENERATE(range(1U, 13U));
  CAPTURE(seed);
  RandomStream random{seed, 1};
  const auto log_uniform = [&](double low, double high) {
    return low * std::pow(high / low, random.uniform());
  };
  const RandomGas gas{seed, log_uniform(1e-4, 10), log_uniform(1e3, 1e7), log_uniform(0.5, 5),
                      log_uniform(1, 1000)};
  const auto side = [&] { return static_cast<int>(log_uniform(7, 20)); };
  auto solver = open_box<TestType>({side(), side(), side()}, log_uniform(1, 32));
  solver.initialise(gas, {.shear_offset = random.symmetric(1000)});
  take_steps(solver, 40);
  check_health<TestType>(solver);
}

TEMPLATE_TEST_CASE("A run goes on when every site is rejected", "[hard]", FdSingle, FvSingle) {
  auto solver = open_box<TestType>(
      {8, 8, 8}, 32_pc, RandomSupernovae{{.site_rules = {.max_density = 1, .max_attempts = 20}}},
      Physics::uniform_medium());
  solver.initialise(UniformGas{1e-22_g_cm3});
  run_until(solver, 3_Myr);
  CHECK(solver.state().skipped_supernovae > 0);
  CHECK(solver.state().supernovae == 0);
  CHECK(solver.state().ledger.supernova_energy == 0);
}
