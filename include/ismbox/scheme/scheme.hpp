#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "ismbox/boundary/boundary.hpp"
#include "ismbox/core/box.hpp"
#include "ismbox/core/error.hpp"
#include "ismbox/parallel/grid.hpp"
#include "ismbox/physics/cooling.hpp"
#include "ismbox/physics/ledger.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/terms/any_state.hpp"

namespace ismbox {

class Additions;

/// What can limit the time step.
enum class Limit : std::uint8_t {
  none,          ///< No step has been taken.
  advection,     ///< The Courant condition for flow and sound.
  diffusion,     ///< Viscosity and conduction, with the shock diffusivities.
  heating,       ///< The rate of heating.
  cooling,       ///< The net cooling time.
  density,       ///< The rate at which the density changes.
  acceleration,  ///< The speed that gravity adds in a step.
  term,          ///< A Term that was added to the model.
};

namespace detail {
inline constexpr std::array<std::string_view, 8> limit_names{
    "none", "advection", "diffusion", "heating", "cooling", "density", "acceleration", "term"};
}  // namespace detail

constexpr std::string_view name(Limit limit) {
  return detail::limit_names[static_cast<std::size_t>(limit)];
}

/// The longest stable step, and what sets it where.
struct StepLimit {
  double time_step = 0;
  Limit limit = Limit::none;
  Index cell;
};

/// What a scheme needs to know of the step that it is about to take.
struct StepContext {
  std::int64_t number = 0;  ///< Steps taken so far.
  double shear_offset = 0;  ///< At the start of the step.
  /// Cells where this step has failed before, around which it should diffuse more.
  std::span<const Index> trouble_spots{};
  double time = 0;  ///< At the start of the step.
  /// Whether stiff terms may be split off, and left out of the rates and the limits.
  bool split = false;
  /// Whether parts of the box may take several shorter steps within this one.
  bool local = false;
  double since_explosion = std::numeric_limits<double>::infinity();  ///< The age of the last.
};

struct StepOutcome {
  Ledger gains;  ///< What the step adds to each entry.
  /// A cell that became NaN or non-positive. If there is one, the step has been undone.
  std::optional<Index> failed_cell{};
  /// The gain of mass and of energy for each Account in turn. It holds until the next step.
  std::span<const double> accounts{};
};

namespace detail {
/// Each scheme stores five variables of its own choice for the gas, before any others.
inline constexpr int stored_variables = 5;
}  // namespace detail

/// What a scheme does to a cell at a shock, beside moving gas.
struct ShockTerms {
  double viscosity = 0;            ///< ζ_ν.
  double cooling_suppression = 1;  ///< ξ.
};

/// A scheme's engine owns the variables of this rank's block, and advances them. This is all that a
/// model knows of it. `prepare` and `advance` are collective, come in that order, and answer alike
/// on every rank.
class AnyEngine : public AnyState {
 public:
  using AnyState::AnyState;

  /// Makes room for the tracers and terms of `Solver::add`. The gas is lost.
  virtual void extend(const Additions& /*additions*/) {
    throw Error{"this scheme's engine has no extend(), so it takes no tracers or terms"};
  }

  /// Those of a StepOutcome.
  [[nodiscard]] virtual std::vector<Account> accounts() const = 0;
  /// Multiplies the heating of the Physics from now on.
  virtual void set_heating_factor(double factor) = 0;

  virtual StepLimit prepare(const StepContext& context) = 0;
  virtual StepOutcome advance(const StepContext& context, double time_step) = 0;

  /// Of one of this rank's cells, at the last `prepare`.
  [[nodiscard]] virtual ShockTerms shock_terms(Index /*cell*/) const { return {}; }
};

/// A scheme policy holds a method's settings, declares its `variables`, and names the AnyEngine
/// that carries it out.
template <class Scheme>
concept SchemePolicy =
    std::copy_constructible<Scheme> &&
    requires(const Scheme& scheme, const Domain& domain, const Physics& physics, double spacing) {
      { Scheme::name } -> std::convertible_to<std::string_view>;
      { Scheme::variables[0] } -> std::convertible_to<Variable>;
      { Scheme::min_cells } -> std::convertible_to<int>;
      { scheme.default_transport(spacing) } -> std::same_as<Transport>;
      { scheme.template bytes<double>(domain, physics) } -> std::convertible_to<double>;
      typename Scheme::template Engine<double, NoCooling, PeriodicBox<>>;
    };

namespace detail {
/// 0 for a scheme that has none.
template <class Scheme>
int stencil_order([[maybe_unused]] const Scheme& scheme) {
  if constexpr (requires { int{scheme.order}; }) return scheme.order;
  return 0;
}
}  // namespace detail

}  // namespace ismbox
