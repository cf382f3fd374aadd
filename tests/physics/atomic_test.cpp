#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <random>
#include <type_traits>

#include "ismbox/physics/atomic/cooling.hpp"
#include "ismbox/physics/equilibrium.hpp"
#include "ismbox/physics/thermal_update.hpp"
#include "ismbox/solver/conformance.hpp"
#include "support/catch.hpp"

using namespace ismbox;

namespace real_gas {
namespace {

using atomic::Environment;
using atomic::Parcel;

constexpr double grams_per_hydrogen = 1.4 * 1.6735328e-24;
constexpr double boltzmann = 1.380649e-16;
constexpr double solar = AtomicCooling::solar_metals;

const AtomicCooling& policy() {
  static const AtomicCooling cooling;
  return cooling;
}

Environment lit_by(double fuv_field, double metallicity) {
  return {metallicity, fuv_field, 2e-16 * fuv_field};
}

double density_of(double n_h) { return n_h * grams_per_hydrogen * units::g_cm3; }
double pressure_of(const Parcel& gas) { return atomic::pressure(gas) * boltzmann * units::erg_cm3; }
double rate_of(const Environment& place) { return AtomicCooling::heating_rate(place.fuv_field); }

/// The temperature that a solver has for this gas.
double stand_in(const Parcel& gas, const IdealGas& ideal = {}) {
  return ideal.temperature({.density = density_of(gas.n_h), .pressure = pressure_of(gas)});
}

/// In erg/s per hydrogen nucleus.
struct PerHydrogen {
  double heating, cooling;
};

PerHydrogen from_tables(const Parcel& gas, const AtomicCooling& cooling = policy(),
                        const IdealGas& ideal = {}) {
  const double temperature = stand_in(gas, ideal);
  const double density = density_of(gas.n_h);
  const ThermalRates<> rates =
      cooling.in_zone(Zone<double, 1>{temperature,
                                      std::log(temperature),
                                      density,
                                      rate_of(gas.environment),
                                      {gas.environment.metallicity * solar}});
  const double unit = grams_per_hydrogen / units::erg_g_s;
  return {rates.heating * unit, density * rates.lambda * unit};
}

AtomicState<> state_of(const Parcel& gas) {
  return policy().state(density_of(gas.n_h), pressure_of(gas), gas.environment.metallicity * solar,
                        rate_of(gas.environment));
}

struct Balance {
  double p_over_k;
  AtomicState<> state;
};

/// Where the policy's heating and cooling balance.
Balance equilibrium(double n_h, const Environment& place) {
  const double density = density_of(n_h);
  const double metals = place.metallicity * solar;
  const double pressure = policy().pressure(
      density,
      equilibrium_temperature(policy(), density, {.rate = rate_of(place)}, 0, std::array{metals}),
      metals, rate_of(place));
  return {pressure / units::erg_cm3 / boltzmann,
          policy().state(density, pressure, metals, rate_of(place))};
}

/// Gas from anywhere in the range that the model is for.
class Sampler {
 public:
  double between(double low, double high) {
    return low * std::pow(high / low, static_cast<double>(random_()) / 0x1p32);
  }
  Parcel parcel(double hottest = 1e9) {
    return {between(1e-6, 1e4), between(10, hottest),
            Environment{std::apply(lit_by, std::array{between(0.006, 1e3), between(0.03, 3)})}};
  }

 private:
  std::mt19937 random_{7};
};

/// The solver's temperature after `seconds`, by steps of 0.2% in the pressure with the formulae.
double integrate_finely(Parcel gas, double seconds) {
  const auto rate = [](const Parcel& at) {  // Of p/k.
    return at.n_h * (atomic::heating(at) - atomic::cooling(at)) / (1.5 * boltzmann);
  };
  const auto at = [&](double p) { return atomic::parcel_at_pressure(gas.n_h, p, gas.environment); };
  double p = atomic::pressure(gas);
  const double sign = rate(gas) > 0 ? 1 : -1;
  while (seconds > 0) {
    const double speed = sign * rate(at(p * (1 + 0.001 * sign)));
    if (speed <= 0) break;
    const double step = std::min(seconds, 0.002 * p / speed);
    p += sign * speed * step;
    seconds -= step;
  }
  return stand_in(at(p));
}

/// The last of the `calls` that take `duration` together.
template <class V>
ThermalUpdate<V> update(const Parcel& gas, double duration, int calls = 1) {
  const auto number = simd::constant<V>;
  ThermalUpdate<V> result{number(stand_in(gas)), number(0), number(0)};
  for (int call = 0; call < calls; ++call) {
    result = heat_and_cool(policy(), Heating{}, IdealGas{}, rate_of(gas.environment),
                           number(density_of(gas.n_h)), result.temperature, duration / calls,
                           number(gas.environment.metallicity * solar));
  }
  return result;
}

}  // namespace

// The equilibria in these two cases are from the public solver of TIGRESS-NCR.
TEST_CASE("Atomic gas has two phases between the pressures of TIGRESS-NCR") {
  for (const auto& [metallicity, field, least, most] : {std::array<double, 4>{3, 1, 2350, 4140},
                                                        {1, 1, 2940, 6630},
                                                        {0.1, 1, 5640, 24300},
                                                        {1, 0.1, 291, 662},
                                                        {1, 10, 32300, 67600},
                                                        {0.1, 10, 69900, 251000}}) {
    double peak = 0;
    double trough = 0;
    double last = 0;
    for (int n = 0; n < 150; ++n) {
      const double p =
          equilibrium(0.1 * field * std::exp(0.05 * n), lit_by(field, metallicity)).p_over_k;
      if (p < last) {
        peak = std::max(peak, last);
        trough = p;
      }
      last = p;
    }
    CAPTURE(metallicity, field);
    CHECK(trough == Approx(least).epsilon(0.03));
    CHECK(peak == Approx(most).epsilon(0.03));
  }
}

TEST_CASE("Atomic gas has the temperatures and the electrons of TIGRESS-NCR") {
  for (const auto& [metallicity, n_h, temperature, electrons] :
       {std::array<double, 4>{1, 0.1, 8713, 0.088},
        {1, 1, 5894, 0.019},
        {1, 10, 267, 1.3e-3},
        {1, 100, 63, 2.2e-4},
        {0.1, 0.1, 8757, 0.092},
        {0.1, 1, 7852, 0.028},
        {0.1, 10, 723, 3.3e-3},
        {0.1, 100, 75, 3.5e-4}}) {
    const AtomicState<> state = equilibrium(n_h, lit_by(1, metallicity)).state;
    CAPTURE(metallicity, n_h);
    CHECK(state.temperature == Approx(temperature).epsilon(0.05));
    CHECK(state.electron_fraction == Approx(electrons).epsilon(0.08));
  }
}

TEST_CASE("Hot atomic gas cools as in Wiersma, Schaye & Smith (2009)") {
  // T, and the loss over n_H² with the Sun's metals and with a tenth of them. Their Sun has about a
  // tenth less of the main coolants than ours.
  constexpr std::array<std::array<double, 3>, 10> published{{{4e4, 1.35e-22, 4.46e-23},
                                                             {1e5, 5.26e-22, 1.34e-22},
                                                             {2e5, 5.31e-22, 7.49e-23},
                                                             {5e5, 1.96e-22, 2.70e-23},
                                                             {1e6, 1.64e-22, 2.18e-23},
                                                             {3e6, 4.38e-23, 1.04e-23},
                                                             {1e7, 3.10e-23, 1.22e-23},
                                                             {3e7, 2.19e-23, 1.69e-23},
                                                             {1e8, 3.31e-23, 2.92e-23},
                                                             {9e8, 9.54e-23, 8.87e-23}}};
  for (const auto& [temperature, rich, poor] : published) {
    CAPTURE(temperature);
    const double n_h = 0.01;
    CHECK(from_tables({n_h, temperature, lit_by(1, 1)}).cooling / n_h / rich ==
          Approx(1).epsilon(0.2));
    CHECK(from_tables({n_h, temperature, lit_by(1, 0.1)}).cooling / n_h / poor ==
          Approx(1).epsilon(0.12));
  }
}

TEST_CASE("Fine-structure lines reach thermal populations in dense gas") {
  const Parcel gas{1e12, 200};
  const auto excited = [](double weight, double kelvin) {
    return weight * std::exp(-kelvin / 200);
  };
  const double carbon = excited(4, 91.2) / (2 + excited(4, 91.2));
  CHECK(atomic::carbon_cooling(gas) / (1.6e-4 * carbon * 2.3e-6 * 91.2 * boltzmann) ==
        Approx(1).epsilon(2e-3));
  const double oxygen = (excited(3, 227.7) * 8.91e-5 * 227.7 + excited(1, 326.6) * 1.75e-5 * 98.9) /
                        (5 + excited(3, 227.7) + excited(1, 326.6));
  CHECK(atomic::oxygen_cooling(gas) / (3.2e-4 * oxygen * boltzmann) == Approx(1).epsilon(2e-3));
}

TEST_CASE("The tables of atomic gas follow the formulae over the whole range") {
  Sampler sampler;
  double cooling = 0;
  double dense_cooling = 0;
  double heating = 0;
  double temperature = 0;
  double electrons = 0;
  for (int n = 0; n < 40000; ++n) {
    const Parcel gas = sampler.parcel(n % 2 == 0 ? 1e9 : 1e5);
    const PerHydrogen rates = from_tables(gas);
    const AtomicState<> state = state_of(gas);
    const double loss = atomic::cooling(gas);
    const double gain = atomic::heating(gas);
    const auto note = [](double& worst, double error) {
      if (!(std::abs(error) <= worst)) worst = std::abs(error);
    };
    note(heating, (rates.heating - gain) / (gain + 0.01 * loss));
    note(temperature, state.temperature / gas.temperature - 1);
    if (gas.n_h > 10 * gas.environment.fuv_field && std::abs(gas.temperature - 1.3e4) < 4e3) {
      // Collisions overtake recombination on grains here, and x_e leaps within one interval.
      const Parcel cooler{gas.n_h, 0.97 * gas.temperature, gas.environment};
      const Parcel warmer{gas.n_h, 1.03 * gas.temperature, gas.environment};
      REQUIRE(rates.cooling > 0.92 * atomic::cooling(cooler));
      REQUIRE(rates.cooling < 1.08 * atomic::cooling(warmer));
      REQUIRE(state.electron_fraction > 0.92 * cooler.fractions.electrons);
      REQUIRE(state.electron_fraction < 1.08 * warmer.fractions.electrons);
      continue;
    }
    note(gas.n_h > 100 ? dense_cooling : cooling, rates.cooling / loss - 1);
    note(electrons, state.electron_fraction / gas.fractions.electrons - 1);
  }
  CHECK(cooling < 0.06);
  CHECK(dense_cooling < 0.08);
  CHECK(heating < 0.04);
  CHECK(temperature < 0.01);
  CHECK(electrons < 0.08);
}

TEST_CASE("The temperature of atomic gas rises steadily with its pressure") {
  Sampler sampler;
  for (int n = 0; n < 100; ++n) {
    const Parcel gas = sampler.parcel();
    const double density = density_of(gas.n_h);
    const double metals = gas.environment.metallicity * solar;
    const double rate = rate_of(gas.environment);
    const auto at = [&](int step) {
      return policy().state(density, density * 0.05 * std::exp(0.01 * step), metals, rate);
    };
    double gentlest = 1;
    double steepest = 0;
    for (int step = 0; step < 2000; ++step) {
      const double slope = std::log(at(step + 1).temperature / at(step).temperature) / 0.01;
      gentlest = std::min(gentlest, slope);
      steepest = std::max(steepest, slope);
    }
    CHECK(gentlest > 0);
    CHECK(steepest < 1.0001);
    CHECK(at(2000).mean_molecular_weight == Approx(1.4 / 2.3).epsilon(1e-3));
    const double pressure = policy().pressure(density, gas.temperature, metals, rate);
    CHECK(policy().state(density, pressure, metals, rate).temperature ==
          Approx(gas.temperature).epsilon(1e-10));
  }
  CHECK(state_of({100, 60}).mean_molecular_weight == Approx(1.4 / 1.1).epsilon(1e-3));
}

TEST_CASE("Atomic gas is the same in any lane, and has the right slopes") {
  STATIC_REQUIRE(std::is_trivially_copyable_v<AtomicGas>);
  CHECK(
      conformance::check_cooling(policy(), {{solar}, {0}, {-1e-5}, {0.003}, {0.05}, {1}}).empty());
  using V = simd::Batch<float>;
  const auto number = simd::constant<V>;
  Sampler sampler;
  for (int n = 0; n < 200; ++n) {
    const Parcel gas = sampler.parcel(1e5);
    const AtomicState<V> batch = policy().state(
        number(density_of(gas.n_h)), number(pressure_of(gas)),
        number(gas.environment.metallicity * solar), number(rate_of(gas.environment)));
    CHECK(simd::to_array(batch.temperature).back() ==
          Approx(state_of(gas).temperature).epsilon(1e-5));
  }
}

TEST_CASE("A failed cell reads nothing outside the tables of atomic gas") {
  using V = simd::Batch<float>;
  const auto number = simd::constant<V>;
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const AtomicGas gas = policy().tables().view();
  for (const double bad : {std::nan(""), infinity, -infinity, -1.0, 0.0}) {
    CHECK(std::isfinite(gas.state(bad, bad, bad, bad).electron_fraction));
    CHECK(std::isfinite(gas.rates(1.0, bad, bad, 1.0).lambda));
    const V all = number(bad);
    CHECK(std::isfinite(simd::to_array(gas.rates(all, all, all, all).heating_slope)[0]));
  }
}

TEST_CASE("A parcel of atomic gas cools and warms as in a fine integration") {
  for (const Parcel& gas :
       {Parcel{1, 1e6}, Parcel{0.3, 3e5, lit_by(5, 0.1)}, Parcel{30, 2e4, lit_by(0.2, 2)},
        Parcel{0.2, 30}, Parcel{3000, 5000, lit_by(30, 0.5)}}) {
    for (const double myr : {1e-4, 1e-3, 0.01, 0.1, 1.0, 10.0, 1e3}) {
      CAPTURE(gas.n_h, myr);
      const double seconds = myr * units::Myr / units::second;
      // An error in the tables' rate is one in the time. It is larger where lines are quenched.
      const double slip = gas.n_h > 100 ? 0.08 : 0.03;
      const auto [low, high] = std::minmax({integrate_finely(gas, (1 - slip) * seconds),
                                            integrate_finely(gas, (1 + slip) * seconds)});
      const auto check = [low = low, high = high](double temperature, double error) {
        CHECK(temperature > (1 - error) * low);
        CHECK(temperature < (1 + error) * high);
      };
      const double duration = myr * units::Myr;
      check(update<double>(gas, duration, 300).temperature, 0.005);
      // One call takes substeps of a tenth in T, which are coarse for Lyman α.
      check(update<double>(gas, duration).temperature, 0.03);
      check(simd::to_array(update<simd::Batch<float>>(gas, duration).temperature)[0], 0.03);
    }
  }
}

TEST_CASE("No step takes atomic gas past its equilibrium") {
  Sampler sampler;
  for (int n = 0; n < 1500; ++n) {
    const Parcel gas = sampler.parcel(n % 3 == 0 ? 1e9 : 3e4);
    const double start = stand_in(gas);
    const double balance = IdealGas{}.temperature(
        {.density = density_of(gas.n_h),
         .pressure = equilibrium(gas.n_h, gas.environment).p_over_k * boltzmann * units::erg_cm3});
    CAPTURE(n, gas.n_h, start, balance);
    const auto [temperature, heated, cooled] = update<double>(gas, sampler.between(1e-5, 1e4));
    REQUIRE(temperature > 0.995 * std::min(start, balance));
    REQUIRE(temperature < 1.005 * std::max(start, balance));
    REQUIRE(temperature - start ==
            Approx(heated - cooled).margin(1e-10 * (heated + cooled + start)));
    REQUIRE(update<double>(gas, 1e12).temperature == Approx(balance).epsilon(0.005));
  }
}

TEST_CASE("Atomic gas takes its own ionisation rate, background and solver's gas") {
  const IdealGas ideal{.mean_molecular_weight = 1.3};
  const AtomicCooling cooling{
      {.metallicity = 0.2, .ionisation_rate = 3e-15, .fuv_background = 0.05}, ideal};
  CHECK(cooling.reference[0] == Approx(0.2 * solar));
  for (const double temperature : {50.0, 6000.0, 1e6}) {
    const Parcel lit{2, temperature, {0.2, 4, 4 * 3e-15}};
    const Parcel background{2, temperature, {0.2, 0.05, 0.05 * 3e-15}};
    Parcel dark = background;
    dark.environment.fuv_field = 0;
    for (const auto& [given, meant] : {std::array{lit, lit}, {dark, background}}) {
      const PerHydrogen rates = from_tables(given, cooling, ideal);
      CHECK(rates.cooling / atomic::cooling(meant) == Approx(1).epsilon(0.03));
      CHECK(rates.heating * 1e26 ==
            Approx(atomic::heating(meant) * 1e26).epsilon(0.03).margin(1e-9));
    }
  }
  // With no starlight, a thin halo stays warm.
  CHECK(equilibrium(1e-3, lit_by(0, 1)).state.temperature > 7000);
}

TEST_CASE("Atomic gas refuses parameters that it cannot use") {
  const auto refused = [](const AtomicOptions& options) -> std::string {
    try {
      const AtomicCooling cooling{options};
    } catch (const ParameterError& error) {
      return std::string{error.parameter()};
    }
    return "nothing";
  };
  CHECK(refused({.metallicity = 0}) == "metallicity");
  CHECK(refused({.metallicity = 30}) == "metallicity");
  CHECK(refused({.ionisation_rate = -1e-16}) == "ionisation_rate");
  CHECK(refused({.ionisation_rate = 2}) == "ionisation_rate");
  CHECK(refused({.fuv_background = std::nan("")}) == "fuv_background");
}

}  // namespace real_gas

TEST_CASE("A host code heats and cools atomic gas as the manual shows") {
  const AtomicCooling& cooling = real_gas::policy();
  const double density = 2.34e-22 * units::g_cm3;           // n_H = 100 per cm³
  const double metals = 0.1 * AtomicCooling::solar_metals;  // A mass fraction
  const double rate = AtomicCooling::heating_rate(1);       // χ = 1
  double pressure = cooling.pressure(density, 1e6, metals, rate);
  pressure = cooling.pressure_after(density, pressure, metals, rate, 10 * units::Myr);
  const AtomicState<> state = cooling.state(density, pressure, metals, rate);  // 74 K
  CHECK(state.temperature == Approx(74).epsilon(0.01));
}
