#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <optional>

#include "ismbox/physics/gas.hpp"

namespace ismbox::analysis {

/// Means by volume of a magnetic field, in code units.
struct FieldMeans {
  std::array<double, 3> mean{};
  double rms = 0;
  double rms_mean_part = 0;      ///< Of ⟨B⟩_ℓ.
  double rms_random_part = 0;    ///< Of B − ⟨B⟩_ℓ.
  double maxwell_stress = 0;     ///< −⟨B_x B_y⟩.
  std::optional<double> beta{};  ///< ⟨p⟩/⟨B²/2⟩.
  std::optional<double> magnetic_over_kinetic{};
  /// κ in |B| ∝ n^κ, by least squares in the logarithms. Absent if n hardly varies.
  std::optional<double> density_exponent{};
};

}  // namespace ismbox::analysis

namespace ismbox::detail {

/// What FieldMeans are made from.
class FieldSums {
 public:
  void add_cell(const GasState<>& gas, const Eigen::Vector3d& field) {
    sums_[cells] += 1;
    sums_.segment<3>(components) += field.array();
    sums_[squares] += field.squaredNorm();
    sums_[stress] -= field.x() * field.y();
    sums_[pressure] += gas.pressure;
    sums_[kinetic] += kinetic_energy(gas);
  }

  /// Of one component in one cell.
  void add_parts(double mean, double random) {
    sums_[mean_squares] += mean * mean;
    sums_[random_squares] += random * random;
  }

  void add_logarithms(double density, double field) {
    sums_.tail<5>() +=
        Eigen::Array<double, 5, 1>{1, density, field, density * density, density * field};
  }

  FieldSums& operator+=(const FieldSums& other) {
    sums_ += other.sums_;
    return *this;
  }

  [[nodiscard]] std::optional<analysis::FieldMeans> means() const {
    if (sums_[cells] == 0) return std::nullopt;
    const Sums mean = sums_ / sums_[cells];
    analysis::FieldMeans result{
        .mean = {mean[components], mean[components + 1], mean[components + 2]},
        .rms = std::sqrt(mean[squares]),
        .rms_mean_part = std::sqrt(mean[mean_squares]),
        .rms_random_part = std::sqrt(mean[random_squares]),
        .maxwell_stress = mean[stress]};
    if (mean[kinetic] > 0) result.magnetic_over_kinetic = mean[squares] / 2 / mean[kinetic];
    if (sums_[logarithms] == 0) return result;
    result.beta = 2 * mean[pressure] / mean[squares];
    const Eigen::Array4d logs = sums_.tail<4>() / sums_[logarithms];
    if (const double variance = logs[2] - logs[0] * logs[0]; variance > 1e-4)
      result.density_exponent = (logs[3] - logs[0] * logs[1]) / variance;
    return result;
  }

 private:
  static constexpr int cells = 0;
  static constexpr int components = 1;  // And the next two.
  static constexpr int squares = 4;
  static constexpr int stress = 5;
  static constexpr int pressure = 6;
  static constexpr int kinetic = 7;
  static constexpr int mean_squares = 8;
  static constexpr int random_squares = 9;
  static constexpr int logarithms = 10;  // And the next four.
  using Sums = Eigen::Array<double, 15, 1>;

  Sums sums_ = Sums::Zero();
};

}  // namespace ismbox::detail
