#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "ismbox/core/cold.hpp"
#include "ismbox/scheme/problem.hpp"
#include "ismbox/scheme/scheme.hpp"

namespace ismbox::detail {

/// A SchemeEngine around a `Stepper`, which has the fields of one Problem and works in the block's
/// own indices.
template <class Stepper>
class Engine {
 public:
  using Real = typename Stepper::Real;

  template <class Scheme, CoolingPolicy Cooling, BoundaryPolicy Boundary>
  ISMBOX_COLD Engine(const Scheme& scheme, const Domain& domain, const Physics& physics,
                     const Cooling& cooling, const Boundary& boundary)
      : options_{scheme.options},
        // NOLINTNEXTLINE(modernize-make-unique): that would compile a move of all its parts.
        problem_{new auto(Problem<Real>::of(domain, physics, cooling, boundary,
                                            Stepper::own_accounts(options_), mhd_of(scheme)))},
        stepper_{std::make_unique<Stepper>(*problem_, options_)} {}

  /// Makes room for what the model adds. The gas is lost.
  ISMBOX_COLD void extend(const Additions& additions) {
    auto problem = std::make_unique<Problem<Real>>(problem_->with(additions));
    stepper_.reset();
    problem_ = std::move(problem);
    stepper_ = std::make_unique<Stepper>(*problem_, options_);
  }

  [[nodiscard]] const std::vector<Account>& accounts() const {
    return problem_->accounts.accounts();
  }

  [[nodiscard]] GasState<> cell(Index index) const { return stepper_->gas(local(index)); }

  void set_cell(Index index, const GasState<>& gas) {
    const auto values = stepper_->variables_of(gas);
    for (int variable = 0; variable < stored_variables; ++variable) {
      stored_for_writing(variable)[local(index)] = static_cast<Real>(values[variable]);
    }
  }

  [[nodiscard]] FieldView<const Real> stored(int variable) const {
    return stepper_->stored(variable);
  }
  [[nodiscard]] FieldView<Real> stored_for_writing(int variable) {
    stepper_->note_edit();
    return stepper_->stored(variable);
  }

  /// How many stored variables follow the tracers. They are the MassCrossings.
  [[nodiscard]] int crossing_variables() const {
    if constexpr (requires { stepper_->crossing_variables(); })
      return stepper_->crossing_variables();
    return 0;
  }

  /// Multiplies the heating of the Physics from now on.
  void set_heating_factor(double factor) {
    if (factor != problem_->strata.heating_factor()) stepper_->note_edit();
    problem_->strata.set_heating_factor(factor);
  }

  StepLimit prepare(const StepContext& context) { return stepper_->prepare(context); }
  StepOutcome advance(const StepContext& context, double time_step) {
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
  template <class Scheme>
  static Mhd mhd_of(const Scheme& scheme) {
    if constexpr (MagneticScheme<Scheme>) return scheme.equations;
    return {};
  }

  typename Stepper::Options options_;
  std::unique_ptr<Problem<Real>> problem_;
  std::unique_ptr<Stepper> stepper_;
};

}  // namespace ismbox::detail
