#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdlib>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "ismbox/core/field.hpp"
#include "ismbox/core/threads.hpp"
#include "ismbox/scheme/finite_volume/lines.hpp"
#include "ismbox/scheme/finite_volume/sources.hpp"
#include "ismbox/scheme/finite_volume/time_step.hpp"
#include "ismbox/scheme/finite_volume/viscosity.hpp"
#include "ismbox/scheme/scheme.hpp"

namespace ismbox::detail::fv {

/// The fields of the finite-volume scheme, and its split step. Even steps take x, y, the sources, z
/// and viscosity in turn; odd steps take them in reverse, which makes each pair symmetric.
///
/// y and the sources act on single rows, so they are done as each row leaves the first sweep, while
/// it is in cache. A step thus makes two passes over memory, and leaves the old state whole.
template <class Reconstruction, class Real, CoolingPolicy Cooling, BoundaryPolicy Boundary>
class Engine {
 public:
  template <class Scheme>
  Engine(const Scheme& scheme, const Domain& domain, const Physics& physics, Cooling cooling,
         const Boundary& boundary)
      : domain_{domain},
        physics_{physics},
        options_{scheme.options},
        cooling_{std::move(cooling)},
        boundary_{boundary},
        threads_{thread_count()},
        state_{state_layout(domain.block().cells), threads_},
        next_{state_layout(domain.block().cells), threads_},
        halos_{domain, periodic_z, {domain.block().cells, slot::count, halo, true}, threads_},
        limits_{physics, options_, domain.box().spacing()} {
    const Index cells = domain.block().cells;
    for (int thread = 0; thread < threads_; ++thread) work_.emplace_back(cells.y);
    for (int k = -1; k <= cells.z; ++k) {
      const auto half_rise = [&](int plane) {
        return static_cast<Real>(
            (potential_of_plane(physics.gravity, domain, periodic_z, plane + 1) -
             potential_of_plane(physics.gravity, domain, periodic_z, plane)) /
            2);
      };
      potential_.push_back({half_rise(k - 1), half_rise(k)});
    }
    for (int k = 0; k < cells.z; ++k) {
      heating_.push_back(physics.heating.at_height(domain.box().z(domain.block().first.z + k)));
    }
    if (physics.transport.viscous_length > 0) {
      viscosity_.emplace(domain, physics, least_theta(), Boundary::sliding, threads_);
    }
  }

  [[nodiscard]] GasState<> cell(Index index) const {
    const auto at = [&](int variable) -> double {
      return state_.view(variable)[domain_.block().to_local(index)];
    };
    return {at(slot::density),
            {at(slot::velocity), at(slot::velocity + 1), at(slot::velocity + 2)},
            at(slot::pressure)};
  }

  void set_cell(Index index, const GasState<>& gas) {
    const std::array values{gas.density, gas.velocity[0], gas.velocity[1], gas.velocity[2],
                            gas.pressure};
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

  StepLimit prepare(const StepContext& /*context*/) {
    if (edited_) survey_ = survey(state_);
    edited_ = false;
    return survey_.agreed_rates(domain_).tightest();
  }

  StepOutcome advance(const StepContext& context, double time_step) {
    const double slide = physics_.rotation.shear_rate * domain_.box().width() * time_step;
    const Step step{time_step,
                    {context.shear_offset, context.shear_offset + slide},
                    {physics_.rotation, time_step}};
    Tally tally;
    if (context.number % 2 == 0) {
      mark_trouble(state_, context.trouble_spots, mark::trouble);
      first_sweep<0>(state_, step);
      last_sweep<2>(step);
      if (viscosity_) apply_viscosity(step, step.shear_offset[1], tally);
    } else {
      if (viscosity_) {
        copy_state();
        apply_viscosity(step, step.shear_offset[0], tally);
      }
      Field<Real>& start = viscosity_ ? next_ : state_;
      mark_trouble(start, context.trouble_spots, mark::trouble);
      first_sweep<2>(start, step);
      last_sweep<0>(step);
    }
    mark_trouble(state_, context.trouble_spots, 0);

    Tally surveyed = viscosity_ ? survey(next_) : collect();
    tally.absorb(surveyed);
    if (const auto failed_cell = tally.agreed_failure(domain_)) return {{}, failed_cell};
    std::swap(state_, next_);
    survey_ = tally;
    return {tally.agreed_gains(domain_)};
  }

 private:
  static constexpr bool periodic_z = is_periodic_in_z<Boundary>;

  struct Step {
    double length;
    std::array<double, 2> shear_offset;  // Before and after the y sweep, which carries the shear.
    Epicycle<Real> epicycle;
  };

  struct Workspace {
    explicit Workspace(int length)
        : lines{length},
          row{Field<Real>::scratch(length, slot::count, 1, true)},
          rates{Field<Real>::scratch(length, radiation::count)} {}
    LineSweeper<Reconstruction, Real> lines;
    Field<Real> row;
    Field<Real> rates;
    Tally tally;
  };

  [[nodiscard]] double least_theta() const {
    return physics_.gas.gas_constant() * options_.temperature_floor;
  }

  [[nodiscard]] Real flow(int i) const {
    return static_cast<Real>(physics_.rotation.shear_rate *
                             domain_.box().x(domain_.block().first.x + i));
  }

  [[nodiscard]] SweepConstants<Real> constants_for(int axis, const Step& step) const {
    const double gamma = physics_.gas.gamma;
    const double spacing = domain_.box().spacing();
    const double conduction = physics_.transport.conductive_length.value_or(0) / spacing;
    return {.shape = state_.shape(),
            .order = components_for(axis),
            .gamma = static_cast<Real>(gamma),
            .courant = static_cast<Real>(step.length / spacing),
            .conductance = static_cast<Real>(2 * gamma / (gamma - 1) * conduction),
            .least_theta = static_cast<Real>(least_theta()),
            .shock_mark = static_cast<Real>(options_.cure_odd_even ? mark::shocked : 0)};
  }

  // Sweeps `from` along x or z. Row (i, k) goes to `result(i, k, work)`, then to `finish(i, k,
  // work)`.
  template <int Axis, class Result, class Finish>
  void sweep(Field<Real>& from, const Step& step, bool last, const Result& result,
             const Finish& finish) {
    auto constants = constants_for(Axis, step);
    constants.last = last;
    const HaloPart part{halo, 0, slot::count};
    if constexpr (Axis == 0) {
      halos_.along_x(from, part);
      const ShearShift<2> shift{step.shear_offset[last ? 1 : 0], domain_.box().spacing()};
      const std::array slides{Boundary::sliding && domain_.at_x_edge(-1),
                              Boundary::sliding && domain_.at_x_edge(1)};
      parallel_for(from.cells().z, threads_, [&](int k, int thread) {
        Workspace& work = work_[thread];
        work.lines.along_x(
            from, next_, k, slides, shift, constants, work.tally,
            [&](int i) { return result(i, k, work); }, [&](int i) { finish(i, k, work); });
      });
    } else {
      halos_.along_z(from, part, 0);
      fill_vertical_ghosts(
          from, domain_, boundary_.vertical, halo, 0, [](Row<Real> cell) { return load_gas(cell); },
          [](Row<Real> cell, const auto& gas) { store_gas(cell, gas); });
      const std::array open{!periodic_z && domain_.at_z_edge(-1),
                            !periodic_z && domain_.at_z_edge(1)};
      parallel_for(from.cells().x, threads_, [&](int i, int thread) {
        Workspace& work = work_[thread];
        work.lines.along_z(
            from, next_, i, open, potential_, constants, work.tally,
            [&](int k) { return result(i, k, work); }, [&](int k) { finish(i, k, work); });
      });
    }
  }

  template <int Axis>
  void first_sweep(Field<Real>& from, const Step& step) {
    const auto along_y = constants_for(1, step);
    const auto finish = [&](int i, int k, Workspace& work) {
      auto constants = along_y;
      constants.drift = flow(i);
      if (Axis == 2) apply_sources(work.row.row(0), k, step, work);
      note_sources(work.lines.sweeper().sweep_along(work.row.row(0), constants, next_.row(i, k)), 1,
                   work.tally);
      if (Axis == 0) apply_sources(next_.row(i, k), k, step, work);
    };
    sweep<Axis>(
        from, step, false, [](int, int, Workspace& work) { return work.row.row(0); }, finish);
  }

  template <int Axis>
  void last_sweep(const Step& step) {
    sweep<Axis>(
        next_, step, true, [&](int i, int k, Workspace&) { return next_.row(i, k); },
        [&](int i, int k, Workspace& work) {
          if (!viscosity_) survey_row(next_, i, k, work);
        });
  }

  void apply_sources(Row<Real> row, int k, const Step& step, Workspace& work) const {
    step.epicycle.apply(row, state_.shape(), work.tally);
    if constexpr (!std::same_as<Cooling, NoCooling>) {
      radiate_row(row, state_.shape(), cooling_, physics_, heating_[k], step.length,
                  work.rates.row(0), work.tally);
    }
  }

  void apply_viscosity(const Step& step, double shear_offset, Tally& tally) {
    viscosity_->apply(next_, halos_, boundary_.vertical, shear_offset, step.length, tally);
  }

  void copy_state() {
    parallel_for(state_.cells().z, threads_, [&](int k, int /*thread*/) {
      std::copy_n(state_.row(0, k).data, state_.strides().x * state_.cells().x,
                  next_.row(0, k).data);
    });
  }

  void survey_row(const Field<Real>& field, int i, int k, Workspace& work) const {
    limits_.note(field.row(i, k), field.shape(), flow(i), work.row.row(0), i, k, work.tally);
  }

  Tally survey(Field<Real>& field) {
    parallel_for(field.cells().z, threads_, [&](int k, int thread) {
      for (int i = 0; i < field.cells().x; ++i) {
        field.continue_periodically(field.row(i, k), 0, slot::count);
        survey_row(field, i, k, work_[thread]);
      }
    });
    return collect();
  }

  Tally collect() {
    Tally merged;
    for (Workspace& work : work_) merged.absorb(work.tally);
    return merged;
  }

  // A failure spreads up to two cells along each later sweep before it is seen.
  void mark_trouble(Field<Real>& field, std::span<const Index> spots, Real value) const {
    constexpr int reach = 3;
    constexpr int side = 2 * reach + 1;
    const Index cells = domain_.box().cells();
    for (const Index spot : spots) {
      for (int n = 0; n < side * side * side; ++n) {
        const Index cell{wrap(spot.x + n % side - reach, cells.x),
                         wrap(spot.y + n / side % side - reach, cells.y),
                         wrap(spot.z + n / side / side - reach, cells.z)};
        if (!domain_.block().contains(cell)) continue;
        const Index local = domain_.block().to_local(cell);
        field.view(slot::mark)[local] = value;
        field.continue_periodically(field.row(local.x, local.z), slot::mark, 1);
      }
    }
  }

  Domain domain_;
  Physics physics_;
  FiniteVolumeOptions options_;
  Cooling cooling_;
  Boundary boundary_;
  int threads_;
  Field<Real> state_;
  Field<Real> next_;
  HaloExchange<Real> halos_;
  TimeStepLimits<Real> limits_;
  std::optional<Viscosity<Real>> viscosity_;
  std::vector<PotentialSteps<Real>> potential_;  // From plane −1.
  std::vector<double> heating_;                  // Γ in each plane.
  std::vector<Workspace> work_;                  // One for each thread.
  Tally survey_;                                 // The limits on the next step.
  bool edited_ = true;                           // Whether they are out of date.
};

}  // namespace ismbox::detail::fv
