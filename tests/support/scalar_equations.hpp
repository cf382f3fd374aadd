#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "ismbox/core/box.hpp"
#include "ismbox/physics/cooling.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/scheme/finite_difference/options.hpp"

namespace ismbox::testing {

/// The sixth-order scheme of docs/equations.md, one number at a time. Points are cell indices.
struct ScalarEquations {
  using Point = Eigen::Vector3i;

  std::function<GasState<>(const Point&)> gas;      ///< Beyond the box too.
  std::function<double(const Point&)> compression;  ///< max(−∇·u, 0), `widened` and `smoothed`.
  Box box;
  Physics physics;
  FiniteDifferenceOptions options;

  static Point step(int axis) { return Point::Unit(axis); }

  [[nodiscard]] double derivative(const auto& f, const Point& at, int axis) const {
    const auto across = [&](int m) { return f(at + m * step(axis)) - f(at - m * step(axis)); };
    return (45 * across(1) - 9 * across(2) + across(3)) / (60 * box.spacing());
  }
  [[nodiscard]] auto u(int axis) const {
    return [this, axis](const Point& at) { return gas(at).velocity[axis]; };
  }
  [[nodiscard]] double divergence(const Point& at) const {
    return derivative(u(0), at, 0) + derivative(u(1), at, 1) + derivative(u(2), at, 2);
  }
  [[nodiscard]] double sound(const Point& at) const {
    return std::sqrt(physics.gas.gamma * gas(at).pressure / gas(at).density);
  }
  [[nodiscard]] double carrier(const Point& at, int axis) const {
    return gas(at).velocity[axis] + (axis == 1 ? physics.rotation.shear_rate * box.x(at.x()) : 0);
  }

  /// The largest of `squeeze` = max(−∇·u, 0) within two cells.
  static double widened(const auto& squeeze, const Point& at) {
    double most = 0;
    for (int n = 0; n < 125; ++n)
      most = std::max(most, squeeze(at + Point{n % 5 - 2, n / 5 % 5 - 2, n / 25 - 2}));
    return most;
  }
  static double smoothed(const auto& wide, const Point& at) {
    constexpr std::array weights{1, 2, 1};
    double sum = 0;
    for (int n = 0; n < 27; ++n) {
      sum += weights[n % 3] * weights[n / 3 % 3] * weights[n / 9] *
             wide(at + Point{n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1});
    }
    return sum / 64;
  }

  struct Face {
    double mass;
    Position stress;
    double heat_flux;    ///< Down the axis.
    double dissipation;  ///< Per unit volume and unit pressure of either cell.
  };

  /// Between cell `a` and the next along `axis`.
  [[nodiscard]] Face face(const Point& a, int axis) const {
    const double h = box.spacing();
    const Point b = a + step(axis);
    const auto along = [&](const auto& f, int m) { return f(a + m * step(axis)); };
    const auto slope = [&](const auto& f) {
      return (245 * (along(f, 1) - along(f, 0)) - 25 * (along(f, 2) - along(f, -1)) +
              2 * (along(f, 3) - along(f, -2))) /
             (180 * h);
    };
    const auto harmonic = [](double x, double y) { return 2 * x * y / (x + y); };

    // The flux of `amount` at `speed`, given the most of it that each side may send.
    const auto carried = [&](const auto& amount, const auto& speed, double from_a, double from_b) {
      const auto flow = [&](const Point& at) { return amount(at) * speed(at); };
      const double central =
          (37 * (along(flow, 0) + along(flow, 1)) - 8 * (along(flow, -1) + along(flow, 2)) +
           along(flow, -2) + along(flow, 3)) /
          60;
      const auto [slowest, fastest] = std::minmax({0.0, speed(a), speed(b)});
      return std::clamp(central, options.mass_flux_limit * from_b * slowest,
                        options.mass_flux_limit * from_a * fastest);
    };
    double mass =
        carried([&](const Point& at) { return gas(at).density; },
                [&](const Point& at) { return carrier(at, axis); }, gas(a).density, gas(b).density);
    // Gas that flows into a much thinner cell cannot be held back altogether.
    const auto [low, high] = std::minmax({carrier(a, axis), carrier(b, axis)});
    if (low > 0) mass = std::max(mass, low * (gas(a).density / 4 - gas(b).density));
    if (high < 0) mass = std::min(mass, high * (gas(b).density / 4 - gas(a).density));
    const double pressure = harmonic(gas(a).pressure, gas(b).pressure);
    const double gamma = physics.gas.gamma;
    const double enthalpy_flux =
        carried([&](const Point& at) { return gas(at).pressure; },
                [&](const Point& at) { return carrier(at, axis) / (gamma - 1) + u(axis)(at); },
                pressure, pressure);

    Eigen::Matrix3d gradient;  // ∂u_i/∂x_j.
    Position jump;
    for (int i = 0; i < 3; ++i) {
      jump[i] = (u(i)(b) - u(i)(a)) / h;
      for (int j = 0; j < 3; ++j) {
        const auto across = [&](const Point& at) {
          return u(i)(at + step(j)) - u(i)(at - step(j));
        };
        gradient(i, j) = j == axis ? slope(u(i)) : (across(a) + across(b)) / (4 * h);
      }
    }
    const Eigen::Matrix3d strain =
        (gradient + gradient.transpose()) / 2 - gradient.trace() / 3 * Eigen::Matrix3d::Identity();
    const double density = harmonic(gas(a).density, gas(b).density);
    const double shock = h * h * (compression(a) + compression(b)) / 2;
    Position stress =
        density * *physics.transport.viscous_length * (sound(a) + sound(b)) * strain.col(axis);
    const double expansion = gradient.trace() - gradient(axis, axis) + jump[axis];
    stress[axis] += density * options.shock_viscosity * shock * expansion *
                    (expansion < 0 ? 1 : options.shock_tension);

    const auto log_temperature = [&](const Point& at) {
      return std::log(physics.gas.temperature(gas(at)));
    };
    const double rise = (log_temperature(b) - log_temperature(a)) / h;
    const double smooth = 2 * (sound(b) - sound(a)) / h +
                          std::min(sound(a), sound(b)) * (slope(log_temperature) - rise);
    const double shock_conduction =
        options.shock_conduction * shock * (expansion > 0 ? options.expansion_conduction : 1);
    const double conduction =
        gamma / (gamma - 1) * pressure *
        (*physics.transport.conductive_length * smooth + shock_conduction * rise);
    return {mass, stress, conduction - enthalpy_flux,
            stress.dot(jump) / (gas(a).pressure + gas(b).pressure)};
  }

  /// ∂/∂t of ρ, u and s/c_V.
  [[nodiscard]] std::array<double, 5> tendencies(const Point& at) const {
    const double h = box.spacing();
    const GasState<> here = gas(at);
    const double gamma = physics.gas.gamma;
    const auto log_pressure = [&](const Point& cell) { return std::log(gas(cell).pressure); };
    const auto potential = [&](const Point& cell) {
      return physics.gravity.potential(box.z(cell.z()));
    };
    const double coriolis = 2 * physics.rotation.angular_velocity;

    double density = 0;
    Position velocity{coriolis * here.velocity[1],
                      -(coriolis + physics.rotation.shear_rate) * here.velocity[0],
                      -derivative(potential, at, 2)};
    double heat = 0;  // Per unit volume.
    double dissipation = 0;
    double expansion = 0;
    double shock_gradient = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const Face upper = face(at, axis);
      const Face lower = face(at - step(axis), axis);
      density -= (upper.mass - lower.mass) / h;
      velocity += (upper.stress - lower.stress) / (h * here.density);
      velocity[axis] -= here.pressure / here.density * derivative(log_pressure, at, axis);
      for (int i = 0; i < 3; ++i) velocity[i] -= carrier(at, axis) * derivative(u(i), at, axis);
      heat += (upper.heat_flux - lower.heat_flux) / h;
      dissipation += here.pressure * (upper.dissipation + lower.dissipation);
      heat += here.velocity[axis] * here.pressure * derivative(log_pressure, at, axis);
      expansion += u(axis)(at + step(axis)) - u(axis)(at - step(axis));
      shock_gradient +=
          std::pow(options.shock_conduction * h *
                       (compression(at + step(axis)) - compression(at - step(axis))) / 2,
                   2);
    }
    if (expansion > 0) shock_gradient *= std::pow(options.expansion_suppression, 2);
    const double temperature = physics.gas.temperature(here);
    heat += std::exp(-options.cooling_suppression * shock_gradient) * here.density *
            (physics.heating.at(box.z(at.z()), temperature) -
             here.density * cooling_rate(WswCooling{}, temperature).lambda);
    const double entropy = (heat + std::max(dissipation, 0.0)) / physics.gas.thermal_energy(here) -
                           gamma * density / here.density;
    return {density, velocity[0], velocity[1], velocity[2], entropy};
  }
};

}  // namespace ismbox::testing
