#include "ismbox/physics/cooling.hpp"

#include <algorithm>
#include <array>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <cmath>

#include "ismbox/physics/equilibrium.hpp"
#include "ismbox/physics/table_cooling.hpp"
#include "ismbox/physics/thermal_update.hpp"
#include "ismbox/solver/conformance.hpp"
#include "support/catch.hpp"

using namespace ismbox;
using namespace ismbox::literals;

TEST_CASE("Each row of the cooling tables has the paper's value") {
  const auto check = [](const auto& cooling, double temperature, double coefficient, double slope) {
    const CoolingRate<> rate = cooling_rate(cooling, temperature);
    CHECK(rate.lambda / units::erg_cm3_g2_s ==
          Approx(coefficient * std::pow(temperature, slope)).epsilon(1e-12));
    CHECK(rate.slope == slope);
  };
  const WswCooling wsw;
  check(wsw, 9, 0, 0);
  check(wsw, 100, 3.70e16, 2.12);
  check(wsw, 200, 9.46e18, 1.00);
  check(wsw, 6000, 1.18e20, 0.56);
  check(wsw, 6200, 1.10e10, 3.21);
  check(wsw, 2e5, 1.24e27, -0.20);
  check(wsw, 4e5, 2.39e42, -3.00);
  check(wsw, 1e6, 4.00e26, -0.22);
  check(wsw, 3e6, 1.53e44, -3.00);
  check(wsw, 1e7, 1.61e22, 0.33);
  check(wsw, 1e9, 9.23e20, 0.50);
  const RbnCooling rbn;
  check(rbn, 9, 0, 0);
  check(rbn, 299, 9.88e5, 6);
  check(rbn, 301, 8.36e15, 2);
  check(rbn, 5000, 3.80e17, 1.5);
  check(rbn, 1e4, 1.76e12, 2.867);
  check(rbn, 5e5, 6.76e29, -0.65);
  check(rbn, 1e8, 8.51e22, 0.5);
}

TEST_CASE("Equilibrium temperatures are the known ones") {
  CHECK(equilibrium_temperature(WswCooling{}, 3e-24_g_cm3) == Approx(776).epsilon(0).margin(0.5));
  CHECK(equilibrium_temperature(WswCooling{}, 3.5e-24_g_cm3) == Approx(589).epsilon(0).margin(0.5));
  CHECK(equilibrium_temperature(WswCooling{}, 1e-26_g_cm3) == Approx(20064).epsilon(0).margin(1));
  CHECK(equilibrium_temperature(RbnCooling{}, 3e-24_g_cm3) == Approx(766).epsilon(0).margin(0.5));
  CHECK(equilibrium_temperature(RbnCooling{}, 3.5e-24_g_cm3) ==
        Approx(708.8).epsilon(0).margin(0.1));
  CHECK_THROWS_WITH(equilibrium_temperature(NoCooling{}, 1), ContainsSubstring("no temperature"));
}

TEST_CASE("Heating falls with height, and ends in hot gas") {
  for (const double temperature : {10.0, 1.7e4, 2e4, 2.5e4, 1e9}) {
    const double expected =
        0.0147 * std::exp(-0.5) * 0.5 * (1 + std::tanh((2e4 - temperature) / 2000));
    CHECK(Heating{}.at(-150_pc, temperature) / units::erg_g_s ==
          Approx(expected).epsilon(0).margin(1e-15));
  }
}

TEMPLATE_TEST_CASE("One zone cools as Odeint finds, in a step of any length", "[cooling]",
                   WswCooling, RbnCooling) {
  namespace odeint = boost::numeric::odeint;
  const double density = GENERATE(1e-26_g_cm3, 1e-24_g_cm3, 1e-22_g_cm3);
  const double start = GENERATE(50.0, 5e3, 1.9e4, 3e5, 1e7);
  const double duration = GENERATE(10_yr, 1e4_yr, 1_Myr);
  const TestType cooling;
  const Heating heating;
  const IdealGas gas;

  using Zone = std::array<double, 1>;
  Zone zone{start};
  const auto equation = [&](const Zone& now, Zone& change, double /*time*/) {
    change[0] = (heating.at(0, now[0]) - density * cooling_rate(cooling, std::abs(now[0])).lambda) /
                gas.heat_capacity();
  };
  odeint::integrate_adaptive(odeint::make_controlled(0.0, 1e-9, odeint::runge_kutta_dopri5<Zone>{}),
                             equation, zone, 0.0, duration, 1e-3_yr);

  CAPTURE(density, start, duration);
  const auto update = heat_and_cool(cooling, heating, gas, heating.rate, density, start, duration);
  CHECK(update.temperature == Approx(zone[0]).epsilon(0.02));
  CHECK(update.heated - update.cooled ==
        Approx(update.temperature - start).epsilon(0).margin(1e-9 * start));
}

TEMPLATE_TEST_CASE("Gas settles on a jump in the cooling, in a step of any length", "[cooling]",
                   double, float) {
  using V = simd::Batch<TestType>;
  const TableCooling abrupt{{{1e4, 2e25, 0}}};
  const Heating heating{.rate = GENERATE(0.0, 0.0147) * units::erg_g_s};
  const double start = GENERATE(9e3, 1e4, 1.0001e4, 1e6);
  const double duration = GENERATE(1_Myr, 1e3_Myr);
  const auto after = [&](const auto& cooling, double density, double kelvin) {
    const auto update =
        heat_and_cool(cooling, heating, IdealGas{}, heating.rate, simd::constant<V>(density),
                      simd::constant<V>(kelvin), duration);
    const double end = simd::to_array(update.temperature)[0];
    const double heated = simd::to_array(update.heated)[0];
    CHECK(heated - simd::to_array(update.cooled)[0] ==
          Approx(end - kelvin).epsilon(0).margin(1e-5 * (kelvin + heated)));
    return end;
  };
  CAPTURE(heating.rate, start, duration);
  CHECK(after(abrupt, 1e-24_g_cm3, start) ==
        Approx(heating.rate > 0 ? 1e4 : std::min(start, 1e4)).epsilon(3e-5));
  CHECK(after(WswCooling{}, 2e4 * units::protons_cm3, start) == Approx(10).epsilon(3e-5));
}

namespace {

struct WrongSlope {
  template <class V>
  [[nodiscard]] CoolingRate<V> at_log_temperature(const V& log_temperature) const {
    return {simd::exp(log_temperature), simd::constant<V>(2)};
  }
};

}  // namespace

TEST_CASE("Cooling policies conform, and a faulty one is found out") {
  CHECK(conformance::check_cooling(WswCooling{}).empty());
  CHECK(conformance::check_cooling(RbnCooling{}).empty());
  CHECK(conformance::check_cooling(NoCooling{}).empty());
  CHECK(conformance::check_cooling(TableCooling{{wsw_table.begin(), wsw_table.end()}}).empty());
  CHECK(conformance::check_cooling(WrongSlope{}) ==
        conformance::Faults{"the slope must be d ln Λ / d ln T"});
}
