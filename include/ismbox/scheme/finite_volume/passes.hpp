#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "ismbox/scheme/finite_volume/radial_sweep.hpp"
#include "ismbox/scheme/finite_volume/row_work.hpp"
#include "ismbox/scheme/finite_volume/vertical_sweep.hpp"

namespace ismbox::detail::fv {

/// The two passes over memory that make a step. y and the sources act on single rows, so they are
/// done as each row leaves the first sweep, while it is in cache. Likewise, each row is cooled and
/// checked as it leaves the last: cooling between sweeps would favour an axis.
template <class Reconstruction, class Real, bool Magnetic>
class Passes {
 public:
  /// `records` is for a scheme with a field. `mass` may be null too.
  Passes(const Problem<Real>& problem, const FiniteVolumeOptions& options, bool has_borders,
         Tallies& tallies, PlaneLimits& limits, const Records<Real>* records, MassTally<Real>* mass)
      : problem_{problem},
        options_{options},
        tallies_{tallies},
        records_{records},
        halos_{
            problem.domain,
            problem.ends.periodic(),
            {problem.cells(), slot::count + mhd::appended(problem.tracers(), Magnetic), halo, true},
            problem.threads},
        vertical_{problem, has_borders, Magnetic, mass} {
    for (int thread = 0; thread < problem.threads; ++thread) {
      work_.push_back({{problem, options, {tallies, limits, records, mass}, thread},
                       {problem, Magnetic, mass}});
    }
  }

  [[nodiscard]] HaloExchange<Real>& halos() { return halos_; }
  void open_borders(const Rung& rung) { vertical_.open_borders(rung); }

  /// Along x in an even step, and along z in an odd one. `to` may be `from`.
  void first(Field<Real>& from, Field<Real>& to, const Rung& rung, const Sweep& sweep) {
    const Epicycle<Real> epicycle{problem_.physics.rotation, sweep.length};
    const auto finish = [&](int i, int k, Rows& rows) {
      if (sweep.odd) rows.apply_sources(rows.own_row(), i, k, sweep, epicycle);
      rows.sweep_y(i, k, sweep, to.row(i, k));
      if (!sweep.odd) rows.apply_sources(to.row(i, k), i, k, sweep, epicycle);
    };
    across(sweep.odd ? 2 : 0, from, to, rung, sweep, false, finish);
    if (!sweep.odd) return;
    for_each_row(to, rung.only_flat(), [&](int i, int k, Rows& rows) {
      rows.take_in(to.row(i, k));
      finish(i, k, rows);
    });
  }

  /// Along the remaining axis. Unless the step goes on, it ends with `close`.
  void last(Field<Real>& field, const Rung& rung, const Sweep& sweep, bool goes_on) {
    const auto finish = [&](int i, int k, Rows& rows) {
      if constexpr (Magnetic) {
        Field<Real>& notes = *records_->notes;
        notes.continue_periodically(notes.row(i, k), 0, mhd::recorded::electric_count);
      }
      if (!goes_on) rows.close(field.row(i, k), i, k, sweep);
    };
    across(sweep.odd ? 0 : 2, field, field, rung, sweep, true, finish);
    if (sweep.odd) return;
    for_each_row(field, rung.only_flat(), [&](int i, int k, Rows& rows) {
      std::fill_n(field.row(i, k)[slot::mark], field.shape().padded(), Real{0});
      finish(i, k, rows);
    });
  }

  /// RowWork::close, for all the rows of `rung`.
  void close(Field<Real>& field, const Rung& rung, const Sweep& sweep) {
    close(field, rung, sweep, [&](int i, int k, int /*thread*/) {
      field.continue_periodically(field.row(i, k), 0, field.layout().variables);
    });
  }

  /// The same, after `before(i, k, thread)` for each row.
  template <class Before>
  void close(Field<Real>& field, const Rung& rung, const Sweep& sweep, const Before& before) {
    for_each_row(field, rung.planes(), [&](int i, int k, Rows& rows) {
      before(i, k, rows.thread());
      rows.close(field.row(i, k), i, k, sweep);
    });
  }

  /// Gas that enters the box limits the step of the plane that it enters.
  void survey_ends(Field<Real>& field, const Rung& rung, double time) {
    if (problem_.watches(-1) || problem_.watches(1)) fill_ends(field, rung, time);
    for (const int side : sides) {
      const int edge = beyond(side, 0, field.cells().z);
      if (!problem_.watches(side) || !rung.comes_near(edge, 0)) continue;
      for (int i = 0; i < field.cells().x; ++i)
        work_[0].rows.note_limits(field.row(i, edge + side), i, edge);
    }
  }

 private:
  using Rows = RowWork<Reconstruction, Real, Magnetic>;

  struct alignas(128) Workspace {
    Rows rows;
    RadialSweep<Real> radial;
  };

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

  void fill_ends(Field<Real>& field, const Rung& rung, double time) const {
    fill_vertical_ghosts(
        field, problem_, rung, {halo, 0, slot::tracer, time},
        [](Row<Real> cell) { return load_gas(cell); },
        [](Row<Real> cell, const auto& gas) { store_gas(cell, gas); });
    if constexpr (Magnetic) mhd::fill_field_ghosts(field, problem_);
  }

  // Sweeps along x or z, and calls `finish(i, k, rows)` for each row of the flat planes. The first
  // sweep leaves those in the thread's own row. All others go to `to`.
  template <class Finish>
  void across(int axis, Field<Real>& from, Field<Real>& to, const Rung& rung, const Sweep& sweep,
              bool last, const Finish& finish) {
    auto constants = constants_for(axis, sweep, problem_, options_);
    constants.last = last;
    const HaloPart part{halo, 0, from.layout().variables};
    const auto result = [&](int i, int k, Rows& rows) {
      return last || !rung.is_flat(k) ? to.row(i, k) : rows.own_row();
    };
    if (axis == 0) {
      halos_.along_x(from, part, rung.flat_planes());
      // The sweep along y is what carries the shear.
      const ShearShift<2> shift{sweep.shear_offset + (last ? problem_.slide() * sweep.length : 0),
                                problem_.spacing()};
      parallel_for(rung.flat_planes(), problem_.threads, [&](int k, int thread) {
        Rows& rows = work_[thread].rows;
        work_[thread].radial.apply(
            rows.sweeper(), from, to, k, shift, constants, tallies_[thread],
            [&](int i) { return result(i, k, rows); }, [&](int i) { return rows.record(i, k); },
            [&](int i) { finish(i, k, rows); });
      });
    } else {
      halos_.along_z(from, part, 0);
      fill_ends(from, rung, sweep.time + sweep.length / 2);
      parallel_for(from.cells().x, problem_.threads, [&](int i, int thread) {
        Rows& rows = work_[thread].rows;
        vertical_.apply(
            rows.sweeper(), from, to, i, rung, constants, tallies_[thread],
            [&](int k) { return result(i, k, rows); }, [&](int k) { return rows.record(i, k); },
            [&](int k) {
              if (rung.is_flat(k)) finish(i, k, rows);
            });
      });
    }
  }

  const Problem<Real>& problem_;
  FiniteVolumeOptions options_;
  Tallies& tallies_;
  const Records<Real>* records_;
  HaloExchange<Real> halos_;
  VerticalSweep<Real> vertical_;
  std::vector<Workspace> work_;  // One for each thread.
};

}  // namespace ismbox::detail::fv
