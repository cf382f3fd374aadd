#include <cmath>
#include <numbers>

#include "ismbox/gravity/self_gravity.hpp"
#include "ismbox/stars/star_formation.hpp"
#include "support/catch.hpp"
#include "support/models.hpp"

namespace ismbox::testing {
namespace {

template <class Model>
double potential_energy(const Model& solver) {
  const auto columns = solver.additions().columns(solver.gas());
  return std::ranges::find(columns, "potential_energy_erg", &NamedValue::name)->value * units::erg;
}

}  // namespace

TEST_CASE("The potential energy of a wave is that of its closed form") {
  auto solver = closed_box<FvDouble>({32, 4, 4}, 2);
  solver.add(SelfGravity{});
  const double k = 2 * std::numbers::pi / 64;
  solver.initialise(
      [&](const Position& at) { return GasState<>{5 + 3 * std::cos(k * at.x()), {}, 1}; });
  // On cells of 2 pc, the Laplacian takes sin k for k.
  const double expected =
      -std::numbers::pi * units::gravitational_constant * 9 / simd::square(std::sin(k));
  CHECK(potential_energy(solver) == Approx(expected * solver.box().volume()).epsilon(1e-12));
}

TEMPLATE_TEST_CASE("A cloud that falls in and bounces keeps its total energy", "", FvDouble,
                   FvSingle) {
  // Away from the centre, the cloud straddles the edges and moves across them.
  const bool moves = GENERATE(false, true);
  const VerticalKind ends = GENERATE(VerticalKind::periodic, VerticalKind::reflecting);
  auto solver =
      box_between<TestType>(ChosenVertical{ends}, {24, 24, 24}, 2, Physics::uniform_medium());
  solver.add(SelfGravity{});
  solver.initialise([&](Position at) {
    if (moves)
      at = Position{std::remainder(at.x() - 21, 48), std::remainder(at.y() + 23, 48), at.z()};
    const double bump = std::exp(-at.squaredNorm() / 128);
    return GasState<>{10 + 300 * bump, {moves ? 0.5 : 0, moves ? -0.3 : 0, 0}, 10 + 100 * bump};
  });
  const double first = potential_energy(solver);
  const double total = solver.diagnostics().energy() + first;
  run_until(solver, 9);
  const double fall = first - potential_energy(solver);
  REQUIRE(fall > 2 * total - 2 * first);
  CHECK(std::abs(solver.diagnostics().energy() + potential_energy(solver) - total) < 1e-3 * fall);
  CHECK(energy_residual(solver) < (TestType::single ? 1e-4 : 1e-12));
}

TEST_CASE("Self-gravity keeps the total energy where planes take steps of different lengths") {
  const auto run = [](bool local) {
    auto solver = closed_box<FvDouble>({12, 12, 64}, 2, plain_physics(), {{.local_steps = local}});
    solver.add(SelfGravity{});
    solver.initialise([](const Position& at) {
      const double bump = std::exp(-at.squaredNorm() / 64);
      return GasState<>{
          0.01 + 300 * bump + 10 * std::exp(-simd::square(at.z() / 12)), {}, 30 + 100 * bump};
    });
    const double first = potential_energy(solver);
    const double total = solver.diagnostics().energy() + first;
    run_until(solver, 6);
    CHECK(std::abs(solver.diagnostics().energy() + potential_energy(solver) - total) <
          1e-4 * (first - potential_energy(solver)));
    return solver.state().steps;
  };
  CHECK(2 * run(true) < run(false));
}

TEST_CASE("Clusters beyond the top and bottom pull as sheets, and keep the momentum") {
  constexpr double mass = 1e5 * units::Msun;
  constexpr double time = 1e-3;
  constexpr double sheet = 2 * std::numbers::pi * units::gravitational_constant * mass / (64 * 64);
  const auto old = [](double share, const Position& at) {
    return Cluster{{share * mass, at}, -1000};
  };
  auto solver = box_between<FvDouble>(ChosenVertical{VerticalKind::diode}, {16, 16, 16}, 4);
  solver.add(SelfGravity{})
      .add(StarFormation{{.efficiency = 0},
                         {old(1, {-6, 2, 300}), old(1, {6, 2, 900}), old(0.5, {1, 9, -40})}});
  const double density = 0.25 * mass / solver.box().volume();
  solver.initialise([&](const Position& /*at*/) { return GasState<>{density, {}, 1e-3}; });
  run_until(solver, time);

  const std::array expected{1 - 0.25 - 0.5, -1 - 0.25 - 0.5, 2 + 0.25};
  for (std::size_t n = 0;
       const Cluster& cluster : solver.additions().find<StarFormation>()->clusters()) {
    CHECK(cluster.particle.velocity.head(2).norm() == 0);
    CHECK(cluster.particle.velocity.z() == Approx(expected[n++] * sheet * time).epsilon(1e-6));
  }
  CHECK(largest(solver, [](const GasState<>& gas, const Position& /*at*/) {
          return std::hypot(gas.velocity[0], gas.velocity[1]);
        }) < 1e-12 * sheet * time);
  CHECK(mean(solver, [](const GasState<>& gas, const Position& /*at*/) {
          return gas.velocity[2];
        }) == Approx(1.5 * sheet * time).epsilon(1e-4));
}

}  // namespace ismbox::testing
