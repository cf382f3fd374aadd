#include <array>
#include <cmath>
#include <numbers>
#include <random>

#include "ismbox/physics/equilibrium.hpp"
#include "ismbox/theory/diffusion.hpp"
#include "ismbox/theory/thermal_balance.hpp"
#include "ismbox/theory/thermal_instability.hpp"
#include "support/catch.hpp"

namespace thermal_test {
namespace {

using namespace ismbox;
using namespace ismbox::literals;

constexpr double turn = 2 * std::numbers::pi;

/// WSW gas in equilibrium, with the conduction of the paper's reference model.
ThermalMedium balanced(double temperature) {
  return {.density = equilibrium_density(WswCooling{}, temperature),
          .temperature = temperature,
          .thermal_diffusivity = 0.41_pc * IdealGas{}.sound_speed(temperature)};
}

constexpr std::array<PowerLaw, 1> flat_table{{{1, 1e-23 / (1.67262192e-24 * 1.67262192e-24), 0}}};

}  // namespace

TEST_CASE("Field's wavelengths reproduce the paper's table", "[theory]") {
  const auto row = GENERATE(std::array<double, 8>{313.001, 4.97, 1.91, 2, 5, 5, 2, 4},
                            std::array<double, 8>{4000, 1.20, 0.04, 101, 32, 84, 14, 74},
                            std::array<double, 8>{6101.99, 0.94, 0.02, 192, 44, 136, 20, 120});
  const auto printed = [](double value, double last_digit) {  // Rounding, and 4% beyond it.
    return Approx(value).epsilon(0).margin(0.5 * last_digit + 0.04 * value);
  };
  const ThermalInstability theory{WswCooling{}, balanced(row[0])};
  const FieldWavelengths lengths = theory.wavelengths();
  CHECK(balanced(row[0]).density == Approx(row[1] * 1e-24_g_cm3).epsilon(0.01));
  CHECK(theory.control_parameter() == printed(row[2], 0.01));
  CHECK(lengths.isothermal == printed(row[3], 1));
  CHECK(lengths.critical_condensation == printed(row[4], 1));
  CHECK(lengths.fastest_condensation == printed(row[5], 1));
  CHECK(lengths.critical_wave == printed(row[6], 1));
  CHECK(lengths.fastest_wave == printed(row[7], 1));
}

TEST_CASE("The growth rates have their known limits", "[theory]") {
  ThermalMedium medium = balanced(4000);
  const double gamma = medium.gas.gamma;
  const ThermalInstability conducting{WswCooling{}, medium};
  const double critical = turn / conducting.wavelengths().critical_condensation;
  CHECK(conducting.condensation_mode(0.999 * critical).growth_rate > 0);
  CHECK(conducting.condensation_mode(1.001 * critical).growth_rate < 0);

  medium.thermal_diffusivity = 0;
  const double time = cooling_time(WswCooling{}, medium.density, 4000);
  const ThermalInstability ideal{WswCooling{}, medium};
  const CondensationMode isobaric = ideal.condensation_mode(1e3);
  CHECK(isobaric.growth_rate == Approx((1 - 0.56) / (gamma * time)));
  CHECK(isobaric.temperature == Approx(-1));
  CHECK(ideal.growth_rates(1e-8)[2].real() == Approx(-0.56 / time));  // Isochoric.

  medium.heating.rate = 0;
  const auto sound = ThermalInstability{NoCooling{}, medium}.growth_rates(2);
  CHECK(std::abs(sound[0]) + std::abs(sound[1]) + std::abs(sound[2]) ==
        Approx(2 * 2 * medium.gas.sound_speed(4000)));
  CHECK(std::isinf(
      ThermalInstability{WswCooling{}, balanced(9000)}.wavelengths().critical_condensation));
}

TEST_CASE("The condensation mode solves the linearised equations", "[theory]") {
  std::mt19937_64 random{2};
  std::uniform_real_distribution<double> uniform;
  for (int trial = 0; trial < 200; ++trial) {
    ThermalMedium medium = balanced(20 * std::pow(1100, uniform(random)));
    medium.viscosity = 10 * uniform(random);
    const double k = 1e-3 * std::pow(1e4, uniform(random));
    const ThermalInstability theory{WswCooling{}, medium};
    const CondensationMode mode = theory.condensation_mode(k);
    const double n = mode.growth_rate;
    const double p_over_rho = medium.gas.gas_constant() * medium.temperature;
    const double heat = medium.gas.heat_capacity() * medium.temperature;
    const auto loss = [&](double a) {
      const double temperature = medium.temperature * (1 + a * mode.temperature);
      return medium.density * (1 + a) * cooling_rate(WswCooling{}, temperature).lambda -
             medium.heating.at(0, temperature);
    };
    const double a = 1e-5 / (1 + std::abs(mode.temperature));
    const double conduction = medium.gas.gamma * medium.thermal_diffusivity * k * k;
    CHECK(n == Approx(-k * mode.velocity));
    CHECK((n + 4 * medium.viscosity * k * k / 3) * mode.velocity ==
          Approx(k * p_over_rho * mode.pressure));
    CHECK(mode.pressure == Approx(1 + mode.temperature).epsilon(0).margin(1e-12));
    CHECK((n + conduction) * heat * mode.temperature + p_over_rho * k * mode.velocity ==
          Approx((loss(-a) - loss(a)) / (2 * a)).epsilon(1e-4).margin(1e-7 * medium.heating.rate));
  }
}

TEST_CASE("The equilibrium curve is unstable where its pressure rises with temperature",
          "[theory]") {
  const auto curve = equilibrium_curve(WswCooling{}, {.min_temperature = 5});
  CHECK(curve.front().temperature >= 10);
  CHECK(curve.back().temperature == Approx(3e4));
  for (const EquilibriumPoint& point : curve) {
    CHECK(point.stable == (point.temperature < 313 || point.temperature > 6102));
    const double warmer = point.temperature * 1.0001;
    const double pressure = IdealGas{}.pressure(equilibrium_density(WswCooling{}, warmer), warmer);
    CHECK(point.stable == (pressure < point.pressure * (1 + 1e-9)));
  }
  for (const EquilibriumPoint& point : equilibrium_curve(RbnCooling{})) CHECK(point.stable);
  CHECK(equilibrium_density(WswCooling{}, 776) == Approx(3e-24_g_cm3).epsilon(1e-3));
  CHECK(equilibrium_temperature(RbnCooling{}, equilibrium_density(RbnCooling{}, 709)) ==
        Approx(709));
}

TEST_CASE("Cooling time, Field length and diffusivities agree with the paper's formulae",
          "[theory]") {
  const PowerLawCooling<flat_table> flat;  // 1e-23 erg cm³/s.
  const IdealGas gas;
  const double density = units::protons_cm3;
  CHECK(cooling_time(flat, density, 1e6) ==
        Approx(1.5 * 1.380649e-10 / (0.62 * 1e-23) * units::second));
  const double spitzer = 5.6e-7 * std::pow(1e6, 2.5) * units::erg / (units::second * units::cm);
  const double diffusivity = spitzer / (gas.gamma * gas.heat_capacity() * density);
  CHECK(field_length(flat, density, 1e6, diffusivity) == Approx(2.4_pc).epsilon(0).margin(0.05));

  ThermalMedium medium = balanced(1000);
  medium.thermal_diffusivity =
      minimum_diffusivity(0.56, cooling_time(WswCooling{}, medium.density, 1000), 4_pc);
  CHECK(ThermalInstability{WswCooling{}, medium}.wavelengths().critical_condensation ==
        Approx(4_pc));
  CHECK(minimum_diffusivity(2, 1_Myr, 4_pc) == 0);

  // The paper chose ν₁ and χ₁ to make these about 1 and 10 in a sonic flow.
  CHECK(mesh_reynolds_number(1_km_s, 4_pc, 4.2e-3_kpc * 1_km_s) == Approx(1).epsilon(0.05));
  CHECK(mesh_peclet_number(1_km_s, 4_pc, 4.1e-4_kpc * 1_km_s) == Approx(10).epsilon(0.05));
}

}  // namespace thermal_test
