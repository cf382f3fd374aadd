#include "ismbox/gravity/self_gravity.hpp"

#include <array>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <cmath>
#include <numbers>
#include <utility>

#include "ismbox/gravity/disc_balance.hpp"
#include "ismbox/solver/odeint.hpp"
#include "support/catch.hpp"
#include "support/models.hpp"

namespace ismbox::testing {
namespace {

constexpr double pull = 4 * std::numbers::pi * units::gravitational_constant;

// A lopsided cloud that moves through thinner gas, across the edges of a box of 64 pc.
GasState<> lopsided_cloud(const Position& at) {
  const double k = 2 * std::numbers::pi / 64;
  const double lump = std::exp(std::sin(k * at.x()) + std::cos(k * at.y() + 1) +
                               std::sin(k * at.z() + k * at.x() + 2) + std::cos(2 * k * at.z()));
  return {20 * lump, {1, -2, 0.5}, 200 * lump};
}

template <class Model>
Position momentum_of(const Model& solver) {
  Position sum = Position::Zero();
  solver.for_each_cell([&](Index index) {
    sum += solver.cell(index).density * Position{solver.cell(index).velocity.data()};
  });
  return sum * solver.box().cell_volume();
}

}  // namespace

TEMPLATE_TEST_CASE("Jeans waves oscillate and grow at their linear rates", "", FdDouble, FvDouble,
                   FvSingle) {
  // Along the diagonal of x and z, with 45 cells in a wavelength.
  const Position k = 2 * std::numbers::pi / 256 * Position{1, 0, 1};
  const double over_jeans = GENERATE(0.5, 2.0);  // 4πGρ/c²k².
  constexpr double density = 10;
  constexpr double size = 2e-3;
  const double sound_squared = pull * density / (over_jeans * k.squaredNorm());
  const double rate = std::sqrt(std::abs(sound_squared * k.squaredNorm() - pull * density));

  auto solver = closed_box<TestType>({64, 8, 64}, 4);
  solver.add(SelfGravity{});
  solver.initialise([&](const Position& at) {
    const double wave = size * std::cos(k.dot(at));
    return GasState<>{density * (1 + wave), {}, density * sound_squared * (0.6 + wave)};
  });
  run_until(solver, (over_jeans < 1 ? 1.5 : 2) / rate);
  const double growth = mean(solver, [&](const GasState<>& gas, const Position& at) {
    return 2 * (gas.density / density - 1) * std::cos(k.dot(at)) / size;
  });
  CHECK((over_jeans < 1 ? std::acos(growth) / 1.5 : std::acosh(growth) / 2) ==
        Approx(1).epsilon(0.005));
}

TEMPLATE_TEST_CASE("Spitzer's isothermal slab stays at rest", "", FdDouble, FvDouble) {
  // ρ = ρ₀ sech²(z/h), with h² = c²/2πGρ₀, for six dynamical times. The walls are at 5h.
  constexpr double density = 3;
  constexpr double h = 100;
  const double c = h * std::sqrt(pull / 2 * density);
  const auto profile = [&](const Position& at) {
    return density / std::pow(std::cosh(at.z() / h), 2);
  };
  const auto stir = [&](int planes) {
    auto solver = box_between<TestType>(ReflectingVertical{}, {8, 8, planes}, 10 * h / planes);
    solver.add(SelfGravity{});
    solver.initialise(
        [&](const Position& at) { return GasState<>{profile(at), {}, c * c * profile(at)}; });
    const double above = c * c *
                         (profile(solver.box().centre({0, 0, planes / 2})) -
                          profile({0, 0, solver.box().height() / 2}));
    CHECK(disc_weight(solver.gas()) == Approx(above).epsilon(50.0 / (planes * planes)));
    double most = 0;
    for (int n = 1; n <= 12; ++n) {
      run_until(solver, n * h / c / 2);
      const Diagnostics now = solver.diagnostics();
      most = std::max(most, std::sqrt(2 * now.kinetic_energy / now.mass) / c);
    }
    return std::pair{most, largest(solver, [&](const GasState<>& gas, const Position& at) {
                       return (gas.density - profile(at)) / density;
                     })};
  };
  const auto [speed, error] = stir(96);
  CHECK(speed < 2e-3);
  CHECK(error < 1.5e-3);
  CHECK(stir(48).second / error > 3.5);
}

TEMPLATE_TEST_CASE("A leading wave is swing-amplified as in linear theory", "", FdSingle,
                   FvDouble) {
  Physics physics = plain_physics();
  physics.rotation = {};
  const double omega = physics.rotation.angular_velocity;
  const double shear = physics.rotation.shear_rate;
  const double ky = 2 * std::numbers::pi / 1024;
  const auto kx = [&](double time) { return -2 * ky - shear * ky * time; };
  // Stable to rings, since κ² = 2Ω² exceeds 4πGρ.
  const double density = 1.9 * omega * omega / pull;
  const double sound = 0.4 * omega / ky;

  // δρ/ρ = a cos(k·x), u_x = b sin(k·x) and u_y = c sin(k·x).
  using Wave = std::array<double, 3>;
  const auto equations = [&](const Wave& wave, Wave& rate, double time) {
    const auto [a, b, c] = wave;
    const double head = a * (sound * sound - pull * density / (kx(time) * kx(time) + ky * ky));
    rate = {-(kx(time) * b + ky * c), kx(time) * head + 2 * omega * c,
            ky * head - (2 * omega + shear) * b};
  };
  constexpr double size = 1e-3;
  auto solver = closed_box<TestType>({64, 64, TestType::Scheme::min_cells}, 16, physics);
  solver.add(SelfGravity{});
  solver.initialise([&](const Position& at) {
    const double wave = size * std::cos(kx(0) * at.x() + ky * at.y());
    return GasState<>{density * (1 + wave), {}, density * sound * sound * (0.6 + wave)};
  });

  Wave exact{1, 0, 0};
  boost::numeric::odeint::runge_kutta4<Wave> stepper;
  const double step = 0.01 / omega;
  double peak = 0;
  double worst = 0;
  for (int n = 1; n <= 450; ++n) {
    stepper.do_step(equations, exact, (n - 1) * step, step);
    if (n % 50 != 0) continue;
    run_until(solver, n * step);
    const double found = mean(solver, [&](const GasState<>& gas, const Position& at) {
      return 2 * (gas.density / density - 1) * std::cos(kx(n * step) * at.x() + ky * at.y()) / size;
    });
    peak = std::max(peak, std::abs(exact[0]));
    worst = std::max(worst, std::abs(found - exact[0]));
  }
  CHECK(peak > 5);
  CHECK(worst < 0.02 * peak);
}

TEST_CASE("Self-gravity adds no momentum, and its work is in the ledger") {
  const double offset = GENERATE(0.0, 21.3);
  auto solver = closed_box<FvDouble>({16, 16, 16}, 4);
  solver.add(SelfGravity{});
  solver.initialise(lopsided_cloud, {.shear_offset = offset});
  const Position before = momentum_of(solver);
  run_until(solver, 10);
  CHECK((momentum_of(solver) - before).norm() < 1e-12 * before.norm());
  CHECK(std::abs(solver.account("self_gravity").energy) > 1e-3 * solver.diagnostics().energy());
  CHECK(solver.account("self_gravity").mass == 0);
  CHECK(energy_residual(solver) < 1e-12);
}

TEST_CASE("An isolated slab's pulls sum to zero, at any offset") {
  auto solver = box_between<FvDouble>(OpenVertical{}, {16, 16, 16}, 4);
  solver.initialise(lopsided_cloud, {.shear_offset = GENERATE(0.0, 21.3, 62.0)});
  const Particle near_edge{3e6, {31.5, -20.2, 3}};
  const Particle far_above{1e6, {-3, 31.9, 500}};
  const std::array particles{&near_edge, &far_above};
  detail::MassField field{solver.domain()};
  field.update(solver.gas(), particles);

  Position sum = Position::Zero();
  double scale = 0;
  solver.for_each_cell([&](Index cell) {
    const Position force = 64 * solver.cell(cell).density * field.acceleration(cell);
    sum += force;
    scale += force.norm();
  });
  const auto pulls =
      detail::interpolate(std::array{near_edge.position, far_above.position}, solver.domain(),
                          solver.continuation(), [&](Index at) { return field.acceleration(at); });
  const double fall =
      detail::OuterSheets{particles, solver.box(), solver.continuation()}.pull_outside(
          500, solver.diagnostics().mass);
  CHECK((sum + near_edge.mass * pulls[0] + far_above.mass * (pulls[1] + Position{0, 0, fall}))
            .norm() < 1e-13 * scale);
  CHECK(fall < 0);
}

TEST_CASE("Self-gravity limits the step of cold gas, and counts its unresolved mass") {
  // The Jeans length is 3.9 cells in the dense half, and 4.1 in the other.
  auto solver = closed_box<FvDouble>({8, 8, 8}, 4);
  solver.add(SelfGravity{{.step_share = 0.02}});
  solver.initialise([](const Position& at) {
    const double density = at.x() > 0 ? 300 : 100;
    const double length = 4 * (at.x() > 0 ? 3.9 : 4.1);
    return GasState<>{density, {}, pull * std::pow(length * density / 2 / std::numbers::pi, 2)};
  });
  CHECK(solver.additions().columns(solver.gas()).front() ==
        NamedValue{"jeans_unresolved_mass_fraction", 0.75});
  solver.step();
  CHECK(solver.time() == Approx(0.02 / std::sqrt(pull * 300)));
  CHECK(solver.state().limit == Limit::term);
}

TEST_CASE("Self-gravity sees gas that was set between steps") {
  const auto speed_after = [](bool warmed_up) {
    auto solver = closed_box<FvDouble>({16, 16, 16}, 4);
    solver.add(SelfGravity{});
    solver.initialise([](const Position&) { return GasState<>{1, {}, 1}; });
    if (warmed_up) solver.step();
    solver.initialise(lopsided_cloud);
    take_steps(solver, 3);
    return stored_values(solver);
  };
  CHECK(speed_after(true) == speed_after(false));
}

TEST_CASE("Self-gravity refuses what it cannot do") {
  CHECK_THROWS_WITH(SelfGravity{{.step_share = 0}}, ContainsSubstring("step_share"));
  auto solver = closed_box<FdDouble>({8, 8, 8}, 4);
  solver.add(SelfGravity{});
  CHECK_THROWS_WITH(solver.add(SelfGravity{}), ContainsSubstring("is taken"));
  CHECK_THROWS_WITH(OdeintSystem{solver}, ContainsSubstring("self_gravity"));
}

}  // namespace ismbox::testing
