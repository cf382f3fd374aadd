#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "ismbox/scheme/scheme.hpp"
#include "ismbox/solver/retry.hpp"
#include "ismbox/solver/split_interval.hpp"

namespace ismbox::detail {

/// Collective: the rank that holds the cell tells the others.
ISMBOX_COLD inline std::string describe(const BoxGas& gas, Index index) {
  const Communicator& ranks = gas.domain().communicator();
  const bool mine = gas.domain().block().contains(index);
  std::int64_t owner = mine ? ranks.rank() : ranks.size();
  ranks.min({&owner, 1});
  GasState<> cell = mine ? gas.state(index) : GasState<>{};
  ranks.broadcast(std::as_writable_bytes(std::span{&cell, 1}), static_cast<int>(owner));
  double temperature =
      mine ? gas.thermal_state(gas.read({index, {1, 1, 1}}), index).temperature : 0;
  ranks.broadcast(std::as_writable_bytes(std::span{&temperature, 1}), static_cast<int>(owner));
  return describe_cell(gas.box(), index) + " has " + describe_gas(cell, temperature);
}

/// Chooses the length of a step, and tries again until one succeeds.
class StepControl {
 public:
  struct Step {
    double length;
    StepLimit allowed;
    StepOutcome outcome;
  };

  explicit StepControl(const RetryRules& rules) : rules_{rules} {
    retries_.reserve(rules.shorter_attempts + rules.diffusive_attempts + 1);
    trouble_spots_.reserve(retries_.capacity());
  }

  [[nodiscard]] const RetryRules& rules() const { return rules_; }
  /// The attempts that the last step undid.
  [[nodiscard]] std::span<const Retry> retries() const { return retries_; }
  void forget() { retries_.clear(); }

  /// Advances the engine, whose `gas` it is, to `end` at most. Throws a StepFailure.
  ISMBOX_COLD Step take(AnyEngine& engine, const BoxGas& gas, StepContext context, double end,
                        const SplitInterval& interval) {
    const double time = gas.time();
    retries_.clear();
    trouble_spots_.clear();
    for (int attempt = 0;; ++attempt) {
      context.trouble_spots = trouble_spots_;
      context.local = attempt == 0;  // A retry must be shorter for every plane.
      StepLimit allowed = engine.prepare(context);
      for (const auto& term : gas.additions().all_terms()) {
        if (!(term->longest_step() >= allowed.time_step))
          allowed = {term->longest_step(), Limit::term, allowed.cell};
      }
      if (interval.limits(allowed.time_step))
        allowed = {interval.length(), Limit::term, allowed.cell};
      const bool can_be_taken =
          allowed.time_step >= rules_.min_time_step && time + allowed.time_step > time;
      if (!can_be_taken) fail(gas, "the time step has collapsed", allowed.cell, allowed);

      const double length = std::ldexp(std::min(allowed.time_step, end - time),
                                       -std::min(attempt, rules_.shorter_attempts));
      const StepOutcome outcome = engine.advance(context, length);
      if (!outcome.failed_cell) return {length, allowed, outcome};

      retries_.push_back({time, length, *outcome.failed_cell, !trouble_spots_.empty()});
      if (attempt == rules_.shorter_attempts + rules_.diffusive_attempts) {
        fail(gas,
             "a step gave NaN, a non-positive value or an absurd temperature in all of " +
                 std::to_string(attempt + 1) + " attempts",
             *outcome.failed_cell, allowed);
      }
      if (attempt >= rules_.shorter_attempts) trouble_spots_.push_back(*outcome.failed_cell);
    }
  }

 private:
  [[noreturn]] ISMBOX_COLD static void fail(const BoxGas& gas, const std::string& what, Index index,
                                            const StepLimit& allowed) {
    std::string terms;
    for (const auto& term : gas.additions().all_terms()) {
      terms +=
          (terms.empty() ? "; see that these terms give finite values, in code units, near there: "
                         : ", ") +
          term->name();
    }
    throw StepFailure{"at " + to_text(gas.time() / units::Myr, 9) + " Myr " + what + ": " +
                      describe(gas, index) + "; the " + std::string{name(allowed.limit)} +
                      " limit allowed a step of " + to_text(allowed.time_step / units::yr) + " yr" +
                      terms};
  }

  RetryRules rules_;
  std::vector<Retry> retries_;
  std::vector<Index> trouble_spots_;
};

}  // namespace ismbox::detail
