#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <vector>

#include "ismbox/core/box.hpp"

namespace ismbox::detail {

/// The part of an old cell that lies in a new one, along one axis.
struct Overlap {
  int new_cell = 0;
  double share = 0;   ///< Of the new cell.
  double offset = 0;  ///< Of its middle from the old cell's, in old cells.
};

/// For each old cell, its parts that lie in `count` new cells from `first`.
inline std::map<int, std::vector<Overlap>> overlaps(std::int64_t old_cells, std::int64_t new_cells,
                                                    int first, int count) {
  // On an axis of old_cells × new_cells units, every face lies on a whole number.
  std::map<int, std::vector<Overlap>> parts;
  for (int cell = first; cell < first + count; ++cell) {
    const std::int64_t start = cell * old_cells;
    for (std::int64_t old = start / new_cells; old * new_cells < start + old_cells; ++old) {
      const std::int64_t low = std::max(start, old * new_cells);
      const std::int64_t high = std::min(start + old_cells, (old + 1) * new_cells);
      parts[static_cast<int>(old)].push_back(
          {cell, static_cast<double>(high - low) / static_cast<double>(old_cells),
           static_cast<double>(low + high - (2 * old + 1) * new_cells) /
               static_cast<double>(2 * new_cells)});
    }
  }
  return parts;
}

/// ρ, then u or ρu, then the thermal or the total energy per unit volume.
using FiveValues = Eigen::Array<double, 5, 1>;

/// Mass, momentum and total energy as linear functions within a cell. Their slopes are limited in
/// the cell's own frame, so that density and pressure are positive throughout at any Mach number.
class LinearCell {
 public:
  /// `neighbours[axis]` holds ρ, u and the thermal energy before and after the cell.
  LinearCell(const FiveValues& cell, const std::array<std::array<FiveValues, 2>, 3>& neighbours) {
    for (int axis = 0; axis < 3; ++axis) {
      const FiveValues before = cell - neighbours[axis][0];
      const FiveValues after = neighbours[axis][1] - cell;
      slopes_.col(axis) = before.min(after).max(0) + before.max(after).min(0);  // Minmod.
    }
    // In the cell's corners, ρ and the thermal energy keep half their value, and the motion
    // relative to the cell takes at most half of what is left of that energy.
    const double density = cell[0];
    const FiveValues swing = slopes_.cwiseAbs().rowwise().sum() / 2;
    for (const int n : {0, 4}) slopes_.row(n) *= cell[n] / std::max(cell[n], 2 * swing[n]);
    const double motion = density * swing.segment<3>(1).square().sum();
    slopes_.middleRows<3>(1) *= density * std::sqrt(cell[4] / std::max(cell[4], 4 * motion));

    const Eigen::Vector3d velocity = cell.segment<3>(1);
    const double specific = velocity.squaredNorm() / 2;
    slopes_.row(4) += velocity.transpose() * slopes_.middleRows<3>(1) + specific * slopes_.row(0);
    slopes_.middleRows<3>(1) += velocity * slopes_.row(0);
    mean_ << density, density * velocity.array(), cell[4] + density * specific;
  }

  [[nodiscard]] FiveValues at(const Position& offset) const {
    return mean_ + (slopes_ * offset).array();
  }

 private:
  FiveValues mean_;
  Eigen::Matrix<double, 5, 3> slopes_;
};

}  // namespace ismbox::detail
