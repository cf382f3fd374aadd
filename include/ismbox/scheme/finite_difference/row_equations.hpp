#pragma once

#include <algorithm>
#include <optional>

#include "ismbox/core/cold.hpp"
#include "ismbox/scheme/finite_difference/added_terms.hpp"
#include "ismbox/scheme/finite_difference/cell_terms.hpp"
#include "ismbox/scheme/finite_difference/field_parts.hpp"
#include "ismbox/scheme/finite_difference/omitted_terms.hpp"
#include "ismbox/scheme/finite_difference/row_ledger.hpp"
#include "ismbox/scheme/finite_difference/sliding_edges.hpp"
#include "ismbox/scheme/finite_difference/stage.hpp"
#include "ismbox/scheme/finite_difference/thermal_terms.hpp"
#include "ismbox/scheme/finite_difference/time_step.hpp"
#include "ismbox/scheme/finite_difference/tracer_terms.hpp"

namespace ismbox::detail::fd {

/// One thread's means of putting the terms of a row together, once its faces are known.
template <int Order, class Real, class Equations>
class RowEquations {
 public:
  using Stack = RowStack<Order / 2, Real>;
  using Potential = BlockFieldOf<Order, Real, Equations>;

  struct Source {
    const Field<Real>* state;
    const Field<Real>* shock;
    const SlidingEdges<Order, Real>* edges;
  };

  /// Where the time derivatives go: into a field, with the limits on the step, or into an update.
  struct Target {
    double time = 0;
    bool with_radiation = false;  ///< Otherwise heating and cooling follow the last stage.
    Field<Real>* tendency = nullptr;
    const StageUpdate<Real>* update = nullptr;
  };

  /// Where a thread leaves what else it finds.
  struct Findings {
    Tally* tally;
    RowLedger<Real>* row_ledger;
    PlaneLimits* limits;
    int thread;
  };

  ISMBOX_COLD RowEquations(const Problem<Real>& problem, const FiniteDifferenceOptions& options,
                           const Findings& findings, Potential& potential)
      : problem_{problem},
        findings_{findings},
        thermal_{problem, options},
        limits_{problem, options},
        field_{problem, options, potential},
        terms_{problem.domain, problem.physics.gas, problem.tracers(), &problem.law},
        tracer_rates_{
            Field<Real>::scratch(TileShape<Real>::length, std::max(problem.tracers(), 1))},
        gravity_(problem.profiles.potentials().size()) {
    if (options.omit_diffusivity_gradients)
      omitted_.emplace(problem.physics, options, problem.spacing());
  }

  void start_tile(const Tile& tile, const Source& source, const Target& target) {
    tile_ = tile;
    shape_ = RowShape<Real>{tile.cells.y};
    source_ = source;
    target_ = target;
    for (int k = 0; k < tile.cells.z && target.tendency; ++k) {
      for (int i = 0; i < tile.cells.x; ++i)
        findings_.row_ledger->clear({tile.first.x + i, tile.part, tile.first.z + k});
    }
  }

  // Gravity comes from the same differences as the pressure, so an isothermal atmosphere rests.
  ISMBOX_COLD void start_plane(int k) {
    const int count = problem_.cells().z;
    const auto image = [&](int plane) {
      if (plane < 0 && problem_.has_wall_at(-1)) return -1 - plane;
      return plane >= count && problem_.has_wall_at(1) ? 2 * count - 1 - plane : plane;
    };
    double gravity = 0;
    for (int n = 0; const VerticalProfiles::Potential& part : problem_.profiles.potentials()) {
      gravity += gravity_[n++] = -CentralStencil<Order>::derivative([&](int m) {
        return part.at(image(k + m));
      }) / problem_.spacing();
    }
    const Rotation& rotation = problem_.physics.rotation;
    constants_ = {
        .gamma = static_cast<Real>(problem_.physics.gas.gamma),
        .inverse_spacing = static_cast<Real>(1 / problem_.spacing()),
        .gravity = static_cast<Real>(gravity),
        .forces = {static_cast<Real>(2 * rotation.angular_velocity),
                   static_cast<Real>(-2 * rotation.angular_velocity - rotation.shear_rate)}};
  }

  /// The right-hand side of the row from `first`, and then its use.
  void solve(const Stack& stack, Index first, const RowFaces<Real>& faces,
             TileRow<const Real> gradient_terms) {
    const Row<Real> tendency =
        target_.update ? tendency_[0].as_row() : target_.tendency->row(first.x, first.z) + first.y;
    const Row<Real> tracer_rates =
        target_.update ? tracer_rates_.row(0) : Row<Real>{tendency[slot::tracer], tendency.pitch};

    set_fluid_terms(stack, first, faces, gradient_terms, tendency);
    field_.add_terms(stack.centre(), shape_, first, target_.update == nullptr, rates_[0], tendency,
                     [&](int entry, double rate) { note(first, entry, rate); });
    if (omitted_) take_off_omitted_terms(stack, first, tendency);
    if (problem_.radiation && target_.with_radiation) add_radiation(stack, first, tendency);
    if (problem_.tracers() > 0) set_tracer_terms(first, faces, tracer_rates);
    if (problem_.terms() > 0) add_users_terms(stack, first, tendency, tracer_rates);

    if (target_.update) {
      update(stack, first, tracer_rates);
    } else {
      note_limits(stack, first);
    }
  }

  /// Gives the ledger a rate, per unit volume and summed along the row of `cell`.
  void note(Index cell, int entry, double rate) {
    if (target_.update) {
      findings_.tally->add(entry, target_.update->stage().weight * rate);
    } else {
      findings_.row_ledger->add({cell.x, tile_.part, cell.z}, entry, rate);
    }
  }

 private:
  LimitRates& limits(int k) { return findings_.limits->for_thread(findings_.thread, k); }

  // Gas that enters the box limits the step of the plane that it enters.
  void note_limits(const Stack& stack, Index first) {
    field_.note_limits(stack.centre(), shape_, first, limits(first.z));
    for (const int side : {0, -1, 1}) {
      if (side != 0 && !(problem_.watches(side) && first.z == beyond(side, 0, problem_.cells().z)))
        continue;
      limits_.note(stack.planes[Order / 2 + side], shape_, problem_.flow(first.x), rates_[0],
                   tendency_[0], first, limits(first.z));
    }
  }

  void set_fluid_terms(const Stack& stack, Index first, const RowFaces<Real>& faces,
                       TileRow<const Real> gradient_terms, Row<Real> tendency) {
    const RowSums sums = find_tendencies<Real>(stack.centre(), shape_, faces, gradient_terms,
                                               constants_, rates_[0], tendency);
    for (int n = 0; const VerticalProfiles::Potential& part : problem_.profiles.potentials()) {
      note(first, part.entry, gravity_[n++] * sums.vertical_momentum);
    }
    note(first, entry::of(&Ledger::shear_work),
         -problem_.physics.rotation.shear_rate * sums.reynolds_stress);
    note(first, entry::of(&Ledger::floor_energy), sums.withheld_cooling);
  }

  void take_off_omitted_terms(const Stack& stack, Index first, Row<Real> tendency) {
    note(first, entry::energy_of(problem_.accounts.of_scheme(decltype(field_)::accounts)),
         omit_diffusivity_gradients<Order>(stack, shape_, *omitted_, constants_.inverse_spacing,
                                           tendency));
  }

  void add_radiation(const Stack& stack, Index first, Row<Real> tendency) {
    const RowRadiation power =
        thermal_.add_rates(stack, shape_, first, source_.state->row(first.x, first.z) + first.y,
                           tendency, target_.tendency ? &limits(first.z) : nullptr);
    note(first, entry::of(&Ledger::heating), power.heating);
    note(first, entry::of(&Ledger::cooling), -power.cooling);
  }

  void set_tracer_terms(Index first, const RowFaces<Real>& faces, Row<Real> rates) {
    const auto edge = [&](int side) {
      const bool slides =
          problem_.slides_at(side) && first.x == beyond(side, 0, problem_.cells().x);
      return slides ? source_.edges->tracer_fluxes(side, first.z) + first.y : Row<const Real>{};
    };
    find_tracer_rates<Real>(*source_.state, first, shape_, faces, {edge(-1), edge(1)},
                            constants_.inverse_spacing, unrolled_[0].data, rates);
  }

  [[gnu::noinline]] void add_users_terms(const Stack& stack, Index first, Row<Real> tendency,
                                         Row<Real> tracer_rates) {
    copy_for_terms(stack.centre(), *source_.state, first, shape_.cells(), problem_, terms_);
    field_.copy_for_terms(first, terms_);
    for (int n = 0; n < problem_.terms(); ++n) {
      terms_.evaluate(*problem_.additions.terms()[n], target_.time);
      const TermPower power = add_term_rates(terms_, problem_.physics.gas, tendency, tracer_rates);
      note(first, entry::mass_of(n), power.mass);
      note(first, entry::energy_of(n), power.energy);
      if (target_.tendency) terms_.note_limits(problem_.terms(), limits(first.z));
    }
  }

  void update(const Stack& stack, Index first, Row<const Real> tracer_rates) {
    const StageUpdate<Real>& update = *target_.update;
    if (problem_.tracers() > 0) {
      update.apply_to_tracers(first, shape_.padded(),
                              source_.state->row(first.x, first.z) + first.y,
                              tendency_[0][slot::density], tracer_rates);
    }
    update.template apply<TileRow<const Real>>(first, shape_.padded(), stack.centre(), tendency_[0],
                                               *findings_.tally);
    field_.update(shape_, first, update, *findings_.tally);
    if (problem_.radiation && update.stage().radiation_time > 0) {
      const RowRadiation energy = thermal_.radiate(
          stack, shape_, first.z, update.stage().radiation_time, update.result(first));
      energy.add_to(*findings_.tally);
    }
  }

  const Problem<Real>& problem_;
  Findings findings_;
  ThermalTerms<Real> thermal_;
  TimeStepLimits<Order, Real> limits_;
  [[no_unique_address]] RowFieldOf<Order, Real, Equations> field_;
  std::optional<FaceConstants<Real>> omitted_;  // If terms are to be omitted.
  TermRow terms_;
  TileRows<Real, rate::count> rates_;
  TileRows<Real, stored_variables> tendency_;
  TileRows<Real, 1> unrolled_;
  Field<Real> tracer_rates_;

  Tile tile_;
  RowShape<Real> shape_{0};
  Source source_{};
  Target target_;
  RowConstants<Real> constants_{};
  std::vector<double> gravity_;  // g_z of each potential, in the present plane.
};

}  // namespace ismbox::detail::fd
