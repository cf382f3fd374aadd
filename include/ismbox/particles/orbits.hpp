#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "ismbox/particles/cloud_in_cell.hpp"
#include "ismbox/terms/additions.hpp"

// Free orbits in the sheared box. With u the velocity less the background shear:
//   ẋ = u_x, ẏ = u_y + Sx, ż = u_z;   u̇_x = 2Ωu_y, u̇_y = −(2Ω + S)u_x, u̇_z = g(z).

namespace ismbox {
namespace detail {

/// The highest angular frequency of an orbit. The vertical one is highest in the mid-plane.
inline double orbital_frequency(const BoxGas& gas) {
  const Physics& physics = gas.physics();
  const double z = gas.box().spacing() / 2;
  const double pull = physics.gravity.acceleration(z) + gas.additions().vertical_acceleration(z);
  return std::max({std::sqrt(std::abs(pull) / z), 2 * std::abs(physics.rotation.angular_velocity),
                   std::abs(physics.rotation.shear_rate)});
}

/// cos κt integrated `order` times over t. As a series, it holds for κ² of either sign or none.
inline double integrated_cosine(double kappa_squared, double time, int order) {
  double term = 1;
  for (int n = 1; n <= order; ++n) term *= time / n;
  double sum = 0;
  for (int n = order; n < order + 16; n += 2) {
    sum += term;
    term *= -kappa_squared * time * time / ((n + 1) * (n + 2));
  }
  return sum;
}

/// As `follow_orbits`, in a box without edges.
inline void move_on_orbits(std::span<Particle> particles, const BoxGas& gas, double time) {
  const Rotation& rotation = gas.physics().rotation;
  const auto integral = [&](int order) {
    return integrated_cosine(rotation.epicyclic_frequency_squared(), time, order);
  };
  const double cosine = integral(0);
  const double once = integral(1);
  const double twice = integral(2);
  const double thrice = integral(3);
  for (Particle& particle : particles) {
    Position& at = particle.position;
    Position& u = particle.velocity;
    const double ax = 2 * rotation.angular_velocity * u.y();
    const double ay = -(2 * rotation.angular_velocity + rotation.shear_rate) * u.x();
    at.y() += once * u.y() + twice * ay +
              rotation.shear_rate * (time * at.x() + twice * u.x() + thrice * ax);
    at.x() += once * u.x() + twice * ax;
    u.x() = cosine * u.x() + once * ax;
    u.y() = cosine * u.y() + once * ay;

    at.z() += time / 2 * u.z();
    u.z() += time * (gas.physics().gravity.acceleration(at.z()) +
                     gas.additions().vertical_acceleration(at.z()));
    at.z() += time / 2 * u.z();
  }
}

}  // namespace detail

/// Moves particles through the `time` that led up to `gas`, which is short beside an orbit. The
/// epicycle is exact, and z takes a leapfrog step.
inline void follow_orbits(std::span<Particle> particles, const BoxGas& gas, double time) {
  detail::move_on_orbits(particles, gas, time);
  for (Particle& particle : particles)
    particle.position = detail::into_box(particle.position, gas.box(), gas.continuation());
}

}  // namespace ismbox
