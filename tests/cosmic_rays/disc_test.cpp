#include <cmath>
#include <cstdio>

#include "cosmic_rays/models.hpp"
#include "support/catch.hpp"

namespace ismbox::testing {
namespace {

using namespace literals;

/// A sheared disc in a tangled field, after a Myr of supernovae.
template <class M>
auto stirred_disc(const CosmicRayOptions& rays, bool local_steps, int threads = 1) {
  const int usual = thread_count();
  set_thread_count(threads);
  const ListedSupernovae supernovae{{{0, {120, 20, 0}},
                                     {0.2_Myr, {-30, -110, 60}},
                                     {0.5_Myr, {0, 0, -150}},
                                     {0.7_Myr, {60, 70, 10}}}};
  auto solver = open_box<M>({16, 15, 48}, 16_pc, supernovae, {}, {{.local_steps = local_steps}});
  solver.add(cosmic_ray_terms(rays));
  solver.initialise(StratifiedDisc{});
  solver.set_field({{0.3_uG, 1_uG, 0.3_uG}, [](const Position& at) {
                      return std::array{30_uG * std::sin(two_pi * at.y() / 240_pc), 0.0, 0.0};
                    }});
  solver.start_run({});
  run_until(solver, 1_Myr);
  set_thread_count(usual);
  return solver;
}

}  // namespace

TEMPLATE_TEST_CASE("Collisions take the energy of cosmic rays", "", RaysDouble, RaysSingle) {
  auto solver = closed_box<TestType>({4, 4, 4}, 100_pc);
  solver.add(cosmic_ray_terms());
  solver.initialise(UniformGas{10 * 1.4 * 1.6735328e-24_g_cm3, 100_K});
  set_rays(solver, [](const Position& /*at*/) { return 200.0; });
  const Diagnostics before = solver.diagnostics();
  run_until(solver, 5_Myr);
  const double left = std::exp(-7.51e-16 * 10 * 5 * 3.15576e13);
  CHECK(ray_energy(solver, {1, 2, 3}) == Approx(200 * left).epsilon(1e-4));
  CHECK(solver.account("cosmic_ray_losses").energy ==
        Approx(before.fluid_energy * (left - 1)).epsilon(1e-4));
  CHECK(solver.diagnostics().thermal_energy == Approx(before.thermal_energy).epsilon(1e-3));
}

TEST_CASE("Cosmic rays take their fraction of a supernova's energy from the gas") {
  auto solver = open_box<RaysDouble>({20, 20, 20}, 4_pc, ListedSupernovae{{{0, {38, -38, 3}}}},
                                     Physics::uniform_medium());
  solver.add(cosmic_ray_terms({.fraction = 0.25}));
  solver.initialise(UniformGas{1e-25_g_cm3});
  solver.step(1e-9_Myr);
  const Diagnostics after = solver.diagnostics();
  CHECK(after.fluid_energy == Approx(0.25e51_erg).epsilon(1e-4));
  CHECK(after.energy() - solver.state().ledger.initial_energy == Approx(1e51_erg).epsilon(1e-4));
  CHECK(solver.state().ledger.supernova_energy == Approx(1e51_erg).epsilon(1e-10));
}

TEST_CASE("In a disc, super-steps and local steps give the explicit method's cosmic rays") {
  const auto fast = stirred_disc<MhdRaysDouble>({}, true);
  const auto slow = stirred_disc<MhdRaysDouble>({.max_stages = 1}, false);
  double difference = 0;
  double total = 0;
  slow.for_each_cell([&](Index cell) {
    difference += std::abs(ray_energy(fast, cell) - ray_energy(slow, cell));
    total += ray_energy(slow, cell);
  });
  const auto ratio = [&](const char* account) {
    return fast.account(account).energy / slow.account(account).energy;
  };
  std::printf("Against explicit steps: %.4f in L1; escape %.4f, losses %.4f, kinetic %.4f\n",
              difference / total, ratio("cosmic_ray_escape"), ratio("cosmic_ray_losses"),
              fast.diagnostics().kinetic_energy / slow.diagnostics().kinetic_energy);
  CHECK(difference < 0.03 * total);
  CHECK(ratio("cosmic_ray_escape") == Approx(1).epsilon(0.05));  // A far tail, of 0.6% of them.
  CHECK(fast.diagnostics().kinetic_energy ==
        Approx(slow.diagnostics().kinetic_energy).epsilon(0.01));
  CHECK(energy_residual(fast) < 1e-11);
  CHECK(least_ray_energy(fast) >= 0);
  CHECK(fast.state().retries == 0);
  CHECK((stored_values(stirred_disc<MhdRaysDouble>({}, true, 3)) == stored_values(fast)));
}

TEST_CASE("Cosmic rays need their equations, and sound options") {
  auto plain = closed_box<FvDouble>({4, 4, 4}, 1);
  CHECK_THROWS_WITH(plain.add(cosmic_ray_terms()).initialise(UniformGas{1, 1e4}),
                    ContainsSubstring("WithCosmicRays"));
  CHECK_THROWS_AS(cosmic_ray_terms({.fraction = 1}), ParameterError);
  CHECK_THROWS_AS(cosmic_ray_terms({.diffusivity = -1}), ParameterError);
  CHECK_THROWS_AS(cosmic_ray_terms({.max_stages = 0}), ParameterError);
}

}  // namespace ismbox::testing
