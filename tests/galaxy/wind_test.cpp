#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "ismbox/analysis/gas_arrays.hpp"
#include "ismbox/analysis/wind_distribution.hpp"
#include "ismbox/stars/star_formation.hpp"
#include "ismbox/winds/wind_counter.hpp"
#include "support/catch.hpp"
#include "support/models.hpp"

namespace ismbox::testing {
namespace {

using namespace literals;

/// Stripes at one pressure, each of which slides along z: 1e4 K at 20 km/s, and 1e6 K at −100.
GasState<> stripes(const Position& at) {
  const double pressure = IdealGas{}.pressure(1, 1e4);
  return at.x() < 0 ? GasState<>{1, {0, 0, 20}, pressure}
                    : GasState<>{0.01, {0, 0, -100}, pressure};
}

/// How many supernovae of one cluster at rest explode in it, and how many elsewhere in the box.
std::array<double, 2> supernovae_of_cluster(double fraction) {
  auto solver = box_between<FvDouble>(ReflectingVertical{}, {8, 8, 8}, 50_pc, plain_physics());
  const Blast faint{.energy = 1e40_erg, .ejecta_mass = 0.01 * units::Msun};
  solver.add(StarFormation{{.efficiency = 0, .blast = faint, .runaway_fraction = fraction},
                           {{{2e5 * units::Msun, {0, 0, 0}, {0, 0, 0}}, 0}}});
  solver.initialise(UniformGas{1e-24_g_cm3, 100_K});
  std::array<double, 2> counts{};
  while (solver.time() < 40_Myr) {
    solver.step(40_Myr);
    for (const Explosion& each : solver.explosions()) ++counts[each.centre.norm() == 0 ? 0 : 1];
  }
  return counts;
}

}  // namespace

TEST_CASE("A wind counter sorts the fluxes by phase and heading") {
  auto solver = closed_box<FvDouble>({8, 4, 20}, 10_pc);
  solver.add(Tracer{"dye", {.initial = [](const Position& at) { return at.x() < 0 ? 0.5 : 0; }}});
  solver.add(WindCounter{{42, -42, 0}, Phases{{"cool", "tepid", "hot"}, {2e4, 5e5}}});
  solver.initialise(stripes);
  run_until(solver, 2);
  const auto columns = solver.additions().columns(solver.gas());
  REQUIRE(columns.size() == 2 * 4 * 4);
  const auto counted = [&](const std::string& what, const std::string& unit) {
    const auto found =
        std::ranges::find(columns, what + "_through_42pc_" + unit, &NamedValue::name);
    REQUIRE(found != columns.end());
    return found->value;
  };
  // Each stripe leaves on one side of the mid-plane, and comes in on the other.
  constexpr double exposure = 40 * 40 * 2;
  const double pressure = stripes({0, 0, 0}).pressure;
  for (const std::string way : {"outward", "inward"}) {
    CHECK(counted("cool_" + way + "_mass", "msun") * units::Msun == Approx(20 * exposure));
    CHECK(counted("hot_" + way + "_mass", "msun") * units::Msun == Approx(exposure));
    CHECK(counted("tepid_" + way + "_mass", "msun") == 0);
    CHECK(counted(way + "_mass", "msun") * units::Msun == Approx(21 * exposure));
    CHECK(counted(way + "_dye", "msun") * units::Msun == Approx(10 * exposure));
    CHECK(counted("hot_" + way + "_momentum", "msun_km_s") * units::Msun ==
          Approx((100 + pressure) * exposure));
    CHECK(counted("hot_" + way + "_energy", "erg") * units::erg ==
          Approx(100 * (50 + 2.5 * pressure) * exposure));
  }
}

TEST_CASE("The distribution of a wind puts each flux at its speeds") {
  auto solver = closed_box<FvDouble>({8, 4, 20}, 10_pc);
  solver.initialise(stripes);
  const auto copy = analysis::copy_gas(solver);
  analysis::WindDistribution wind{42};
  wind.add(copy.fields());
  wind.add(copy.fields());
  // The isothermal sound speeds are 11.5 and 115 km/s.
  CHECK(wind.mass_flux()(13, 10) == Approx(10));
  CHECK(wind.mass_flux().block(19, 20, 2, 1).sum() == Approx(0.5));
  CHECK(wind.mass_flux().sum() == Approx(10.5));
  CHECK(wind.energy_flux()(13, 10) == Approx(10 * (200 + 2.5 * stripes({0, 0, 0}).pressure)));
}

TEST_CASE("Phases need usable names and rising borders") {
  CHECK_THROWS_AS((Phases{{"a"}, {}}), ParameterError);
  CHECK_THROWS_AS((Phases{{"a", "b", "c"}, {10, 10}}), ParameterError);
  CHECK_THROWS_AS((Phases{{"a", "a"}, {10}}), ParameterError);
  CHECK_THROWS_AS((Phases{{"a,b", "c"}, {10}}), ParameterError);
  CHECK_THROWS_AS((Phases{{"outward", "c"}, {10}}), ParameterError);
  CHECK(Phases{{"a", "b"}, {10}}.of(1, 10) == 1);
}

TEST_CASE("A set fraction of a cluster's supernovae explodes elsewhere") {
  const auto [all, strays] = supernovae_of_cluster(0);
  REQUIRE(all > 2000);
  CHECK(strays == 0);
  const auto [at_home, elsewhere] = supernovae_of_cluster(0.4);
  CHECK(at_home / all == Approx(0.6).margin(0.03));
  CHECK(elsewhere > 0.05 * all);  // Most have left the box.
  CHECK(elsewhere < 0.25 * all);
}

TEST_CASE("Runaway stars have the published speeds, in all directions") {
  constexpr double count = 4000;
  std::vector<double> speeds;
  Position squares = Position::Zero();
  for (RandomStream random{1, 2, 3, 4}; static_cast<double>(speeds.size()) < count;) {
    const Position kick = detail::runaway_kick(random);
    speeds.push_back(kick.norm());
    squares += kick.normalized().cwiseAbs2();
  }
  CHECK((squares / count - Position::Constant(1.0 / 3)).norm() < 0.04);
  CHECK(std::ranges::min(speeds) == Approx(30).epsilon(0.01));
  // The integrals of v^(−3/2) from 30 to 80 km/s, and of v^(−8/3) above.
  for (const auto& [speed, faster] : {std::array{45.0, 0.679}, {80.0, 0.322}, {160.0, 0.101}}) {
    const auto is_faster = [least = speed](double own) { return own > least; };
    CHECK(static_cast<double>(std::ranges::count_if(speeds, is_faster)) / count ==
          Approx(faster).margin(0.04));
  }
}

TEST_CASE("A runaway star follows its orbit from where its cluster was born") {
  Physics physics = plain_physics();
  physics.rotation = {.angular_velocity = 0.03, .shear_rate = -0.02};
  physics.gravity = {.disc_acceleration = 0, .halo_acceleration = 2.5, .halo_height = 1000};
  auto solver = box_between<FvDouble>(ReflectingVertical{}, {4, 4, 4}, 4000_pc, physics);
  solver.initialise([](const Position& /*at*/) { return GasState<>{1e-6, {}, 1}; });
  constexpr double age = 25;
  const double kappa = std::sqrt(physics.rotation.epicyclic_frequency_squared());
  // The cluster was at rest at z = 70 pc, and swings at ν = 0.05.
  const Particle cluster{1, {0, 0, 70 * std::cos(0.05 * age)}, {0, 0, -3.5 * std::sin(0.05 * age)}};
  const Position exact{40 / kappa * std::sin(kappa * age),
                       0.06 * 40 / (kappa * kappa) * (std::cos(kappa * age) - 1),
                       cluster.position.z() + 30 / 0.05 * std::sin(0.05 * age)};
  CHECK((detail::runaway_position(cluster, age, {40, 0, 30}, solver.gas(), {}) - exact).norm() <
        0.1);
}

}  // namespace ismbox::testing
