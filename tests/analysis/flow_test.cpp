#include <algorithm>
#include <cmath>

#include "analysis/synthetic_gas.hpp"
#include "ismbox/analysis/correlation.hpp"
#include "ismbox/analysis/moments.hpp"
#include "ismbox/analysis/smoothing.hpp"
#include "ismbox/analysis/streamlines.hpp"
#include "support/catch.hpp"

using namespace ismbox;
using namespace ismbox::analysis;
using namespace ismbox::testing;

TEST_CASE("Smoothing damps a sheared wave by the Gaussian's transform, at any offset") {
  const Index cells = GENERATE(Index{24, 20, 12}, Index{15, 9, 10});
  const double offset = GENERATE(0.0, 3.7, 110.0, -61.25, 1234.5);
  const Box box{cells, 16};
  Eigen::Vector3d k = sheared_mode(box, std::fmod(offset, box.length()), 2, 1);
  k.z() = two_pi / box.height();
  const Continuation edges{offset, true};
  auto gas = make_gas(box, [&](const Position& x) {
    return Sample{.velocity = {5 + std::cos(k.dot(x) + 0.3), 0, 0}};
  });
  gaussian_smooth(box, edges, 20, gas.velocity(0), gas.velocity(1));

  const double gain = std::exp(-0.5 * 20 * 20 * k.squaredNorm());
  double worst = 0;
  for_cells(box, [&](Index cell) {
    const double expected = 5 + gain * (gas.velocity(0)[cell] - 5);
    worst = std::max(worst, std::abs(gas.velocity(1)[cell] - expected));
  });
  CHECK(gain > 0.1);
  CHECK(worst < 1e-8);
}

TEST_CASE("Smoothing does not reach through an open end") {
  const Box box{{4, 1, 64}, 16};
  const auto gas = make_gas<float>(box, [](const Position& x) {
    return Sample{.velocity = {0, 0, x.z() > 0 ? 100.0 : -100.0}};
  });
  std::vector<float> storage(box.cells().product());
  const FieldView speed{storage.data(), box.cells()};
  find_random_speed(gas.fields(), 50, speed);
  CHECK(speed(0, 0, 0) < 1e-4);
  CHECK(speed(3, 0, 63) < 1e-4);
  // Half a cell from the step, the mean flow is 100 erf(z/√2ℓ).
  CHECK(speed(1, 0, 32) == Approx(100 * std::erfc(8 / (50 * std::sqrt(2.0)))).epsilon(1e-3));
}

TEST_CASE("A sheared wave has the structure function 1 - cos(k.l), averaged over each ring") {
  const double offset = GENERATE(0.0, 77.7, 200.0);
  const Box box{{64, 64, 1}, 4};
  const Eigen::Vector3d k = sheared_mode(box, offset, 3, 2);
  auto gas = make_gas(
      box, [&](const Position& x) { return Sample{.velocity = {std::sin(k.dot(x)), 0, 0}}; });
  const auto measured = structure_function(box, {offset}, gas.velocity(0), {});
  REQUIRE(measured.value.size() == 33);
  std::array<Moments, 46> rings{};
  for (int i = -32; i <= 32; ++i) {
    for (int j = -32; j <= 32; ++j) {
      rings.at(std::lround(std::hypot(i, j))).add(1 - std::cos(4 * (k.x() * i + k.y() * j)));
    }
  }
  for (std::size_t n = 0; n < measured.value.size(); ++n) {
    CHECK(measured.value[n] == Approx(rings[n].mean()).margin(1e-12).epsilon(0));
  }
}

TEST_CASE("Smoothed white noise has the correlation length of a Gaussian") {
  // Smoothing over σ gives C = exp(−l²/4σ²), whose integral is √π σ.
  const Box box{{128, 128, 48}, 4};
  const Continuation edges{.shear_offset = 133.3};
  constexpr double sigma = 8;
  Noise noise{1};
  auto gas =
      make_gas(box, [&](const Position&) { return Sample{.velocity = {noise.normal(), 0, 0}}; });
  detail::smooth_horizontally<double>(box, edges.shear_offset, sigma, gas.velocity(0),
                                      gas.velocity(0));
  const auto measured = structure_function(box, edges, gas.velocity(0), {0, box.height()});
  // The largest D lies a little above 2 u_rms² by chance, and that adds to the integral.
  CHECK(*measured.correlation_length() == Approx(std::sqrt(std::numbers::pi) * sigma).epsilon(0.1));
  CHECK(measured.rms() == Approx(4 / (2 * std::sqrt(std::numbers::pi) * sigma)).epsilon(0.02));
  CHECK(*measured.autocorrelation(4) == Approx(std::exp(-1.0)).epsilon(0).margin(0.02));
}

TEST_CASE("A uniform field has no correlation length, and a layer must lie in the box") {
  const Box box{{8, 8, 10}, 4};
  auto gas = make_gas(box, [](const Position&) { return Sample{.velocity = {0.1, 0, 0}}; });
  const auto measured = structure_function(box, {1.5}, gas.velocity(0), {});
  CHECK(measured.rms() == 0);
  CHECK_FALSE(measured.correlation_length());
  CHECK(Layer{}.planes(box) == std::vector{2, 3, 4, 5, 6, 7});
  CHECK_THROWS_WITH(structure_function(box, {}, gas.velocity(0), {.height = 21}),
                    ContainsSubstring("outside the box"));
}

TEST_CASE("A streamline of rigid rotation is a circle, and one of uniform flow ends at the edge") {
  const Box box{{32, 32, 4}, 4};
  const auto vortex =
      make_gas(box, [](const Position& x) { return Sample{.velocity = {-x.y(), x.x(), 0}}; });
  const auto circle = trace_streamline(vortex.fields(), {40, 0, 0}, 100);
  CHECK((circle.back().position - Position{40 * std::cos(2.5), 40 * std::sin(2.5), 0}).norm() <
        1e-4);
  const auto wind = make_gas(box, [](const Position&) { return Sample{.velocity = {3, 0, 0}}; });
  CHECK(trace_streamline(wind.fields(), {1, 0, 0}, 1e3).back().position.x() == Approx(63));
}
