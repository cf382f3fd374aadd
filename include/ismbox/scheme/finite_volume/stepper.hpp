#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/scheme/finite_volume/method.hpp"
#include "ismbox/scheme/finite_volume/passes.hpp"
#include "ismbox/scheme/finite_volume/subcycler.hpp"
#include "ismbox/scheme/finite_volume/viscosity.hpp"

namespace ismbox::detail::fv {

/// The fields of the finite-volume scheme on the processor, and its step, which is undone if it
/// fails. step.hpp lists the stages of that.
template <class Reconstruction, class Precision, class Equations = Euler>
class Stepper final : public Subcycler {
  using Method = fv::Method<Reconstruction, Precision, Equations>;
  using Induction = typename Method::Induction;

 public:
  using Real = Precision;
  using Options = FiniteVolumeOptions;

  static std::vector<std::string> own_accounts(const Options& /*options*/) {
    std::vector<std::string> names = Induction::accounts();
    names.insert(names.begin(), Equations::accounts.begin(), Equations::accounts.end());
    return names;
  }

  /// The memory that the fields of this rank take, without tracers.
  static double bytes(const Domain& domain, const Physics& physics, const Options& options,
                      const Equations& equations) {
    const Index cells = domain.block().cells;
    const bool has_borders = takes_local_steps(physics, options);
    return 2 * Field<Real>::bytes(state_layout(cells, Method::Fluid::count)) +
           Field<Real>::bytes(register_layout(domain, Method::registered(0), has_borders)) +
           (is_viscous(physics) ? Field<Real>::bytes(viscous_layout(cells)) : 0) +
           Induction::bytes(domain, equations, has_borders);
  }

  ISMBOX_COLD Stepper(const Problem<Real>& problem, const Options& options)
      : Subcycler{problem, options, Equations::magnetic},
        problem_{problem},
        state_{state_layout(problem.cells(), problem.tracers() + Method::Fluid::count),
               problem.threads},
        next_{state_.layout(), problem.threads},
        induction_{problem, has_borders()},
        mass_{problem.additions.follow_mass() ? std::make_unique<MassTally<Real>>(problem)
                                              : nullptr},
        passes_{problem, options, has_borders(), {tallies(), limits(), induction_, mass_.get()}} {
    if (is_viscous(problem.physics)) viscosity_.emplace(problem);
  }

  [[nodiscard]] GasState<> gas(Index cell) const {
    return gas_in_row(state_.row(cell.x, cell.z), cell.y);
  }
  static std::array<double, stored_variables> variables_of(const GasState<>& gas) {
    return {gas.density, gas.velocity[0], gas.velocity[1], gas.velocity[2], gas.pressure};
  }
  [[nodiscard]] FieldView<Real> stored(int variable) {
    const auto [store, n] = place_of<Method>(variable, problem_.tracers());
    if (store == Store::faces) return induction_.stored(n);
    return store == Store::gas ? state_.view(n) : mass_->stored(n);
  }
  [[nodiscard]] int crossing_variables() const { return mass_ ? crossing::count : 0; }

  // What a MagneticEngine asks for. The faces hold the whole field.
  void note_field_edit() { induction_.note_edit(); }
  void set_field(const MagneticField& field, double shear_offset) {
    induction_.set(field, shear_offset);
  }
  FieldComponents<Real> field(double shear_offset) {
    refresh_field(shear_offset);
    return induction_.centred();
  }
  double max_divergence(double shear_offset) {
    refresh_field(shear_offset);
    return induction_.max_divergence();
  }
  static std::array<double, 3> uniform_field() { return {}; }
  static void set_uniform_field(const std::array<double, 3>& /*field*/) {}

  [[gnu::noinline]] StepLimit prepare(const StepContext& context) {
    refresh_field(context.shear_offset);
    return plan(context);
  }

  [[gnu::noinline]] StepOutcome advance(const StepContext& context, double time_step) {
    induction_.begin_step();
    mark(context, mark::trouble);
    const std::optional<Index> failure = climb(context, time_step);
    mark(context, 0);
    if (mass_) mass_->end_step(!failure);
    induction_.end_step(!failure, context.shear_offset);
    if (failure) return {{}, failure};
    std::swap(state_, next_);
    return tallies().agreed_outcome(problem_.domain);
  }

 private:
  void refresh_field(double shear_offset) {
    if (induction_.refresh(shear_offset)) note_edit();
  }

  void survey(const Step& step) override {
    passes_.each_row(state_, step, std::array<Stage, 1>{Stage::limits});
    passes_.survey_ends(state_, *step.rung, step.time);
  }

  void open_borders(const Rung& rung) override {
    passes_.open_borders(rung);
    induction_.open_borders(rung);
  }

  void copy_start(std::span<const int> planes) override {
    parallel_for(planes, problem_.threads,
                 [&](int k, int /*thread*/) { copy_plane(state_, k, next_, k); });
  }

  // Takes each pass over memory with the stages that follow it within a row. All leave the gas in
  // `next_`.
  void take(Stages stages, const Step& step, Source source) override {
    for (auto pass = stages.begin(); pass != stages.end();) {
      const Stages in_row{pass + 1, std::find_if_not(pass + 1, stages.end(), stays_in_row)};
      Field<Real>& from = pass == stages.begin() && source == Source::start ? state_ : next_;
      if (*pass == Stage::sweep_x) {
        passes_.sweep_x(from, next_, step, in_row);
      } else if (*pass == Stage::sweep_z) {
        passes_.sweep_z(from, next_, step, in_row);
      } else {
        if (*pass == Stage::viscosity) viscosity_->apply(next_, passes_.halos(), step, tallies());
        if (*pass == Stage::transport_field) induction_.transport(step);
        passes_.each_row(next_, step, in_row);
      }
      pass += 1 + std::ssize(in_row);
    }
  }

  void end_step(const Step& step) override {
    passes_.survey_ends(next_, *step.rung, step.time + step.length);
  }

  void mark(const StepContext& context, int value) {
    mark_trouble(context, [&](Index cell) {
      const Row<Real> row = state_.row(cell.x, cell.z);
      row[slot::mark][cell.y] = static_cast<Real>(value);
      state_.continue_periodically(row, slot::mark, 1);
    });
  }

  const Problem<Real>& problem_;
  Field<Real> state_;
  Field<Real> next_;
  Induction induction_;
  std::unique_ptr<MassTally<Real>> mass_;
  Passes<Method> passes_;
  std::optional<Viscosity<Real>> viscosity_;
};

}  // namespace ismbox::detail::fv
