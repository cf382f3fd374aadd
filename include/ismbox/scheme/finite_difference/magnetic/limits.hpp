#pragma once

#include <numbers>

#include "ismbox/scheme/finite_difference/magnetic/terms.hpp"
#include "ismbox/scheme/finite_difference/runge_kutta.hpp"
#include "ismbox/scheme/plane_limits.hpp"

namespace ismbox::detail::fd {

/// What a field adds to the TimeStepLimits: the fast wave in place of sound, and the resistivities.
template <int Order, class Real>
class MagneticStepLimits {
 public:
  MagneticStepLimits(double spacing, const FiniteDifferenceOptions& options)
      : advection_{CentralStencil<Order>::largest_wavenumber /
                   (options.stability_margin * williamson.oscillation_limit * spacing)},
        diffusion_{1 / (options.stability_margin * williamson.decay_limit)} {}

  /// Notes those of the row from `first`, and overwrites the Alfvén speeds in `scratch`.
  [[gnu::noinline, gnu::flatten]] void note(TileRow<const Real> gas, TileRow<Real> scratch,
                                            RowShape<Real> shape, Real flow, Index first,
                                            LimitRates& found) const {
    using V = simd::Batch<Real>;
    V fastest(Real{0});
    V decay(Real{0});
    for (int j = 0; j < shape.padded(); j += shape.lanes) {
      const auto u = load_velocity(gas + j);
      const V wave = simd::sqrt(simd::square((gas + j).load(slot::sound_speed)) +
                                (scratch + j).load(magnetic::alfven_speed));
      const V signal = simd::abs(u[0]) + simd::abs(u[1] + flow) + simd::abs(u[2]) +
                       std::numbers::sqrt3_v<Real> * wave;
      (scratch + j).store(magnetic::alfven_speed, signal);
      fastest = simd::max(fastest, signal);
      decay = simd::max(decay, (scratch + j).load(magnetic::decay));
    }
    found.note_row(Limit::advection, fastest, scratch[magnetic::alfven_speed], shape.cells(), first,
                   advection_);
    found.note_row(Limit::diffusion, decay, scratch[magnetic::decay], shape.cells(), first,
                   diffusion_);
  }

 private:
  double advection_;
  double diffusion_;
};

/// What a row gains, per unit volume.
struct AddedGas {
  double mass = 0;
  double energy = 0;
};

/// Raises the density of a row of `gas` to B²/`speed`², at constant pressure and velocity.
template <class Real>
[[gnu::noinline, gnu::flatten]] AddedGas limit_alfven_speed(Row<const Real> field,
                                                            RowShape<Real> shape, double speed,
                                                            Real gamma, Row<Real> gas) {
  using V = simd::Batch<Real>;
  const V slowness = simd::constant<V>(1 / (speed * speed));
  AddedGas added;
  for (int j = 0; j < shape.padded(); j += shape.lanes) {
    const Row<Real> cell = gas + j;
    const auto b = load_vector(field + j);
    const V least = slowness * dot(b, b);
    const V density = cell.load(slot::density);
    const auto is_thin = density < least;
    if (!simd::any(is_thin)) [[likely]] {
      continue;
    }
    const V entropy = cell.load(slot::entropy);
    cell.store(slot::density, simd::select(is_thin, least, density));
    cell.store(slot::entropy,
               simd::select(is_thin, entropy - gamma * simd::log(least / density), entropy));
    const V mass = shape.without_padding(j, cell.load(slot::density) - density);
    const auto u = load_velocity(cell);
    added.mass += sum_lanes(mass);
    added.energy += sum_lanes(mass * dot(u, u)) / 2;
  }
  return added;
}

}  // namespace ismbox::detail::fd
