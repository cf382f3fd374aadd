#pragma once

#include <array>
#include <numbers>

namespace ismbox::detail {

/// One stage of a two-register Runge–Kutta method: w ← keep × w + f(q, t + time × Δt), then
/// q ← q + advance × Δt × w.
struct RungeKuttaStage {
  double keep;
  double advance;
  double time;
  double weight;  ///< The share of this stage's f in the whole step.
};

struct RungeKuttaMethod {
  std::array<RungeKuttaStage, 3> stages;
  double oscillation_limit;  ///< The largest ωΔt for waves.
  double decay_limit;        ///< How far its stability extends along the negative real axis.
};

/// Williamson's (1980) third-order method, which is the paper's.
inline constexpr RungeKuttaMethod williamson{{{{0, 1.0 / 3, 0, 1.0 / 6},
                                               {-5.0 / 9, 15.0 / 16, 1.0 / 3, 3.0 / 10},
                                               {-153.0 / 128, 8.0 / 15, 3.0 / 4, 8.0 / 15}}},
                                             std::numbers::sqrt3,
                                             2.512};

/// A second-order method for steps that diffusion limits. It multiplies a mode by
/// 1 + z + z²/2 + 0.068z³, and so relies on that diffusion to damp waves.
inline constexpr RungeKuttaMethod stretched{
    {{{0, 0.2, 0, 0.2}, {0, 0.5, 0.2, 0.12}, {-19.0 / 34, 0.68, 0.7, 0.68}}}, 1, 5.67};

}  // namespace ismbox::detail
