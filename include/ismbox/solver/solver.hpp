#pragma once

#include <concepts>
#include <memory>
#include <utility>

#include "ismbox/boundary/boundary.hpp"
#include "ismbox/mhd/access.hpp"
#include "ismbox/solver/box_model.hpp"
#include "ismbox/solver/setup_checks.hpp"

namespace ismbox {

namespace detail {

/// Those that depend on neither the precision nor the scheme.
template <class Cooling, class Supernovae, class Boundary>
ISMBOX_COLD ModelParts model_parts(const Domain& domain, const Physics& physics,
                                   const RetryRules& retry_rules, const Cooling& cooling,
                                   Supernovae supernovae, const Boundary& boundary) {
  return {domain,
          physics,
          retry_rules,
          has_periodic_z(boundary),
          walls_of(boundary),
          {},
          0,
          cooling_function(cooling),
          {cooling, physics},
          momentum_law(cooling),
          std::make_unique<SupernovaeOf<Supernovae>>(std::move(supernovae)),
          nullptr};
}

}  // namespace detail

/// Five policies and the physical parameters, composed into a BoxModel whose engine is compiled for
/// them. It adds what depends on their types.
template <GridPolicy Grid, SchemePolicy Scheme, CoolingPolicy Cooling, SupernovaPolicy Supernovae,
          BoundaryPolicy Boundary>
class Solver
    : public BoxModel,
      public detail::MembersOfEquations<Solver<Grid, Scheme, Cooling, Supernovae, Boundary>,
                                        typename Grid::Real, Scheme> {
 public:
  using Real = typename Grid::Real;
  using Engine = typename Scheme::template Engine<Real, Cooling, Boundary>;
  static_assert(std::derived_from<Engine, AnyEngine>);

  /// Throws a ParameterError, before it allocates the fields, if the settings cannot work.
  ISMBOX_COLD Solver(const Grid& grid, const Scheme& scheme, Cooling cooling, Supernovae supernovae,
                     const Boundary& boundary, const Physics& physics = {},
                     const RetryRules& retry_rules = {})
      : BoxModel{compose(grid, scheme, cooling, std::move(supernovae), boundary, physics,
                         retry_rules)},
        cooling_{std::move(cooling)} {}

  /// Adds a Tracer, a Term, a VerticalPotential, a FluxGauge, a HistoryColumn, a DerivedField, or a
  /// whole set of Additions. That comes before the gas is set.
  template <class Part>
  Solver& add(const Part& part) {
    static_assert(Addition<Part>,
                  "Solver::add takes a Tracer, a class derived from Term, a VerticalPotential, a "
                  "FluxGauge, a HistoryColumn, a DerivedField or Additions");
    if constexpr (Addition<Part>)
      take_on(part, [&](const Additions& all) { engine().extend(all); });
    return *this;
  }

  /// Fills the box from an initial state such as StratifiedDisc, or from a function of Position
  /// that returns a GasState, and starts a run.
  template <class InitialState>
  void initialise(const InitialState& initial, const Start& start = {}) {
    if constexpr (std::invocable<InitialState, Position>) {
      BoxModel::initialise([&](const Position& at) -> GasState<> { return initial(at); }, start);
    } else {
      static_assert(
          requires { initial.profile(physics(), cooling_); },
          "initialise needs an initial state such as StratifiedDisc, or a function of (const "
          "Position&) that returns a GasState<>");
      initialise(initial.profile(physics(), cooling_), start);
    }
  }
  using detail::MembersOfEquations<Solver, Real, Scheme>::initialise;

  [[nodiscard]] const Cooling& cooling() const { return cooling_; }

  /// This rank's block of the fields, without a copy. A view holds until the next step.
  [[nodiscard]] FieldView<const Real> density() const { return stored(0); }
  [[nodiscard]] FieldView<const Real> velocity(int axis) const { return stored(1 + axis); }

  /// Variable number `variable` of the `layout`.
  [[nodiscard]] FieldView<const Real> stored(int variable) const {
    return std::get<FieldView<const Real>>(BoxModel::engine().view(variable));
  }
  [[nodiscard]] FieldView<Real> stored_for_writing(int variable) {
    return std::get<FieldView<Real>>(engine().mutable_view(variable));
  }

  /// For what only one scheme has, such as the time derivatives of finite differences.
  [[nodiscard]] Engine& engine() { return static_cast<Engine&>(BoxModel::engine()); }

 private:
  ISMBOX_COLD static detail::ModelParts compose(const Grid& grid, const Scheme& scheme,
                                                const Cooling& cooling, Supernovae supernovae,
                                                const Boundary& boundary, const Physics& given,
                                                const RetryRules& retry_rules) {
    check_setup(grid, scheme, supernovae, boundary, given);
    retry_rules.validate();
    const Domain& domain = grid.domain();
    detail::require_memory(domain, memory_needed(grid, scheme, given));
    detail::ModelParts parts =
        detail::model_parts(domain, detail::with_default_transport(given, scheme, domain.box()),
                            retry_rules, cooling, std::move(supernovae), boundary);
    parts.scheme_name = scheme.name;
    parts.stencil_order = detail::stencil_order(scheme);
    if constexpr (std::same_as<Engine, AnyEngine>) {  // The scheme is chosen at run time.
      parts.engine = scheme.template engine<Real>(domain, parts.physics, cooling, boundary);
    } else {
      // NOLINTNEXTLINE(modernize-make-unique): that would compile a pointer for each engine.
      parts.engine.reset(new Engine(scheme, domain, parts.physics, cooling, boundary));
    }
    return parts;
  }

  Cooling cooling_;
};

}  // namespace ismbox
