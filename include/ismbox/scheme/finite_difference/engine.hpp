#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "ismbox/core/field.hpp"
#include "ismbox/core/threads.hpp"
#include "ismbox/scheme/finite_difference/right_hand_side.hpp"
#include "ismbox/scheme/finite_difference/runge_kutta.hpp"
#include "ismbox/scheme/finite_difference/state.hpp"
#include "ismbox/scheme/scheme.hpp"

namespace ismbox::detail::fd {

/// The fields of the paper's scheme, and its Runge–Kutta step, which leaves the old state whole.
template <int Order, class Real, CoolingPolicy Cooling, BoundaryPolicy Boundary>
class Engine {
 public:
  template <class Scheme>
  Engine(const Scheme& scheme, const Domain& domain, const Physics& physics, const Cooling& cooling,
         const Boundary& boundary)
      : domain_{domain},
        physics_{physics},
        options_{scheme.options},
        threads_{thread_count()},
        state_{state_layout<Order>(domain.block().cells), threads_},
        first_{state_.layout(), threads_},
        second_{state_.layout(), threads_},
        equations_{domain, physics, options_, cooling, boundary, threads_},
        tallies_(threads_) {}

  [[nodiscard]] GasState<> cell(Index index) const {
    return gas_at(state_, domain_.block().to_local(index), physics_.gas.gamma);
  }

  void set_cell(Index index, const GasState<>& gas) {
    const std::array values{gas.density, gas.velocity[0], gas.velocity[1], gas.velocity[2],
                            entropy_of(gas.density, gas.pressure, physics_.gas.gamma)};
    for (int variable = 0; variable < stored_variables; ++variable) {
      stored_for_writing(variable)[domain_.block().to_local(index)] =
          static_cast<Real>(values[variable]);
    }
  }

  [[nodiscard]] FieldView<const Real> stored(int variable) const { return state_.view(variable); }
  [[nodiscard]] FieldView<Real> stored_for_writing(int variable) {
    edited_ = true;
    return state_.view(variable);
  }

  /// Evaluates the first stage, whose rates set the time step.
  StepLimit prepare(const StepContext& context) {
    if (edited_) {
      for_each_row([&](int i, int k, Tally&) {
        state_.continue_periodically(state_.row(i, k), 0, stored_variables);
      });
    }
    edited_ = false;
    first_stage_ = equations_.differentiate(state_, context, first_);
    const LimitRates rates = first_stage_.agreed_rates(domain_);
    third_order_limit_ = rates.tightest();
    if (options_.strict_steps) return third_order_limit_;
    const StepLimit longer = for_stretched_step(rates).tightest();
    return longer.time_step > third_order_limit_.time_step ? longer : third_order_limit_;
  }

  StepOutcome advance(const StepContext& context, double time_step) {
    const auto& stages = (time_step > third_order_limit_.time_step ? stretched : williamson).stages;
    const std::array states{&state_, &state_, &first_, &second_, &first_};
    const double slide = physics_.rotation.shear_rate * domain_.box().width() * time_step;
    StepOutcome outcome;
    for (std::size_t n = 0; n < stages.size(); ++n) {
      const RungeKuttaStage& stage = stages[n];
      const double repeat = n == 0 ? 0 : stage.keep * stage.advance / stages[n - 1].advance;
      const StageUpdate<Real> update{
          *states[n], *states[n + 2], repeat, stage.advance * time_step, physics_.gas, options_};
      StepContext now = context;
      now.shear_offset += stage.time * slide;
      const Tally tally =
          n == 0 ? finish_first_stage(update) : equations_.advance(*states[n + 1], now, update);
      if (const auto failed_cell = tally.agreed_failure(domain_)) return {{}, failed_cell};
      add_gains(outcome.gains, tally.agreed_gains(domain_), stage.weight * time_step);
    }
    std::swap(state_, first_);
    return outcome;
  }

  // These describe the state at the last `prepare`, until `advance`.

  /// The longest step of the paper's Runge–Kutta method.
  [[nodiscard]] const StepLimit& third_order_limit() const { return third_order_limit_; }

  /// The time derivative of a stored variable.
  [[nodiscard]] FieldView<const Real> tendency(int variable) const { return first_.view(variable); }

  /// ζ_ν.
  [[nodiscard]] double shock_viscosity(Index index) const {
    return options_.shock_viscosity * domain_.box().spacing() *
           equations_.shock().view(0)[domain_.block().to_local(index)];
  }

  /// ξ.
  [[nodiscard]] double cooling_suppression(Index index) const {
    const Index local = domain_.block().to_local(index);
    return Suppression<double>{options_}([&](int variable, int axis) {
      const auto at = [&](int step) -> double {
        const Index cell{local.x + (axis == 0 ? step : 0),
                         wrap(local.y + (axis == 1 ? step : 0), state_.cells().y),
                         local.z + (axis == 2 ? step : 0)};
        return (variable == slot::shock ? equations_.shock().view(0) : state_.view(variable))[cell];
      };
      return at(1) - at(-1);
    });
  }

 private:
  template <class Work>
  void for_each_row(const Work& work) {
    parallel_for(state_.cells().z, threads_, [&](int k, int thread) {
      for (int i = 0; i < state_.cells().x; ++i) work(i, k, tallies_[thread]);
    });
  }

  // The first stage's rates had to be known everywhere before its length was.
  Tally finish_first_stage(const StageUpdate<Real>& update) {
    for_each_row([&](int i, int k, Tally& tally) {
      update.apply({i, 0, k}, state_.shape().padded(), state_.row(i, k), first_.row(i, k), tally);
    });
    for (Tally& tally : tallies_) first_stage_.absorb(tally);
    return first_stage_;
  }

  Domain domain_;
  Physics physics_;
  FiniteDifferenceOptions options_;
  int threads_;
  Field<Real> state_;
  Field<Real> first_;   // The first stage's rates, then its result, and then the third's.
  Field<Real> second_;  // The second stage's result.
  RightHandSide<Order, Real, Cooling, Boundary> equations_;
  std::vector<Tally> tallies_;  // One for each thread.
  Tally first_stage_;
  StepLimit third_order_limit_;
  bool edited_ = true;  // Whether the rows' padding is out of date.
};

}  // namespace ismbox::detail::fd
