#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "ismbox/core/box.hpp"

namespace ismbox::detail {

/// A smooth random vector potential of order one: a cubic spline with random coefficients on a
/// lattice, which leans so that it continues across the sliding edge. Each coefficient is a hash of
/// the seed and its place, so the potential takes no memory and is the same on any grid.
class RandomPotential {
 public:
  /// The lattice's spacing is the nearest to `scale` that fits each side, at least three times.
  RandomPotential(const Box& box, double scale, std::uint64_t seed, double shear_offset)
      : sides_{box.width(), box.length(), box.height()},
        lean_{std::remainder(shear_offset, box.length()) / box.width()},
        key_{mixed(seed)} {
    for (int axis = 0; axis < 3; ++axis)
      points_[axis] = std::max(static_cast<int>(std::lround(sides_[axis] / scale)), 3);
  }

  std::array<double, 3> operator()(const Position& position) const {
    const auto along_x = neighbours(0, position.x());
    const auto along_y = neighbours(1, position.y() - lean_ * position.x());
    std::array<double, 3> potential{};
    for (const Point& z : neighbours(2, position.z())) {
      for (const Point& x : along_x) {
        for (const Point& y : along_y) {
          std::uint64_t bits = mixed(key_ ^ (z.index << 42U | x.index << 21U | y.index));
          for (double& component : potential) {  // Each takes 21 of the bits.
            const double coefficient = static_cast<double>(bits % 0x200000) * 0x1p-20 - 1;
            component += z.weight * x.weight * y.weight * coefficient;
            bits >>= 21U;
          }
        }
      }
    }
    return potential;
  }

 private:
  struct Point {
    std::uint64_t index;
    double weight;
  };

  /// The output function of the generator SplitMix64.
  static std::uint64_t mixed(std::uint64_t bits) {
    bits += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
  }

  [[nodiscard]] std::array<Point, 4> neighbours(int axis, double coordinate) const {
    const double place = coordinate / sides_[axis] * points_[axis];
    const double t = place - std::floor(place);
    const double s = 1 - t;
    const auto point = [&](int offset, double weight) {
      const int index = wrap(static_cast<int>(std::floor(place)) + offset, points_[axis]);
      return Point{static_cast<std::uint64_t>(index), weight / 6};
    };
    return {point(-1, s * s * s), point(0, 4 - 3 * t * t * (1 + s)),
            point(1, 4 - 3 * s * s * (1 + t)), point(2, t * t * t)};
  }

  std::array<double, 3> sides_;
  std::array<int, 3> points_{};
  double lean_;
  std::uint64_t key_;
};

}  // namespace ismbox::detail
