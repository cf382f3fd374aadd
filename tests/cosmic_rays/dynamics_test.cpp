#include <array>
#include <cmath>
#include <cstdio>
#include <numbers>

#include "cosmic_rays/models.hpp"
#include "support/catch.hpp"

namespace ismbox::testing {
namespace {

/// An atmosphere with p = p_B = p_cr = ρ and g = 1, so that H = 3.
struct ParkerMode {
  static constexpr double height = 3;
  static constexpr double gamma = 1.01;

  double kappa;
  double along;  // The wavenumbers.
  double upward;

  /// The root of the relation for magneto-acoustic-gravity waves, in which diffusion softens the
  /// cosmic rays by σ/(σ + κk²).
  [[nodiscard]] double growth_rate() const {
    const double all = along * along + upward * upward + 1 / (4 * height * height);
    double rate = 0.1;
    for (int n = 0; n < 100; ++n) {
      const double sound = gamma + 4.0 / 3 * rate / (rate + kappa * along * along);
      const double b = (sound + 2) * all;
      const double c = along * along * (2 * sound * all + sound / height - 1);
      rate = (rate + std::sqrt(std::max(std::sqrt(b * b - 4 * c) - b, 0.0) / 2)) / 2;
    }
    return rate;
  }
};

/// The measured rate of the longest mode between two walls, over the linear one.
double parker_rate(double kappa, double length, double depth, double spacing) {
  const ParkerMode mode{kappa, two_pi / length, std::numbers::pi / depth};
  Physics physics = floored_at(1e-20);
  physics.gas.gamma = ParkerMode::gamma;
  const auto count = [&](double size) { return static_cast<int>(size / spacing); };
  auto solver = box_with_rays<MhdRaysDouble>({4, count(length), count(depth)}, spacing, kappa,
                                             VerticalKind::reflecting, physics);
  solver.add(VerticalPotential{"uniform_gravity", [](double z) { return z; }});
  const auto density = [](const Position& at) { return std::exp(-at.z() / ParkerMode::height); };
  const auto shape = [&](const Position& at) {
    return std::cos(mode.along * at.y()) * std::cos(mode.upward * at.z());
  };
  solver.initialise([&](const Position& at) {
    return GasState<>{density(at), {0, 0, 1e-7 * shape(at) / std::sqrt(density(at))}, density(at)};
  });
  solver.set_field({{}, [&](const Position& at) {
                      return std::array{-2 * ParkerMode::height * std::sqrt(2 * density(at)), 0.0,
                                        0.0};
                    }});
  set_rays(solver, [&](const Position& at) { return 3 * density(at); });

  const double exact = mode.growth_rate();
  const auto amplitude_at = [&](double time) {
    run_until(solver, time);
    return mean(solver, [&](const GasState<>& gas, const Position& at) {
      return gas.velocity[2] * std::sqrt(density(at)) * shape(at);
    });
  };
  const double early = amplitude_at(6 / exact);
  const double found = std::log(amplitude_at(9 / exact) / early) * exact / 3;
  std::printf("Parker's instability at κ = %g aH: %.4f a/H, for %.4f\n", kappa / 3, 3 * found,
              3 * exact);
  return found / exact;
}

}  // namespace

TEST_CASE("Single precision has the pressure of cosmic rays to rounding") {
  using V = simd::Batch<float>;
  for (int n = -200; n < 200; ++n) {
    const float amount = std::pow(1.17F, static_cast<float>(n));
    const V energy = CosmicRayFluid::energy(V(amount));
    REQUIRE(simd::to_array(energy)[0] / std::pow(double{amount}, 4.0 / 3) ==
            Approx(3).epsilon(1e-6));
    REQUIRE(simd::to_array(CosmicRayFluid::amount(energy))[0] / amount == Approx(1).epsilon(1e-6));
  }
  CHECK(simd::to_array(CosmicRayFluid::pressure(V(0)))[0] == 0);
}

TEST_CASE("Mixing cosmic rays of nearly one pressure never cools the gas") {
  using V = simd::Batch<float>;
  for (int n = 1; n < 500; ++n) {
    const V other(17 + 1e-5F * static_cast<float>(n));
    REQUIRE(simd::to_array(detail::fv::released_by_mixing<CosmicRayFluid>(V(17), other, 0.3F))[0] >=
            0);
  }
}

TEST_CASE("Sound is faster with cosmic rays, unless they diffuse out of it") {
  const auto [kappa, stiffness] = GENERATE(std::pair{0.0, 3.0}, std::pair{200.0, 5.0 / 3});
  auto solver = box_with_rays<RaysDouble>({4, 64, 4}, 1.0 / 64, kappa);
  const double speed = std::sqrt(stiffness);
  const auto wave = [](const Position& at) { return 1e-6 * std::sin(two_pi * at.y()); };
  solver.initialise([&](const Position& at) {
    return GasState<>{1 + wave(at), {0, speed * wave(at), 0}, 1 + 5.0 / 3 * wave(at)};
  });
  const double part = stiffness - 5.0 / 3;
  set_rays(solver, [&](const Position& at) { return 3 * (1 + part * wave(at)); });
  run_until(solver, 1 / speed);
  const auto moment = [&](double phase) {
    return mean(solver, [&](const GasState<>& gas, const Position& at) {
      return (gas.density - 1) * std::sin(two_pi * at.y() + phase);
    });
  };
  CHECK(std::abs(std::atan2(moment(two_pi / 4), moment(0))) < 0.005 * two_pi);
}

TEMPLATE_TEST_CASE("A shock with cosmic rays has one answer at any Courant number", "", RaysSingle,
                   MhdRaysSingle) {
  using State = std::array<double, 3>;  // ρ, p and p_cr.
  struct Tube {
    State left, right, behind_shock;
    double contact, shock;  // Their speeds.
  };
  const Tube tube = GENERATE(
      Tube{{1, 6.7e4, 1.3e5}, {0.2, 240, 240}, {0.779600, 51407.0, 1472.31}, 441.343, 593.635},
      Tube{{1, 2, 1}, {0.2, 0.02, 0.1}, {0.588255, 0.438048, 0.421419}, 1.56214, 2.36684});
  const double courant = GENERATE(0.1, 0.8);
  constexpr int count = 512;
  auto solver = box_with_rays<TestType>({4, count, 4}, 1.0 / count, 0, VerticalKind::periodic,
                                        floored_at(1e-20), courant);
  const auto side = [&](const Position& at) { return at.y() < 0 ? tube.left : tube.right; };
  solver.initialise([&](const Position& at) { return GasState<>{side(at)[0], {}, side(at)[1]}; });
  set_rays(solver, [&](const Position& at) { return 3 * side(at)[2]; });
  run_until(solver, 0.22 / tube.shock);
  const Index cell{1, static_cast<int>((0.5 + 0.11 * (1 + tube.contact / tube.shock)) * count), 1};
  CHECK(solver.cell(cell).density == Approx(tube.behind_shock[0]).epsilon(0.01));
  CHECK(solver.cell(cell).pressure == Approx(tube.behind_shock[1]).epsilon(0.01));
  CHECK(ray_energy(solver, cell) / 3 == Approx(tube.behind_shock[2]).epsilon(0.01));
}

TEST_CASE("Parker's instability grows at its linear rate") {
  CHECK(parker_rate(GENERATE(3, 30), 24, 18, 0.375) == Approx(1).epsilon(0.05));
}

// This mode is nearly marginal, so an error of order (Δ/H)² in the buoyancy is large in σ².
TEST_CASE("Without diffusion, Parker's rate converges to the linear one", "[.][validation]") {
  const double coarse = simd::square(parker_rate(0, 72, 48, 0.5));
  const double fine = simd::square(parker_rate(0, 72, 48, 0.375));
  const double limit = std::sqrt(fine + (fine - coarse) * 9 / 7);
  std::printf("Extrapolated: %.3f of the linear rate\n", limit);
  CHECK(limit == Approx(1).epsilon(0.05));
}

}  // namespace ismbox::testing
