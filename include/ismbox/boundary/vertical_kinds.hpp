#pragma once

#include <cstdint>
#include <functional>
#include <utility>

#include "ismbox/boundary/ghost_cell.hpp"
#include "ismbox/boundary/vertical.hpp"

// Tops and bottoms other than the paper's.

namespace ismbox {

/// A wall without friction.
struct ReflectingVertical {
  static constexpr bool periodic = false;
  static constexpr Passage passage = Passage::closed;

  static GasState<> ghost(const GhostCell& at) { return beyond(at.mirror); }

  /// The same for any kind of number.
  template <class V>
  ISMBOX_HOST_DEVICE static GasState<V> beyond(GasState<V> mirror) {
    mirror.velocity[2] = -mirror.velocity[2];
    return mirror;
  }
};

/// Gas leaves freely, and meets a wall if it would come in.
struct DiodeVertical {
  static constexpr bool periodic = false;
  static constexpr Passage passage = Passage::outward;

  static GasState<> ghost(const GhostCell& at) { return beyond(at.edge, at.mirror, at.side); }

  /// The same for any kind of number.
  template <class V>
  ISMBOX_HOST_DEVICE static GasState<V> beyond(const GasState<V>& edge, const GasState<V>& mirror,
                                               int side) {
    GasState<V> gas = ReflectingVertical::beyond(mirror);
    if (side * edge.velocity[2] > 0) gas.velocity[2] = edge.velocity[2];
    return gas;
  }
};

/// The gas outside is given: the same everywhere, or by a function of place and time.
class InflowVertical {
 public:
  static constexpr bool periodic = false;

  /// Throws a ParameterError unless the gas is physical.
  explicit InflowVertical(const GasState<>& gas)
      : gas_{[gas](const Position& /*place*/, double /*time*/) { return gas; }} {
    if (!is_physical(gas)) {
      throw ParameterError{"inflow", "must be finite, with positive density and pressure"};
    }
  }
  explicit InflowVertical(std::function<GasState<>(const Position&, double)> gas)
      : gas_{std::move(gas)} {}

  [[nodiscard]] GasState<> ghost(const GhostCell& at) const { return gas_(at.position, at.time); }

 private:
  std::function<GasState<>(const Position&, double)> gas_;
};

/// One policy for the bottom, and another for the top.
template <VerticalPolicy Bottom, VerticalPolicy Top>
struct VerticalEnds {
  static_assert(!Bottom::periodic && !Top::periodic, "one end cannot be periodic by itself");
  static constexpr bool periodic = false;

  Bottom bottom;
  Top top;

  /// Calls `use` with the policy of one end.
  template <class Use>
  void visit_end(int side, const Use& use) const {
    if (side < 0) {
      use(bottom);
    } else {
      use(top);
    }
  }
};

template <VerticalPolicy Bottom, VerticalPolicy Top>
VerticalEnds(Bottom, Top) -> VerticalEnds<Bottom, Top>;

enum class VerticalKind : std::uint8_t { open, diode, reflecting, periodic };

/// A choice at run time, so that one compiled solver serves them all.
struct ChosenVertical {
  static constexpr bool periodic = false;  ///< As far as the compiler knows.

  VerticalKind kind = VerticalKind::open;
  OpenVertical open{};

  [[nodiscard]] bool is_periodic() const { return kind == VerticalKind::periodic; }

  template <class Use>
  void visit_end(int /*side*/, const Use& use) const {
    if (kind == VerticalKind::open) use(open);
    if (kind == VerticalKind::diode) use(DiodeVertical{});
    if (kind == VerticalKind::reflecting) use(ReflectingVertical{});
  }
};

}  // namespace ismbox
