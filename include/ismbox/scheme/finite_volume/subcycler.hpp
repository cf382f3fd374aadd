#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <vector>

#include "ismbox/scheme/finite_volume/step.hpp"
#include "ismbox/scheme/finite_volume/trouble.hpp"
#include "ismbox/scheme/plane_limits.hpp"
#include "ismbox/scheme/step_ladder.hpp"

namespace ismbox::detail::fv {

inline bool is_viscous(const Physics& physics) { return physics.transport.viscous_length > 0; }

inline bool takes_local_steps(const Physics& physics, const FiniteVolumeOptions& options) {
  return options.local_steps && !is_viscous(physics);
}

/// Chooses each plane's steps, and asks for their stages in order. A stepper on the processor or on
/// a GPU derives from it, and has the gas twice: as it was at the start, and as it is.
class Subcycler {
 public:
  Subcycler(const Subcycler&) = delete;
  Subcycler& operator=(const Subcycler&) = delete;
  virtual ~Subcycler() = default;

  void note_edit() { limits_are_known_ = false; }

 protected:
  /// Where a step's first pass finds the gas.
  enum class Source : std::uint8_t { start, present };

  template <class Real>
  ISMBOX_COLD Subcycler(const Problem<Real>& problem, const FiniteVolumeOptions& options,
                        bool magnetic)
      : domain_{problem.domain},
        slide_{problem.slide()},
        sliding_{problem.sliding},
        periodic_{problem.ends.periodic()},
        viscous_{is_viscous(problem.physics)},
        magnetic_{magnetic},
        local_steps_{takes_local_steps(problem.physics, options)},
        has_outside_limits_{problem.has_outside_limits()},
        tallies_{problem.threads, problem.accounts.entries()},
        limits_{domain_, problem.threads},
        ladder_{domain_.box().cells().z,
                periodic_,
                {.clearance = 1, .border_cost = 0.15, .vertical_fraction = 0.3}},
        rung_{domain_},
        rates_{domain_, 2},
        ramped_rates_(domain_.box().cells().z),
        stages_{stages_of(even_step), stages_of(odd_step)} {}

  /// Notes the limits of the gas at the start, for a `step` of all the planes.
  virtual void survey(const Step& step) = 0;
  /// Before the steps that lie below a rung.
  virtual void open_borders(const Rung& rung) = 0;
  /// Makes the present gas of some planes that of the start.
  virtual void copy_start(std::span<const int> planes) = 0;
  virtual void take(Stages stages, const Step& step, Source source) = 0;
  /// After a step's last stage. The `limits` and the `tallies` must then have all that it found.
  virtual void end_step(const Step& step) = 0;

  /// The longest whole step. Collective.
  [[nodiscard]] ISMBOX_COLD StepLimit plan(const StepContext& context) {
    if (!limits_are_known_ || has_outside_limits_) {
      rung_.take_all();
      survey({.rung = &rung_, .time = context.time});
      limits_.collect(rung_.planes());
      limits_are_known_ = true;
    }
    StepLimit allowed = limits_.tightest(domain_, ByLimit::ones());
    context_ = context;
    if (is_local()) {
      agree_on_rates();
      allowed.time_step = ladder_.cheapest_step({rates(), rates(), flat_rates()});
    } else {
      allowed.time_step = 1 / ramped(1 / allowed.time_step, context.since_explosion);
    }
    return allowed;
  }

  /// Takes a whole step, and returns a cell in which it failed. Collective.
  [[nodiscard]] ISMBOX_COLD std::optional<Index> climb(const StepContext& context, double length) {
    context_ = context;
    tallies_.clear();
    limits_are_known_ = ladder_.climb(*this, length);
    return limits_are_known_ ? std::nullopt : failed_cell_;
  }

  /// Calls `mark(cell)` where a step is to diffuse more.
  void mark_trouble(const StepContext& context, WorkRef<Index> mark) const {
    mark_around(domain_, {sliding_ ? context.shear_offset : 0, periodic_}, context.trouble_spots,
                mark);
  }

  [[nodiscard]] bool has_borders() const { return local_steps_; }
  [[nodiscard]] Tallies& tallies() { return tallies_; }
  [[nodiscard]] PlaneLimits& limits() { return limits_; }

 private:
  friend StepLadder;

  // Those of `all` that this model has.
  [[nodiscard]] ISMBOX_COLD std::vector<Stage> stages_of(Stages all) const {
    std::vector<Stage> kept;
    for (const Stage stage : all) {
      const bool needs_field = stage == Stage::transport_field || stage == Stage::centre_field;
      if ((viscous_ || stage != Stage::viscosity) && (magnetic_ || !needs_field))
        kept.push_back(stage);
    }
    return kept;
  }

  [[nodiscard]] bool is_local() const { return local_steps_ && context_.local; }

  // A remnant that is a few cells wide would keep the mark of the order of its first sweeps, so
  // those are short. It is among the fastest gas, which is how it is found.
  static double ramped(double rate, double age) { return std::max(rate, 4 / (1 / rate + age / 2)); }

  std::span<double> rates() { return rates_[0]; }
  // Constrained transport needs all three sweeps in each step.
  std::span<double> flat_rates() { return magnetic_ ? std::span<double>{} : rates_[1]; }

  // A wind limits the steps along z more than the rest, which a plane may take half as often.
  ISMBOX_COLD void agree_on_rates() {
    limits_.agree(domain_, rates_, [](const LimitRates& plane) {
      ByLimit flat = plane.rates;
      flat[Limit::advection] = flat[Limit::diffusion] = plane.flat;
      return std::array{plane.rates.largest(), flat.largest()};
    });
    for (std::size_t k = 0; k < flat_rates().size(); ++k)
      flat_rates()[k] = std::clamp(flat_rates()[k], rates()[k] / 2, rates()[k]);
  }

  ISMBOX_COLD PlanePace pace(const SubStep& sub) {
    if (!is_local()) return {};
    agree_on_rates();
    const double fast = std::ranges::max(rates()) / 2;
    std::ranges::transform(rates(), ramped_rates_.begin(), [&](double rate) {
      return rate < fast ? rate : ramped(rate, context_.since_explosion + sub.start);
    });
    for (std::size_t k = 0; k < flat_rates().size(); ++k) {
      if (ramped_rates_[k] > rates()[k]) flat_rates()[k] = ramped_rates_[k];
    }
    return {ramped_rates_, rates(), flat_rates()};
  }

  // The stages before the deeper steps.
  ISMBOX_COLD bool begin(const SubStep& sub) {
    const Step step = step_of(sub);
    open_borders(rung_);
    if (sub.depth == 0) {
      // A plane's first sweep takes it from one copy to the other, unless it is needed sooner.
      top_is_copied_ = step.odd && (viscous_ || ladder_.goes_below(0));
      if (top_is_copied_) copy_start(rung_.flat_planes());
    }
    const Stages all = stages_[step.odd ? 1 : 0];
    take({all.begin(), std::ranges::find(all, Stage::deeper_steps)}, step,
         sub.start == 0 && !step.odd ? Source::start : Source::present);
    return true;
  }

  // And those after them.
  ISMBOX_COLD bool end(const SubStep& sub) {
    const Step step = step_of(sub);
    const Stages all = stages_[step.odd ? 1 : 0];
    take({std::ranges::find(all, Stage::deeper_steps) + 1, all.end()}, step,
         step.odd && sub.depth == 0 && !top_is_copied_ ? Source::start : Source::present);
    end_step(step);
    limits_.collect(rung_.flat_planes());
    failed_cell_ = tallies_.agreed_failure(domain_);
    return !failed_cell_;
  }

  void outrun() { failed_cell_ = limits_.tightest(domain_, ByLimit::ones()).cell; }

  // It puts that step's planes in `rung_`.
  Step step_of(const SubStep& sub) {
    rung_.take(ladder_, sub.depth);
    return {.rung = &rung_,
            .time = context_.time + sub.start,
            .shear_offset = context_.shear_offset + slide_ * sub.start,
            .length = sub.length,
            .odd = sub.depth == 0 ? context_.number % 2 != 0 : sub.second_half};
  }

  const Domain& domain_;
  double slide_;
  bool sliding_;
  bool periodic_;
  bool viscous_;
  bool magnetic_;
  bool local_steps_;
  bool has_outside_limits_;
  Tallies tallies_;
  PlaneLimits limits_;
  bool limits_are_known_ = false;
  StepLadder ladder_;
  Rung rung_;
  PlaneRates rates_;
  std::vector<double> ramped_rates_;
  std::array<std::vector<Stage>, 2> stages_;

  // Of the step in progress.
  StepContext context_;
  bool top_is_copied_ = false;
  std::optional<Index> failed_cell_;
};

}  // namespace ismbox::detail::fv
