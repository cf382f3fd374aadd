#pragma once

#include <algorithm>
#include <limits>

#include "ismbox/core/row.hpp"
#include "ismbox/scheme/finite_volume/options.hpp"
#include "ismbox/scheme/finite_volume/state.hpp"
#include "ismbox/scheme/finite_volume/viscosity.hpp"
#include "ismbox/scheme/source_limits.hpp"

namespace ismbox::detail::fv {

/// Checks a row, and finds the limits on the next step: the Courant number C; C + 2γχΔt/Δ² ≤ 1, as
/// sound and conduction damp the shortest wave together; and those of viscosity and the sources.
template <class Real>
class TimeStepLimits {
 public:
  TimeStepLimits(const Problem<Real>& problem, const FiniteVolumeOptions& options)
      : spacing_{problem.spacing()},
        tracers_{problem.tracers()},
        gamma_{static_cast<Real>(problem.physics.gas.gamma)},
        fastest_sound_{static_cast<Real>(problem.physics.gas.sound_speed(absurd_temperature))},
        per_length_{static_cast<Real>(1 / spacing_)},
        advection_{static_cast<Real>(1 / (options.courant_number * spacing_))},
        sound_weight_{static_cast<Real>(
            (2 * gamma_ * problem.physics.transport.conductive_length.value_or(0) / spacing_ +
             std::max(
                 Viscosity<Real>::substeps_per_cell(problem) / Viscosity<Real>::most_substeps - 1,
                 0.0)) /
            spacing_)},
        sources_{problem} {}

  /// `scratch` needs two variables.
  [[gnu::noinline, gnu::flatten]] void note(Row<const Real> row, RowShape<Real> shape, Real flow,
                                            Row<Real> scratch, Index first, LimitRates& limits,
                                            Tally& tally) const {
    using V = simd::Batch<Real>;
    const V zero(Real{0});
    const V infinity(std::numeric_limits<Real>::infinity());
    V most_advection = zero;
    V most_diffusion = zero;
    for (int j = 0; j < shape.padded(); j += shape.lanes) {
      const auto gas = load_gas(row + j);
      const auto& u = gas.velocity;
      const V sound = simd::sqrt(gamma_ * gas.pressure / gas.density);
      const V signal =
          sound + simd::max(simd::max(simd::abs(u[0]), simd::abs(u[2])), simd::abs(u[1] + flow));
      const V advection = advection_ * signal;
      const V diffusion = per_length_ * signal + sound_weight_ * sound;
      (scratch + j).store(0, advection);
      (scratch + j).store(1, diffusion);
      most_advection = simd::max(most_advection, advection);
      most_diffusion = simd::max(most_diffusion, diffusion);
      V all = gas.density + dot(u, u);
      for (int n = 0; n < tracers_; ++n) all += (row + j).load(slot::tracer + n);
      note_failures<V>((gas.pressure > zero) & (sound < V(fastest_sound_)) & (all < infinity),
                       {first.x, j, first.z}, shape.cells(), tally);
    }
    limits.note_row(Limit::advection, most_advection, scratch[0], shape.cells(), first);
    limits.note_row(Limit::diffusion, most_diffusion, scratch[1], shape.cells(), first);

    sources_.note(
        first, [&] { return std::ranges::max(simd::to_array(most_advection)) / advection_; },
        limits);
  }

 private:
  double spacing_;
  int tracers_;
  Real gamma_;
  Real fastest_sound_;
  Real per_length_;
  Real advection_;
  Real sound_weight_;  // In the rate of diffusion.
  SourceLimits sources_;
};

}  // namespace ismbox::detail::fv
