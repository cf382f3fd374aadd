#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "ismbox/scheme/finite_volume/radial_sweep.hpp"
#include "ismbox/scheme/finite_volume/row_work.hpp"
#include "ismbox/scheme/finite_volume/vertical_sweep.hpp"

namespace ismbox::detail::fv {

/// The passes over memory, shared out among the threads. Each takes a row through the stages
/// `in_row` as soon as it has that row. A sweep reads `from` and writes `to`, which may be the
/// same.
template <class Method>
class Passes {
  using Real = typename Method::Real;
  using Rows = RowWork<Method>;

 public:
  ISMBOX_COLD Passes(const Problem<Real>& problem, const FiniteVolumeOptions& options,
                     bool has_borders, const typename Rows::Shared& shared)
      : problem_{problem},
        options_{options},
        tallies_{shared.tallies},
        induction_{shared.induction},
        halos_{problem.domain,
               problem.ends.periodic(),
               {problem.cells(), Method::variables(problem.tracers()), halo, true},
               problem.threads},
        vertical_{problem, has_borders, induction_, shared.mass} {
    for (int thread = 0; thread < problem.threads; ++thread)
      work_.push_back({{problem, options, shared, thread}, {problem, induction_, shared.mass}});
  }

  [[nodiscard]] HaloExchange<Real>& halos() { return halos_; }
  void open_borders(const Rung& rung) { vertical_.open_borders(rung); }

  void sweep_x(Field<Real>& from, Field<Real>& to, const Step& step, Stages in_row) {
    const std::span<const int> planes = step.rung->flat_planes();
    const RowTask<Real> task = task_of(step, in_row);
    const auto constants = sweep_constants(0, task);
    halos_.along_x(from, {halo, 0, from.layout().variables}, planes);
    induction_.exchange(halos_, 0, planes);
    // The sweep along y is what carries the shear.
    const ShearShift<2> shift{
        step.shear_offset + (constants.last ? problem_.slide() * step.length : 0),
        problem_.spacing()};
    parallel_for(planes, problem_.threads, [&](int k, int thread) {
      Rows& rows = work_[thread].rows;
      work_[thread].radial.apply(
          rows.sweeper(), from, to, k, shift, constants, tallies_[thread],
          [&](int i) { return constants.last ? to.row(i, k) : rows.own_row(); },
          [&](int i) { rows.follow_sweep(task, to.row(i, k), i, k); });
    });
  }

  /// Planes that move along z on this rung alone take no further stage here. Those that move along
  /// z on a deeper one take only the further stages.
  void sweep_z(Field<Real>& from, Field<Real>& to, const Step& step, Stages in_row) {
    const Rung& rung = *step.rung;
    const RowTask<Real> task = task_of(step, in_row);
    const auto constants = sweep_constants(2, task);
    halos_.along_z(from, {halo, 0, from.layout().variables}, 0);
    induction_.exchange(halos_, 2, rung.planes());
    fill_ghosts(from, rung, step.time + step.length / 2);
    parallel_for(from.cells().x, problem_.threads, [&](int i, int thread) {
      Rows& rows = work_[thread].rows;
      vertical_.apply(
          rows.sweeper(), from, to, i, rung, constants, tallies_[thread],
          [&](int k) { return constants.last || !rung.is_flat(k) ? to.row(i, k) : rows.own_row(); },
          [&](int k) {
            if (rung.is_flat(k)) rows.follow_sweep(task, to.row(i, k), i, k);
          });
    });
    for_each_row(to, rung.only_flat(), [&](int i, int k, Rows& rows) {
      rows.skip_sweep(task, to.row(i, k));
      rows.follow_sweep(task, to.row(i, k), i, k);
    });
  }

  /// A pass that does nothing else.
  void each_row(Field<Real>& field, const Step& step, Stages in_row) {
    if (in_row.empty()) return;
    const RowTask<Real> task = task_of(step, in_row);
    for_each_row(field, step.rung->planes(), [&](int i, int k, Rows& rows) {
      field.continue_periodically(field.row(i, k), 0, field.layout().variables);
      rows.take(task, field.row(i, k), i, k);
    });
  }

  /// Gas that enters the box limits the step of the plane that it enters.
  void survey_ends(Field<Real>& field, const Rung& rung, double time) {
    if (problem_.watches(-1) || problem_.watches(1)) fill_ghosts(field, rung, time);
    for (const int side : sides) {
      const int edge = beyond(side, 0, field.cells().z);
      if (!problem_.watches(side) || !rung.comes_near(edge, 0)) continue;
      for (int i = 0; i < field.cells().x; ++i) {
        work_[0].rows.note_limits(field.row(i, edge + side), induction_.row(i, edge + side), i,
                                  edge);
      }
    }
  }

 private:
  struct alignas(128) Workspace {
    Rows rows;
    RadialSweep<Method> radial;
  };

  [[nodiscard]] RowTask<Real> task_of(const Step& step, Stages stages) const {
    return {step, stages, epicycle_of<Real>(problem_.physics.rotation, step.length),
            std::ranges::find(stages, Stage::sweep_y) != stages.end()};
  }

  [[nodiscard]] SweepConstants<Real> sweep_constants(int axis, const RowTask<Real>& task) const {
    auto constants = constants_for<Method>(axis, task.step, problem_, options_);
    constants.last = !task.sweeps_y;
    return constants;
  }

  // Calls `work(i, k, rows)`, and prefetches the rows of `field` that follow.
  template <class Work>
  void for_each_row(const Field<Real>& field, std::span<const int> planes, const Work& work) {
    if (planes.empty()) return;
    parallel_for(planes, problem_.threads, [&](int k, int thread) {
      for (int i = 0; i < field.cells().x; ++i) {
        for (int j = 0; j < field.shape().padded(); j += simd::lanes<Real>)
          prefetch<slot::count>(field.row(i + 2, k).data, j);
        work(i, k, work_[thread].rows);
      }
    });
  }

  void fill_ghosts(Field<Real>& field, const Rung& rung, double time) const {
    fill_vertical_ghosts(
        field, problem_, rung, {halo, 0, slot::tracer, time},
        [](Row<Real> cell) { return load_gas(cell); },
        [](Row<Real> cell, const auto& gas) { store_gas(cell, gas); });
    Method::Fluid::fill_ghosts(field, problem_);
    induction_.fill_ghosts();
  }

  const Problem<Real>& problem_;
  FiniteVolumeOptions options_;
  Tallies& tallies_;
  typename Method::Induction& induction_;
  HaloExchange<Real> halos_;
  VerticalSweep<Method> vertical_;
  std::vector<Workspace> work_;  // One for each thread.
};

}  // namespace ismbox::detail::fv
