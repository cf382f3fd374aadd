#pragma once

#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "ismbox/core/cold.hpp"
#include "ismbox/scheme/problem.hpp"
#include "ismbox/scheme/scheme.hpp"
#include "ismbox/terms/fluid_component.hpp"

namespace ismbox::detail {

/// The settings of its field, or the defaults for gas alone.
template <class Scheme>
Mhd mhd_of([[maybe_unused]] const Scheme& scheme) {
  if constexpr (MagneticScheme<Scheme>) return scheme.equations;
  return {};
}

/// An AnyEngine around a `Stepper`, which has the fields of one Problem and works
/// in the block's own indices.
template <class Stepper>
class Engine : public AnyEngine {
 public:
  using Real = typename Stepper::Real;

  template <class Scheme, CoolingPolicy Cooling, BoundaryPolicy Boundary>
  ISMBOX_COLD Engine(const Scheme& scheme, const Domain& domain, const Physics& physics,
                     const Cooling& cooling, const Boundary& boundary)
      : Engine{scheme, Problem<Real>::of(domain, physics, cooling, boundary,
                                         Stepper::own_accounts(scheme.options), mhd_of(scheme))} {}

  /// For a Problem that was made without a scheme.
  template <class Scheme>
  ISMBOX_COLD Engine(const Scheme& scheme, const Problem<Real>& problem)
      : Engine{scheme, problem.for_scheme(Stepper::own_accounts(scheme.options), mhd_of(scheme))} {}

  /// This much is compiled once for a scheme, whatever the other policies.
  template <class Scheme>
  ISMBOX_COLD Engine(const Scheme& scheme, std::unique_ptr<Problem<Real>> problem)
      : AnyEngine{problem->domain.block()},
        options_{scheme.options},
        problem_{std::move(problem)},
        stepper_{std::make_unique<Stepper>(*problem_, options_)} {
    for (const Variable& variable : Scheme::variables) declared_.add(variable.name, variable.kind);
    set_layout(declared_);
    using Fluid = typename decltype(Scheme::equations)::Fluid;
    if constexpr (!std::is_void_v<Fluid>) {
      fluid_ = std::make_unique<FluidComponent<Fluid>>();
      add_component(*fluid_);
    }
  }

  ISMBOX_COLD void extend(const Additions& additions) override {
    StateLayout extended = declared_;
    for (const Tracer& tracer : additions.tracers())
      extended.add(tracer.name, VariableKind::tracer);
    auto problem = std::make_unique<Problem<Real>>(problem_->with(additions));
    stepper_.reset();
    problem_ = std::move(problem);
    stepper_ = std::make_unique<Stepper>(*problem_, options_);
    if constexpr (requires { stepper_->crossing_variables(); }) {
      for (int n = 0; n < stepper_->crossing_variables(); ++n)
        extended.add("interval." + std::to_string(n), VariableKind::scratch);
    }
    set_layout(std::move(extended));
  }

  [[nodiscard]] std::vector<Account> accounts() const override {
    return problem_->accounts.accounts();
  }

  void read_gas(const Region& region, std::span<GasState<>> gas) const override {
    auto next = gas.begin();
    region.for_each([&](Index index) { *next++ = stepper_->gas(local(index)); });
  }

  ISMBOX_COLD void write_gas(const Region& region, std::span<const GasState<>> gas) override {
    auto next = gas.begin();
    region.for_each([&](Index index) { write_cell(index, *next++); });
  }

  [[nodiscard]] FieldView<const Real> stored(int variable) const {
    return stepper_->stored(variable);
  }
  [[nodiscard]] AnyView view(int variable) const override { return stored(variable); }
  [[nodiscard]] AnyMutableView mutable_view(int variable) override {
    stepper_->note_edit();
    return stepper_->stored(variable);
  }

  void set_heating_factor(double factor) final {
    if (factor != problem_->profiles.heating_factor()) stepper_->note_edit();
    problem_->profiles.set_heating_factor(factor);
    problem_->law.set_heating_factor(factor);
  }

  StepLimit prepare(const StepContext& context) override {
    problem_->radiation.require_inputs();
    return stepper_->prepare(context);
  }
  StepOutcome advance(const StepContext& context, double time_step) override {
    return stepper_->advance(context, time_step);
  }

 protected:
  [[nodiscard]] const Stepper& stepper() const { return *stepper_; }
  /// For what a stepper finds on demand, and keeps.
  [[nodiscard]] Stepper& mutable_stepper() const { return *stepper_; }
  [[nodiscard]] const Problem<Real>& problem() const { return *problem_; }
  [[nodiscard]] const typename Stepper::Options& options() const { return options_; }
  [[nodiscard]] Index local(Index index) const { return problem_->domain.block().to_local(index); }

 private:
  // The entropy of a cell's own gas need not be that which it holds, to the last bit.
  [[gnu::noinline]] void write_cell(Index index, const GasState<>& gas) {
    const GasState<> old = cell(index);
    if (gas.density == old.density && gas.velocity == old.velocity && gas.pressure == old.pressure)
      return;
    stepper_->note_edit();
    const auto values = stepper_->variables_of(gas);
    for (int variable = 0; variable < stored_variables; ++variable)
      stepper_->stored(variable)[local(index)] = static_cast<Real>(values[variable]);
  }

  typename Stepper::Options options_;
  StateLayout declared_;  // By the scheme.
  std::unique_ptr<Component> fluid_;
  std::unique_ptr<Problem<Real>> problem_;
  std::unique_ptr<Stepper> stepper_;
};

}  // namespace ismbox::detail
