#pragma once

#include <memory>
#include <utility>
#include <vector>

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
  Engine(const Scheme& scheme, const Domain& domain, const Physics& physics, const Cooling& cooling,
         const Boundary& boundary)
      : options_{scheme.options},
        problem_{std::make_unique<const Problem<Real>>(Problem<Real>::of(
            domain, physics, cooling, boundary, Stepper::own_accounts(options_)))},
        stepper_{std::make_unique<Stepper>(*problem_, options_)} {}

  /// Makes room for what the model adds. The gas is lost.
  void extend(const Additions& additions) {
    auto problem = std::make_unique<const Problem<Real>>(problem_->with(additions));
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

  StepLimit prepare(const StepContext& context) { return stepper_->prepare(context); }
  StepOutcome advance(const StepContext& context, double time_step) {
    return stepper_->advance(context, time_step);
  }

 protected:
  [[nodiscard]] const Stepper& stepper() const { return *stepper_; }
  [[nodiscard]] const Problem<Real>& problem() const { return *problem_; }
  [[nodiscard]] const typename Stepper::Options& options() const { return options_; }
  [[nodiscard]] Index local(Index index) const { return problem_->domain.block().to_local(index); }

 private:
  typename Stepper::Options options_;
  std::unique_ptr<const Problem<Real>> problem_;
  std::unique_ptr<Stepper> stepper_;
};

}  // namespace ismbox::detail
