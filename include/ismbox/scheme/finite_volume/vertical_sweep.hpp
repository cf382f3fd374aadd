#pragma once

#include <algorithm>
#include <vector>

#include "ismbox/scheme/finite_volume/flux_register.hpp"
#include "ismbox/scheme/finite_volume/mass_tally.hpp"
#include "ismbox/scheme/finite_volume/sweeper.hpp"
#include "ismbox/scheme/finite_volume/vertical_faces.hpp"

namespace ismbox::detail::fv {

/// Sweeps columns along z, with gravity, walls, flux counters and the borders between step lengths.
/// Threads may sweep different columns at once.
template <class Method>
class VerticalSweep {
  using Real = typename Method::Real;
  using Induction = typename Method::Induction;

 public:
  VerticalSweep(const Problem<Real>& problem, bool has_borders, Induction& induction,
                MassTally<Real>* mass)
      : problem_{problem},
        induction_{induction},
        mass_{mass},
        potential_{potential_steps<Real>(problem)},
        register_{problem.domain, Method::registered(problem.tracers()), has_borders} {}

  /// Before the steps that lie below `rung`.
  void open_borders(const Rung& rung) { register_.open(rung); }

  /// Writes row k of column `i` to `result(k)`, and then calls `finish(k)`, which must leave it in
  /// `target`.
  template <class Result, class Finish>
  void apply(Sweeper<Method>& sweeper, const Field<Real>& state, const Field<Real>& target, int i,
             const Rung& rung, const SweepConstants<Real>& constants, Tally& tally,
             const Result& result, const Finish& finish) {
    const int count = state.cells().z;
    const auto row = [&](int k) { return state.row(i, k); };
    const auto field = [&](int k) { return induction_.row(i, k); };
    const auto own = [&](int k) { return ResultRow<Real>{result(k), field(k)}; };
    const auto potential = [&](int k) { return potential_[k + 1]; };
    const auto upcoming = [&](int k) {
      return Upcoming<Real>{row(std::min(k + prefetch_lead, count + 1)).data,
                            target.row(i, std::min(k + prefetch_lead - 2, count)).data,
                            field(std::min(k + prefetch_lead - 1, count))};
    };
    const auto on_result = [&](int k, const RowSources& sources) {
      for (const VerticalProfiles::Potential& part : problem_.profiles.potentials()) {
        tally.add(part.entry, constants.courant * part.fall(k) * sources.momentum);
      }
      note_floors(sources.floors, 1, tally);
      finish(k);
    };
    for (const PlaneRun& run : rung.runs()) {
      const auto on_face = [&](int k, const SolvedFace<Real>& face) {
        if (k == run.first || k == run.end) end_run(face, i, k, rung, constants, tally);
        if (k == run.end) Induction::note_faces(face.fluxes, field(k), constants);
        count_crossings(face, i, k, run, rung, constants, tally);
      };
      sweeper.template sweep_across<true>(
          Line{row, field, potential, own, upcoming, on_face, on_result}, run.first, run.end,
          constants);
    }
  }

 private:
  [[gnu::noinline]] void end_run(const SolvedFace<Real>& face, int i, int k, const Rung& rung,
                                 const SweepConstants<Real>& constants, Tally& tally) {
    const RunEnd end = RunEnd::at(k, rung, problem_);
    const Row<Real> sums = end.border.is_kept ? register_.row(end.border, i) : Row<Real>{};
    close_run<Method>(face, end, sums, mhd::FieldAccounts{problem_}, constants, tally);
  }

  [[gnu::always_inline]] void count_crossings(const SolvedFace<Real>& face, int i, int k,
                                              const PlaneRun& run, const Rung& rung,
                                              const SweepConstants<Real>& constants,
                                              Tally& tally) const {
    if (mass_ != nullptr) count_mass(face, i, k, rung, constants);
    for (const FluxCounter& counter : problem_.profiles.counters()) {
      if (counts(counter, k, run)) count_flux(counter, face, constants, tally);
    }
  }

  // The short steps have counted what crossed an inner border.
  void count_mass(const SolvedFace<Real>& face, int i, int k, const Rung& rung,
                  const SweepConstants<Real>& constants) const {
    if (const Border* border = rung.border_at(k); border != nullptr && border->is_inner) return;
    mass_->add(2, i, k, sealed_fluxes(face, k), constants.courant);
  }

  const Problem<Real>& problem_;
  Induction& induction_;
  MassTally<Real>* mass_;
  std::vector<PotentialSteps<Real>> potential_;  // From plane −1.
  FluxRegister<Real> register_;
};

}  // namespace ismbox::detail::fv
