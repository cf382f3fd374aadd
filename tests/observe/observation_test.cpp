// The library on a host's arrays. tests/report/test_observations.py checks each product.

#include "ismbox/observe/observation.hpp"

#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "support/catch.hpp"

using namespace ismbox;

TEST_CASE("A host's arrays are observed in their own layout and units") {
  // With z fastest, and in units of 1 H/cm³, 100 K, m/s and 2 µG.
  constexpr Index cells{2, 3, 4};
  const auto view = [&](const std::vector<double>& values) {
    return FieldView<const double>{values.data(), cells, {12, 4, 1}};
  };
  const std::vector<double> one(24, 1);
  const std::vector<double> zero(24, 0);
  const std::vector<double> quarter(24, 0.25);
  const std::vector<double> speed(24, 3000);
  std::vector<double> density = one;
  density[1 * 12 + 2 * 4 + 3] = 5;
  const analysis::GasFields<double> gas{.box = Box{cells, 10 * units::pc},
                                        .density = view(density),
                                        .temperature = view(one),
                                        .velocity = {view(zero), view(zero), view(speed)},
                                        .units = {.density = 1.4 * 1.67353e-24 * units::g_cm3,
                                                  .velocity = 1e-3 * units::km_s,
                                                  .temperature = 100 * units::K,
                                                  .magnetic_field = 2 * units::microgauss},
                                        .magnetic_field = {view(zero), view(zero), view(one)},
                                        .electron_fraction = view(quarter)};
  const observe::Observation seen = observe::make_observation(gas, {.axis = 2});
  const observe::Pixel& dense = seen.pixels[seen.place(1, 2)];
  CHECK(dense.hi_column == Approx(0.75 * 80 * 3.08568e18));
  CHECK(dense.dispersion_measure == Approx(20));
  CHECK(dense.rotation_measure == Approx(0.812 * 20 * 2).epsilon(2e-4));
  CHECK(dense.hi_velocity == Approx(-3));
  CHECK(seen.pixels[seen.place(0, 2)].dispersion_measure == Approx(10));
  CHECK_THROWS_WITH(observe::make_observation(gas, {.axis = 3}), ContainsSubstring("axis"));
}

TEST_CASE("A line keeps its column and its shape, however narrow or wide") {
  for (const double sigma : {0.01, 0.4, 2.99, 3.01, 12.0}) {
    CAPTURE(sigma);
    observe::LineSpectrum line{{.each_side = 100, .width = 1}};
    const double temperature = 121.214 * sigma * sigma;  // m_H/k, in K for (km/s)².
    line.add({.column = 1e10, .temperature = temperature, .neutral_fraction = 1, .velocity = 7.3});
    CHECK(line.thin_column() == Approx(1e10).epsilon(1e-6));
    const double scale = std::numbers::sqrt2 * sigma;
    const double middle = (std::erf(0.2 / scale) + std::erf(0.8 / scale)) / 2;
    CHECK(line.brightness()[107] * 1.823e8 == Approx(middle).epsilon(3e-5));
  }
}
