#include <cmath>
#include <numbers>

#include "ismbox/analysis/remnant.hpp"
#include "support/catch.hpp"

namespace measured_remnant_test {

using namespace ismbox;

/// A Gaussian shell that travels at 40 km/s into gas at rest, so that ρu = 40 (ρ − ρ₀).
struct Shell {
  Box box;
  Position centre;
  double radius;

  [[nodiscard]] GasState<> cell(Index index) const {
    const Position offset = box.centre(index) - centre;
    const double excess = 3 * std::exp(-std::pow((offset.norm() - radius) / 6, 2));
    const Position velocity = 40 * excess / (1 + excess) * offset.normalized();
    return {1 + excess, {velocity.x(), velocity.y(), velocity.z()}, 10 + 2 * excess};
  }
};

TEST_CASE("A shell's radius is found well within a cell, with its speed, momentum and heat") {
  const double radius = GENERATE(40.0, 41.1, 42.3, 55.7);
  const Shell shell{Box{{44, 44, 44}, 4}, {4, -8, 0}, radius};
  const auto found = analysis::measure_remnant(shell, Domain{shell.box}, {}, shell.centre);
  const double excess_mass = 3 * 6 * 4 * std::pow(std::numbers::pi, 1.5) * (radius * radius + 18);
  CHECK(found.radius == Approx(radius).epsilon(0).margin(0.2));
  CHECK(found.shell_speed == Approx(40));
  CHECK(found.momentum == Approx(40 * excess_mass).epsilon(1e-4));
  CHECK(found.thermal_energy == Approx(3 * excess_mass).epsilon(1e-4));
}

}  // namespace measured_remnant_test
