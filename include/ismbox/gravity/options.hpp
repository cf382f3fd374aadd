#pragma once

#include "ismbox/core/error.hpp"

namespace ismbox {

struct SelfGravityOptions {
  /// The longest interval between solves, times the highest of (4πGρ)^½, 2|Ω| and |S|. Within one,
  /// the gas's rms signal by mass also crosses at most 5 times this many cells, and a particle 10.
  double step_share = 0.1;

  void validate() const {
    detail::require_positive("self_gravity.step_share", step_share);
    detail::require_fraction("self_gravity.step_share", step_share);
  }
};

}  // namespace ismbox
