#pragma once

#include <algorithm>

#include "ismbox/scheme/finite_volume/cooling.hpp"
#include "ismbox/scheme/finite_volume/mass_tally.hpp"
#include "ismbox/scheme/finite_volume/rotation.hpp"
#include "ismbox/scheme/finite_volume/sources.hpp"
#include "ismbox/scheme/finite_volume/step.hpp"
#include "ismbox/scheme/finite_volume/sweeper.hpp"
#include "ismbox/scheme/finite_volume/time_step.hpp"

namespace ismbox::detail::fv {

/// The stages that follow a pass, within each row.
template <class Real>
struct RowTask {
  Step step;
  Stages stages;
  Epicycle<Real> epicycle;
  /// Whether the sweep along y is among them. The row then starts in the thread's `own_row`.
  bool sweeps_y;
};

/// One thread's means of doing the stages that stay within a row (`i`, `k`).
template <class Method>
class RowWork {
  using Real = typename Method::Real;
  using Fluid = typename Method::Fluid;

 public:
  /// What the threads share. `mass` may be null.
  struct Shared {
    Tallies& tallies;
    PlaneLimits& limits;
    typename Method::Induction& induction;
    MassTally<Real>* mass;
  };

  RowWork(const Problem<Real>& problem, const FiniteVolumeOptions& options, const Shared& shared,
          int thread)
      : problem_{problem},
        shared_{shared},
        thread_{thread},
        tally_{shared.tallies[thread]},
        time_step_{problem, options},
        sweeper_{problem.cells().y, problem.tracers()},
        along_y_{constants_for<Method>(1, {}, problem, options)},
        row_{
            Field<Real>::scratch(problem.cells().y, Method::variables(problem.tracers()), 1, true)},
        scratch_{Field<Real>::scratch(problem.cells().y, radiant::count)},
        terms_{problem.domain, problem.physics.gas, problem.tracers(), &problem.law} {}

  [[nodiscard]] auto& sweeper() { return sweeper_; }

  /// It has the room for ghost cells that the fields' rows lack.
  [[nodiscard]] Row<Real> own_row() { return row_.row(0); }

  /// Takes a row through the stages of `task`, and leaves it in `target`.
  [[gnu::noinline]] void take(const RowTask<Real>& task, Row<Real> target, int i, int k) {
    const Step& step = task.step;
    Row<Real> row = task.sweeps_y ? own_row() : target;
    for (const Stage stage : task.stages) {
      if (stage == Stage::sweep_y) {
        row = target;
        sweep_y(row, i, k, step);
      }
      if (stage == Stage::sources) apply_sources(row, i, k, task);
      if (stage == Stage::centre_field) centre_field(row, i, k, step);
      if (stage == Stage::cooling) cool(row, k, step);
      if (stage == Stage::limits) find_limits(row, i, k, step);
    }
  }

  /// The same, for a row that has just left a sweep along x or z.
  void follow_sweep(const RowTask<Real>& task, Row<Real> target, int i, int k) {
    take(task, target, i, k);
    shared_.induction.end_pass(i, k, task.step, task.sweeps_y);
  }

  /// Leaves a row as a sweep would that changed nothing.
  [[gnu::noinline]] void skip_sweep(const RowTask<Real>& task, Row<Real> row) {
    if (task.sweeps_y) {
      copy_variables<Real>(row, own_row(), row_.layout().variables, row_.shape().padded());
    } else {
      std::fill_n(row[slot::mark], row_.shape().padded(), Real{0});
    }
  }

  /// Lets the gas of `row` limit the step of plane `k`.
  void note_limits(Row<const Real> row, const FieldRow<Real>& field, int i, int k) {
    time_step_.note(row, field.cells, row_.shape(), problem_.flow(i), scratch_.row(0), {i, 0, k},
                    shared_.limits.for_thread(thread_, k), tally_);
  }

 private:
  void sweep_y(Row<Real> result, int i, int k, const Step& step) {
    along_y_.courant = static_cast<Real>(step.length / problem_.spacing());
    along_y_.drift = problem_.flow(i);
    along_y_.odd = step.odd;
    const RowSources sources =
        sweeper_.sweep_along(own_row(), along_y_, {result, shared_.induction.row(i, k)});
    note_floors(sources.floors, 1, tally_);
    if (shared_.mass == nullptr) return;
    const auto [faces, lower_fluxes] = sweeper_.last_along();
    shared_.mass->add(1, i, k, lower_fluxes + flux::for_upper * lower_fluxes.pitch,
                      along_y_.courant);
    shared_.mass->remove_drift(i, k, faces, along_y_.courant * along_y_.drift);
  }

  void apply_sources(Row<Real> row, int i, int k, const RowTask<Real>& task) {
    const Step& step = task.step;
    shared_.induction.wind(i, k, step, tally_);
    if (!step.odd) rotate_row(row, row_.shape(), task.epicycle, tally_);
    if (problem_.terms() > 0) apply_terms(row, i, k, step);
    if (step.odd) rotate_row(row, row_.shape(), task.epicycle, tally_);
  }

  void apply_terms(Row<Real> row, int i, int k, const Step& step) {
    const int terms = problem_.terms();
    show_to_terms(row, i, k, step);
    Fluid::to_per_volume(row, row_.shape().padded(), problem_.tracers());
    for (int n = 0; n < terms; ++n) {
      apply_term(row, problem_, step.odd ? terms - 1 - n : n, step.time, step.length, terms_,
                 tally_);
    }
    Fluid::to_per_mass(row, row_.shape().padded(), problem_.tracers());
  }

  void centre_field(Row<Real> row, int i, int k, const Step& step) {
    Fluid::to_per_volume(row, row_.shape().padded(), problem_.tracers());
    shared_.induction.centre(row, i, k, step, tally_);
    Fluid::to_per_mass(row, row_.shape().padded(), problem_.tracers());
  }

  void cool(Row<Real> row, int k, const Step& step) {
    if (!problem_.radiation || !(step.length > 0)) return;
    const Physics& physics = problem_.physics;
    const RadiantRow<Real> zones{scratch_.row(0), Row<const Real>{row[slot::tracer], row.pitch},
                                 row_.shape(), problem_.profiles.heating(k)};
    radiate_row(row, zones.shape, static_cast<Real>(physics.gas.gas_constant()), step.length,
                zones.values,
                [&] { return problem_.radiation.apply(zones, physics.floors.temperature); })
        .add_to(tally_);
  }

  void find_limits(Row<const Real> row, int i, int k, const Step& step) {
    note_limits(row, shared_.induction.row(i, k), i, k);
    if (problem_.terms() > 0) show_to_terms(row, i, k, step);
    for (const auto& term : problem_.additions.terms()) {
      terms_.evaluate(*term, step.time + step.length);
      terms_.note_limits(problem_.terms(), shared_.limits.for_thread(thread_, k));
    }
  }

  void show_to_terms(Row<const Real> row, int i, int k, const Step& step) {
    copy_for_terms(row, i, k, problem_, terms_);
    shared_.induction.show(i, k, *step.rung, terms_);
  }

  const Problem<Real>& problem_;
  Shared shared_;
  int thread_;
  Tally& tally_;
  TimeStepLimits<Method> time_step_;
  Sweeper<Method> sweeper_;
  SweepConstants<Real> along_y_;
  Field<Real> row_;
  Field<Real> scratch_;
  TermRow terms_;
};

}  // namespace ismbox::detail::fv
