#pragma once

#include <algorithm>
#include <array>

#include "ismbox/boundary/shear_shift.hpp"
#include "ismbox/scheme/finite_volume/mass_tally.hpp"
#include "ismbox/scheme/finite_volume/sweeper.hpp"
#include "ismbox/scheme/problem.hpp"

namespace ismbox::detail::fv {

/// One thread's means of sweeping a plane along x.
///
/// A shift by whole cells makes a sliding edge an ordinary periodic one, conservative and positive.
/// So is the weighted mean of the results for the two shifts that bracket the true one.
template <class Real>
class RadialSweep {
 public:
  RadialSweep(const Problem<Real>& problem, bool magnetic, MassTally<Real>* mass)
      : mass_{mass},
        slides_{problem.slides_at(-1), problem.slides_at(1)},
        ghosts_{Field<Real>::scratch(
            problem.cells().y, slot::count + mhd::appended(problem.tracers(), magnetic), 2 * halo)},
        edges_{ghosts_.layout()},
        edge_records_{Field<Real>::scratch(problem.cells().y, magnetic ? mhd::recorded::count : 0,
                                           2 * halo, true)} {}

  /// Writes row i of plane `k` to `result(i)`, and then calls `finish(i)`, which must leave it in
  /// `target`.
  template <class Rows, class Result, class RecordAt, class Finish>
  void apply(Rows& sweeper, const Field<Real>& state, const Field<Real>& target, int k,
             const ShearShift<2>& shift, const SweepConstants<Real>& constants, Tally& tally,
             const Result& result, const RecordAt& record, const Finish& finish) {
    const int count = state.cells().x;
    // Rows near the two ends share the scratch space: −2, −1, 0, 1 or count − 2 … count + 1.
    const auto place = [&](int n, int inside) {
      return n < inside ? n + halo - inside : n - count + halo + inside;
    };
    const auto row = [&](int n) -> Row<const Real> {
      const bool shifted = (n < 0 && slides_[0]) || (n >= count && slides_[1]);
      return shifted ? ghosts_.row(place(n, 0)) : state.row(n, k);
    };
    const auto level = [](int /*n*/) { return PotentialSteps<Real>{}; };
    int pairing = 1;  // Which of the two shifts the ghost rows have.
    const auto on_face = [&](int n, const SolvedFace<Real>& face) {
      note_face<Rows::magnetic>(face, {n, count}, k, shift.weight(pairing), pairing == 0,
                                constants);
    };
    // Past the plane's end, these run on into the next.
    const auto upcoming = [&](int n) {
      return Upcoming<Real>{state.row(n + prefetch_lead, k).data,
                            target.row(n + prefetch_lead - 2, k).data, record(n + 1).row.data};
    };
    const auto edge = [&](int n) { return edges_.row(place(n, halo)); };
    const auto edge_record = [&](int n) {
      const Row<Real> copy = edge_records_.row(place(n, halo));
      if constexpr (Rows::magnetic)
        std::copy_n(record(n).row.data, edge_records_.strides().x - RowShape<Real>::halo,
                    copy.data);
      Record<Real> redirected = record(n);
      redirected.row = copy;
      return redirected;
    };

    const auto note_edge = [&](int /*n*/, const RowSources& sources) {
      note_floors(sources.floors, shift.weight(1), tally);
    };
    for (int end = 0; end < 2; ++end) {
      if (!slides_[end]) continue;
      const int first = end == 0 ? 0 : count - halo;
      shift_ghosts(state, k, sides[end], shift.shift(sides[end], 1));
      sweeper.template sweep_across<false>(
          Line{row, level, edge, edge_record, upcoming, on_face, note_edge}, first, first + halo,
          constants);
      shift_ghosts(state, k, sides[end], shift.shift(sides[end], 0));
    }

    pairing = 0;
    const auto blend_and_finish = [&](int n, const RowSources& sources) {
      const bool near_edge = (n < halo && slides_[0]) || (n >= count - halo && slides_[1]);
      note_floors(sources.floors, near_edge ? shift.weight(0) : 1, tally);
      if (near_edge) {
        blend_row<Real>(result(n), edge(n), state.shape().padded(),
                        static_cast<Real>(shift.weight(1)), constants.gamma, constants.tracers);
        if constexpr (Rows::magnetic) {
          mhd::blend_field<Real>(result(n), edge(n), record(n).row,
                                 edge_records_.row(place(n, halo)),
                                 static_cast<Real>(shift.weight(1)), constants);
        }
      }
      finish(n);
    };
    sweeper.template sweep_across<false>(
        Line{row, level, result, record, upcoming, on_face, blend_and_finish}, 0, count, constants);
  }

 private:
  struct Place {
    int face;
    int count;  // Of the cells along x.
  };

  // A face that sees the ghost rows is solved for both shifts, and counts by their `weight`.
  template <bool Magnetic>
  void note_face(const SolvedFace<Real>& face, Place place, int k, double weight,
                 bool is_main_sweep, const SweepConstants<Real>& constants) const {
    const auto is_within = [&](int cells) {
      return (place.face < cells && slides_[0]) || (place.face > place.count - cells && slides_[1]);
    };
    if (mass_ != nullptr && (is_main_sweep || is_within(halo))) {
      mass_->add(0, place.face, k, face.fluxes,
                 static_cast<Real>(is_within(halo) ? weight : 1) * constants.courant);
    }
    if constexpr (Magnetic) {
      if (constants.shear_step != 0 && is_within(1)) mhd::mark_disjoint(face.fluxes, constants);
    }
  }

  void shift_ghosts(const Field<Real>& state, int k, int side, int shift) {
    for (int layer = 1; layer <= halo; ++layer) {
      const Row<const Real> from = state.row(beyond(side, layer, state.cells().x), k);
      const Row<Real> to = ghosts_.row(side < 0 ? halo - layer : halo + layer - 1);
      for (int variable = 0; variable < state.layout().variables; ++variable) {
        state.shape().unroll(from[variable], shift, state.shape().padded(), to[variable]);
      }
    }
  }

  MassTally<Real>* mass_;
  std::array<bool, 2> slides_;  // Which ends of the block are sliding edges.
  Field<Real> ghosts_;          // Their ghost rows, shifted.
  Field<Real> edges_;           // The rows next to them, after a sweep with the second shift.
  Field<Real> edge_records_;
};

}  // namespace ismbox::detail::fv
