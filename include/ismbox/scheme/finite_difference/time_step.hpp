#pragma once

#include <algorithm>
#include <array>
#include <numbers>

#include "ismbox/core/row.hpp"
#include "ismbox/scheme/finite_difference/cell_terms.hpp"
#include "ismbox/scheme/finite_difference/options.hpp"
#include "ismbox/scheme/finite_difference/runge_kutta.hpp"
#include "ismbox/scheme/finite_difference/stencil.hpp"
#include "ismbox/scheme/source_limits.hpp"

namespace ismbox::detail::fd {

/// The limits on the time step, each as a rate 1/Δt. Those for advection and diffusion keep the
/// largest eigenvalue of the differences within the region of stability of Williamson's method.
template <int Order, class Real>
class TimeStepLimits {
 public:
  static constexpr std::array limits{Limit::advection, Limit::diffusion, Limit::heating,
                                     Limit::density};

  TimeStepLimits(const Problem<Real>& problem, const FiniteDifferenceOptions& options)
      : sources_{problem} {
    const double spacing = problem.spacing();
    using Stencil = CentralStencil<Order>;
    const auto real = [](double value) { return static_cast<Real>(value); };
    const FaceConstants<double> lengths{problem.physics, options, spacing};
    const double per_decay = 1 / (options.stability_margin * williamson.decay_limit * spacing);
    const double smooth = Stencil::largest_wavenumber_squared() * per_decay;
    const double shock = 4 * per_decay;  // The shock terms are of second order.

    advection_ = real(Stencil::largest_wavenumber /
                      (options.stability_margin * williamson.oscillation_limit * spacing));
    viscosity_ = {real((3 + 1.0 / 3) * smooth * lengths.viscous_length),
                  real(3 * shock * lengths.shock_viscosity)};
    conduction_ = {real(3 * smooth * lengths.gamma * lengths.conductive_length),
                   real(3 * shock * lengths.gamma * lengths.shock_conduction)};
    // The sum of |u| + c_s over the axes is at most √3 times the advective speed.
    hyper_diffusion_ = real(options.hyper_diffusion * (1 << Order) * upwind_weight<Order> *
                            std::numbers::sqrt3 * per_decay / advection_);
    heating_ = real(1 / options.max_viscous_heating);
    density_ = real(1 / options.max_density_change);
  }

  /// Notes the limits of the row from `first`. `scratch` needs a variable for each limit.
  [[gnu::noinline, gnu::flatten]] void note(TileRow<const Real> row, RowShape<Real> shape,
                                            Real flow, TileRow<const Real> rates,
                                            TileRow<Real> scratch, Index first,
                                            LimitRates& found) const {
    using V = simd::Batch<Real>;
    std::array<V, limits.size()> largest;
    largest.fill(V(Real{0}));
    for (int j = 0; j < shape.padded(); j += shape.lanes) {
      const auto u = load_velocity(row + j);
      const V sound = (row + j).load(slot::sound_speed);
      const V shock = (row + j).load(slot::shock);
      const auto keep = [&](int n, const V& rate) {
        (scratch + j).store(n, rate);
        largest[n] = simd::max(largest[n], rate);
      };
      const V advection = advection_ * (simd::abs(u[0]) + simd::abs(u[1] + flow) + simd::abs(u[2]) +
                                        std::numbers::sqrt3_v<Real> * sound);
      keep(0, advection);
      keep(1,
           simd::max(viscosity_[0] * sound + viscosity_[1] * shock + hyper_diffusion_ * advection,
                     conduction_[0] * sound + conduction_[1] * shock));
      keep(2, heating_ * (rates + j).load(rate::dissipation));
      keep(3, density_ * simd::abs((rates + j).load(rate::density)));
    }
    for (int n = 0; n < static_cast<int>(limits.size()); ++n) {
      found.note_row(limits[n], largest[n], scratch[n], shape.cells(), first);
    }
    sources_.note(
        first, [&] { return std::ranges::max(simd::to_array(largest[0])) / advection_; },
        found.rates[Limit::advection], found);
  }

 private:
  SourceLimits sources_;
  Real advection_;
  std::array<Real, 2> viscosity_;   // For the sound speed and the shock measure.
  std::array<Real, 2> conduction_;  // Likewise.
  Real hyper_diffusion_;            // For the rate of advection.
  Real heating_;
  Real density_;
};

}  // namespace ismbox::detail::fd
