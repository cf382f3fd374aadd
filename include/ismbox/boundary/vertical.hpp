#pragma once

#include <concepts>

#include "ismbox/boundary/ghost_cell.hpp"
#include "ismbox/core/box.hpp"
#include "ismbox/core/error.hpp"
#include "ismbox/core/simd.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/physics/gas.hpp"

namespace ismbox {

namespace detail {

template <class Vertical>
concept GivesGhostCells = requires(const Vertical& vertical, const GhostCell& at) {
  { vertical.ghost(at) } -> std::convertible_to<GasState<>>;
};

struct AnyUse {
  void operator()(const auto& /*policy*/) const {}
};

template <class Vertical>
concept HasEnds = requires(const Vertical& vertical) { vertical.visit_end(1, AnyUse{}); };

/// Calls `use` with the policy that makes the ghost cells of one end, unless that is periodic.
template <class Vertical, class Use>
void visit_end(const Vertical& vertical, int side, const Use& use) {
  if constexpr (HasEnds<Vertical>) {
    vertical.visit_end(side, [&](const auto& end) { visit_end(end, side, use); });
  } else if constexpr (!Vertical::periodic) {
    use(vertical);
  }
}

}  // namespace detail

/// A policy for the top and bottom is periodic, or gives the gas beyond them through
/// `ghost(const GhostCell&)`. It may also have a member `passage`.
template <class Vertical>
concept VerticalPolicy =
    std::copy_constructible<Vertical> &&
    (Vertical::periodic || detail::GivesGhostCells<Vertical> || detail::HasEnds<Vertical>);

struct PeriodicVertical {
  static constexpr bool periodic = true;
};

/// The paper's modified open top and bottom. Gas leaves freely, and may enter.
struct OpenVertical {
  static constexpr bool periodic = false;

  /// The density falls by the factor 1 − Δ/density_scale from each cell to the next one out.
  double density_scale = 100 * units::pc;

  [[nodiscard]] GasState<> ghost(const GhostCell& at) const {
    return beyond(at.edge, at.inner, at.side, at.layer, at.spacing);
  }

  /// The same for numbers or SIMD batches, from the members of a GhostCell.
  template <class V>
  [[nodiscard]] ISMBOX_HOST_DEVICE GasState<V> beyond(const GasState<V>& edge,
                                                      const GasState<V>& inner, int side, int layer,
                                                      double spacing) const {
    double decline = 1;
    for (int step = 0; step < layer; ++step) decline *= 1 - spacing / density_scale;
    // The temperature and the horizontal velocity are the edge's.
    GasState<V> gas{edge.density * simd::constant<V>(decline), edge.velocity,
                    edge.pressure * simd::constant<V>(decline)};
    const V sign = simd::constant<V>(side);
    const V outward = outward_velocity(sign * edge.velocity[2], sign * inner.velocity[2], layer);
    // Nothing inside could hold back a supersonic inflow, so gravity would speed it up for ever.
    gas.velocity[2] = sign * simd::max(outward, -simd::sqrt(gas.pressure / gas.density));
    return gas;
  }

  void validate(const Box& box) const {
    if (!(density_scale > box.spacing())) {
      throw ParameterError{"resolution", "of " + detail::to_text(box.spacing()) +
                                             " pc must be less than the open boundary's "
                                             "density_scale of " +
                                             detail::to_text(density_scale) + " pc"};
    }
  }

 private:
  // An outflow keeps its speed. An inflow slows linearly outward.
  template <class V>
  ISMBOX_HOST_DEVICE static V outward_velocity(const V& edge, const V& inner, int layer) {
    const V zero = simd::constant<V>(0);
    const V slope = simd::select(simd::abs(inner) < simd::abs(edge),
                                 simd::constant<V>(0.5) * (inner - edge), edge - inner);
    // Where a faster outflow lies behind the inflow, the paper's rule would speed the inflow up.
    const V slowing = simd::max(slope, zero);
    return simd::select(edge < zero, edge + simd::constant<V>(layer) * slowing, edge);
  }
};

}  // namespace ismbox
