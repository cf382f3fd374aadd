#include <cmath>
#include <numbers>

#include "ismbox/galaxy/balanced_disc.hpp"
#include "ismbox/galaxy/galaxy.hpp"
#include "ismbox/stars/starlight.hpp"
#include "support/catch.hpp"
#include "support/models.hpp"

namespace ismbox::testing {
namespace {

constexpr double newton = 4.30091e-3;  // In pc km²/s²/Msun.

}  // namespace

TEST_CASE("A galaxy's gravity solves Poisson's equation for its stars and dark matter") {
  const Gravity gravity = Galaxy{100 * units::Msun, 400, 0.03 * units::Msun}.gravity();
  for (const double z : {0.0, 300.0, -2000.0}) {
    const double stars = 100 / (2 * 400.0) * std::pow(1 + z * z / (400 * 400), -1.5);
    CHECK((gravity.acceleration(z - 0.5) - gravity.acceleration(z + 0.5)) /
              (4 * std::numbers::pi * newton) ==
          Approx(stars + 0.03).epsilon(1e-4));
  }
}

TEST_CASE("An isothermal layer is Spitzer's in its own gravity, and a Gaussian in a halo's") {
  const IsothermalLayer own{Gravity::none(), 20 * units::Msun, 100, true};
  const double height = 100 / (std::numbers::pi * newton * 20);
  CHECK(own.height() == Approx(height).epsilon(1e-3));
  CHECK(own.potential(-2 * height) == Approx(200 * std::log(std::cosh(2))).epsilon(1e-3));
  CHECK(own.weight() / units::Msun == Approx(std::numbers::pi * newton * 200).epsilon(1e-3));

  const Gravity halo{.disc_acceleration = 0, .halo_acceleration = 2.5, .halo_height = 1000};
  CHECK(IsothermalLayer{halo, 20 * units::Msun, 100, false}.height() ==
        Approx(200 * std::sqrt(std::numbers::pi / 2)).epsilon(1e-4));
  CHECK_THROWS_WITH((IsothermalLayer{Gravity::none(), 20 * units::Msun, 100, false}),
                    ContainsSubstring("no disc"));
}

TEST_CASE("A balanced disc has its surface density on any cells, and the pressure to hold it") {
  const double spacing = GENERATE(32.0, 128.0);
  const BoxSize size{.width = 1024, .height = 4096, .spacing = spacing};
  const Box box{size};
  auto solver = box_between<FvDouble>(ReflectingVertical{}, box.cells(), spacing, Physics{});
  solver.initialise(
      BalancedDisc{.size = size, .surface_density = 30 * units::Msun, .dispersion_squared = 400});
  CHECK(solver.diagnostics().mass / (1024 * 1024) == Approx(30 * units::Msun).epsilon(1e-10));
  const double support = mean(solver, [](const GasState<>& gas, const Position& /*at*/) {
    return gas.pressure + gas.density * speed_squared(gas) / 3;
  });
  if (spacing == 32) CHECK(support * 4096 / (30 * units::Msun) == Approx(400).epsilon(0.15));
}

TEST_CASE("Dust dims the starlight of a disc") {
  // In the middle of a slab, 4πJ = ∫dμ (Σ/τ)(1 − exp(−τ/2μ)).
  for (const double gas : {3.0, 12.0, 100.0}) {
    const double depth = 420 * gas * 2.08836e-4;
    double mean = 0;
    for (int n = 0; n < 1000; ++n) mean += (1 - std::exp(-depth / 2e-3 / (n + 0.5))) / depth / 1e3;
    CHECK(starlight::fuv_field(starlight::draine_flux, 0.0142 * gas * units::Msun) ==
          Approx(mean).epsilon(1e-3));
  }
  double energy = 0;
  for (int n = 0; n < 30000; ++n) {
    const double age = 1e-4 * std::exp(1e-3 * n);
    energy += starlight::luminosity_per_mass(age) * age * 1e-3;
  }
  CHECK(energy == Approx(starlight::energy_per_mass).epsilon(1e-3));
}

}  // namespace ismbox::testing
