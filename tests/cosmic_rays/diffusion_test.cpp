#include <cmath>
#include <cstdio>
#include <numbers>

#include "cosmic_rays/models.hpp"
#include "support/catch.hpp"

namespace ismbox::testing {
namespace {

/// The L2 error of the ring of Parrish & Stone (2005), which lies across `axis`. Their κ is 0.01
/// and their end 200. Here both are scaled, so that the super-steps grow long.
template <class M>
double ring_error(int count, int axis) {
  const auto cells = [&](int n) { return n == axis ? 4 : count; };
  auto solver = box_with_rays<M>({cells(0), cells(1), cells(2)}, 2.0 / count, 1);
  const int first = (axis + 1) % 3;
  const int second = (axis + 2) % 3;
  const auto radius = [&](const Position& at) { return std::hypot(at[first], at[second]); };
  const auto in_ring = [&](const Position& at) { return std::abs(radius(at) - 0.6) < 0.1; };
  solver.initialise(heavy_gas());
  solver.set_field({{}, [&](const Position& at) {
                      std::array<double, 3> potential{};
                      potential[axis] = -radius(at);
                      return potential;
                    }});
  set_rays(solver, [&](const Position& at) {
    const bool in_patch = std::abs(std::atan2(at[second], at[first])) < std::numbers::pi / 12;
    return in_ring(at) && in_patch ? 12 : 10;
  });
  const auto total = [&] { return mean_of_rays(solver, [](double e, const auto&) { return e; }); };
  const double before = total();
  for (const double time : {0.01, 0.1, 2.0}) {
    run_until(solver, time);
    CHECK(least_ray_energy(solver) > 10 - (M::single ? 2e-5 : 1e-7));
  }
  CHECK(total() == Approx(before).epsilon(M::single ? 1e-5 : 1e-10));
  return std::sqrt(mean_of_rays(solver, [&](double energy, const Position& at) {
    return simd::square(energy - (in_ring(at) ? 10 + 1.0 / 6 : 10));
  }));
}

}  // namespace

// The figures are from a separate program for Sharma & Hammett's method, with explicit steps.
TEST_CASE("A ring of cosmic rays is the same across every axis, with no undershoot") {
  for (const int axis : {0, 1, 2})
    CHECK(ring_error<MhdRaysDouble>(32, axis) == Approx(0.0559).epsilon(0.01));
  CHECK(ring_error<MhdRaysDouble>(64, 1) == Approx(0.0484).epsilon(0.01));
}

TEST_CASE("A ring of cosmic rays meets the bound of AthenaPK's own test") {
  const double error = ring_error<MhdRaysSingle>(256, 2);
  std::printf("The ring on 256² cells: %.4f\n", error);
  CHECK(error < 0.0264);
}

TEMPLATE_TEST_CASE("Without a field, a Gaussian of cosmic rays spreads evenly", "", RaysDouble,
                   RaysSingle, MhdRaysSingle) {
  const Position velocity = GENERATE(0, 1) * Position{3, -2, 1};
  constexpr double kappa = 4;
  auto solver = box_with_rays<TestType>({44, 43, 42}, 1, kappa);
  const auto exact = [&](const Position& at, double time) {
    const double variance = 9 + 2 * kappa * time;
    return std::pow(9 / variance, 1.5) *
           std::exp(-(at - velocity * (time - 0.5)).squaredNorm() / (2 * variance));
  };
  solver.initialise(heavy_gas({velocity.x(), velocity.y(), velocity.z()}));
  set_rays(solver, [&](const Position& at) { return exact(at, 0); });
  run_until(solver, 1);
  const double error = mean_of_rays(
      solver, [&](double energy, const Position& at) { return std::abs(energy - exact(at, 1)); });
  const double total = mean_of_rays(solver, [&](double, const auto& at) { return exact(at, 1); });
  std::printf("A Gaussian at %.1f km/s: %.4f\n", velocity.norm(), error / total);
  CHECK(error < 0.01 * total);
}

TEST_CASE("Cosmic rays spread along an oblique field, and hardly across it") {
  const Position along = Position{2, -1, 2} / 3;
  constexpr double kappa = 10;
  auto solver = box_with_rays<MhdRaysSingle>({56, 48, 56}, 1, kappa);
  solver.initialise(heavy_gas());
  solver.set_field({{along.x(), along.y(), along.z()}});
  set_rays(solver, [](const Position& at) { return std::exp(-at.squaredNorm() / 32); });
  run_until(solver, 1);
  const auto variance = [&](const Position& way) {
    return mean_of_rays(solver,
                        [&](double e, const auto& at) { return e * simd::square(at.dot(way)); }) /
           mean_of_rays(solver, [](double e, const auto&) { return e; });
  };
  CHECK(variance(along) - 16 == Approx(2 * kappa).epsilon(0.02));
  CHECK(std::abs(variance(Position{1, 2, 0}.normalized()) - 16) < 0.01 * 2 * kappa);
}

TEMPLATE_TEST_CASE("A shearing wave of cosmic rays decays through the sliding edge", "", RaysDouble,
                   MhdRaysDouble) {
  constexpr double shear = -0.7;
  constexpr double kappa = 10;
  constexpr double k = two_pi / 48;
  constexpr double end = 2;
  Physics physics = floored_at(1e-20);
  physics.rotation = {.angular_velocity = 0.7, .shear_rate = shear};
  auto solver = box_with_rays<TestType>({48, 48, 4}, 1, kappa, VerticalKind::periodic, physics);
  solver.initialise(heavy_gas());
  const auto wave = [&](const Position& at, double time) {
    return std::sin(k * (-1 - shear * time) * at.x() + k * at.y());
  };
  // ∫(k·b)² dt/k². A radial field winds up with the wave, so k·B is steady.
  double exposure = end + (std::pow(-1 - shear * end, 3) + 1) / (-3 * shear);
  if constexpr (MagneticScheme<typename TestType::Scheme>) {
    solver.set_field({{1, 0, 0}});
    exposure = std::atan(shear * end) / shear;
  }
  set_rays(solver, [&](const Position& at) { return 1 + 0.01 * wave(at, 0); });
  run_until(solver, end);
  const double left = std::exp(-kappa * k * k * exposure);
  const double error = mean_of_rays(solver, [&](double energy, const Position& at) {
    return std::abs((energy - 1) / 0.01 - left * wave(at, end));
  });
  CHECK(error < 0.01 * left);
  CHECK(std::abs(solver.account("cosmic_ray_escape").energy) < 1e-12 * solver.box().volume());
}

TEST_CASE("Cosmic rays leave through an open end, and not through a wall") {
  const VerticalKind ends =
      GENERATE(VerticalKind::open, VerticalKind::diode, VerticalKind::reflecting);
  constexpr double kappa = 50;
  auto solver = box_with_rays<RaysDouble>({4, 4, 39}, 1, kappa, ends);
  solver.initialise(heavy_gas());
  constexpr double k = std::numbers::pi / 40;  // They vanish in the first cell beyond each end.
  set_rays(solver, [&](const Position& at) { return std::cos(k * at.z()); });
  const double before = solver.diagnostics().fluid_energy;
  run_until(solver, 2);
  const double after = solver.diagnostics().fluid_energy;
  if (ends == VerticalKind::reflecting) {
    CHECK(after == Approx(before).epsilon(1e-9));
  } else {
    CHECK(after == Approx(before * std::exp(-kappa * k * k * 2)).epsilon(0.02));
    CHECK(solver.account("cosmic_ray_escape").energy == Approx(after - before).epsilon(1e-6));
  }
}

}  // namespace ismbox::testing
