#pragma once

#include <algorithm>
#include <array>

#include "ismbox/boundary/shear_shift.hpp"
#include "ismbox/cosmic_rays/options.hpp"
#include "ismbox/cosmic_rays/pointwise.hpp"
#include "ismbox/terms/editable_gas.hpp"

namespace ismbox::detail::cosmic_rays {

/// Diffuses the energy of the cosmic rays through still gas, in super-steps of the first-order
/// Runge–Kutta–Legendre method (Meyer, Balsara & Aslam 2014): s stages span s(s + 1)/2 explicit
/// steps. None is longer than a third of the time since the latest source, so its short waves are
/// gone before a long step could leave them ringing. For the short waves that the gas has made,
/// each call takes two super-steps at least.
class Diffusion : public FluidOperator {
 public:
  /// `age` is the time since that source. Collective.
  void advance(EditableGas& gas, double duration, double age, const CosmicRayOptions& options) {
    const Communicator& ranks = gas.domain().communicator();
    const auto& [offset, periodic, walls] = gas.continuation();
    const ShearShift<2> shift{offset, gas.box().spacing()};
    const Survey found = load(gas, shift).on_all(ranks);
    if (found.most == 0) return;
    // The longest step that keeps e within its neighbours' range, in units of Δ²/κ.
    const double limit = 1 / std::max(found.fastest, 2.0);
    const double explicit_step = limit * simd::square(gas.box().spacing()) / options.diffusivity;
    const double before = age / explicit_step;
    const double all = duration / explicit_step;
    for (double done = 0; done < all;) {
      int stages = 1;
      while (stages < options.max_stages && 3 * span(stages + 1) <= before + done &&
             span(stages) < std::min(all - done, all / 2))
        ++stages;
      const double length = limit * std::min(span(stages), all - done);
      for (int j = 1; j <= stages; ++j)
        take({(j - 1.0) / j, (2 * j - 1.0) / j * length / span(stages)}, gas, shift);
      done += span(stages);
    }
    const double least = periodic || (walls[0] && walls[1]) ? found.least : 0;
    const auto [above, below] = totals(ranks, excess_over(least));
    store(gas, {least, above > 0 ? std::max(1 + below / above, 0.0) : 1});
  }

 protected:
  struct Survey {
    double least;  ///< Energy density.
    double most;
    double fastest;  ///< Sum of `face_rate` over a cell.

    [[nodiscard]] Survey on_all(const Communicator& ranks) const {
      std::array values{-least, most, fastest};
      ranks.max(values);
      return {-values[0], values[1], values[2]};
    }
  };

 private:
  static double span(int stages) { return 0.5 * stages * (stages + 1); }

  // These four work on a copy of the block's energy density. The first two are collective.
  virtual Survey load(const BoxGas& gas, const ShearShift<2>& shift) = 0;
  virtual void take(const Stage& stage, const BoxGas& gas, const ShearShift<2>& shift) = 0;
  // The sums of the positive and the negative parts of e − `least`.
  virtual std::array<ExactSum, 2> excess_over(double least) = 0;
  virtual void store(EditableGas& gas, const Floor& floor) = 0;
};

}  // namespace ismbox::detail::cosmic_rays
