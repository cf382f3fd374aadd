#pragma once

#include <limits>

#include "ismbox/core/row.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/scheme/finite_volume/options.hpp"
#include "ismbox/scheme/finite_volume/state.hpp"
#include "ismbox/scheme/tally.hpp"

namespace ismbox::detail::fv {

/// Checks a row, and finds the limits on the next step: the Courant number C, and C + 2γχΔt/Δ² ≤ 1,
/// as sound and conduction damp the shortest wave together.
template <class Real>
class TimeStepLimits {
 public:
  TimeStepLimits(const Physics& physics, const FiniteVolumeOptions& options, double spacing)
      : gamma_{static_cast<Real>(physics.gas.gamma)},
        per_length_{static_cast<Real>(1 / spacing)},
        advection_{static_cast<Real>(1 / (options.courant_number * spacing))},
        conduction_{static_cast<Real>(2 * physics.gas.gamma *
                                      physics.transport.conductive_length.value_or(0) / spacing)} {}

  /// `scratch` needs two variables.
  [[gnu::noinline, gnu::flatten]] void note(Row<const Real> row, RowShape<Real> shape, Real flow,
                                            Row<Real> scratch, int i, int k, Tally& tally) const {
    using V = simd::Batch<Real>;
    const V infinity(std::numeric_limits<Real>::infinity());
    for (int j = 0; j < shape.padded(); j += shape.lanes) {
      const auto gas = load_gas(row + j);
      const auto& u = gas.velocity;
      const V sound = simd::sqrt(gamma_ * gas.pressure / gas.density);
      const V signal =
          sound + simd::max(simd::max(simd::abs(u[0]), simd::abs(u[2])), simd::abs(u[1] + flow));
      (scratch + j).store(0, advection_ * signal);
      (scratch + j).store(1, per_length_ * (signal + conduction_ * sound));
      note_failures<V>((gas.pressure > V(Real{0})) & (sound + gas.density + dot(u, u) < infinity),
                       {i, j, k}, shape.cells(), tally);
    }
    tally.note_rates(shape, scratch[0], Limit::advection, {i, 0, k});
    tally.note_rates(shape, scratch[1], Limit::diffusion, {i, 0, k});
  }

 private:
  Real gamma_;
  Real per_length_;
  Real advection_;
  Real conduction_;
};

}  // namespace ismbox::detail::fv
