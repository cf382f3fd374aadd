#include "ismbox/supernovae/injection.hpp"

#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>
#include <vector>

#include "ismbox/supernovae/random.hpp"
#include "support/catch.hpp"

using namespace ismbox;
using namespace ismbox::literals;

namespace {

/// A cube of 24³ cells of 4 pc.
struct Cube {
  static constexpr int side = 24;
  Domain domain{Box{{side, side, side}, 4_pc}};
  std::vector<GasState<>> cells;

  explicit Cube(double density, const std::array<double, 3>& velocity = {})
      : cells(std::size_t{side} * side * side,
              {density, velocity, IdealGas{}.pressure(density, 1e4)}) {}

  [[nodiscard]] GasState<> cell(Index at) const {
    return cells.at((at.z * side + at.y) * side + at.x);
  }
  void set_cell(Index at, const GasState<>& gas) {
    cells.at((at.z * side + at.y) * side + at.x) = gas;
  }

  [[nodiscard]] double total(const auto& per_volume) const {
    long double sum = 0;
    for (const GasState<>& gas : cells) sum += per_volume(gas);
    return static_cast<double>(sum) * domain.box().cell_volume();
  }
  /// Mass, heat and kinetic energy.
  [[nodiscard]] Eigen::Array3d totals() const {
    return {total([](const GasState<>& gas) { return gas.density; }),
            total([](const GasState<>& gas) { return 1.5 * gas.pressure; }), total(kinetic_energy)};
  }
};

}  // namespace

TEST_CASE("An explosion adds exactly its mass, heat and kinetic energy") {
  const double density = GENERATE(1e-29_g_cm3, 1e-25_g_cm3, 1e-22_g_cm3);
  const double speed = GENERATE(0.0, 1000.0);
  const Position site = GENERATE(Position{1, 2, 3}, Position{47, -47, 0}, Position{-48, 48, 48});
  const bool periodic_z = GENERATE(false, true);
  Cube gas{density, {speed, -speed / 2, 0}};
  const Eigen::Array3d before = gas.totals();
  const auto explosion = explode_at(gas, gas.domain, site, {.injection = Injection::paper}, {},
                                    {.shear_offset = 37.3, .periodic_z = periodic_z});
  const Eigen::Array3d gained = gas.totals() - before;
  CHECK(gained[0] / 1_Msun == Approx(4).epsilon(1e-9));
  CHECK(gained[1] / 1e51_erg == Approx(0.5).epsilon(1e-9));
  CHECK(gained[2] / 1e51_erg == Approx(0.5).epsilon(1e-9));
  CHECK(explosion->energy / 1e51_erg == Approx(1).epsilon(1e-9));
}

TEST_CASE("The radius holds 60 solar masses, within its bounds") {
  const auto radius = [](double density) {
    Cube gas{density};
    return explode_at(gas, gas.domain, Position::Zero(), {.injection = Injection::paper})->radius;
  };
  CHECK(radius(1e-25_g_cm3) ==
        Approx(std::cbrt(60_Msun / 1e-25_g_cm3 * 0.75 / std::numbers::pi)).epsilon(0.01));
  CHECK(radius(1e-22_g_cm3) == 7_pc);
  CHECK(radius(1e-29_g_cm3) == Approx(48_pc / 1.6));
}

TEST_CASE("The profile is centred between cells, and continues across the sheared edge") {
  Cube gas{1e-25_g_cm3};
  const double ambient = gas.cell({}).pressure;
  const double offset = 21.5_pc;
  const auto explosion = explode_at(gas, gas.domain, {43, 45, 1}, {}, {}, {.shear_offset = offset});
  REQUIRE(explosion->centre == Position{44, 44, 0});

  const Box& box = gas.domain.box();
  const auto amplitude = [&](Index cell, const Position& shift) {
    const Position from_centre = box.centre(cell) + shift - explosion->centre;
    CHECK(Position{gas.cell(cell).velocity.data()}.normalized().dot(from_centre.normalized()) ==
          Approx(1));
    return (gas.cell(cell).pressure - ambient) /
           std::exp(-std::pow(from_centre.norm() / explosion->radius, 6));
  };
  const double peak = amplitude({22, 22, 12}, Position::Zero());
  CHECK(amplitude({18, 21, 10}, Position::Zero()) == Approx(peak));
  CHECK(amplitude({21, 3, 12}, {0, 96, 0}) == Approx(peak));
  CHECK(amplitude({2, 14, 13}, {96, offset, 0}) == Approx(peak));
}

TEST_CASE("A rejected site is redrawn, a bounded number of times") {
  // The paper's injection has a limit of 2 cm⁻³, and any other can be given one.
  const RandomSupernovae source =
      GENERATE(RandomSupernovae{{.blast = {.injection = Injection::paper},
                                 .site_rules = {.max_attempts = 50}}},
               RandomSupernovae{
                   {.site_rules = {.max_density = 2 * units::protons_cm3, .max_attempts = 50}}});
  Cube gas{2.1 * units::protons_cm3};
  const Eigen::Array3d before = gas.totals();
  const Explosion none = explode(gas, gas.domain, source, {1, 0, 2});
  CHECK(none.skipped);
  CHECK(none.attempts == 50);
  CHECK((gas.totals() == before).all());

  int attempts = 0;
  for (int number = 1; number <= 10; ++number) {
    Cube half{2.1 * units::protons_cm3};
    for (std::size_t n = 0; n < half.cells.size() / 2; ++n) half.cells[n].density /= 2;
    const Explosion explosion = explode(half, half.domain, source, {number, 0, 2});
    CHECK_FALSE(explosion.skipped);
    CHECK(explosion.centre.z() <= 0);
    attempts += explosion.attempts;
  }
  CHECK(attempts > 10);
}

TEST_CASE("A site that would grow too hot is rejected") {
  Cube gas{1e-25_g_cm3};
  CHECK_FALSE(explode_at(gas, gas.domain, Position::Zero(), {}, {}, {}, {.max_temperature = 1e6}));
  CHECK(explode_at(gas, gas.domain, Position::Zero(), {}, {}, {}, {.max_temperature = 1e8}));
}

namespace {

/// The momentum that an explosion at the origin gave: its sum, and the sum of its radial part.
std::pair<Position, double> momentum_given(const Cube& before, const Cube& after) {
  Position net = Position::Zero();
  double radial = 0;
  const Box& box = before.domain.box();
  for (int n = 0; n < Cube::side * Cube::side * Cube::side; ++n) {
    const Index at{n % Cube::side, n / Cube::side % Cube::side, n / Cube::side / Cube::side};
    const auto momentum = [&](const Cube& gas) -> Position {
      return box.cell_volume() * gas.cell(at).density * Position{gas.cell(at).velocity.data()};
    };
    net += momentum(after) - momentum(before);
    radial += (momentum(after) - momentum(before)).dot(box.centre(at).normalized());
  }
  return {net, radial};
}

}  // namespace

TEST_CASE("An unresolved remnant gets its final momentum, in moving gas too") {
  // Of spherical hydrodynamics at 0.5 Myr.
  const auto [density, expected] =
      GENERATE(std::pair{2.3e-23_g_cm3, 2.85e5_Msun}, std::pair{2.3e-22_g_cm3, 2.2e5_Msun});
  const double speed = GENERATE(0.0, 300.0);
  const Cube before{density, {speed, -speed / 2, 0}};
  Cube gas = before;
  const Explosion explosion = explode_at(gas, gas.domain, Position::Zero()).value();
  const auto [net, radial] = momentum_given(before, gas);
  CHECK_FALSE(explosion.resolved);
  CHECK(radial == Approx(expected).epsilon(0.05));
  CHECK(net.norm() < 1e-10 * radial);
  const Eigen::Array3d gained = gas.totals() - before.totals();
  CHECK(gained[0] / 1_Msun == Approx(4).epsilon(1e-9));
  CHECK(gained[1] >= 0);
  CHECK((gained[1] + gained[2] + explosion.radiated) / 1e51_erg == Approx(1).epsilon(1e-9));
  CHECK(explosion.radiated > 0.5e51_erg);
}

TEST_CASE("Beside a cloud, an explosion heats only the thin gas and adds no net momentum") {
  Cube before{1e-25_g_cm3};
  for (std::size_t n = 0; n < before.cells.size() / 2; ++n) before.cells[n].density = 2e-22_g_cm3;
  Cube gas = before;
  const Explosion explosion = explode_at(gas, gas.domain, Position::Zero()).value();
  const auto [net, radial] = momentum_given(before, gas);
  CHECK_FALSE(explosion.resolved);
  CHECK(radial < 2.2e5_Msun);
  CHECK(net.norm() < 1e-10 * radial);
  CHECK(explosion.energy / 1e51_erg ==
        Approx(0.5).epsilon(0).margin(0.15));  // The thin half keeps its share.
  CHECK(IdealGas{}.temperature(gas.cell({12, 12, 12})) > 1e7_K);
  CHECK(IdealGas{}.temperature(gas.cell({12, 12, 11})) < 1e5_K);
}

TEST_CASE("A resolved or adiabatic remnant is put in by the paper's rule") {
  const auto [density, blast] =
      GENERATE(std::pair{1e-24_g_cm3, Blast{}},
               std::pair{1e-21_g_cm3, Blast{.final_momentum = final_momentum(NoCooling{})}});
  Cube automatic{density};
  Cube paper{density};
  CHECK(explode_at(automatic, automatic.domain, Position::Zero(), blast)->resolved);
  explode_at(paper, paper.domain, Position::Zero(), {.injection = Injection::paper});
  CHECK((automatic.totals() == paper.totals()).all());
}

TEST_CASE("The final momentum follows the cooling table") {
  // Of spherical hydrodynamics at 0.5 Myr. The law was fitted to WSW's alone.
  CHECK(final_momentum(RbnCooling{}).at(1e-23_g_cm3, 1e51_erg) == Approx(1.81e5_Msun).epsilon(0.1));
  CHECK(final_momentum(RbnCooling{}).at(3e-22_g_cm3, 1e51_erg) == Approx(0.94e5_Msun).epsilon(0.1));
}

TEST_CASE("By default, no site is too dense") {
  Cube gas{1000 * units::protons_cm3};
  const Explosion explosion = explode(gas, gas.domain, RandomSupernovae{}, {1, 0, 2});
  CHECK_FALSE(explosion.skipped);
  CHECK(explosion.attempts == 1);
}

TEST_CASE("However many attempts are allowed, the search for a site ends") {
  Cube gas{2.1 * units::protons_cm3};
  const RandomSupernovae source{{.site_rules = {.max_density = 1, .max_attempts = 2'000'000'000}}};
  CHECK(explode(gas, gas.domain, source, {1, 0, 2}).attempts == SiteRules::most_attempts);
}
