#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ismbox/boundary/boundary.hpp"
#include "ismbox/core/cold.hpp"
#include "ismbox/equations/equations.hpp"
#include "ismbox/parallel/grid.hpp"
#include "ismbox/physics/cooling.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/scheme/scheme.hpp"
#include "ismbox/scheme/tally.hpp"
#include "ismbox/solver/diagnostics.hpp"
#include "ismbox/solver/ledger.hpp"
#include "ismbox/solver/magnetism.hpp"
#include "ismbox/solver/retry.hpp"
#include "ismbox/solver/run_state.hpp"
#include "ismbox/solver/setup_checks.hpp"
#include "ismbox/solver/split_interval.hpp"
#include "ismbox/solver/traced_cells.hpp"
#include "ismbox/supernovae/injection.hpp"
#include "ismbox/terms/additions.hpp"

namespace ismbox {

/// Five policies and the physical parameters, composed into a model that can be stepped in time.
/// Functions that change the state or measure it are collective: every rank must call them.
template <GridPolicy Grid, SchemePolicy Scheme, CoolingPolicy Cooling, SupernovaPolicy Supernovae,
          BoundaryPolicy Boundary>
class Solver {
 public:
  using Real = typename Grid::Real;
  using Engine = typename Scheme::template Engine<Real, Cooling, Boundary>;
  static_assert(SchemeEngine<Engine, Real>);

  static constexpr bool magnetic = MagneticScheme<Scheme>;
  /// How many of the `stored` variables come before the tracers.
  static constexpr int own_variables = stored_variables + (magnetic ? 3 : 0);

  /// Throws a ParameterError, before it allocates the fields, if the settings cannot work.
  ISMBOX_COLD Solver(const Grid& grid, const Scheme& scheme, Cooling cooling, Supernovae supernovae,
                     const Boundary& boundary, const Physics& physics = {},
                     const RetryRules& retry_rules = {})
      : domain_{checked_domain(grid, scheme, supernovae, boundary, physics, retry_rules)},
        physics_{detail::with_default_transport(physics, scheme, domain_.box())},
        cooling_{std::move(cooling)},
        supernovae_{std::move(supernovae)},
        retry_rules_{retry_rules},
        periodic_z_{has_periodic_z(boundary)},
        engine_{scheme, domain_, physics_, cooling_, boundary} {
    retries_.reserve(retry_rules.shorter_attempts + retry_rules.diffusive_attempts + 1);
    trouble_spots_.reserve(retries_.capacity());
    explosions_.reserve(16);
  }

  /// Adds a Tracer, a Term, a VerticalPotential, a FluxGauge, a HistoryColumn, a DerivedField, or a
  /// whole set of Additions. That comes before the gas is set.
  template <class Part>
  Solver& add(const Part& part) {
    static_assert(Addition<Part>,
                  "Solver::add takes a Tracer, a class derived from Term, a VerticalPotential, a "
                  "FluxGauge, a HistoryColumn, a DerivedField or Additions");
    if (started_) throw Error{"the solver already has its gas: call add() before initialise()"};
    if constexpr (takes_additions && Addition<Part>) {
      Additions extended = additions_;
      extended.add(part);
      if (extended.engine_parts() != additions_.engine_parts()) engine_.extend(extended);
      additions_ = std::move(extended);
      accounts_ = engine_.accounts();
      for (const auto& term : additions_.split_terms()) accounts_.push_back({term->name()});
      if (!additions_.split_terms().empty()) take_step_ = &Solver::split_step;
    } else {
      throw Error{"the scheme " + std::string{Scheme::name} + " takes no additions"};
    }
    return *this;
  }

  /// Fills the box from an initial state such as StratifiedDisc, or from a function of Position
  /// that returns a GasState, and starts a run.
  template <class InitialState>
  void initialise(const InitialState& initial, const Start& start = {}) {
    if constexpr (std::invocable<InitialState, Position>) {
      for_each_cell([&](Index index) { set_cell(index, initial(box().centre(index))); });
      for (int n = 0; n < std::ssize(additions_.tracers()); ++n) initialise_tracer(n);
      start_run(start);
    } else {
      static_assert(
          requires { initial.profile(physics_, cooling_); },
          "initialise needs an initial state such as StratifiedDisc, or a function of (const "
          "Position&) that returns a GasState<>");
      initialise(initial.profile(physics_, cooling_), start);
    }
  }

  /// The same with a magnetic field.
  template <class InitialState>
  void initialise(const InitialState& initial, const MagneticField& field, const Start& start = {})
    requires magnetic
  {
    set_field(field, start.shear_offset);
    initialise(initial, start);
  }

  /// Replaces the field by one that continues across the sliding edge at `shear_offset`. As with
  /// `set_cell`, the change is not in the ledger until `start_run` opens a new one.
  void set_field(const MagneticField& field, double shear_offset = 0)
    requires magnetic
  {
    engine_.set_field(field, detail::wrap(shear_offset, box().length()));
  }

  /// Gives one tracer its `initial` values.
  void initialise_tracer(int tracer) {
    const auto& initial = additions_.tracers().at(tracer).options.initial;
    for_each_cell([&](Index index) {
      set_tracer(index, tracer, initial ? initial(box().centre(index)) : 0);
    });
  }

  /// Starts a run from the fields as they are, with a new ledger. Supernovae due at once explode.
  ISMBOX_COLD void start_run(const Start& start = {}) {
    require_physical_gas();
    const double shear_offset = detail::wrap(start.shear_offset, box().length());
    const Diagnostics now = diagnostics_at(shear_offset);
    if (!std::isfinite(now.magnetic_energy))
      throw ParameterError{"magnetic field", "must be finite"};
    restore({.time = start.time,
             .shear_offset = shear_offset,
             .last_supernova = {.number = start.supernova_number, .time = start.time},
             .ledger = {.initial_mass = now.mass, .initial_energy = now.energy()}});
    for (const auto& term : additions_.split_terms()) term->start(gas());
    explode_due_supernovae();
  }

  /// Continues a run, once its fields have been put back through `stored_for_writing`.
  void restore(const RunState& state) {
    state_ = state;
    for (Account& account : accounts_) account.mass = account.energy = 0;
    next_supernova_ = supernovae_.next(state_.last_supernova, box());
    explosions_.clear();
    retries_.clear();
    interval_ = {};
    started_ = true;
  }

  /// The same for a model with additions, from its `saved_values`. Throws an Error that names any
  /// term that only one of the two has.
  void restore(const RunState& state, std::span<const NamedValue> saved) {
    std::vector<Account> accounts = accounts_;
    detail::restore_values(saved, accounts, additions_);
    restore(state);
    accounts_ = std::move(accounts);
    interval_.restore(saved);
    if constexpr (magnetic) detail::restore_field_values(saved, engine_);
  }

  /// What a checkpoint needs beside the `state` and the fields.
  [[nodiscard]] std::vector<NamedValue> saved_values() const {
    std::vector<NamedValue> values = detail::save_values(accounts_, additions_);
    interval_.save(additions_, values);
    if constexpr (magnetic) detail::save_field_values(engine_, values);
    return values;
  }

  /// Takes one step, which ends no later than `until` or the next supernova, and explodes those
  /// due. Within it, some planes may take several; it ends when all share one time. Throws a
  /// StepFailure, and keeps the state as it was, if no retry succeeds.
  void step(double until = std::numeric_limits<double>::infinity()) {
    if (!started_) throw Error{"the solver has no gas yet: call initialise() before step()"};
    if (!(until > time())) {
      throw ParameterError{"until", "must be later than the present time of " +
                                        detail::to_text(time() / units::Myr) + " Myr"};
    }
    explosions_.clear();
    (this->*take_step_)(until);
    explode_due_supernovae();
  }

  [[nodiscard]] double time() const { return state_.time; }
  [[nodiscard]] const RunState& state() const { return state_; }
  [[nodiscard]] const Domain& domain() const { return domain_; }
  [[nodiscard]] const Box& box() const { return domain_.box(); }
  /// With the transport coefficients that are in use.
  [[nodiscard]] const Physics& physics() const { return physics_; }
  [[nodiscard]] const Cooling& cooling() const { return cooling_; }
  [[nodiscard]] Continuation continuation() const { return {state_.shear_offset, periodic_z_}; }
  [[nodiscard]] const Additions& additions() const { return additions_; }
  /// The ledger's named entries.
  [[nodiscard]] std::span<const Account> accounts() const { return accounts_; }
  /// Throws a ParameterError if there is none of that name.
  [[nodiscard]] const Account& account(std::string_view name) const {
    const auto found = std::ranges::find(accounts_, name, &Account::name);
    if (found == accounts_.end())
      throw ParameterError{"account", std::string{name} + " is not in this model"};
    return *found;
  }

  /// The supernovae that fell due at the end of the last step, or at the start of the run.
  [[nodiscard]] std::span<const Explosion> explosions() const { return explosions_; }
  /// The attempts that the last step undid.
  [[nodiscard]] std::span<const Retry> retries() const { return retries_; }

  [[nodiscard]] Diagnostics diagnostics() const { return diagnostics_at(state_.shear_offset); }

  /// For totals of your own.
  [[nodiscard]] BoxGas gas() const {
    const auto tracers = static_cast<int>(additions_.tracers().size());
    const auto read = [this, tracers](Index index, double* values) {
      for (int n = 0; n < tracers; ++n) values[n] = tracer(index, n);
      return cell(index);
    };
    BoxGas all{domain_, physics_.gas, time(), tracers, read};
    if constexpr (requires { supernovae_.type2_rate(box(), time(), time()); })
      all.imposed_type2_rate = [this](double span) {
        return supernovae_.type2_rate(box(), time(), span);
      };
    all.supernovae_are_listed = is_replay();
    return all.in_model(physics_, continuation(), additions_);
  }

  /// Calls `visit(index)` for each of this rank's cells.
  template <class Visit>
  void for_each_cell(const Visit& visit) const {
    const Block& block = domain_.block();
    for (int k = 0; k < block.cells.z; ++k) {
      for (int i = 0; i < block.cells.x; ++i) {
        for (int j = 0; j < block.cells.y; ++j) visit(block.to_global({i, j, k}));
      }
    }
  }

  /// One of this rank's cells, by global index. Changes made in mid-run are not in the ledger.
  [[nodiscard]] GasState<> cell(Index index) const { return engine_.cell(index); }
  void set_cell(Index index, const GasState<>& gas) { engine_.set_cell(index, gas); }

  /// Tracer number `n` of a cell, as a share of its mass.
  [[nodiscard]] double tracer(Index index, int n) const {
    return stored(own_variables + n)[domain_.block().to_local(index)];
  }
  void set_tracer(Index index, int n, double share) {
    stored_for_writing(own_variables + n)[domain_.block().to_local(index)] =
        static_cast<Real>(share);
  }

  /// This rank's block of the fields, without a copy. A view holds until the next step.
  [[nodiscard]] FieldView<const Real> density() const { return stored(0); }
  [[nodiscard]] FieldView<const Real> velocity(int axis) const { return stored(1 + axis); }
  /// At the cells' centres. Collective.
  [[nodiscard]] FieldComponents<Real> magnetic_field() const
    requires magnetic
  {
    return engine_.field(state_.shear_offset);
  }
  [[nodiscard]] FieldBoundary field_boundary() const
    requires magnetic
  {
    return engine_.field_boundary();
  }

  static constexpr std::string_view scheme_name() { return Scheme::name; }
  /// Zero for a scheme that has no choice of order.
  static constexpr int stencil_order() {
    if constexpr (requires { int{Scheme::order}; }) return Scheme::order;
    return 0;
  }
  static constexpr std::string_view variable_name(int n) { return Scheme::variable_names[n]; }

  /// The scheme's own variables, in the order of `Scheme::variable_names`, and then the tracers.
  [[nodiscard]] FieldView<const Real> stored(int variable) const {
    return engine_.stored(variable);
  }
  [[nodiscard]] FieldView<Real> stored_for_writing(int variable) {
    return engine_.stored_for_writing(variable);
  }

  /// How many more of them follow the tracers, and hold what a restart needs of the split terms'
  /// present interval. There are none at its end.
  [[nodiscard]] int interval_variables() const {
    return time() < interval_.end() ? crossing_variables() : 0;
  }

  /// For what only one scheme has, such as the paper's shock viscosity.
  [[nodiscard]] Engine& engine() { return engine_; }

 private:
  static constexpr bool takes_additions = requires(Engine& engine) { engine.extend(Additions{}); };

  [[nodiscard]] std::vector<Account> schemes_accounts() const {
    if constexpr (takes_additions) return engine_.accounts();
    return {};
  }

  ISMBOX_COLD static Domain checked_domain(const Grid& grid, const Scheme& scheme,
                                           const Supernovae& supernovae, const Boundary& boundary,
                                           const Physics& physics, const RetryRules& retry_rules) {
    check_setup(grid, scheme, supernovae, boundary, physics);
    retry_rules.validate();
    detail::require_memory(grid.domain(), memory_needed(grid, scheme, physics));
    return grid.domain();
  }

  [[nodiscard]] Diagnostics diagnostics_at(double shear_offset) const {
    Diagnostics result = detail::diagnose(engine_, domain_, physics_, cooling_);
    if constexpr (magnetic) detail::diagnose_field(engine_, domain_, shear_offset, result);
    return result;
  }

  ISMBOX_COLD void require_physical_gas() const {
    std::optional<Index> first_bad;
    for_each_cell([&](Index index) {
      double tracers = 0;
      for (int n = 0; n < std::ssize(additions_.tracers()); ++n) tracers += tracer(index, n);
      if (!first_bad && !(is_physical(cell(index)) && std::isfinite(tracers)))
        first_bad = domain_.block().to_local(index);
    });
    if (const auto bad = detail::first_of_all(domain_, first_bad)) {
      throw ParameterError{
          "initial state",
          "must be finite, tracers too, with positive density and pressure, but " + describe(*bad)};
    }
  }

  // A step within the split terms' interval. Only a model that calls `add` compiles it.
  void split_step(double until) {
    const auto& terms = additions_.split_terms();
    if (time() >= interval_.end()) {
      interval_.plan(gas(), until, retry_rules_.min_time_step);
      for (std::size_t n = 0; n < terms.size(); ++n) {
        edit(n, [&](EditableGas& gas) { terms[n]->open(gas, interval_.length()); });
      }
    }
    if constexpr (requires { engine_.set_heating_factor(1.0); })
      engine_.set_heating_factor(detail::heating_factor(additions_));
    until = std::min({until, interval_.end(), detail::next_event(gas())});
    while (next_supernova_ && next_supernova_->time <= until && !is_allowed(*next_supernova_)) {
      next_supernova_ = supernovae_.next(*next_supernova_, box());
    }
    advance(until);
    for (std::size_t n = terms.size(); time() >= interval_.end() && n-- > 0;) {
      edit(n, [&](EditableGas& gas) { terms[n]->close(gas, interval_.length()); });
    }
    for (std::size_t n = 0; n < terms.size(); ++n) {
      if (terms[n]->next_event() > time()) continue;
      edit(n, [&](EditableGas& gas) { terms[n]->handle_events(gas); });
    }
  }

  [[nodiscard]] int crossing_variables() const {
    if constexpr (requires { engine_.crossing_variables(); }) return engine_.crossing_variables();
    return 0;
  }

  detail::MassCrossings<Real> crossings() {
    detail::MassCrossings<Real> views{
        stored_for_writing(0),
        {stored_for_writing(1), stored_for_writing(2), stored_for_writing(3)},
        stored_for_writing(4),
        {}};
    for (int n = own_variables + static_cast<int>(additions_.tracers().size());
         auto& view : views.values)
      view = stored_for_writing(n++);
    return views;
  }

  // Lets split term number `n` change the gas, and books what it gave.
  void edit(std::size_t n, const std::function<void(EditableGas&)>& change) {
    const auto motion = [this]() -> EditableGas::AnyMotion {
      return EditableGas::Motion<Real>{stored_for_writing(0), stored_for_writing(1),
                                       stored_for_writing(2), stored_for_writing(3)};
    };
    const auto explode_now = [this](const Explosion& asked, const Blast& blast) {
      Explosion explosion = explode(asked.supernova, blast, SiteRules::accept_all(),
                                    [&](int /*attempt*/) { return asked.centre; });
      explosion.cluster = asked.cluster;
      interval_.note_explosion(time());
      record(explosions_.emplace_back(explosion));
      return explosion;
    };
    EditableGas::Access access{motion, std::bind_front(&Solver::set_cell, this), explode_now};
    if (crossing_variables() > 0) access.crossings = [this] { return crossings(); };
    EditableGas editable{gas(), std::move(access)};
    change(editable);
    detail::add_account_gains(editable.gains(),
                              std::span{accounts_}.last(additions_.split_terms().size() - n),
                              state_.ledger);
  }

  ISMBOX_COLD void advance(double until) {
    const double end = next_supernova_ ? std::min(until, next_supernova_->time) : until;
    retries_.clear();
    trouble_spots_.clear();
    for (const auto& term : additions_.all_terms()) term->before_step(gas());
    for (int attempt = 0;; ++attempt) {
      // A retry must be shorter for every plane, so all take the same step in it.
      StepContext context{state_.steps, state_.shear_offset, trouble_spots_, time(),
                          true,         attempt == 0};
      if (state_.supernovae > 0) {
        context.since_explosion =
            time() - std::max(state_.last_supernova.time, interval_.last_explosion());
      }
      StepLimit allowed = engine_.prepare(context);
      for (const auto& term : additions_.all_terms()) {
        if (!(term->longest_step() >= allowed.time_step))
          allowed = {term->longest_step(), Limit::term, allowed.cell};
      }
      if (interval_.limits(allowed.time_step))
        allowed = {interval_.length(), Limit::term, allowed.cell};
      if (!(allowed.time_step >= retry_rules_.min_time_step &&
            time() + allowed.time_step > time())) {
        fail("the time step has collapsed", allowed.cell, allowed);
      }
      const double length = std::ldexp(std::min(allowed.time_step, end - time()),
                                       -std::min(attempt, retry_rules_.shorter_attempts));
      const StepOutcome outcome = engine_.advance(context, length);
      if (!outcome.failed_cell) {
        record_step(length, length == end - time() ? end : std::min(time() + length, end), allowed,
                    outcome);
        for (const auto& term : additions_.all_terms()) term->after_step(gas(), length);
        return;
      }
      retries_.push_back({time(), length, *outcome.failed_cell, !trouble_spots_.empty()});
      if (attempt == retry_rules_.shorter_attempts + retry_rules_.diffusive_attempts) {
        fail("a step gave NaN, a non-positive value or an absurd temperature in all of " +
                 std::to_string(attempt + 1) + " attempts",
             *outcome.failed_cell, allowed);
      }
      if (attempt >= retry_rules_.shorter_attempts) trouble_spots_.push_back(*outcome.failed_cell);
    }
  }

  ISMBOX_COLD void record_step(double length, double new_time, const StepLimit& allowed,
                               const StepOutcome& outcome) {
    state_.time = new_time;
    state_.shear_offset =
        detail::wrap(state_.shear_offset + physics_.rotation.shear_rate * box().width() * length,
                     box().length());
    state_.steps += 1;
    state_.retries += std::ssize(retries_);
    state_.time_step = allowed.time_step;
    state_.limit = allowed.limit;
    detail::add_gains(state_.ledger, outcome.gains);
    detail::add_account_gains(outcome.accounts, accounts_, state_.ledger);
  }

  ISMBOX_COLD void explode_due_supernovae() {
    while (next_supernova_ && next_supernova_->time <= time()) {
      if (occurs(*next_supernova_)) record(explosions_.emplace_back(explode(*next_supernova_)));
      state_.last_supernova = *next_supernova_;
      next_supernova_ = supernovae_.next(state_.last_supernova, box());
    }
  }

  [[nodiscard]] bool is_replay() const {
    if constexpr (requires { supernovae_.is_replay(); }) return supernovae_.is_replay();
    return false;
  }

  [[nodiscard]] bool is_allowed(const Supernova& supernova) const {
    return is_replay() || std::ranges::all_of(additions_.split_terms(), [&](const auto& term) {
             return term->allows(supernova);
           });
  }

  [[nodiscard]] bool occurs(const Supernova& supernova) const {
    if (!is_allowed(supernova)) return false;
    if constexpr (requires { &Supernovae::occurs_in; })
      return supernovae_.occurs_in(supernova, gas());
    return true;
  }

  Explosion explode(const Supernova& supernova) {
    const auto site = [&](int attempt) -> Position {
      if constexpr (requires { &Supernovae::site_in; }) {
        return supernovae_.site_in(supernova, attempt, gas());
      } else {
        return supernovae_.site(supernova, attempt, box());
      }
    };
    return explode(supernova, supernovae_.blast(supernova), supernovae_.site_rules(), site);
  }

  template <class Site>
  Explosion explode(const Supernova& supernova, Blast blast, const SiteRules& rules,
                    const Site& site) {
    if (!blast.final_momentum) blast.final_momentum = final_momentum_;
    detail::CellsWithEjecta<Engine> cells{engine_, domain_.block(), additions_, own_variables};
    return detail::at_first_good_site(supernova, rules, site, [&](const Position& position) {
      return explode_at(cells, domain_, position, blast, physics_.gas, continuation(), rules);
    });
  }

  void record(const Explosion& explosion) {
    ++(explosion.skipped ? state_.skipped_supernovae : state_.supernovae);
    state_.ledger.supernova_mass += explosion.mass;
    state_.ledger.supernova_energy += explosion.energy + explosion.radiated;
    state_.ledger.cooling -= explosion.radiated;
  }

  // Collective: the rank that holds the cell tells the others.
  [[nodiscard]] ISMBOX_COLD std::string describe(Index index) const {
    const Communicator& ranks = domain_.communicator();
    const bool mine = domain_.block().contains(index);
    std::int64_t owner = mine ? ranks.rank() : ranks.size();
    ranks.min({&owner, 1});
    GasState<> gas = mine ? cell(index) : GasState<>{};
    ranks.broadcast(std::as_writable_bytes(std::span{&gas, 1}), static_cast<int>(owner));
    return detail::describe_cell(box(), index) + " has " + detail::describe_gas(physics_.gas, gas);
  }

  [[noreturn]] ISMBOX_COLD void fail(const std::string& what, Index index,
                                     const StepLimit& allowed) const {
    std::string terms;
    for (const auto& term : additions_.terms()) {
      terms += (terms.empty() ? "; see that these terms have finite rates near there: " : ", ") +
               term->name();
    }
    throw StepFailure{"at " + detail::to_text(time() / units::Myr, 9) + " Myr " + what + ": " +
                      describe(index) + "; the " + std::string{name(allowed.limit)} +
                      " limit allowed a step of " + detail::to_text(allowed.time_step / units::yr) +
                      " yr" + terms};
  }

  Domain domain_;
  Physics physics_;
  Cooling cooling_;
  FinalMomentum final_momentum_ = final_momentum(cooling_);
  Supernovae supernovae_;
  RetryRules retry_rules_;
  bool periodic_z_;
  Engine engine_;
  Additions additions_;
  std::vector<Account> accounts_ = schemes_accounts();
  RunState state_;
  detail::SplitInterval interval_;
  void (Solver::*take_step_)(double) = &Solver::advance;
  bool started_ = false;
  std::optional<Supernova> next_supernova_;
  std::vector<Explosion> explosions_;
  std::vector<Retry> retries_;
  std::vector<Index> trouble_spots_;
};

}  // namespace ismbox
