#include "ismbox/analysis/magnetism.hpp"

#include <array>
#include <cmath>
#include <numbers>

#include "analysis/synthetic_gas.hpp"
#include "support/catch.hpp"

namespace ismbox::testing {
namespace {

/// Gives `gas` the field that a function of Position returns in µG.
template <class Function>
void magnetise(analysis::GasArrays<double>& gas, const Box& box, const Function& field) {
  for_cells(box, [&](Index cell) {
    for (int axis = 0; axis < 3; ++axis)
      gas.magnetic_field(axis)[cell] = field(box.centre(cell))[axis] * units::microgauss;
  });
}

}  // namespace

TEST_CASE("A sheared wave on a uniform field divides into mean and random parts") {
  const Box box{{24, 20, 4}, 10};
  const Eigen::Vector3d k = sheared_mode(box, 37, 1, 1);
  auto gas = make_gas(box, [](const Position&) { return Sample{.velocity = {0, 0, 10}}; }, {37});
  magnetise(gas, box,
            [&](const Position& at) { return std::array{-1.0, 2.0, 4 * std::cos(k.dot(at))}; });
  analysis::FieldStatistics statistics{box, {.smoothing_length = 30}};
  const analysis::FieldMeans means = statistics.add(gas.fields());

  const double gain = std::exp(-k.squaredNorm() * 30 * 30 / 2);
  CHECK(means.mean[1] / units::microgauss == Approx(2));
  CHECK(means.rms / units::microgauss == Approx(std::sqrt(13)));
  CHECK(means.rms_mean_part / units::microgauss == Approx(std::sqrt(5 + 8 * gain * gain)));
  CHECK(means.rms_random_part / units::microgauss == Approx(std::sqrt(8) * (1 - gain)));
  // In 1e-12 dyn/cm².
  CHECK(means.maxwell_stress / units::erg_cm3 * 1e12 == Approx(2 / (2 * two_pi)));
  const double magnetic = 13 / (4 * two_pi);
  CHECK(means.beta.value() == Approx(1.380649 / 0.62 / magnetic));
  CHECK(means.magnetic_over_kinetic.value() == Approx(magnetic / (1.67262192 / 2)));
  CHECK(!means.density_exponent);
  CHECK(!statistics.in_region(analysis::Phase::hot));
}

TEST_CASE("Each phase has its own β, and its own law of field against density") {
  const Box box{{16, 8, 6}, 10};
  const auto density = [](const Position& at) { return std::exp(at.x() / 30); };
  auto gas = make_gas(
      box, [&](const Position& at) { return Sample{density(at), at.z() < 0 ? 100 : 1e6}; });
  magnetise(gas, box, [&](const Position& at) {
    return std::array{0.0, 3 * std::pow(density(at), at.z() < 0 ? 0.5 : 0.1), 0.0};
  });
  analysis::FieldStatistics statistics{box};
  statistics.add(gas.fields());
  statistics.add(gas.fields());

  using analysis::Phase;
  CHECK(statistics.in_region(Phase::cold)->density_exponent.value() == Approx(0.5));
  CHECK(statistics.in_plane(5)->density_exponent.value() == Approx(0.1));
  CHECK(statistics.in_region()->density_exponent.value() == Approx(0.3));
  const double cold_beta = 1.380649e-2 / 0.62 / (9 / (4 * two_pi));
  CHECK(statistics.in_plane(0, Phase::cold)->beta.value() == Approx(cold_beta));
  const analysis::Histogram& cold = statistics.beta(Phase::cold);
  REQUIRE(cold.size() == 1);
  CHECK(cold.centre(0) == Approx(std::log10(cold_beta)).epsilon(0).margin(cold.width() / 2));
  CHECK(cold.total() == 16 * 8 * 6);
  const analysis::JointHistogram& joint = statistics.field_against_density();
  CHECK(joint.centre(0) == Approx(-2.5 / std::numbers::ln10).epsilon(0).margin(0.025));
  CHECK(joint[0].centre(0) ==
        Approx(std::log10(3) - 1.25 / std::numbers::ln10).epsilon(0).margin(0.025));
}

TEST_CASE("A field of zero has no β, and gas without one is refused") {
  const Box box{{4, 4, 4}, 10};
  auto gas = make_gas(box, [](const Position&) { return Sample{}; });
  analysis::FieldStatistics statistics{box};
  CHECK_THROWS_WITH(statistics.add(gas.fields()), "magnetic_field is missing");
  magnetise(gas, box, [](const Position&) { return std::array<double, 3>{}; });
  CHECK(!statistics.add(gas.fields()).beta);
  CHECK(statistics.beta().total() == 0);
}

}  // namespace ismbox::testing
