#pragma once

#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <numbers>
#include <random>

namespace ismbox {

/// Random numbers that depend only on a list of keys, such as a seed, a supernova's number and an
/// attempt. The C++ standard fixes the generator, and each draw inverts its distribution function,
/// so the stream is the same with any compiler and any version of the libraries, up to rounding.
class RandomStream {
 public:
  RandomStream(std::initializer_list<std::uint64_t> keys) : engine_{seeded(keys)} {}

  /// In (0, 1).
  double uniform() { return (static_cast<double>(engine_() >> 12U) + 0.5) * 0x1p-52; }

  /// In (−reach, reach).
  double symmetric(double reach) { return reach * (2 * uniform() - 1); }

  /// The wait for an event of a Poisson process.
  double exponential(double rate) { return -std::log(uniform()) / rate; }

  /// From exp(−z²/scale²), cut to |z| < reach.
  double gaussian(double scale, double reach) {
    return scale * inverse_erf(symmetric(std::erf(reach / scale)));
  }

 private:
  // Boost's would add a tenth to the time that a model takes to compile. As erf is concave,
  // Newton's steps from zero rise until rounding ends them.
  static double inverse_erf(double value) {
    const double share = std::abs(value);
    double x = 0;
    for (double before = -1; x > before;) {
      before = x;
      const double missing = share < 0.5 ? share - std::erf(x) : std::erfc(x) - (1 - share);
      x += missing * std::exp(x * x) / (2 * std::numbers::inv_sqrtpi);
    }
    return std::copysign(x, value);
  }

  // Each key goes through the generator in turn. std::seed_seq would allocate within a step.
  static std::mt19937_64 seeded(std::initializer_list<std::uint64_t> keys) {
    std::uint64_t seed = 0;
    for (const std::uint64_t key : keys) seed = std::mt19937_64{seed ^ key}();
    return std::mt19937_64{seed};
  }

  std::mt19937_64 engine_;
};

}  // namespace ismbox
