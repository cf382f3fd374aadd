#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "ismbox/solver/accounts.hpp"
#include "ismbox/solver/any_supernovae.hpp"
#include "ismbox/solver/diagnostics.hpp"
#include "ismbox/solver/explosion.hpp"
#include "ismbox/solver/run_state.hpp"
#include "ismbox/solver/start_checks.hpp"
#include "ismbox/solver/step_control.hpp"

namespace ismbox {

using InitialGas = std::function<GasState<>(const Position&)>;

namespace detail {

/// What a Solver makes of its policies.
struct ModelParts {
  Domain domain;
  Physics physics;
  RetryRules retry_rules;
  bool periodic_z;
  std::array<bool, 2> walls;
  std::string_view scheme_name;
  int stencil_order;
  CoolingFunction cooling;
  GasLaw law;
  MomentumLaw final_momentum;
  std::unique_ptr<AnySupernovae> supernovae;
  std::unique_ptr<AnyEngine> engine;
};

}  // namespace detail

/// A Solver of any policies. It schedules the steps, the supernovae and the split terms, and keeps
/// the ledger. Functions that change the state or measure it are collective: every rank must call
/// them.
class BoxModel {
 public:
  explicit BoxModel(detail::ModelParts parts)
      : parts_{std::move(parts)},
        control_{parts_.retry_rules},
        accounts_{parts_.engine->accounts()} {
    explosions_.reserve(16);
  }
  BoxModel(const BoxModel&) = delete;
  BoxModel(BoxModel&&) = default;
  BoxModel& operator=(const BoxModel&) = delete;
  BoxModel& operator=(BoxModel&&) = default;
  virtual ~BoxModel() = default;

  /// Gives each cell the gas at its centre and its tracers' `initial` values, and starts a run.
  ISMBOX_COLD void initialise(const InitialGas& initial, const Start& start = {}) {
    const Block& block = domain().block();
    Patch plane;
    for (int k = 0; k < block.cells.z; ++k) {
      engine().read(block.plane(k), plane);
      plane.region().for_each([&](Index index) {
        const Position centre = box().centre(index);
        plane.set_gas(index, initial(centre));
        for (int n = 0; const Tracer& tracer : additions_.tracers())
          plane.tracer(index, n++) = tracer.options.initial ? tracer.options.initial(centre) : 0;
      });
      engine().write(plane);
    }
    start_run(start);
  }

  /// Starts a run from the variables as they are, with a new ledger. Supernovae due at once
  /// explode.
  ISMBOX_COLD void start_run(const Start& start = {}) {
    const double shear_offset = detail::wrap(start.shear_offset, box().length());
    const BoxGas first = gas_at(start.time, shear_offset);
    detail::require_physical_state(first);
    const Diagnostics now = detail::diagnose(first, parts_.cooling);
    restore({.time = start.time,
             .shear_offset = shear_offset,
             .last_supernova = {.number = start.supernova_number, .time = start.time},
             .ledger = {.initial_mass = now.mass, .initial_energy = now.energy()}});
    for (const auto& term : additions_.split_terms()) term->start(gas());
    explode_due_supernovae();
  }

  /// Continues a run, once its variables have been put back.
  void restore(const RunState& state) {
    state_ = state;
    for (Account& account : accounts_) account.mass = account.energy = 0;
    next_supernova_ = parts_.supernovae->next(state_.last_supernova, box());
    explosions_.clear();
    control_.forget();
    interval_ = {};
    started_ = true;
  }

  /// The same, with its `saved_state`. Throws an Error that names any term that only one of the two
  /// has.
  template <class = void>
  void restore(const RunState& state, const SavedState& saved) {
    std::vector<Account> accounts = detail::restored_accounts(accounts_, saved);
    for (const auto& term : additions_.all_terms())
      term->restore(detail::saved_as(saved, term->name() + ".state"));
    restore(state);
    accounts_ = std::move(accounts);
    interval_.restore(saved);
    for (detail::Component* component : components()) component->restore(saved, 0);
  }

  /// What a checkpoint needs beside the `state` and the variables.
  template <class = void>
  [[nodiscard]] SavedState saved_state() const {
    SavedState saved;
    detail::save_accounts(accounts_, saved);
    for (const auto& term : additions_.all_terms()) saved[term->name() + ".state"] = term->state();
    if (!additions_.split_terms().empty()) interval_.save(saved);
    for (const detail::Component* component : components()) component->save(gas(), saved);
    std::erase_if(saved, [](const auto& entry) { return entry.second.empty(); });
    return saved;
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
  [[nodiscard]] const Domain& domain() const { return parts_.domain; }
  [[nodiscard]] const Box& box() const { return domain().box(); }
  /// With the transport coefficients that are in use.
  [[nodiscard]] const Physics& physics() const { return parts_.physics; }
  [[nodiscard]] Continuation continuation() const {
    return {state_.shear_offset, parts_.periodic_z, parts_.walls};
  }
  [[nodiscard]] std::string_view scheme_name() const { return parts_.scheme_name; }
  /// Zero for a scheme that has no choice of order.
  [[nodiscard]] int stencil_order() const { return parts_.stencil_order; }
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
  [[nodiscard]] std::span<const Retry> retries() const { return control_.retries(); }

  [[nodiscard]] Diagnostics diagnostics() const { return detail::diagnose(gas(), parts_.cooling); }
  /// For totals of your own.
  [[nodiscard]] BoxGas gas() const { return gas_at(time(), state_.shear_offset); }

  /// Calls `visit(index)` for each of this rank's cells.
  template <class Visit>
  void for_each_cell(const Visit& visit) const {
    domain().block().for_each(visit);
  }

  /// One of this rank's cells, by global index. Changes made in mid-run are not in the ledger.
  [[nodiscard]] GasState<> cell(Index index) const { return engine().cell(index); }
  void set_cell(Index index, const GasState<>& gas) { engine().set_cell(index, gas); }

  /// Tracer number `n` of a cell, as a fraction of its mass.
  [[nodiscard]] double tracer(Index index, int n) const {
    return value(index, layout().of_tracer(n));
  }
  void set_tracer(Index index, int n, double fraction) {
    set_value(index, layout().of_tracer(n), fraction);
  }

  /// Any variable of the `layout`, by name.
  [[nodiscard]] double variable(Index index, std::string_view name) const {
    return value(index, layout().at(name));
  }
  void set_variable(Index index, std::string_view name, double value) {
    const int variable = layout().at(name);
    if (layout().kind(variable) == VariableKind::fluid) detail::require_non_negative(name, value);
    set_value(index, variable, value);
  }

  /// Λ and Γ in one of this rank's cells.
  [[nodiscard]] ThermalRates<> thermal_rates_in(Index index) const {
    const BoxGas all = gas();
    ThermalRates<> rates;
    parts_.cooling(all)(all.read({index, {1, 1, 1}}), {&rates, 1});
    return rates;
  }

  [[nodiscard]] const StateLayout& layout() const { return engine().layout(); }
  /// How many of those a restart needs now. The scratch is empty between the split terms'
  /// intervals.
  [[nodiscard]] int live_variables() const {
    return time() < interval_.end() ? layout().size() : layout().lasting();
  }
  [[nodiscard]] const std::vector<detail::Component*>& components() const {
    return engine().components();
  }

  [[nodiscard]] const AnyEngine& engine() const { return *parts_.engine; }
  // NOLINTNEXTLINE(readability-make-member-function-const): the engine holds the state.
  [[nodiscard]] AnyEngine& engine() { return *parts_.engine; }

 protected:
  /// Adds `part`, and calls `extend(additions)` if the engine must know. Only a model that does so
  /// compiles the split terms' steps.
  template <class Part>
  void take_on(const Part& part, detail::WorkRef<const Additions&> extend) {
    if (started_) throw Error{"the solver already has its gas: call add() before initialise()"};
    Additions extended = additions_;
    extended.add(part);
    if (extended.engine_parts() != additions_.engine_parts()) extend(extended);
    additions_ = std::move(extended);
    accounts_ = engine().accounts();
    for (const auto& term : additions_.split_terms()) accounts_.push_back({term->name()});
    if (!additions_.split_terms().empty()) take_step_ = &BoxModel::split_step<>;
  }

 private:
  [[nodiscard]] ISMBOX_COLD BoxGas gas_at(double at, double shear_offset) const {
    BoxGas all{
        engine(), domain(), physics(), additions_, {shear_offset, parts_.periodic_z, parts_.walls},
        at};
    parts_.supernovae->introduce_to(all);
    if (parts_.law.is_real()) {
      GasLaw law = parts_.law;
      law.read_from(additions_.tracers());
      law.set_heating_factor(detail::heating_factor(additions_));
      all.set_law(std::move(law));
    }
    return all;
  }

  [[nodiscard]] double value(Index index, int variable) const {
    const Index own = domain().block().to_local(index);
    return std::visit([&](const auto& view) -> double { return view[own]; },
                      engine().view_within(variable, {index, {1, 1, 1}}));
  }
  void set_value(Index index, int variable, double value) {
    const Index own = domain().block().to_local(index);
    std::visit(
        [&]<class Real>(const FieldView<Real>& view) { view[own] = static_cast<Real>(value); },
        engine().mutable_view_within(variable, {index, {1, 1, 1}}));
  }

  ISMBOX_COLD void advance(double until) {
    const double end = next_supernova_ ? std::min(until, next_supernova_->time) : until;
    for (const auto& term : additions_.all_terms()) term->before_step(gas());
    StepContext context{
        .number = state_.steps, .shear_offset = state_.shear_offset, .time = time(), .split = true};
    if (state_.supernovae > 0) {
      context.since_explosion =
          time() - std::max(state_.last_supernova.time, interval_.last_explosion());
    }
    const auto step = control_.take(engine(), gas(), context, end, interval_);

    state_.time = step.length == end - time() ? end : std::min(time() + step.length, end);
    state_.shear_offset = detail::wrap(
        state_.shear_offset + physics().rotation.shear_rate * box().width() * step.length,
        box().length());
    state_.steps += 1;
    state_.retries += std::ssize(retries());
    state_.time_step = step.allowed.time_step;
    state_.limit = step.allowed.limit;
    detail::add_gains(state_.ledger, step.outcome.gains);
    detail::add_account_gains(step.outcome.accounts, accounts_, state_.ledger);
    for (const auto& term : additions_.all_terms()) term->after_step(gas(), step.length);
  }

  // A step within the split terms' interval.
  template <class = void>
  void split_step(double until) {
    const auto& terms = additions_.split_terms();
    if (time() >= interval_.end()) {
      interval_.plan(gas(), until, control_.rules().min_time_step);
      for (std::size_t n = 0; n < terms.size(); ++n)
        edit(n, [&](EditableGas& gas) { terms[n]->open(gas, interval_.length()); });
    }
    engine().set_heating_factor(detail::heating_factor(additions_));
    until = std::min({until, interval_.end(), detail::next_event(gas())});
    while (next_supernova_ && next_supernova_->time <= until && !is_allowed(*next_supernova_))
      next_supernova_ = parts_.supernovae->next(*next_supernova_, box());
    const double sync = next_supernova_ ? std::min(until, next_supernova_->time) : until;
    double parts = 1;
    for (const auto& term : terms)
      parts = std::max(parts, std::ceil((sync - time()) / term->longest_gas_step(gas()) - 1e-9));
    const double part = (sync - time()) / parts;
    if (parts > 1) until = time() + part;
    catch_up(time() + std::min(state_.time_step, part) / 2);
    advance(until);
    if (time() >= sync) catch_up(time());
    for (std::size_t n = terms.size(); time() >= interval_.end() && n-- > 0;)
      edit(n, [&](EditableGas& gas) { terms[n]->close(gas, interval_.length()); });
    for (std::size_t n = 0; n < terms.size(); ++n) {
      if (terms[n]->next_event() > time()) continue;
      edit(n, [&](EditableGas& gas) { terms[n]->handle_events(gas); });
    }
  }

  template <class = void>
  void catch_up(double to) {
    for (std::size_t n = 0; const auto& term : additions_.split_terms()) {
      if (term->has_own_clock()) edit(n, [&](EditableGas& gas) { term->catch_up(gas, to); });
      ++n;
    }
  }

  // Lets split term number `n` change the gas, and books what it gave.
  template <class = void>
  void edit(std::size_t n, detail::WorkRef<EditableGas&> change) {
    const auto explode_now = [this](const Explosion& asked, const Blast& blast) {
      interval_.note_explosion(time());
      Explosion& explosion = explode(asked.supernova, blast, SiteRules::accept_all(),
                                     [&](int /*attempt*/) { return asked.centre; });
      explosion.cluster = asked.cluster;
      return explosion;
    };
    EditableGas editable{gas(), engine(), explode_now};
    change(editable);
    detail::add_account_gains(editable.gains(),
                              std::span{accounts_}.last(additions_.split_terms().size() - n),
                              state_.ledger);
  }

  [[nodiscard]] bool is_allowed(const Supernova& supernova) const {
    return gas().supernovae_are_listed ||
           std::ranges::all_of(additions_.split_terms(),
                               [&](const auto& term) { return term->allows(supernova); });
  }

  ISMBOX_COLD void explode_due_supernovae() {
    const detail::AnySupernovae& source = *parts_.supernovae;
    while (next_supernova_ && next_supernova_->time <= time()) {
      const Supernova due = *next_supernova_;
      if (is_allowed(due) && source.occurs_in(due, gas())) {
        explode(due, source.blast(due), source.site_rules(), [this, &due](int attempt) {
          return parts_.supernovae->site_in(due, attempt, gas());
        });
      }
      state_.last_supernova = due;
      next_supernova_ = source.next(due, box());
    }
  }

  ISMBOX_COLD Explosion& explode(const Supernova& supernova, Blast blast, const SiteRules& rules,
                                 const std::function<Position(int)>& site) {
    const double whole = blast.energy;
    for (const auto& term : additions_.split_terms())
      blast.energy -= whole * term->supernova_share();
    Explosion& explosion = explosions_.emplace_back(detail::explode_in(
        {gas(), engine()}, supernova, blast, parts_.final_momentum, rules, site));
    for (const auto& term : additions_.split_terms()) {
      if (explosion.skipped || term->supernova_share() == 0) continue;
      EditableGas editable{gas(), engine()};
      term->take_share(editable, explosion, whole * term->supernova_share());
      explosion.energy += editable.gains()[1];
    }
    ++(explosion.skipped ? state_.skipped_supernovae : state_.supernovae);
    state_.ledger.supernova_mass += explosion.mass;
    state_.ledger.supernova_energy += explosion.energy + explosion.radiated;
    state_.ledger.cooling -= explosion.radiated;
    return explosion;
  }

  detail::ModelParts parts_;
  detail::StepControl control_;
  Additions additions_;
  std::vector<Account> accounts_;
  RunState state_;
  detail::SplitInterval interval_;
  void (BoxModel::*take_step_)(double) = &BoxModel::advance;
  bool started_ = false;
  std::optional<Supernova> next_supernova_;
  std::vector<Explosion> explosions_;
};

}  // namespace ismbox
