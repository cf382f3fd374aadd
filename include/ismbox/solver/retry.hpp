#pragma once

#include <string>

#include "ismbox/core/box.hpp"
#include "ismbox/core/cold.hpp"
#include "ismbox/core/error.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/physics/gas.hpp"

namespace ismbox {

/// What the solver does about a step that yields NaN or a non-positive density or pressure.
struct RetryRules {
  int shorter_attempts = 3;    ///< First it halves the step, up to this many times.
  int diffusive_attempts = 8;  ///< Then it also adds diffusion around each cell that failed.
  double min_time_step = 1e-4 * units::yr;  ///< A limit below this ends the run.

  void validate() const {
    detail::require_non_negative("retry.shorter_attempts", shorter_attempts);
    detail::require_non_negative("retry.diffusive_attempts", diffusive_attempts);
    detail::require_non_negative("retry.min_time_step", min_time_step, units::yr);
  }
};

/// An attempt at a step that was undone.
struct Retry {
  double time = 0;
  double time_step = 0;
  Index cell;                    ///< Where it failed.
  bool added_diffusion = false;  ///< Whether the attempt already had extra diffusion.
};

/// The run cannot go on. The solver still holds the last good state.
class StepFailure : public Error {
 public:
  using Error::Error;
};

namespace detail {

ISMBOX_COLD inline std::string describe_cell(const Box& box, Index cell) {
  const Position at = box.centre(cell);
  return "cell (" + std::to_string(cell.x) + ", " + std::to_string(cell.y) + ", " +
         std::to_string(cell.z) + ") at (" + to_text(at.x()) + ", " + to_text(at.y()) + ", " +
         to_text(at.z()) + ") pc";
}

ISMBOX_COLD inline std::string describe_gas(const GasState<>& gas, double temperature) {
  return "density " + to_text(gas.density / units::g_cm3) + " g/cm³, temperature " +
         to_text(temperature) + " K and velocity (" + to_text(gas.velocity[0]) + ", " +
         to_text(gas.velocity[1]) + ", " + to_text(gas.velocity[2]) + ") km/s";
}

}  // namespace detail
}  // namespace ismbox
