#pragma once

#include <array>

#include "ismbox/boundary/shear_shift.hpp"
#include "ismbox/scheme/finite_volume/block_ends.hpp"
#include "ismbox/scheme/finite_volume/mass_tally.hpp"
#include "ismbox/scheme/finite_volume/sweeper.hpp"

namespace ismbox::detail::fv {

/// One thread's means of sweeping a plane along x.
///
/// A shift by whole cells makes a sliding edge an ordinary periodic one, conservative and positive.
/// So is the weighted mean of the results for the two shifts that bracket the true one.
template <class Method>
class RadialSweep {
  using Real = typename Method::Real;
  using Induction = typename Method::Induction;

 public:
  RadialSweep(const Problem<Real>& problem, Induction& induction, MassTally<Real>* mass)
      : induction_{induction},
        mass_{mass},
        ends_{problem},
        variables_{Method::variables(problem.tracers())},
        ghosts_{Field<Real>::scratch(problem.cells().y, variables_ + of_field.cells, 2 * halo)},
        edges_{ghosts_.layout()},
        edge_emfs_{Field<Real>::scratch(problem.cells().y, of_field.emfs, 2 * halo, true)} {}

  /// Writes row i of plane `k` to `result(i)`, and then calls `finish(i)`, which must leave it in
  /// `target`.
  template <class Result, class Finish>
  void apply(Sweeper<Method>& sweeper, const Field<Real>& state, const Field<Real>& target, int k,
             const ShearShift<2>& shift, const SweepConstants<Real>& constants, Tally& tally,
             const Result& result, const Finish& finish) {
    const int count = state.cells().x;
    const int length = state.shape().padded();
    // Rows near the two ends share the scratch space: −2, −1, 0, 1 or count − 2 … count + 1.
    const auto place = [&](int n, int inside) {
      return n < inside ? n + halo - inside : n - count + halo + inside;
    };
    const auto row = [&](int n) -> Row<const Real> {
      return ends_.is_beyond(n) ? ghosts_.row(place(n, 0)) : state.row(n, k);
    };
    const auto field = [&](int n) {
      FieldRow<Real> own = induction_.row(n, k);
      if (ends_.is_beyond(n)) own.cells = field_part(ghosts_.row(place(n, 0)));
      return own;
    };
    const auto level = [](int /*n*/) { return PotentialSteps<Real>{}; };
    int pairing = 1;  // Which of the two shifts the ghost rows have.
    const auto on_face = [&](int n, const SolvedFace<Real>& face) {
      note_face(face, n, k, shift.weight(pairing), pairing == 0, constants);
    };
    // Past the plane's end, these run on into the next.
    const auto upcoming = [&](int n) {
      return Upcoming<Real>{state.row(n + prefetch_lead, k).data,
                            target.row(n + prefetch_lead - 2, k).data,
                            induction_.row(n + prefetch_lead - 1, k)};
    };
    const auto own = [&](int n) { return ResultRow<Real>{result(n), induction_.row(n, k)}; };
    const auto edge = [&](int n) {
      const Row<Real> gas = edges_.row(place(n, halo));
      const FieldRow<Real> real = induction_.row(n, k);
      return ResultRow<Real>{
          gas, {field_part(gas), edge_emfs_.row(place(n, halo)), real.faces, real.flow}};
    };
    const auto copy_to_edge = [&](int n) {
      const ResultRow<Real> copy = edge(n);
      copy_variables<Real>(field(n).cells, copy.field.cells, of_field.cells, length);
      copy_variables<Real>(field(n).emfs, copy.field.emfs, of_field.emfs, length);
      return copy;
    };

    const auto note_edge = [&](int /*n*/, const RowSources& sources) {
      note_floors(sources.floors, shift.weight(1), tally);
    };
    for (int end = 0; end < 2; ++end) {
      if (!ends_.slides[end]) continue;
      const int first = end == 0 ? 0 : count - halo;
      shift_ghosts(state, k, sides[end], shift.shift(sides[end], 1));
      sweeper.template sweep_across<false>(
          Line{row, field, level, copy_to_edge, upcoming, on_face, note_edge}, first, first + halo,
          constants);
      shift_ghosts(state, k, sides[end], shift.shift(sides[end], 0));
    }

    pairing = 0;
    const auto blend_and_finish = [&](int n, const RowSources& sources) {
      note_floors(sources.floors, ends_.is_beyond(n, halo) ? shift.weight(0) : 1, tally);
      if (ends_.is_beyond(n, halo))
        blend_results<Method>(own(n), edge(n), static_cast<Real>(shift.weight(1)), constants);
      finish(n);
    };
    sweeper.template sweep_across<false>(
        Line{row, field, level, own, upcoming, on_face, blend_and_finish}, 0, count, constants);
  }

 private:
  static constexpr FieldVariables of_field = Induction::variables;

  [[nodiscard]] Row<Real> field_part(Row<Real> row) const { return {row[variables_], row.pitch}; }

  // A face that sees the ghost rows is solved for both shifts, and counts by their `weight`.
  void note_face(const SolvedFace<Real>& face, int n, int k, double weight, bool is_main_sweep,
                 const SweepConstants<Real>& constants) const {
    if (mass_ != nullptr && (is_main_sweep || ends_.is_within(n, halo))) {
      mass_->add(0, n, k, face.fluxes,
                 static_cast<Real>(ends_.is_within(n, halo) ? weight : 1) * constants.courant);
    }
    if (constants.shear_step != 0 && ends_.is_within(n, 1))
      Induction::part_frames(face.fluxes, constants);
  }

  void shift_ghosts(const Field<Real>& state, int k, int side, int shift) {
    const auto unroll = [&](Row<const Real> from, Row<Real> to, int variables) {
      for (int n = 0; n < variables; ++n)
        state.shape().unroll(from[n], shift, state.shape().padded(), to[n]);
    };
    for (int layer = 1; layer <= halo; ++layer) {
      const int i = beyond(side, layer, state.cells().x);
      const Row<Real> to = ghosts_.row(side < 0 ? halo - layer : halo + layer - 1);
      unroll(state.row(i, k), to, variables_);
      unroll(induction_.row(i, k).cells, field_part(to), of_field.swept);
    }
  }

  Induction& induction_;
  MassTally<Real>* mass_;
  RadialEnds ends_;
  int variables_;       // In the rows below, before the field's.
  Field<Real> ghosts_;  // Their ghost rows, shifted.
  Field<Real> edges_;   // The rows next to them, after a sweep with the second shift.
  Field<Real> edge_emfs_;
};

}  // namespace ismbox::detail::fv
