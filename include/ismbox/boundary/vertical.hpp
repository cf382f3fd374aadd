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

template <class Vertical, class Real, class Gas = GasState<simd::Batch<Real>>>
concept GivesGhostBatches = requires(const Vertical& vertical, const Gas& gas, double spacing) {
  { vertical.ghost(gas, gas, 1, spacing) } -> std::same_as<Gas>;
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

/// A policy for the top and bottom is periodic, or gives the gas beyond them in one of two ways.
///  - `ghost(const GhostCell&)`. It may also have a member `passage`.
///  - `ghost(edge, inner, layer, spacing)`, for SIMD batches: ghost cell `layer` = 1, 2, … from the
///    last cell and the one before it. For both ends, the z velocity is then positive outward.
template <class Vertical>
concept VerticalPolicy =
    std::copy_constructible<Vertical> &&
    (Vertical::periodic || detail::GivesGhostCells<Vertical> || detail::HasEnds<Vertical> ||
     (detail::GivesGhostBatches<Vertical, double> && detail::GivesGhostBatches<Vertical, float>));

struct PeriodicVertical {
  static constexpr bool periodic = true;
};

/// The paper's modified open top and bottom. Gas leaves freely, and may enter.
struct OpenVertical {
  static constexpr bool periodic = false;
  /// The schemes slow the ghost cells' inflow to √(p/ρ). Nothing inside could hold a supersonic one
  /// back, so gravity would speed it up for ever.
  static constexpr bool subsonic_inflow = true;

  /// The density falls by the factor 1 − Δ/density_scale from each cell to the next one out.
  double density_scale = 100 * units::pc;

  template <class V>
  [[nodiscard]] GasState<V> ghost(const GasState<V>& edge, const GasState<V>& inner, int layer,
                                  double spacing) const {
    double decline = 1;
    for (int step = 0; step < layer; ++step) decline *= 1 - spacing / density_scale;
    // The temperature and the horizontal velocity are the edge's.
    return {edge.density * simd::constant<V>(decline),
            {edge.velocity[0], edge.velocity[1],
             outward_velocity(edge.velocity[2], inner.velocity[2], layer)},
            edge.pressure * simd::constant<V>(decline)};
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
  static V outward_velocity(const V& edge, const V& inner, int layer) {
    const V zero = simd::constant<V>(0);
    const V slope = simd::select(simd::abs(inner) < simd::abs(edge),
                                 simd::constant<V>(0.5) * (inner - edge), edge - inner);
    // Where a faster outflow lies behind the inflow, the paper's rule would speed the inflow up.
    const V slowing = simd::max(slope, zero);
    return simd::select(edge < zero, edge + simd::constant<V>(layer) * slowing, edge);
  }
};

}  // namespace ismbox
