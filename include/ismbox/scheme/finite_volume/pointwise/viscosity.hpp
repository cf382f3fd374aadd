#pragma once

#include <array>

#include "ismbox/core/triples.hpp"
#include "ismbox/scheme/finite_volume/pointwise/update.hpp"
#include "ismbox/scheme/viscous_stress.hpp"

namespace ismbox::detail::fv {

/// What a cell gains by viscosity through its face on `side`, in its own frame, per Δt/Δ. `length`
/// is ν/c_s in cells. The cell is as for `face_strain`, and has its sound speed too.
template <int Axis, class Cell, class Real>
ISMBOX_INLINE inline auto viscous_gain(const Cell& cell, int side, Real length) {
  using V = decltype(cell.load(0));
  const Cell lower = cell.template moved<Axis>(side < 0 ? -1 : 0);
  const Cell upper = lower.template moved<Axis>(1);
  const auto jump = difference(load_velocity(upper), load_velocity(lower));
  const auto strain = face_strain<Axis>(lower, jump).twice_traceless;
  const Real half = side < 0 ? Real{-0.5} : Real{0.5};
  const V viscosity = half * length *
                      harmonic_mean(lower.load(slot::density), upper.load(slot::density)) *
                      (lower.load(slot::sound_speed) + upper.load(slot::sound_speed));
  const std::array force{viscosity * strain[0], viscosity * strain[1], viscosity * strain[2]};
  return Conserved<V>{V(Real{0}), force, half * dot(force, jump)};
}

}  // namespace ismbox::detail::fv
