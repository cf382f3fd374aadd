#pragma once

#include <array>
#include <numbers>

#include "ismbox/core/row.hpp"
#include "ismbox/scheme/finite_difference/cell_terms.hpp"
#include "ismbox/scheme/finite_difference/options.hpp"
#include "ismbox/scheme/finite_difference/runge_kutta.hpp"
#include "ismbox/scheme/finite_difference/stencil.hpp"
#include "ismbox/scheme/tally.hpp"

namespace ismbox::detail::fd {

/// The limits on the time step, each as a rate 1/Δt. Those for advection and diffusion keep the
/// largest eigenvalue of the differences within the region of stability of Williamson's method.
template <int Order, class Real>
class TimeStepLimits {
 public:
  static constexpr std::array limits{Limit::advection, Limit::diffusion, Limit::heating,
                                     Limit::cooling, Limit::density};

  TimeStepLimits(const Physics& physics, const FiniteDifferenceOptions& options, double spacing) {
    using Stencil = CentralStencil<Order>;
    const auto real = [](double value) { return static_cast<Real>(value); };
    const FaceConstants<double> lengths{physics, options, spacing};
    const double per_decay = 1 / (options.stability_margin * williamson.decay_limit * spacing);
    const double smooth = Stencil::largest_wavenumber_squared() * per_decay;
    const double shock = 4 * per_decay;  // The shock terms are of second order.

    advection_ = real(Stencil::largest_wavenumber /
                      (options.stability_margin * williamson.oscillation_limit * spacing));
    viscosity_ = {real((3 + 1.0 / 3) * smooth * lengths.viscous_length),
                  real(3 * shock * lengths.shock_viscosity)};
    conduction_ = {real(3 * smooth * lengths.gamma * lengths.conductive_length),
                   real(3 * shock * lengths.gamma * lengths.shock_conduction)};
    heating_ = real(1 / options.max_viscous_heating);
    cooling_ = real(1 / options.max_cooling);
    stiffness_ = real(per_decay * spacing);
    density_ = real(1 / options.max_density_change);
  }

  /// Notes the limits of the row from `first` in `tally`. `scratch` needs a variable for each
  /// limit.
  [[gnu::noinline, gnu::flatten]] void note(TileRow<const Real> row, RowShape<Real> shape,
                                            Real flow, TileRow<const Real> rates,
                                            TileRow<Real> scratch, Index first,
                                            Tally& tally) const {
    using V = simd::Batch<Real>;
    for (int j = 0; j < shape.padded(); j += shape.lanes) {
      const auto u = load_velocity(row + j);
      const V sound = (row + j).load(slot::sound_speed);
      const V shock = (row + j).load(slot::shock);
      const auto magnitude = [&](int which) { return simd::abs((rates + j).load(which)); };
      const TileRow<Real> out = scratch + j;
      out.store(0, advection_ * (simd::abs(u[0]) + simd::abs(u[1] + flow) + simd::abs(u[2]) +
                                 std::numbers::sqrt3_v<Real> * sound));
      out.store(1, simd::max(viscosity_[0] * sound + viscosity_[1] * shock,
                             conduction_[0] * sound + conduction_[1] * shock));
      out.store(2, heating_ * magnitude(rate::dissipation));
      out.store(3, simd::max(cooling_ * magnitude(rate::net_heating),
                             stiffness_ * magnitude(rate::stiffness)));
      out.store(4, density_ * magnitude(rate::density));
    }
    for (int n = 0; n < static_cast<int>(limits.size()); ++n) {
      tally.note_rates(shape, scratch[n], limits[n], first);
    }
  }

 private:
  Real advection_;
  std::array<Real, 2> viscosity_;   // For the sound speed and the shock measure.
  std::array<Real, 2> conduction_;  // Likewise.
  Real heating_;
  Real cooling_;
  Real stiffness_;
  Real density_;
};

/// The same limits for the `stretched` method.
inline LimitRates for_stretched_step(LimitRates limits) {
  limits.rate(Limit::advection) *= williamson.oscillation_limit / stretched.oscillation_limit;
  limits.rate(Limit::diffusion) *= williamson.decay_limit / stretched.decay_limit;
  return limits;
}

}  // namespace ismbox::detail::fd
