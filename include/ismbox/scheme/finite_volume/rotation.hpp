#pragma once

#include <cmath>
#include <complex>

#include "ismbox/physics/physics.hpp"
#include "ismbox/scheme/finite_volume/state.hpp"

namespace ismbox::detail::fv {

template <class Real>
Epicycle<Real> epicycle_of(const Rotation& rotation, double time_step) {
  // The phase is imaginary where the flow is Rayleigh unstable.
  const auto phase = std::sqrt(std::complex{rotation.epicyclic_frequency_squared()}) * time_step;
  const double turn = time_step * (phase == 0.0 ? 1 : (std::sin(phase) / phase).real());
  const auto half_sine = std::sin(phase / 2.0);
  return {static_cast<Real>(-2 * (half_sine * half_sine).real()),
          static_cast<Real>(2 * rotation.angular_velocity * turn),
          static_cast<Real>(-(2 * rotation.angular_velocity + rotation.shear_rate) * turn)};
}

/// Turns a row's velocities, and notes the work done.
template <class Real>
ISMBOX_KERNEL void rotate_row(Row<Real> row, RowShape<Real> shape, Epicycle<Real> epicycle,
                              auto& tally) {
  if (epicycle.x_from_y == 0 && epicycle.y_from_x == 0) return;
  simd::Pack<Real> work(Real{0});
  for (int j = 0; j < shape.padded(); j += shape.lanes) {
    auto u = load_velocity(row + j);
    work += shape.without_padding(j, (row + j).load(slot::density) * epicycle.turn(u));
    (row + j).store(slot::velocity, u[0]);
    (row + j).store(slot::velocity + 1, u[1]);
  }
  tally.add(entry::of(&Ledger::shear_work), sum_lanes(work));
}

}  // namespace ismbox::detail::fv
