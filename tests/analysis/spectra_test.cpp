#include "ismbox/analysis/spectra.hpp"

#include <Eigen/Geometry>
#include <cmath>

#include "analysis/synthetic_gas.hpp"
#include "ismbox/analysis/vorticity.hpp"
#include "support/catch.hpp"

namespace ismbox::testing {

TEST_CASE("a sheared wave lies in one shell, and splits along its wave vector") {
  const Box box{{16, GENERATE(12, 15), 10}, 8};
  const double offset = GENERATE(0.0, 37.3, -150.0);
  const Eigen::Vector3d k =
      sheared_mode(box, offset, 2, -3) + Eigen::Vector3d{0, 0, two_pi * 2 / box.height()};
  const Eigen::Vector3d along = 3 * k.normalized();
  const Eigen::Vector3d across = 4 * k.unitOrthogonal();
  const auto at = [&](const Position& x) {
    const Eigen::Vector3d u = along * std::sin(k.dot(x)) + across * std::cos(k.dot(x) + 1);
    return Sample{2 + std::sin(k.dot(x)), 1e4, {u.x() + 5, u.y(), u.z()}};
  };
  const auto gas = make_gas(box, at, {offset, true});
  const auto fields = gas.fields();
  const auto shell = std::lround(k.norm() * box.width() / two_pi);

  const auto velocity = analysis::power_spectrum(box, fields.continuation, fields.velocity);
  CHECK(velocity.compressive.at(shell) == Approx(4.5).epsilon(1e-12));
  CHECK(velocity.solenoidal(shell) == Approx(8).epsilon(1e-12));
  CHECK(velocity.background == Approx(25).epsilon(1e-12));
  CHECK(velocity.mean_square() == Approx(37.5).epsilon(1e-12));
  const auto density =
      analysis::power_spectrum(box, fields.continuation, fields.density, number_density(1));
  CHECK(density.power.at(shell) == Approx(0.5).epsilon(1e-12));

  // Centred differences see sin(kΔ)/Δ in place of k.
  const Eigen::Vector3d seen = (k * box.spacing()).array().sin() / box.spacing();
  const auto vorticity = analysis::measure_vorticity(fields);
  const double cosine = -std::sin(1.0);  // Of the phase between the two parts.
  const Eigen::Vector3d first = seen.cross(along);
  const Eigen::Vector3d second = seen.cross(across);
  CHECK(2 * vorticity->rms * vorticity->rms ==
        Approx(first.squaredNorm() + second.squaredNorm() + 2 * cosine * first.dot(second))
            .epsilon(1e-12));
}

TEST_CASE("spectra of noise satisfy Parseval's theorem") {
  const Box box{GENERATE(Index{8, 12, 20}, Index{9, 7, 5}, Index{6, 1, 1}), 4};
  const auto gas = random_gas(box, 3);
  const auto fields = gas.fields();
  double squares = 0;
  for_cells(box, [&](Index cell) { squares += speed_squared(fields.cell(cell)); });
  const auto spectrum =
      analysis::power_spectrum(box, {37.3, GENERATE(true, false)}, fields.velocity);
  CHECK(spectrum.mean_square() ==
        Approx(squares / static_cast<double>(box.cells().product())).epsilon(1e-12));
}

TEST_CASE("in an open box a wind is background, and vorticity is by phase") {
  const Box box{{8, 8, 12}, 5};
  const auto gas = make_gas(box, [](const Position& x) {
    return Sample{1, x.z() > 0 ? 1e6 : 1e4, {0.5 * x.z(), 6, 2 * x.z()}};
  });
  const auto fields = gas.fields();
  const auto spectrum = analysis::power_spectrum(box, fields.continuation, fields.velocity);
  CHECK(spectrum.background == Approx(spectrum.mean_square()).epsilon(1e-12));
  const auto hot = analysis::measure_vorticity(fields, analysis::Phase::hot);
  CHECK(hot->rms == Approx(0.5).epsilon(1e-12));
  CHECK(hot->rms_divergence == Approx(2).epsilon(1e-12));
  CHECK(hot->helicity == Approx(3).epsilon(1e-12));
  CHECK_FALSE(analysis::measure_vorticity(fields, analysis::Phase::cold));
}

}  // namespace ismbox::testing
