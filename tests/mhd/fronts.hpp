#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "mhd/models.hpp"

/// Problems with a field and with fronts.
namespace ismbox::testing {

/// Tube 2a of Ryu & Jones (1995), which has all seven waves.
struct SevenWaves {
  struct State {
    double density;
    double pressure;
    std::array<double, 3> velocity;  ///< Along the tube first.
    std::array<double, 2> field;     ///< In gauss.
  };
  static constexpr double gauss = std::numbers::inv_sqrtpi / 2;
  static constexpr double normal_field = 2 * gauss;
  // clang-format off
  static constexpr std::array<State, 8> states{{
      {1.08,   0.95,   {1.2,      0.01,      0.5},      {3.6,    2}},
      {1.4903, 1.6558, {0.60588,  0.11235,   0.55686},  {5.0987, 2.8326}},
      {1.4903, 1.6558, {0.60588,  0.22157,   0.30125},  {5.5713, 1.7264}},
      {1.6343, 1.9317, {0.57538,  0.047601,  0.24734},  {5.0074, 1.5517}},
      {1.4735, 1.9317, {0.57538,  0.047601,  0.24734},  {5.0074, 1.5517}},
      {1.3090, 1.5844, {0.53432, -0.18411,   0.17554},  {5.7083, 1.7689}},
      {1.3090, 1.5844, {0.53432, -0.094572, -0.047286}, {5.3452, 2.6726}},
      {1,      1,      {0,        0,         0},        {4,      2}}}};
  // clang-format on

  /// Of the wave to the right of state `n`: from the Alfvén speed, or the jump in mass flux.
  static double speed(int n) {
    const State& a = states[n];
    const State& b = states[n + 1];
    if (n == 1 || n == 5)
      return a.velocity[0] + (n == 1 ? -1 : 1) * normal_field / std::sqrt(a.density);
    return (b.density * b.velocity[0] - a.density * a.velocity[0]) / (b.density - a.density);
  }
  static const State& at(double position_over_time) {
    int n = 0;
    while (n < 7 && position_over_time > speed(n)) ++n;
    return states[n];
  }
};

/// The mean error of its seven variables within ½ of the start at t = 0.2, with `cells` to a unit
/// length along `axis`. The box is periodic, and long enough for that not to matter.
template <class M>
double seven_waves_error(int axis, int cells, const Physics& physics = plain_physics(),
                         const typename M::Scheme& scheme = {}) {
  using Tube = SevenWaves;
  const int a = (axis + 1) % 3;
  const int b = (axis + 2) % 3;
  std::array<int, 3> size{};
  size.fill(M::Scheme::min_cells);
  size[axis] = 5 * cells / 2;
  auto solver = closed_box<M>({size[0], size[1], size[2]}, 1.0 / cells, physics, scheme);
  Vector mean_field;
  mean_field[axis] = Tube::normal_field;
  mean_field[a] = 3.8 * Tube::gauss;
  mean_field[b] = 2 * Tube::gauss;
  solver.initialise(
      [&](const Position& at) {
        const Tube::State& state = Tube::states[at[axis] < 0 ? 0 : 7];
        GasState<> gas{state.density, {}, state.pressure};
        for (int n = 0; n < 3; ++n) gas.velocity[(axis + n) % 3] = state.velocity[n];
        return gas;
      },
      field_of(mean_field, [&](const Position& at) -> Vector {
        return -0.2 * Tube::gauss * std::abs(at[axis]) * Vector::Unit(b);
      }));
  run_until(solver, 0.2);
  return 2.5 *
         plasma_mean(solver, [&](const GasState<>& gas, const Vector& field, const Position& at) {
           if (std::abs(at[axis]) > 0.5) return 0.0;
           const Tube::State& exact = Tube::at(at[axis] / 0.2);
           double sum = std::abs(gas.density - exact.density) +
                        std::abs(gas.pressure - exact.pressure) +
                        std::abs(field[a] - Tube::gauss * exact.field[0]) +
                        std::abs(field[b] - Tube::gauss * exact.field[1]);
           for (int n = 0; n < 3; ++n)
             sum += std::abs(gas.velocity[(axis + n) % 3] - exact.velocity[n]);
           return sum / 7;
         });
}

struct LoopAfterCrossing {
  double energy_kept;
  double error;        ///< The mean change of B, over the mean of B.
  double axial_field;  ///< The largest, over the loop's. It should be zero.
};

/// A weak loop of field around `axis`, once it has been carried obliquely across the box.
template <class M>
LoopAfterCrossing advected_loop(int axis, int cells, const typename M::Scheme& scheme = {}) {
  constexpr double strength = 1e-3;
  const int a = (axis + 1) % 3;
  const int b = (axis + 2) % 3;
  std::array<int, 3> size{};
  size[axis] = M::Scheme::min_cells;
  size[a] = 2 * cells;
  size[b] = cells;
  const Vector flow = Vector::Unit(axis) + 2 * Vector::Unit(a) + Vector::Unit(b);
  auto solver = closed_box<M>({size[0], size[1], size[2]}, 1.0 / cells, plain_physics(), scheme);
  solver.initialise([&](const Position& /*at*/) { return GasState<>{1, as_array(flow), 1}; },
                    field_of(Vector::Zero(), [&](const Position& at) -> Vector {
                      return strength * std::max(0.3 - std::hypot(at[a], at[b]), 0.0) *
                             Vector::Unit(axis);
                    }));
  const double energy = solver.diagnostics().magnetic_energy;
  std::vector<Vector> before;
  for_each_plasma(solver, [&](const auto& /*gas*/, const Vector& field, const auto& /*at*/) {
    before.push_back(field);
  });
  run_until(solver, 1);
  LoopAfterCrossing result{solver.diagnostics().magnetic_energy / energy, 0, 0};
  double total = 0;
  std::size_t n = 0;
  for_each_plasma(solver, [&](const auto& /*gas*/, const Vector& field, const auto& /*at*/) {
    total += before[n].norm();
    result.error += (field - before[n++]).norm();
    result.axial_field = std::max(result.axial_field, std::abs(field[axis]) / strength);
  });
  result.error /= total;
  return result;
}

/// The vortex of Orszag & Tang (1979) in the x–y plane, at its start.
template <class M>
auto orszag_tang(int cells, const Physics& physics = plain_physics(),
                 const typename M::Scheme& scheme = {}) {
  constexpr double pi = std::numbers::pi;
  auto solver = closed_box<M>({cells, cells, M::Scheme::min_cells}, 1.0 / cells, physics, scheme);
  solver.initialise(
      [](const Position& at) {
        return GasState<>{25 / (36 * pi),
                          {-std::sin(two_pi * at.y()), std::sin(two_pi * at.x()), 0},
                          5 / (12 * pi)};
      },
      field_of(Vector::Zero(), [](const Position& at) -> Vector {
        return Vector::UnitZ() * (std::cos(2 * two_pi * at.x()) / 2 + std::cos(two_pi * at.y())) /
               (two_pi * std::sqrt(4 * pi));
      }));
  return solver;
}

/// A blast of 10⁴ times the pressure around it, where β is 2.5e-4 and the field lies along (1, 1,
/// 0) (Balsara & Spicer 1999), at its start.
template <class M>
auto magnetised_blast(int cells, const Physics& physics = plain_physics(),
                      const typename M::Scheme& scheme = {}) {
  auto solver = closed_box<M>({cells, cells, cells}, 1.0 / cells, physics, scheme);
  const double component = 100 / std::sqrt(8 * std::numbers::pi);
  solver.initialise(
      [](const Position& at) { return GasState<>{1, {}, at.norm() < 0.1 ? 1000 : 0.1}; },
      MagneticField{{component, component, 0}});
  return solver;
}

/// The largest difference in density between opposite cells, over the largest density.
template <class Model>
double asymmetry(const Model& solver) {
  const Index cells = solver.box().cells();
  double most = 0;
  solver.for_each_cell([&](Index at) {
    const Index opposite{cells.x - 1 - at.x, cells.y - 1 - at.y, cells.z - 1 - at.z};
    most = std::max(most, std::abs(solver.cell(at).density - solver.cell(opposite).density));
  });
  return most / solver.diagnostics().max_density;
}

}  // namespace ismbox::testing
