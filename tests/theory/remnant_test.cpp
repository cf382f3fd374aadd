#include <array>
#include <cmath>
#include <numbers>

#include "ismbox/theory/sedov_taylor.hpp"
#include "ismbox/theory/snowplough.hpp"
#include "support/catch.hpp"

namespace remnant_test {

using namespace ismbox;
using namespace ismbox::literals;

TEST_CASE("The Sedov-Taylor constants are the published ones", "[theory]") {
  const SedovTaylor blast{{}};
  CHECK(blast.kappa() == Approx(2.026).epsilon(1e-3));
  CHECK(blast.kinetic_fraction() == Approx(0.283).epsilon(0).margin(5e-4));
  CHECK(std::pow(SedovTaylor{{}, 1.4}.kappa(), 0.2) == Approx(1.033).epsilon(0).margin(5e-4));
  const double time = 0.1_Myr;
  const double edge = blast.radius(time);
  CHECK(blast.profile(0, time).pressure / blast.profile(edge, time).pressure ==
        Approx(0.306).epsilon(0).margin(5e-4));
  CHECK(edge ==
        Approx(std::pow(2.026e75, 0.2) * std::pow(3.15576e12, 0.4) / 3.0857e18).epsilon(2e-4));
  CHECK(blast.time_at_radius(edge) == Approx(time));
  CHECK(blast.time_at_speed(blast.speed(time)) == Approx(time));
}

TEST_CASE("The Sedov-Taylor interior solves the Euler equations behind a strong shock",
          "[theory]") {
  const double gamma = GENERATE(1.1, 1.4, 5.0 / 3, 1.9);
  const PointExplosion explosion{.density = 3e-25_g_cm3, .energy = 2e51_erg};
  const SedovTaylor blast{explosion, gamma};
  const double t = 0.05_Myr;
  const double edge = blast.radius(t);

  const GasState<> shocked = blast.profile(edge, t);
  CHECK(shocked.density == Approx(explosion.density * (gamma + 1) / (gamma - 1)));
  CHECK(shocked.velocity[0] == Approx(2 * blast.speed(t) / (gamma + 1)));
  CHECK(shocked.pressure == Approx(explosion.density * shocked.velocity[0] * blast.speed(t)));
  CHECK(blast.profile(1.01 * edge, t).density == explosion.density);

  for (const double r : {0.7 * edge, 0.9 * edge, 0.99 * edge}) {
    const auto d_dr = [&](const auto& f) {
      return (f(blast.profile(r * 1.00001, t)) - f(blast.profile(r * 0.99999, t))) / (2e-5 * r);
    };
    const auto d_dt = [&](const auto& f) {
      return (f(blast.profile(r, t * 1.00001)) - f(blast.profile(r, t * 0.99999))) / (2e-5 * t);
    };
    const auto rho = [](const GasState<>& gas) { return gas.density; };
    const auto u = [](const GasState<>& gas) { return gas.velocity[0]; };
    const auto p = [](const GasState<>& gas) { return gas.pressure; };
    const GasState<> gas = blast.profile(r, t);
    const double divergence = d_dr(u) + 2 * u(gas) / r;
    CHECK(d_dt(rho) + u(gas) * d_dr(rho) == Approx(-rho(gas) * divergence).epsilon(1e-4));
    CHECK(d_dt(p) + u(gas) * d_dr(p) == Approx(-gamma * p(gas) * divergence).epsilon(1e-4));
    CHECK(rho(gas) * (d_dt(u) + u(gas) * d_dr(u)) ==
          Approx(-d_dr(p)).epsilon(0).margin(1e-5 * p(gas) / r));
  }

  std::array<double, 3> totals{};
  const double dr = edge / 4000;
  for (int shell = 0; shell < 4000; ++shell) {
    const double r = (shell + 0.5) * dr;
    const double volume = 4 * std::numbers::pi * r * r * dr;
    const GasState<> gas = blast.profile(r, t);
    totals[0] += volume * gas.density;
    totals[1] += volume * gas.density * gas.velocity[0];
    totals[2] += volume * (kinetic_energy(gas) + gas.pressure / (gamma - 1));
  }
  const double swept = 4 * std::numbers::pi / 3 * std::pow(edge, 3) * explosion.density;
  CHECK(totals[0] == Approx(swept).epsilon(2e-4));
  CHECK(totals[1] == Approx(blast.momentum(t)).epsilon(2e-4));
  CHECK(totals[2] == Approx(explosion.energy).epsilon(2e-4));
}

TEST_CASE("The snowplough keeps the momentum that it has at Woltjer's speed", "[theory]") {
  const PointExplosion explosion{.density = units::protons_cm3};
  const Snowplough shell{explosion};
  const ShellTransition start = shell.transition();
  CHECK(start.speed == Approx(230_km_s));
  CHECK(start.radius == Approx(SedovTaylor{explosion}.radius(start.time)));
  CHECK(std::pow(shell.radius(3_Myr), 3) * shell.speed(3_Myr) ==
        Approx(std::pow(start.radius, 3) * start.speed));
  CHECK(Snowplough{{.density = 131072 * units::protons_cm3}}.transition().speed ==
        Approx(920_km_s));
}

TEST_CASE("Cioffi's transitions are those that the paper quotes", "[theory]") {
  // Density, t_p, R_p, t_m and R_m. The paper's radii are 3-5% above those of its own formulae.
  const auto [density, t_p, r_p, t_m, r_m] =
      GENERATE(std::array{1e-26_g_cm3, 25e4_yr, 130_pc, 168_Myr, 1014_pc},
               std::array{1e-25_g_cm3, 6.6e4_yr, 48_pc, 16.8_Myr, 281_pc},
               std::array{1e-24_g_cm3, 1.8e4_yr, 18_pc, 1.68_Myr, 78_pc});
  const CioffiRemnant remnant{{.density = density}};
  CHECK(remnant.pressure_driven().time == Approx(t_p).epsilon(0.01));
  CHECK(remnant.pressure_driven().radius == Approx(r_p).epsilon(0.05));
  CHECK(remnant.momentum_driven().time == Approx(100 * t_m).epsilon(0.02));

  const CioffiRemnant quoted{{.density = density}, {.momentum_driven_time = t_m}};
  CHECK(quoted.momentum_driven().radius == Approx(r_m).epsilon(0.05));
  // Cioffi's own form of the last stage, whose coefficients the paper rounds.
  const double scaled = t_m / quoted.pressure_driven().time;
  const auto fourth = [&](double t) {
    return std::pow(quoted.radius(t) / quoted.pressure_driven().radius, 4);
  };
  CHECK(fourth(2 * t_m) - fourth(t_m) ==
        Approx(4.66 * scaled * (1 - 0.779 * std::pow(scaled, -0.17))).epsilon(0.01));
}

TEST_CASE("Each remnant's speed is the derivative of a continuous radius", "[theory]") {
  const auto check = [](const auto& remnant) {
    for (int step = 0; step < 60; ++step) {
      const double time = 1e3_yr * std::pow(1.2, step);
      const double rise = remnant.radius(time * 1.00001) - remnant.radius(time * 0.99999);
      REQUIRE(remnant.speed(time) == Approx(rise / (2e-5 * time)).epsilon(1e-6));
    }
    CHECK(remnant.radius(0) == 0);
  };
  const CioffiRemnant cioffi{{}, {.momentum_driven_time = 2_Myr}};
  check(SedovTaylor{{}});
  check(Snowplough{{}});
  check(cioffi);
  for (const ShellTransition& stage : {cioffi.pressure_driven(), cioffi.momentum_driven()}) {
    CHECK(cioffi.radius(stage.time * (1 - 1e-9)) == Approx(cioffi.radius(stage.time * (1 + 1e-9))));
  }
  CHECK(CioffiRemnant{{.density = units::protons_cm3}}.pressure_driven().speed ==
        Approx(413_km_s).epsilon(0.005));
}

TEST_CASE("Impossible remnants are refused", "[theory]") {
  CHECK_THROWS_WITH(Snowplough({.density = 0}), ContainsSubstring("density"));
  CHECK_THROWS_WITH(SedovTaylor({}, 2), ContainsSubstring("gamma"));
  CHECK_THROWS_WITH(CioffiRemnant({}, {.momentum_driven_time = 1_yr}),
                    ContainsSubstring("precede"));
}

}  // namespace remnant_test
