#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <limits>
#include <numbers>
#include <span>
#include <vector>

#include "ismbox/scheme/problem.hpp"

namespace ismbox::detail::fd {

/// A_x and A_y on the conducting walls. There is no electric field along such a wall, so they only
/// slide with the shear. Every rank holds the whole walls.
template <class Real>
class WallPotential {
 public:
  explicit WallPotential(const Problem<Real>& problem)
      : problem_{problem}, cells_{problem.domain.box().cells()} {}

  /// ∫S dt, since the values were taken.
  double turns = 0;

  [[nodiscard]] bool are_missing() const { return problem_.has_conductor() && values_.empty(); }

  /// From `value(side, axis, i, j)`, for the columns of the block. Collective.
  template <class Value>
  void take(const Value& value) {
    if (!problem_.has_conductor()) return;
    std::vector<double> values(size(), -std::numeric_limits<double>::infinity());
    for (const int side : sides) {
      for (int axis = 0; axis < 2 && problem_.ends_at(side); ++axis) {
        for (int i = 0; i < problem_.cells().x; ++i) {
          for (int j = 0; j < cells_.y; ++j)
            values[row_of(side, axis, i) * cells_.y + j] = value(side, axis, i, j);
        }
      }
    }
    problem_.domain.communicator().max(values);
    values.push_back(0);
    restore(values);
  }

  /// The values, and then the turns. It is empty without a conducting wall.
  [[nodiscard]] std::vector<double> saved() const {
    std::vector<double> values = values_;
    if (!values.empty()) values.push_back(turns);
    return values;
  }

  /// Values that were saved for other ends leave them missing.
  void restore(std::span<const double> saved) {
    values_.clear();
    if (!problem_.has_conductor() || saved.size() != size() + 1) return;
    values_.assign(saved.begin(), saved.end() - 1);
    turns = saved.back();
    find_modes();
  }

  /// Writes A_x and A_y for column `i` of the block, so many turns `later`.
  [[gnu::noinline]] void put(int side, int i, double later, Row<Real> out) const {
    const double now = turns + later;
    if (now == 0) {
      for (int axis = 0; axis < 2; ++axis)
        std::copy_n(&values_[row_of(side, axis, i) * cells_.y], cells_.y, out[axis]);
      return;
    }
    const double step = 2 * std::numbers::pi / cells_.y;
    const double shift =
        now * problem_.domain.box().x(problem_.domain.block().first.x + i) / problem_.spacing();
    // The shear winds each mode up to k_x = turns × k_y, and it fades as the grid loses it.
    const auto kept = [&](int n) { return std::exp(-std::pow(now * step * n / 1.5, 6)); };
    std::vector<double> weights;
    for (int n = 0; n < modes_per_row() && kept(n) > 1e-17; ++n) weights.push_back(kept(n));
    for (int j = 0; j < cells_.y; ++j) {
      const std::complex<double> phase = std::polar(1.0, step * (j - shift));
      const auto sum = [&](int axis) {
        const auto* modes = &modes_[row_of(side, axis, i) * modes_per_row()];
        std::complex<double> total;
        for (auto n = weights.size(); n-- > 0;) total = total * phase + weights[n] * modes[n];
        return total.real();
      };
      const double along_y = sum(1);
      out[0][j] = static_cast<Real>(sum(0) - now * along_y);
      out[1][j] = static_cast<Real>(along_y);
    }
  }

 private:
  [[nodiscard]] std::size_t size() const { return std::size_t{4} * cells_.x * cells_.y; }
  [[nodiscard]] int modes_per_row() const { return cells_.y / 2 + 1; }
  [[nodiscard]] std::size_t row_of(int side, int axis, int i) const {
    return (std::size_t{side < 0 ? 0U : 2U} + axis) * cells_.x + problem_.domain.block().first.x +
           i;
  }

  ISMBOX_COLD void find_modes() {
    modes_.clear();
    for (std::size_t first = 0; first < values_.size(); first += cells_.y) {
      for (int n = 0; n < modes_per_row(); ++n) {
        const std::complex<double> phase = std::polar(1.0, -2 * std::numbers::pi * n / cells_.y);
        std::complex<double> total;
        for (int j = cells_.y; j-- > 0;) total = total * phase + values_[first + j];
        modes_.push_back((n == 0 || 2 * n == cells_.y ? 1.0 : 2.0) / cells_.y * total);
      }
    }
  }

  const Problem<Real>& problem_;
  Index cells_;                              // Of the box.
  std::vector<double> values_;               // By side, axis, x and y.
  std::vector<std::complex<double>> modes_;  // Of each row along y.
};

}  // namespace ismbox::detail::fd
