#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "ismbox/gravity/plane_sums.hpp"
#include "ismbox/particles/orbits.hpp"
#include "ismbox/supernovae/random_stream.hpp"

// Massive stars that encounters throw out of their cluster as it is born.

namespace ismbox::detail {

/// The speed below which a `fraction` of them lie. From 30 km/s on, dN/dv falls as v^(−3/2), and
/// above 80 km/s as v^(−8/3) (Perets & Šubr 2012).
inline double runaway_speed(double fraction) {
  constexpr double least = 30 * units::km_s;
  constexpr double bend = 80 * units::km_s;
  constexpr double fast = 0.6;  // ∫dN above the bend, where dN/dv = 1/bend.
  const double slow = 2 * (std::sqrt(bend / least) - 1);
  const double faster = (1 - fraction) * (slow + fast);
  return bend *
         (faster < fast ? std::pow(faster / fast, -0.6) : std::pow(1 + (faster - fast) / 2, -2));
}

inline Position runaway_kick(RandomStream& random) {
  const double speed = runaway_speed(random.uniform());
  const double up = random.symmetric(1);
  const double angle = random.symmetric(std::numbers::pi);
  const double across = std::sqrt(1 - up * up);
  return speed * Position{across * std::cos(angle), across * std::sin(angle), up};
}

/// The upward pull of the gas as a stack of uniform sheets, on each horizontal face from the bottom
/// up. Collective.
inline std::vector<double> pull_of_sheets(const BoxGas& gas) {
  const Box& box = gas.box();
  std::vector<double> below{0};
  for (const double sum : plane_sums<1>(gas, [](Index, double rho) { return std::array{rho}; }))
    below.push_back(below.back() + sum * box.spacing() / box.cells().x / box.cells().y);
  const double all = below.back();
  for (double& mass : below)
    mass = 2 * std::numbers::pi * units::gravitational_constant * (all - 2 * mass);
  return below;
}

/// Where a star is now that left a cluster with this `kick`, an `age` ago. Nothing need be kept of
/// it meanwhile: the cluster's orbit is followed back, and the star's forward. `sheets` is empty,
/// or from `pull_of_sheets`.
inline Position runaway_position(Particle cluster, double age, const Position& kick,
                                 const BoxGas& gas, const std::vector<double>& sheets) {
  const Box& box = gas.box();
  const auto own_pull = [&](double z) {
    if (sheets.empty()) return 0.0;
    const double face =
        std::clamp(z / box.spacing() + 0.5 * box.cells().z, 0.0, 1.0 * box.cells().z);
    const int below = std::min(static_cast<int>(face), box.cells().z - 1);
    return std::lerp(sheets[below], sheets[below + 1], face - below);
  };
  const int steps = static_cast<int>(std::clamp(20 * age * orbital_frequency(gas), 100.0, 1e5));
  const auto follow = [&](double step) {
    for (int n = 0; n < steps; ++n) {
      cluster.velocity.z() += step / 2 * own_pull(cluster.position.z());
      move_on_orbits({&cluster, 1}, gas, step);
      cluster.velocity.z() += step / 2 * own_pull(cluster.position.z());
    }
  };
  follow(-age / steps);
  cluster.velocity += kick;
  follow(age / steps);
  return into_box(cluster.position, box, gas.continuation());
}

}  // namespace ismbox::detail
