#pragma once

#include <limits>
#include <vector>

#include "ismbox/scheme/finite_volume/block_ends.hpp"
#include "ismbox/scheme/finite_volume/flux_register.hpp"
#include "ismbox/scheme/finite_volume/mhd/boundaries.hpp"
#include "ismbox/scheme/finite_volume/tracers.hpp"

// What the sweep along z adds to the others: gravity, walls, flux counters and borders.

namespace ismbox::detail::fv {

/// Those of each plane, from −1 to the first above the block.
template <class Real>
ISMBOX_COLD std::vector<PotentialSteps<Real>> potential_steps(
    const Problem<simd::Number<Real>>& problem) {
  std::vector<PotentialSteps<Real>> steps;
  const int count = problem.cells().z;
  // The rise through the lower or the upper half of a cell. Beyond a wall, gravity is mirrored.
  const auto half_rise = [&](int k, int half) {
    const bool below = k < 0 && problem.has_wall_at(-1);
    const bool mirrored = below || (k >= count && problem.has_wall_at(1));
    if (mirrored) k = (below ? -1 : 2 * count - 1) - k;
    const int neighbour = k + (mirrored ? -half : half);
    return static_cast<Real>(
        half * (problem.profiles.potential(neighbour) - problem.profiles.potential(k)) / 2);
  };
  for (int k = -1; k <= count; ++k) {
    steps.push_back({half_rise(k - 1, 1), half_rise(k, -1), half_rise(k, 1), half_rise(k + 1, -1)});
  }
  return steps;
}

/// Where no gas may pass, only the pressure and the field's tension act.
template <class Method, class Real>
ISMBOX_HOST_DEVICE void seal_wall(const SolvedFace<Real>& face, int side, Passage passage,
                                  const SweepConstants<Real>& constants) {
  using V = simd::Pack<Real>;
  const V zero(Real{0});
  const Real closed = passage == Passage::closed ? 1 : 0;
  const Row<const Real> inside = side < 0 ? face.above.cells : face.below.cells;
  const Row<Real> fluxes =
      face.fluxes + (side < 0 ? flux::for_upper : flux::for_lower) * face.fluxes.pitch;
  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const V speed = (inside + j).load(constants.order[0]);
    const auto open = load_conserved(fluxes + j);
    // A diode's mirror image leaves a flux of mere rounding, whose sign must not decide.
    const V noise = 100 * std::numeric_limits<Real>::epsilon() *
                    simd::sqrt((inside + j).load(slot::density) * simd::abs(open.momentum[0]));
    const auto shut = (static_cast<Real>(side) * open.mass < noise) | (V(closed) > zero);
    const V pressure = open.momentum[0] + open.mass * speed;
    const auto tension =
        Method::Induction::seal(face.fluxes + j, inside + j, open, shut, constants);
    store_conserved(fluxes + j,
                    zip<V>({zero, {pressure, tension[0], tension[1]}, -pressure * speed}, open,
                           [&](const V& a, const V& b) { return simd::select(shut, a, b); }));
    for (int n = flux::tracer(0); n < flux::tracer(constants.carried()); ++n) {
      (face.fluxes + j).store(n, simd::select(shut, zero, (face.fluxes + j).load(n)));
    }
  }
}

/// The fluxes beneath plane `k` on a side that is in the box, as a wall seals only that.
template <class Real>
ISMBOX_INLINE inline Row<const Real> sealed_fluxes(const SolvedFace<Real>& face, int k) {
  return face.fluxes + (k == 0 ? flux::for_upper : flux::for_lower) * face.fluxes.pitch;
}

/// Whether the face beneath plane `k` is a counter's, and this `run` is the one to count it.
constexpr bool counts(const FluxCounter& counter, int k, const PlaneRun& run) {
  return counter.face == k && counter.plane() >= run.first && counter.plane() < run.end;
}

template <class Real>
ISMBOX_NOINLINE void count_flux(const FluxCounter& counter, const SolvedFace<Real>& face,
                                const SweepConstants<Real>& constants, auto& tally) {
  const RowShape<Real>& shape = constants.shape;
  const bool from_above = counter.plane() == counter.face;
  const Row<const Real> cells = from_above ? face.above.cells : face.below.cells;
  const Row<const Real> fluxes =
      face.fluxes + (from_above ? flux::for_upper : flux::for_lower) * face.fluxes.pitch;
  const double scale = counter.sign * static_cast<double>(constants.courant);
  for (int j = 0; j < shape.padded(); j += shape.lanes) {
    const auto upward =
        boosted(load_conserved(fluxes + j), load_gas(cells + j, constants.order).velocity);
    tally.add(counter.mass_entry, scale * sum_lanes(shape.without_padding(j, upward.mass)));
    tally.add(counter.energy_entry, scale * sum_lanes(shape.without_padding(j, upward.energy)));
  }
}

/// Flux `n` of those that are summed at a border. They are in the frame of the waiting cell, and a
/// field's are the same from both sides.
template <class Real>
ISMBOX_INLINE inline Real* registered_flux(Row<Real> fluxes, int n, const Border& border,
                                           const SweepConstants<Real>& constants) {
  const int side = border.slow_above ? 1 : 0;
  if (n < stored_variables) return fluxes[n + side * flux::for_upper];
  n -= stored_variables;
  if (n < constants.carried()) return fluxes[flux::tracer(n) + side];
  return fluxes[flux::tracer(constants.carried()) + n - constants.carried()];
}

/// Makes the fluxes at the `end` of a run final. `sums` are a FluxRegister's, if it keeps that
/// border.
template <class Method, class Real>
ISMBOX_HOST_DEVICE void close_run(const SolvedFace<Real>& face, const RunEnd& end, Row<Real> sums,
                                  mhd::FieldAccounts accounts,
                                  const SweepConstants<Real>& constants, auto& tally) {
  if (end.passage != Passage::free) seal_wall<Method>(face, end.side, end.passage, constants);
  // The waiting plane's profile is not kept up, so its end could be taken more than once.
  if (end.is_border && constants.tracers > 0) carry_tracers(face, constants, Real{0});
  if (end.border.is_kept) {
    trade_fluxes(sums, Method::registered(constants.tracers), constants.shape, end.border,
                 constants.courant,
                 [&](int n) { return registered_flux(face.fluxes, n, end.border, constants); });
  }
  if constexpr (Method::Equations::magnetic) {
    if (end.conducts) mhd::anchor_field(face, end.side, constants);
    if (end.side != 0) mhd::count_poynting_flux(face, end.side, accounts, constants, tally);
  }
  if (end.side != 0 || end.is_border) Method::Induction::part_frames(face.fluxes, constants);
}

}  // namespace ismbox::detail::fv
