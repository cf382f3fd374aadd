#pragma once

#include <limits>

#include "ismbox/core/simd.hpp"

// Tracers ride on the mass flux. Each is linear in mass within a cell, and what leaves is a slab
// from one end of that profile, so no new extremum can form.

namespace ismbox::detail::fv {

/// The least and the most of a tracer in a cell and its two neighbours.
template <class V>
struct TracerBounds {
  V least;
  V most;

  ISMBOX_INLINE static TracerBounds of(const V& behind, const V& own, const V& ahead) {
    return {simd::min(own, simd::min(behind, ahead)), simd::max(own, simd::max(behind, ahead))};
  }
};

/// The middle of the slab that a flux of `mass` takes, in cells from the centre of the upwind cell,
/// which has `density`. `order` is 1 for second order, and 0 for first.
template <class V, class Real>
ISMBOX_INLINE inline V slab_offset(const V& mass, const V& density, Real courant, Real order) {
  const V zero(Real{0});
  const V taken = courant * simd::abs(mass) / density;
  return simd::select(mass > zero, V(order / 2), V(-order / 2)) * simd::max(Real{1} - taken, zero);
}

/// Values under this become zero, as subnormal numbers are slow.
template <class Real>
inline constexpr auto negligible =
    std::numeric_limits<Real>::min() /
    (std::numeric_limits<Real>::epsilon() * std::numeric_limits<Real>::epsilon());

/// A sweep of a cell, whose mass changes by `in` through the lower face and `away` through the
/// upper. The `excess` of a tracer is the net flux of its difference from the cell's own value.
template <class V>
struct MassExchange {
  using Real = simd::Scalar<V>;

  V density;  ///< Before the sweep.
  V in;
  V away;
  Real courant;

  /// A cell that gives away more than it had cannot keep a tracer within bounds. If it does not,
  /// the tracer becomes NaN and the step fails.
  [[nodiscard]] ISMBOX_INLINE V tracer(const V& own, const V& excess,
                                       const TracerBounds<V>& bounds) const {
    using Limits = std::numeric_limits<Real>;
    const V zero(Real{0});
    const auto overdrawn = simd::max(away, zero) - simd::min(in, zero) > density;
    const V exact = own + courant / (density + (in - away)) * excess;
    const V bounded = simd::clamp(exact, bounds.least, bounds.most);
    const auto by_rounding = simd::abs(exact - bounded) <=
                             16 * Limits::epsilon() * simd::max(bounds.most, -bounds.least);
    const V value =
        simd::select(by_rounding, bounded, simd::select(overdrawn, V(Limits::quiet_NaN()), exact));
    return simd::select(simd::abs(value) < V(negligible<Real>), zero, value);
  }

  /// The new amount per unit volume of a fluid that had `own` per unit mass. It is never negative.
  [[nodiscard]] ISMBOX_INLINE V fluid(const V& own, const V& excess) const {
    const V amount = (density + (in - away)) * own + courant * excess;
    return simd::select(amount < V(negligible<Real>), V(Real{0}), amount);
  }
};

}  // namespace ismbox::detail::fv
