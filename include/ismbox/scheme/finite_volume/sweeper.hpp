#pragma once

#include <array>
#include <utility>

#include "ismbox/core/field.hpp"
#include "ismbox/scheme/finite_volume/face_fluxes.hpp"
#include "ismbox/scheme/finite_volume/mhd/face_fluxes.hpp"
#include "ismbox/scheme/finite_volume/mhd/predictor.hpp"
#include "ismbox/scheme/finite_volume/mhd/update.hpp"
#include "ismbox/scheme/finite_volume/predictor.hpp"
#include "ismbox/scheme/finite_volume/tracers.hpp"
#include "ismbox/scheme/finite_volume/update.hpp"

namespace ismbox::detail::fv {

/// A line of rows for `Sweeper::sweep_across`, made of functions.
template <class RowAt, class Potential, class Result, class RecordAt, class Prefetch, class OnFace,
          class OnResult>
struct Line {
  RowAt row;            ///< `row(n)`, also for two rows beyond each end.
  Potential potential;  ///< `potential(n)`.
  Result result;        ///< `result(n)`: where row n goes, which may be `row(n)`.
  RecordAt record;      ///< `record(n)`: its Record.
  Prefetch upcoming;    ///< `upcoming(n)`: the rows to prefetch meanwhile.
  OnFace on_face;       ///< `on_face(n, face)` may change the fluxes below row n, before any use.
  OnResult on_result;   ///< `on_result(n, sources)`, once row n is written.
};

template <class... Functions>
Line(Functions...) -> Line<Functions...>;

/// One thread's means of taking rows through a one-dimensional step, with all that lies between the
/// stages kept in cache.
template <class Reconstruction, class Real, bool Magnetic>
class Sweeper {
 public:
  static constexpr bool magnetic = Magnetic;

  Sweeper(int length, int tracers)
      : predicted_{Field<Real>::scratch(
            length, predicted::tracer(tracers) + (Magnetic ? mhd::in_predicted::count : 0), 2,
            true)},
        fluxes_{Field<Real>::scratch(
            length, flux::tracer(tracers) + (Magnetic ? mhd::in_flux::count : 0), 2, true)} {}

  /// Steps rows `first` to `end` − 1 of a Line, along x or z.
  template <bool Vertical, class Rows>
  void sweep_across(const Rows& line, int first, int end, const SweepConstants<Real>& constants) {
    const auto predict_row = [&](int n, Row<Real> out) {
      predict<Vertical>({line.row(n - 1), line.row(n), line.row(n + 1)}, constants,
                        line.potential(n), out);
    };
    std::array faces{predicted_.row(0), predicted_.row(1)};
    std::array fluxes{fluxes_.row(0), fluxes_.row(1)};
    predict_row(first - 1, faces[0]);
    for (int n = first; n <= end; ++n) {
      predict_row(n, faces[1]);
      const SolvedFace<Real> face{{line.row(n - 1), faces[0]}, {line.row(n), faces[1]}, fluxes[1]};
      solve(face, constants, line.upcoming(n));
      line.on_face(n, face);
      spare_faces_ = faces[0];
      spare_fluxes_ = fluxes[0];
      if (n > first) {
        line.on_result(
            n - 1, update<Vertical>(face.below, fluxes[0], fluxes[1], constants,
                                    line.potential(n - 1), line.record(n - 1), line.result(n - 1)));
      }
      std::swap(faces[0], faces[1]);
      std::swap(fluxes[0], fluxes[1]);
    }
  }

  /// Steps one row along itself, which is y. `row` needs room for a ghost cell at each end.
  [[gnu::noinline, gnu::flatten]] RowSources sweep_along(Row<Real> row,
                                                         const SweepConstants<Real>& constants,
                                                         Record<Real> record, Row<Real> result) {
    const int cells = constants.shape.cells();
    const int padded = constants.shape.padded();
    const int tracers = constants.tracers;
    const Row<Real> faces = spare_faces_;
    const Row<Real> fluxes = spare_fluxes_;
    const auto wrap_round = [](Row<Real> values, int first, int count, int from, int to) {
      for (int variable = first; variable < first + count; ++variable) {
        values[variable][to] = values[variable][from];
      }
    };
    const auto wrap_with_tracers = [&](Row<Real> values, int first, int count, int first_tracer,
                                       int per_tracer, int from, int to) {
      wrap_round(values, first, count, from, to);
      wrap_round(values, first_tracer, per_tracer * tracers, from, to);
    };

    wrap_with_tracers(row, 0, slot::count, slot::tracer, 1, cells - 1, -1);
    wrap_with_tracers(row, 0, slot::count, slot::tracer, 1, padded - cells, padded);
    if constexpr (Magnetic) {
      wrap_round(mhd::of_cells(row, tracers), mhd::in_cell::field, 3, cells - 1, -1);
      wrap_round(mhd::of_cells(row, tracers), mhd::in_cell::field, 3, padded - cells, padded);
    }
    predict<false>({row - 1, row, row + 1}, constants, {}, faces);
    wrap_with_tracers(faces, predicted::lower, 5, predicted::tracer(0), 3, padded - cells, padded);
    wrap_round(faces, predicted::sound_speed, 1, padded - cells, padded);
    if constexpr (Magnetic)
      wrap_round(mhd::of_predicted(faces, tracers), mhd::in_predicted::lower, 3, padded - cells,
                 padded);
    solve({{row, faces}, {row + 1, faces + 1}, fluxes}, constants, {row.data, row.data});
    wrap_with_tracers(fluxes, flux::for_upper, 5, flux::tracer(0), 2, cells - 1, -1);
    if constexpr (Magnetic)
      wrap_round(mhd::of_fluxes(fluxes, tracers), 0, mhd::in_flux::count, cells - 1, -1);
    return update<false>({row, faces}, fluxes - 1, fluxes, constants, {}, record, result);
  }

  /// What `sweep_along` has just found: the predicted faces, and the fluxes through the lower ones.
  [[nodiscard]] std::array<Row<const Real>, 2> last_along() const {
    return {spare_faces_, spare_fluxes_ - 1};
  }

 private:
  template <bool Vertical>
  [[gnu::always_inline]] static void predict(const std::array<Row<const Real>, 3>& rows,
                                             const SweepConstants<Real>& constants,
                                             PotentialSteps<Real> potential, Row<Real> out) {
    predict_faces<Reconstruction, Vertical, Magnetic, Real>(rows, constants, potential, out);
    if constexpr (Magnetic) mhd::predict_field<Reconstruction, Real>(rows, constants, out);
    if (constants.tracers > 0) predict_tracers<Reconstruction, Real>(rows, constants, out);
  }

  [[gnu::always_inline]] static void solve(const SolvedFace<Real>& face,
                                           const SweepConstants<Real>& constants,
                                           Upcoming<Real> upcoming) {
    if constexpr (Magnetic) {
      mhd::solve_faces<Real>(face.below, face.above, constants, upcoming, face.fluxes);
    } else {
      solve_faces<Real>(face.below, face.above, constants, upcoming, face.fluxes);
    }
    if (constants.tracers > 0) carry_tracers(face, constants, Real{1});
  }

  template <bool Vertical>
  [[gnu::always_inline]] static RowSources update(const PredictedRow<Real>& row,
                                                  Row<const Real> lower, Row<const Real> upper,
                                                  const SweepConstants<Real>& constants,
                                                  PotentialSteps<Real> potential,
                                                  Record<Real> record, const Row<Real>& out) {
    if (constants.tracers > 0) update_tracers(row, lower, upper, constants, out);
    if constexpr (Magnetic) {
      if (mhd::is_first(constants)) mhd::record_twist<Real>(row.cells, constants, record.row);
      mhd::record_faces<Real>(lower, constants, record);
      mhd::record_centres<Real>(row.cells, constants, record, false);
      const RowSources sources =
          mhd::update_cells<Vertical, Real>(row, lower, upper, constants, potential, record, out);
      mhd::record_centres<Real>(out, constants, record, true);
      return sources;
    } else {
      return update_cells<Vertical, Real>(row, lower, upper, constants, potential, out);
    }
  }

  Field<Real> predicted_;  // Two rows, which serve in turn.
  Field<Real> fluxes_;
  // Those that `on_result` finds spent. A sweep along takes them, as they are still in cache.
  Row<Real> spare_faces_ = predicted_.row(0);
  Row<Real> spare_fluxes_ = fluxes_.row(0);
};

}  // namespace ismbox::detail::fv
