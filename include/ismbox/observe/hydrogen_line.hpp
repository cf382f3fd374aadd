#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "ismbox/core/units.hpp"
#include "ismbox/observe/sight_line.hpp"
#include "ismbox/physics/ionisation_balance.hpp"

namespace ismbox::observe {

inline constexpr double line_frequency = 1420405751.768;  ///< Of the 21 cm line, in Hz.

/// N(H⁰) over ∫T_s τ dv, in cm⁻² for K km/s.
inline constexpr double column_per_brightness = 1.823e18;

/// σ = (kT/m_H)^½, in km/s.
inline double thermal_width(double temperature) {
  return std::sqrt(units::boltzmann / units::hydrogen_mass * temperature);
}

/// Channels of velocity, with the middle one at rest.
struct Channels {
  int each_side = 0;
  double width = 1;  ///< In km/s.

  [[nodiscard]] int count() const { return 2 * each_side + 1; }
  [[nodiscard]] double velocity(int channel) const { return (channel - each_side) * width; }
};

/// The 21 cm spectrum of one line of sight, with the spin temperature at the gas's. A parcel adds
/// T (1 − e^−τ), dimmed by all before it, where τ is its mean over each channel.
class LineSpectrum {
 public:
  explicit LineSpectrum(Channels channels)
      : channels_{channels},
        velocity_{channels.count()},
        brightness_{Eigen::ArrayXd::Zero(channels.count())},
        depth_{brightness_},
        transmitted_{Eigen::ArrayXd::Ones(channels.count())},
        scratch_{channels.count()} {
    for (int n = 0; n < channels.count(); ++n) velocity_[n] = channels.velocity(n);
  }

  /// Adds a parcel behind those so far.
  void add(const Parcel& gas) {
    const double sigma = thermal_width(gas.temperature);
    const auto channel_from = [&](double velocity) {
      const double place = velocity / channels_.width + channels_.each_side;
      return static_cast<int>(std::clamp(place, 0.0, static_cast<double>(channels_.count())));
    };
    const int first = channel_from(gas.velocity - 6 * sigma);
    const int count = channel_from(gas.velocity + 6 * sigma + 2 * channels_.width) - first;
    if (count == 0 || gas.neutral_fraction == 0) return;
    const double column = gas.neutral_fraction * gas.column;
    auto tau = scratch_.head(count);
    fill_profile(gas.velocity, sigma, first, count);
    column_ += column * tau.sum();
    tau *= column / (column_per_brightness * gas.temperature * channels_.width);
    depth_.segment(first, count) += tau;
    // From here on it is 1 − e^−τ. The series is good to 4e-8, and several times faster.
    if (tau.maxCoeff() < 0.01) {
      tau *= 1 - tau * (0.5 - tau * (1.0 / 6));
    } else {
      tau = -(-tau).expm1();
    }
    auto transmitted = transmitted_.segment(first, count);
    brightness_.segment(first, count) += gas.temperature * tau * transmitted;
    transmitted *= 1 - tau;
  }

  /// T_B in K, with no background.
  [[nodiscard]] const Eigen::ArrayXd& brightness() const { return brightness_; }
  [[nodiscard]] const Eigen::ArrayXd& optical_depth() const { return depth_; }
  /// The true N(H⁰) at the channels' velocities, in cm⁻².
  [[nodiscard]] double column() const { return column_; }
  /// What an observer who takes the line to be thin infers for that.
  [[nodiscard]] double thin_column() const {
    return column_per_brightness * channels_.width * brightness_.sum();
  }
  /// The first moment of T_B in km/s, or NaN if there is no emission.
  [[nodiscard]] double mean_velocity() const {
    return (velocity_ * brightness_).sum() / brightness_.sum();
  }

 private:
  /// The fraction of a Gaussian that falls in each of these channels.
  void fill_profile(double centre, double sigma, int first, int count) {
    const double width = channels_.width;
    if (sigma > 3 * width) {
      // A narrow channel only adds its own variance, to 1e-5 of the peak.
      const double variance = sigma * sigma + width * width / 12;
      scratch_.head(count) =
          width / std::sqrt(2 * std::numbers::pi * variance) *
          ((velocity_.segment(first, count) - centre).square() * (-0.5 / variance)).exp();
      return;
    }
    const auto below = [&](int channel) {
      const double edge = channels_.velocity(channel) - width / 2;
      return std::erfc((centre - edge) / (std::numbers::sqrt2 * sigma)) / 2;
    };
    double before = below(first);
    for (int n = 0; n < count; ++n) {
      const double after = below(first + n + 1);
      scratch_[n] = after - before;
      before = after;
    }
  }

  Channels channels_;
  Eigen::ArrayXd velocity_;
  Eigen::ArrayXd brightness_;
  Eigen::ArrayXd depth_;
  Eigen::ArrayXd transmitted_;
  Eigen::ArrayXd scratch_;
  double column_ = 0;
};

}  // namespace ismbox::observe
