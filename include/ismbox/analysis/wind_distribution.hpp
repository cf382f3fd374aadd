#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "ismbox/analysis/gas_fields.hpp"
#include "ismbox/analysis/vertical_flux.hpp"

namespace ismbox::analysis {

/// How the outward fluxes through z = ±height divide by the outward speed and the isothermal sound
/// speed √(p/ρ), as a mean over snapshots. Arrays are indexed (outward speed, sound speed).
class WindDistribution {
 public:
  /// Each axis has these bins in log₁₀ of km/s, from 0 to 4. The outermost take what lies beyond.
  static constexpr int bins = 40;
  static constexpr double bin_width = 0.1;
  static constexpr double centre(int bin) { return (bin + 0.5) * bin_width; }

  explicit WindDistribution(double height) : height_{height} {
    detail::require_positive("wind height", height);
  }

  /// It takes the planes nearest to that height.
  template <std::floating_point Real>
  void add(const GasFields<Real>& fields) {
    const Index cells = fields.box.cells();
    const int upper =
        std::min(static_cast<int>(height_ / fields.box.spacing() + 0.5 * cells.z), cells.z - 1);
    const auto bin = [](double speed) {
      return static_cast<int>(
          std::clamp(std::log10(speed / units::km_s) / bin_width, 0.0, bins - 1.0));
    };
    for (const int side : {-1, 1}) {
      detail::for_each_in_plane(cells, side > 0 ? upper : cells.z - 1 - upper, [&](Index at) {
        const GasState<> gas = fields.cell(at);
        if (side * gas.velocity[2] <= 0) return;
        const VerticalFlux flux = vertical_flux(gas, fields.gas, fields.magnetic_field_at(at));
        const int speed = bin(side * gas.velocity[2]);
        const int sound = bin(std::sqrt(gas.pressure / gas.density));
        mass_(speed, sound) += side * flux.mass;
        energy_(speed, sound) += side * flux.energy;
      });
    }
    cells_ += 1.0 * cells.x * cells.y;
  }

  [[nodiscard]] double height() const { return height_; }
  /// The bins add up to the outward flux of both sides together.
  [[nodiscard]] Eigen::ArrayXXd mass_flux() const { return mass_ / std::max(cells_, 1.0); }
  [[nodiscard]] Eigen::ArrayXXd energy_flux() const { return energy_ / std::max(cells_, 1.0); }

 private:
  double height_;
  Eigen::ArrayXXd mass_ = Eigen::ArrayXXd::Zero(bins, bins);
  Eigen::ArrayXXd energy_ = Eigen::ArrayXXd::Zero(bins, bins);
  double cells_ = 0;
};

}  // namespace ismbox::analysis
