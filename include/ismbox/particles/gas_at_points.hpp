#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "ismbox/particles/cloud_in_cell.hpp"
#include "ismbox/terms/box_gas.hpp"

namespace ismbox {

/// The gas at some points, interpolated linearly from eight cells, across the box's edges too.
/// Beyond the last plane of cells it is that plane's, but u_z falls to zero at a wall.
class GasAtPoints {
 public:
  GasAtPoints() = default;

  /// Collective, with the same points and the same answers on every rank. Throws a ParameterError
  /// if a point is not finite.
  GasAtPoints(const BoxGas& gas, std::span<const Position> points)
      : points_{points.begin(), points.end()}, time_{gas.time()}, law_{gas.law()} {
    const Box& box = gas.box();
    const Continuation& beyond = gas.continuation();
    const double last_plane = box.z(box.cells().z - 1);
    std::vector<Position> inside;
    inside.reserve(points.size());
    for (Position& at : points_) {
      detail::require_finite("position of a particle", at.sum());
      at = detail::into_box(at, box, beyond);
      inside.push_back(at);
      if (!beyond.periodic_z) inside.back().z() = std::clamp(at.z(), -last_plane, last_plane);
    }

    const int count =
        first_tracer + static_cast<int>(gas.layout().carried().size()) - gas.layout().fluids();
    const BoxGas::Describer describe = gas.describer();
    const auto numbers = [&, patch = Patch{}, values = std::vector<double>(count)](
                             Index index) mutable -> const std::vector<double>& {
      gas.read({index, {1, 1, 1}}, patch);
      flatten(describe(patch, index), values);
      return values;
    };
    values_ = detail::interpolate<Eigen::Dynamic>(inside, gas.domain(), beyond, numbers, count);

    for (std::size_t n = 0; n < points_.size(); ++n) {
      const double z = points_[n].z();
      if (beyond.walls[z < 0 ? 0 : 1])
        values_[n][3] *= std::clamp((box.height() - 2 * std::abs(z)) / box.spacing(), 0.0, 1.0);
    }
  }

  /// Its temperature is that of its density and pressure. Its tracers hold as long as this does.
  [[nodiscard]] LocalGas operator[](std::size_t n) const {
    const double* v = values_[n].data();
    const GasState<> gas{v[0], {v[1], v[2], v[3]}, v[4]};
    const TracerValues tracers{v + first_tracer,
                               static_cast<int>(values_[n].size()) - first_tracer};
    const auto [temperature, electrons] = law_.state(gas, tracers, points_[n].z());
    return {
        gas,      points_[n], time_, temperature, tracers, {v[5], v[6], v[7]}, {v[8], v[9], v[10]},
        electrons};
  }

 private:
  static constexpr int first_tracer = 11;

  static void flatten(const LocalGas& cell, std::span<double> values) {
    values[0] = cell.density;
    values[4] = cell.pressure;
    for (int axis = 0; axis < 3; ++axis) {
      values[1 + axis] = cell.velocity[axis];
      values[5 + axis] = cell.field[axis];
      values[8 + axis] = cell.curl[axis];
    }
    for (int n = 0; n < cell.tracers.size(); ++n) values[first_tracer + n] = cell.tracers[n];
  }

  std::vector<Position> points_;
  double time_ = 0;
  GasLaw law_{Physics{}};
  std::vector<Eigen::VectorXd> values_;
};

}  // namespace ismbox
