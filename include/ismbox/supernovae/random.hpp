#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <optional>

#include "ismbox/supernovae/random_stream.hpp"
#include "ismbox/supernovae/source.hpp"

namespace ismbox {

/// The defaults are the paper's, for the solar neighbourhood.
struct RandomSupernovaeOptions {
  std::uint64_t seed = 1;
  double type1_rate = 4 * units::per_kpc2_Myr;   ///< Per unit area of the disc.
  double type2_rate = 25 * units::per_kpc2_Myr;  ///< Likewise.
  double type1_height = 325 * units::pc;         ///< h, in exp(−z²/h²).
  double type2_height = 90 * units::pc;
  double fluctuation = 0.005;  ///< The Type II rate is multiplied by 1 + this × sin(2πt/period).
  double fluctuation_period = 10 * units::Myr;
  Blast blast{};
  SiteRules site_rules{};
};

/// Type I and Type II supernovae at Poisson times, uniform in x and y and Gaussian in z.
class RandomSupernovae {
 public:
  explicit RandomSupernovae(const RandomSupernovaeOptions& options = {}) : options_{options} {
    detail::require_non_negative("type1_rate", options.type1_rate, units::per_kpc2_Myr);
    detail::require_non_negative("type2_rate", options.type2_rate, units::per_kpc2_Myr);
    detail::require_positive("type1_height", options.type1_height);
    detail::require_positive("type2_height", options.type2_height);
    detail::require_fraction("fluctuation", options.fluctuation);
    detail::require_positive("fluctuation_period", options.fluctuation_period, units::Myr);
    options.blast.validate();
    options.site_rules.validate();
  }

  /// Draws events at the peak rate, and thins them to the rate at their time.
  [[nodiscard]] std::optional<Supernova> next(const Supernova& previous, const Box& box) const {
    const double peak = options_.type1_rate + options_.type2_rate * (1 + options_.fluctuation);
    if (peak == 0) return std::nullopt;
    Supernova supernova{previous.number + 1, previous.time};
    RandomStream random{options_.seed, static_cast<std::uint64_t>(supernova.number)};
    while (true) {
      supernova.time += random.exponential(peak * box.width() * box.length());
      const double draw = peak * random.uniform();
      supernova.type = draw < options_.type1_rate ? 1 : 2;
      if (draw < options_.type1_rate + type2_rate_at(supernova.time)) return supernova;
    }
  }

  [[nodiscard]] Position site(const Supernova& supernova, int attempt, const Box& box) const {
    RandomStream random{options_.seed, static_cast<std::uint64_t>(supernova.number),
                        static_cast<std::uint64_t>(attempt)};
    const double x = random.symmetric(box.width() / 2);
    const double y = random.symmetric(box.length() / 2);
    const double scale = supernova.type == 1 ? options_.type1_height : options_.type2_height;
    return {x, y, random.gaussian(scale, box.height() / 2)};
  }

  [[nodiscard]] Blast blast(const Supernova& /*supernova*/) const { return options_.blast; }
  [[nodiscard]] SiteRules site_rules() const { return options_.site_rules; }
  /// Without its fluctuation.
  [[nodiscard]] double type2_rate(const Box& /*box*/, double /*time*/, double /*span*/) const {
    return options_.type2_rate;
  }

 private:
  [[nodiscard]] double type2_rate_at(double time) const {
    const double phase = 2 * std::numbers::pi * time / options_.fluctuation_period;
    return options_.type2_rate * (1 + options_.fluctuation * std::sin(phase));
  }

  RandomSupernovaeOptions options_;
};

}  // namespace ismbox
