#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "ismbox/core/error.hpp"
#include "ismbox/core/find_root.hpp"
#include "ismbox/physics/gravity.hpp"

namespace ismbox {

/// Gas at rest with P = ρσ², in a galaxy's gravity and, if wished, its own: ρ = ρ₀ exp(−Φ/σ²).
class IsothermalLayer {
 public:
  /// Throws a ParameterError if the gravity cannot hold it.
  IsothermalLayer(const Gravity& gravity, double surface_density, double dispersion_squared,
                  bool self_gravity)
      : gravity_{gravity},
        surface_density_{surface_density},
        dispersion_squared_{dispersion_squared},
        sheet_{self_gravity ? 2 * std::numbers::pi * units::gravitational_constant : 0} {
    detail::require_positive("surface_density", surface_density, units::Msun);
    detail::require_positive("dispersion_squared", dispersion_squared);
    const auto excess = [&](double height) {
      return std::log(integrate(height) / surface_density);
    };
    const std::array heights{1e-3 * units::pc, 1e6 * units::pc};
    const std::array excesses{excess(heights[0]), excess(heights[1])};
    const bool has_root = excesses[0] > 0 && excesses[1] < 0;
    if (!has_root)
      throw ParameterError{"surface_density", "makes no disc in this galaxy's gravity"};
    integrate(detail::find_root(excess, heights, excesses, 40));
  }

  /// H = Σ/2ρ₀.
  [[nodiscard]] double height() const { return height_; }
  [[nodiscard]] double midplane_density() const { return surface_density_ / (2 * height_); }
  /// That of the gas above the mid-plane, which equals the pressure there.
  [[nodiscard]] double weight() const { return midplane_density() * dispersion_squared_; }

  /// Φ, with the gas's own.
  [[nodiscard]] double potential(double z) const {
    const double place = std::abs(z) / height_ * steps_per_height;
    const auto below = static_cast<std::size_t>(std::min(place, steps - 1.0));
    return gravity_.potential(z) +
           std::lerp(own_[below], own_[below + 1], place - static_cast<double>(below));
  }

 private:
  static constexpr int steps_per_height = 100;
  static constexpr int steps = 30 * steps_per_height;

  // Returns the surface density of the layer whose ρ₀ is that of this height.
  double integrate(double height) {
    height_ = height;
    const double step = height / steps_per_height;
    own_.assign(1, 0);
    double column = 0;  // Of both sides, to the middle of the next step.
    for (int n = 0; n < steps; ++n) {
      const double depth = (gravity_.potential(n * step) + own_.back()) / dispersion_squared_;
      column += (n == 0 ? 1 : 2) * step * midplane_density() * std::exp(-depth);
      own_.push_back(own_.back() + sheet_ * column * step);
    }
    return column;
  }

  Gravity gravity_;
  double surface_density_;
  double dispersion_squared_;
  double sheet_;  // 2πG, or zero.
  double height_ = 0;
  std::vector<double> own_;
};

}  // namespace ismbox
