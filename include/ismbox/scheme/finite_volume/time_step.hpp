#pragma once

#include <algorithm>
#include <limits>

#include "ismbox/core/row.hpp"
#include "ismbox/scheme/finite_volume/options.hpp"
#include "ismbox/scheme/finite_volume/state.hpp"
#include "ismbox/scheme/finite_volume/viscous_row.hpp"
#include "ismbox/scheme/source_limits.hpp"

namespace ismbox::detail::fv {

/// The speeds in a cell that limit the next step: by the Courant number C, and by
/// C + 2γχΔt/Δ² ≤ 1, as sound and conduction damp the shortest wave together. Viscosity and
/// resistivity count with the second.
template <class Method>
struct CellLimits {
  using Real = typename Method::Real;
  using V = simd::Pack<Real>;

  struct Speeds {
    V signal;
    V diffusive;
    V flat_signal;  ///< Were the gas at rest along z.
    V flat_diffusive;
    V sum;  ///< Of values that must be finite.
  };

  double advection;  ///< What makes a rate of a `signal`,
  double diffusion;  ///< and of the others.
  int tracers;
  Real gamma;
  Real fastest_sound;
  Real sound_weight;
  Real resistive_speed;

  CellLimits(const Problem<simd::Number<Real>>& problem, const FiniteVolumeOptions& options)
      : advection{1 / (options.courant_number * problem.spacing())},
        diffusion{1 / problem.spacing()},
        tracers{problem.tracers()},
        gamma{static_cast<Real>(problem.physics.gas.gamma)},
        fastest_sound{static_cast<Real>(problem.physics.gas.sound_speed(absurd_temperature))},
        sound_weight{static_cast<Real>(
            2 * problem.physics.gas.gamma *
                problem.physics.transport.conductive_length.value_or(0) / problem.spacing() +
            std::max(viscous_substeps_per_cell(problem) / most_viscous_substeps - 1, 0.0))},
        resistive_speed{static_cast<Real>(6 * problem.mhd.resistivity / problem.spacing())} {}

  [[nodiscard]] ISMBOX_INLINE Speeds speeds(Row<const Real> row, Row<const Real> field, int j,
                                            Real flow) const {
    const auto state = Method::load(row, field, j, tracers);
    const auto& u = state.gas.velocity;
    const V sound = simd::sqrt(Method::Equations::stiffness(state, gamma) / state.gas.density);
    const auto [signal, flat] = Method::Induction::signals(
        {simd::abs(u[0]), simd::abs(u[1] + flow), simd::abs(u[2])}, sound, state);
    return {signal, signal + sound_weight * sound + resistive_speed, flat,
            flat + sound_weight * sound, (sound + state.gas.density) + (u[0] + u[1] + u[2])};
  }

  [[nodiscard]] ISMBOX_INLINE V flat_rate(const V& signal, const V& diffusive) const {
    return simd::max(static_cast<Real>(advection) * signal,
                     static_cast<Real>(diffusion) * diffusive);
  }

  [[nodiscard]] ISMBOX_INLINE auto is_healthy(Row<const Real> cell) const {
    const auto gas = load_gas(cell);
    V all = gas.density + dot(gas.velocity, gas.velocity);
    for (int n = 0; n < tracers + Method::Fluid::count; ++n) all += cell.load(slot::tracer + n);
    return (gas.pressure > V(Real{0})) &
           (gamma * gas.pressure / gas.density < V(fastest_sound * fastest_sound)) &
           (all < V(std::numeric_limits<Real>::infinity()));
  }
};

/// Checks a row, and finds the limits on the next step: the CellLimits, and those of the sources.
template <class Method>
class TimeStepLimits {
  using Real = typename Method::Real;
  using V = simd::Batch<Real>;

 public:
  TimeStepLimits(const Problem<Real>& problem, const FiniteVolumeOptions& options)
      : cells_{problem, options}, sources_{problem} {}

  /// `scratch` needs two variables.
  [[gnu::noinline, gnu::flatten]] void note(Row<const Real> row, Row<const Real> field,
                                            RowShape<Real> shape, Real flow, Row<Real> scratch,
                                            Index first, LimitRates& limits, Tally& tally) const {
    const CellLimits<Method> cells = cells_;  // A copy, which the stores below cannot alias.
    V fastest(Real{0});
    V most_diffusive(Real{0});
    V flat_fastest(Real{0});
    V flat_most_diffusive(Real{0});
    V all(Real{0});
    V least_pressure(Real{1});
    for (int j = 0; j < shape.padded(); j += shape.lanes) {
      const auto speeds = cells.speeds(row, field, j, flow);
      least_pressure = simd::min(least_pressure, (row + j).load(slot::pressure));
      (scratch + j).store(0, speeds.signal);
      (scratch + j).store(1, speeds.diffusive);
      fastest = simd::max(fastest, speeds.signal);
      most_diffusive = simd::max(most_diffusive, speeds.diffusive);
      flat_fastest = simd::max(flat_fastest, speeds.flat_signal);
      flat_most_diffusive = simd::max(flat_most_diffusive, speeds.flat_diffusive);
      all += speeds.sum;
    }
    if (cells.tracers + Method::Fluid::count > 0 ||
        simd::any(!((all < V(std::numeric_limits<Real>::infinity())) &
                    (fastest < V(cells.fastest_sound)) & (least_pressure > V(Real{0}))))) {
      find_failures(row, shape, first, tally);
    }
    limits.note_row(Limit::advection, fastest, scratch[0], shape.cells(), first, cells.advection);
    limits.note_row(Limit::diffusion, most_diffusive, scratch[1], shape.cells(), first,
                    cells.diffusion);
    const V flat = cells.flat_rate(flat_fastest, flat_most_diffusive);
    if (simd::any(flat > simd::constant<V>(limits.flat)))
      limits.flat = std::ranges::max(simd::to_array(flat));
    const double harmless = std::min(limits.rates[Limit::advection], limits.flat);
    sources_.note(
        first, [&] { return std::ranges::max(simd::to_array(fastest)); }, harmless, limits);
  }

 private:
  [[gnu::noinline]] void find_failures(Row<const Real> row, RowShape<Real> shape, Index first,
                                       Tally& tally) const {
    for (int j = 0; j < shape.padded(); j += shape.lanes)
      note_failures<V>(cells_.is_healthy(row + j), {first.x, j, first.z}, shape.cells(), tally);
  }

  CellLimits<Method> cells_;
  SourceLimits sources_;
};

}  // namespace ismbox::detail::fv
