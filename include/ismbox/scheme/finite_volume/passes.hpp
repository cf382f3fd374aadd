#pragma once

#include <array>
#include <vector>

#include "ismbox/scheme/finite_volume/radial_sweep.hpp"
#include "ismbox/scheme/finite_volume/sources.hpp"
#include "ismbox/scheme/finite_volume/time_step.hpp"
#include "ismbox/scheme/finite_volume/vertical_sweep.hpp"

namespace ismbox::detail::fv {

/// One step of some planes. An even one takes x, y, the sources and z in turn, and an odd one the
/// reverse, which makes each pair symmetric.
struct Sweep {
  double time = 0;  ///< At its start, as is the offset.
  double shear_offset = 0;
  double length = 0;
  bool odd = false;
};

template <class Real>
Floors<Real> floors_of(const IdealGas& gas, const FiniteVolumeOptions& options) {
  return {static_cast<Real>(options.density_floor),
          static_cast<Real>(gas.gas_constant() * options.temperature_floor)};
}

/// The two passes over memory that make a step. y and the sources act on single rows, so they are
/// done as each row leaves the first sweep, while it is in cache. Likewise, each row is cooled and
/// checked as it leaves the last: cooling between sweeps would favour an axis.
template <class Reconstruction, class Real, bool Magnetic>
class Passes {
 public:
  /// `records` is for a scheme with a field.
  Passes(const Problem<Real>& problem, const FiniteVolumeOptions& options, bool has_borders,
         Tallies& tallies, PlaneLimits& limits, Field<Real>* records)
      : problem_{problem},
        options_{options},
        tallies_{tallies},
        limits_{limits},
        records_{records},
        halos_{
            problem.domain,
            problem.ends.periodic(),
            {problem.cells(), slot::count + mhd::appended(problem.tracers(), Magnetic), halo, true},
            problem.threads},
        vertical_{problem, has_borders, Magnetic},
        time_step_{problem, options} {
    for (int thread = 0; thread < problem.threads; ++thread)
      work_.emplace_back(problem, constants_for(1, {}));
  }

  [[nodiscard]] HaloExchange<Real>& halos() { return halos_; }
  void open_borders(const Rung& rung) { vertical_.open_borders(rung); }

  /// Along x in an even step, and along z in an odd one. `to` may be `from`.
  void first(Field<Real>& from, Field<Real>& to, const Rung& rung, const Sweep& sweep) {
    for (Workspace& work : work_) work.along_y = constants_for(1, sweep);
    const Epicycle<Real> epicycle{problem_.physics.rotation, sweep.length};
    const auto finish = [&](int i, int k, int thread) {
      Workspace& work = work_[thread];
      work.along_y.drift = problem_.flow(i);
      if (sweep.odd) apply_sources(work.row.row(0), i, k, sweep, epicycle, thread);
      note_floors(
          work.sweeper.sweep_along(work.row.row(0), work.along_y, record(i, k), to.row(i, k))
              .floors,
          1, tallies_[thread]);
      if (!sweep.odd) apply_sources(to.row(i, k), i, k, sweep, epicycle, thread);
    };
    across(sweep.odd ? 2 : 0, from, to, rung, sweep, false, finish);
    if (!sweep.odd) return;
    for_each_row(rung.only_flat(), [&](int i, int k, int thread) {
      prefetch_row(to, i + 2, k);
      for (int n = 0; n < to.layout().variables; ++n)
        std::copy_n(to.row(i, k)[n], to.shape().padded(), work_[thread].row.row(0)[n]);
      finish(i, k, thread);
    });
  }

  /// Along the remaining axis. Unless the step goes on, it ends with `close`.
  void last(Field<Real>& field, const Rung& rung, const Sweep& sweep, bool goes_on) {
    across(sweep.odd ? 0 : 2, field, field, rung, sweep, true, [&](int i, int k, int thread) {
      if constexpr (Magnetic)
        records_->continue_periodically(records_->row(i, k), 0, mhd::recorded::electric_count);
      if (!goes_on) close_row(field.row(i, k), i, k, sweep, thread);
    });
    if (sweep.odd) return;
    for_each_row(rung.only_flat(), [&](int i, int k, int thread) {
      prefetch_row(field, i + 2, k);
      std::fill_n(field.row(i, k)[slot::mark], field.shape().padded(), Real{0});
      close_row(field.row(i, k), i, k, sweep, thread);
    });
  }

  /// Heats and cools the rows, checks them, and finds their limits. A step of no length only looks.
  void close(Field<Real>& field, const Rung& rung, const Sweep& sweep) {
    close(field, rung, sweep, [&](int i, int k, int /*thread*/) {
      field.continue_periodically(field.row(i, k), 0, field.layout().variables);
    });
  }

  /// The same, after `before(i, k, thread)` for each row.
  template <class Before>
  void close(Field<Real>& field, const Rung& rung, const Sweep& sweep, const Before& before) {
    for_each_row(rung.planes(), [&](int i, int k, int thread) {
      before(i, k, thread);
      close_row(field.row(i, k), i, k, sweep, thread);
    });
  }

  /// Gas that enters the box limits the step of the plane that it enters.
  void survey_ends(Field<Real>& field, const Rung& rung, double time) {
    if (problem_.watches(-1) || problem_.watches(1)) fill_ends(field, rung, time);
    for (const int side : sides) {
      const int edge = beyond(side, 0, field.cells().z);
      if (!problem_.watches(side) || !rung.comes_near(edge, 0)) continue;
      for (int i = 0; i < field.cells().x; ++i) {
        time_step_.note(field.row(i, edge + side), field.shape(), problem_.flow(i),
                        work_[0].scratch.row(0), {i, 0, edge}, limits_.for_thread(0, edge),
                        tallies_[0]);
      }
    }
  }

 private:
  struct Workspace {
    Workspace(const Problem<Real>& problem, const SweepConstants<Real>& constants)
        : sweeper{problem.cells().y, problem.tracers()},
          radial{problem, Magnetic},
          row{Field<Real>::scratch(problem.cells().y,
                                   slot::count + mhd::appended(problem.tracers(), Magnetic), 1,
                                   true)},
          scratch{Field<Real>::scratch(problem.cells().y, radiant::count)},
          terms{problem.domain, problem.physics.gas, problem.tracers()},
          along_y{constants} {}
    Sweeper<Reconstruction, Real, Magnetic> sweeper;
    RadialSweep<Real> radial;
    Field<Real> row;  // Between the first sweep and that along y.
    Field<Real> scratch;
    TermRow terms;
    SweepConstants<Real> along_y;  // Of the pass in progress, with the drift of the row.
  };

  static void prefetch_row(const Field<Real>& field, int i, int k) {
    for (int j = 0; j < field.shape().padded(); j += simd::lanes<Real>)
      prefetch<slot::count>(field.row(i, k).data, j);
  }

  template <class Work>
  void for_each_row(std::span<const int> planes, const Work& work) const {
    if (planes.empty()) return;
    parallel_for(planes, problem_.threads, [&](int k, int thread) {
      for (int i = 0; i < problem_.cells().x; ++i) work(i, k, thread);
    });
  }

  [[nodiscard]] SweepConstants<Real> constants_for(int axis, const Sweep& sweep) const {
    const double gamma = problem_.physics.gas.gamma;
    const double conduction =
        problem_.physics.transport.conductive_length.value_or(0) / problem_.spacing();
    return {
        .shape = RowShape<Real>{problem_.cells().y},
        .order = components_for(axis),
        .gamma = static_cast<Real>(gamma),
        .courant = static_cast<Real>(sweep.length / problem_.spacing()),
        .conductance = static_cast<Real>(2 * gamma / (gamma - 1) * conduction),
        .floors = floors_of<Real>(problem_.physics.gas, options_),
        .shock_mark = static_cast<Real>(options_.cure_odd_even ? mark::shocked : 0),
        .tracers = problem_.tracers(),
        .odd = sweep.odd,
        .shear_step = static_cast<Real>(problem_.physics.rotation.shear_rate * problem_.spacing())};
  }

  [[nodiscard]] Record<Real> record([[maybe_unused]] int i, [[maybe_unused]] int k) const {
    if constexpr (Magnetic) return {records_->row(i, k), problem_.flow(i)};
    return {};
  }

  void fill_ends(Field<Real>& field, const Rung& rung, double time) const {
    fill_vertical_ghosts(
        field, problem_, rung, {halo, 0, slot::tracer, time},
        [](Row<Real> cell) { return load_gas(cell); },
        [](Row<Real> cell, const auto& gas) { store_gas(cell, gas); });
    if constexpr (Magnetic) mhd::fill_field_ghosts(field, problem_);
  }

  // Sweeps along x or z, and calls `finish(i, k, thread)` for each row of the flat planes. The
  // first sweep leaves those in the thread's own row. All others go to `to`.
  template <class Finish>
  void across(int axis, Field<Real>& from, Field<Real>& to, const Rung& rung, const Sweep& sweep,
              bool last, const Finish& finish) {
    auto constants = constants_for(axis, sweep);
    constants.last = last;
    const HaloPart part{halo, 0, from.layout().variables};
    const auto result = [&](int i, int k, int thread) {
      return last || !rung.is_flat(k) ? to.row(i, k) : work_[thread].row.row(0);
    };
    if (axis == 0) {
      halos_.along_x(from, part, rung.flat_planes());
      // The sweep along y is what carries the shear.
      const ShearShift<2> shift{sweep.shear_offset + (last ? problem_.slide() * sweep.length : 0),
                                problem_.spacing()};
      parallel_for(rung.flat_planes(), problem_.threads, [&](int k, int thread) {
        work_[thread].radial.apply(
            work_[thread].sweeper, from, to, k, shift, constants, tallies_[thread],
            [&](int i) { return result(i, k, thread); }, [&](int i) { return record(i, k); },
            [&](int i) { finish(i, k, thread); });
      });
    } else {
      halos_.along_z(from, part, 0);
      fill_ends(from, rung, sweep.time + sweep.length / 2);
      parallel_for(from.cells().x, problem_.threads, [&](int i, int thread) {
        vertical_.apply(
            work_[thread].sweeper, from, to, i, rung, constants, tallies_[thread],
            [&](int k) { return result(i, k, thread); }, [&](int k) { return record(i, k); },
            [&](int k) {
              if (rung.is_flat(k)) finish(i, k, thread);
            });
      });
    }
  }

  void apply_sources(Row<Real> row, int i, int k, const Sweep& sweep,
                     const Epicycle<Real>& epicycle, int thread) {
    const RowShape<Real> shape{problem_.cells().y};
    const int terms = problem_.terms();
    if constexpr (Magnetic) {
      const auto turn = static_cast<Real>(problem_.physics.rotation.shear_rate * sweep.length);
      if (turn != 0) {
        tallies_[thread].add(mhd::energy_entry(problem_, magnetic_account::maxwell_stress),
                             mhd::wind_field(mhd::of_cells(row, problem_.tracers()), shape, turn));
      }
    }
    if (!sweep.odd) epicycle.apply(row, shape, tallies_[thread]);
    if (terms > 0) copy_for_terms<Real>(row, i, k, problem_, work_[thread].terms);
    for (int n = 0; n < terms; ++n) {
      apply_term(row, problem_, sweep.odd ? terms - 1 - n : n, sweep.time, sweep.length,
                 work_[thread].terms, tallies_[thread]);
    }
    if (sweep.odd) epicycle.apply(row, shape, tallies_[thread]);
  }

  [[gnu::noinline]] void close_row(Row<Real> row, int i, int k, const Sweep& sweep, int thread) {
    const RowShape<Real> shape{problem_.cells().y};
    Workspace& work = work_[thread];
    LimitRates& limits = limits_.for_thread(thread, k);
    if (problem_.radiation && sweep.length > 0) {
      radiate_row(row, shape, problem_, problem_.strata.heating(k), options_.temperature_floor,
                  sweep.length, work.scratch.row(0), tallies_[thread]);
    }
    time_step_.note(row, shape, problem_.flow(i), work.scratch.row(0), {i, 0, k}, limits,
                    tallies_[thread]);
    if (problem_.terms() > 0) copy_for_terms<Real>(row, i, k, problem_, work.terms);
    for (const auto& term : problem_.additions.terms()) {
      work.terms.evaluate(*term, sweep.time + sweep.length);
      work.terms.note_limits(problem_.terms(), limits);
    }
  }

  const Problem<Real>& problem_;
  FiniteVolumeOptions options_;
  Tallies& tallies_;
  PlaneLimits& limits_;
  Field<Real>* records_;
  HaloExchange<Real> halos_;
  VerticalSweep<Real> vertical_;
  TimeStepLimits<Real, Magnetic> time_step_;
  std::vector<Workspace> work_;  // One for each thread.
};

}  // namespace ismbox::detail::fv
