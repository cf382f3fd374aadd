#pragma once

#include <array>
#include <utility>

#include "ismbox/core/field.hpp"
#include "ismbox/scheme/finite_volume/sweep_stages.hpp"

namespace ismbox::detail::fv {

/// A line of rows for `Sweeper::sweep_across`, made of functions.
template <class RowAt, class FieldAt, class Potential, class Result, class Prefetch, class OnFace,
          class OnResult>
struct Line {
  RowAt row;            ///< `row(n)`, also for two rows beyond each end.
  FieldAt field;        ///< `field(n)`: its FieldRow.
  Potential potential;  ///< `potential(n)`.
  Result result;        ///< `result(n)`: the ResultRow of row n, which may be that row.
  Prefetch upcoming;    ///< `upcoming(n)`: the rows to prefetch meanwhile.
  OnFace on_face;       ///< `on_face(n, face)` may change the fluxes below row n, before any use.
  OnResult on_result;   ///< `on_result(n, sources)`, once row n is written.
};

template <class... Functions>
Line(Functions...) -> Line<Functions...>;

/// One thread's means of taking rows through a one-dimensional step, with all that lies between the
/// stages kept in cache.
template <class Method>
class Sweeper {
  using Real = typename Method::Real;
  using Induction = typename Method::Induction;

 public:
  Sweeper(int length, int tracers)
      : predicted_{Field<Real>::scratch(length, Method::predicted_variables(tracers), 2, true)},
        fluxes_{Field<Real>::scratch(length, Method::flux_variables(tracers), 2, true)} {}

  /// Steps rows `first` to `end` − 1 of a Line, along x or z.
  template <bool Vertical, class Rows>
  void sweep_across(const Rows& line, int first, int end, const SweepConstants<Real>& constants) {
    const auto predict = [&](int n, const FieldRow<Real>& upcoming, Row<Real> out) {
      predict_row<Method, Vertical, Real>(
          {{line.row(n - 1), line.row(n), line.row(n + 1)},
           {line.field(n - 1).cells, line.field(n).cells, line.field(n + 1).cells}},
          constants, line.potential(n), upcoming, out);
    };
    std::array faces{predicted_.row(0), predicted_.row(1)};
    std::array fluxes{fluxes_.row(0), fluxes_.row(1)};
    predict(first - 1, line.field(first + 1), faces[0]);
    for (int n = first; n <= end; ++n) {
      const Upcoming<Real> upcoming = line.upcoming(n);
      predict(n, upcoming.field, faces[1]);
      const SolvedFace<Real> face{{line.row(n - 1), faces[0]}, {line.row(n), faces[1]}, fluxes[1]};
      solve_row<Method, Real>(face, line.field(n), constants, upcoming);
      line.on_face(n, face);
      spare_faces_ = faces[0];
      spare_fluxes_ = fluxes[0];
      if (n > first) {
        line.on_result(n - 1, update_row<Method, Vertical, Real>(
                                  face.below, fluxes[0], fluxes[1], constants,
                                  line.potential(n - 1), line.result(n - 1), upcoming.field));
      }
      std::swap(faces[0], faces[1]);
      std::swap(fluxes[0], fluxes[1]);
    }
  }

  /// Steps one row along itself, which is y. `row` needs room for a ghost cell at each end.
  [[gnu::noinline, gnu::flatten]] RowSources sweep_along(Row<Real> row,
                                                         const SweepConstants<Real>& constants,
                                                         const ResultRow<Real>& result) {
    const int cells = constants.shape.cells();
    const int padded = constants.shape.padded();
    const Row<Real> faces = spare_faces_;
    const Row<Real> fluxes = spare_fluxes_;
    // These fill the ghost cell at one end, for the variables from `first` to `end` − 1.
    const auto wrap_below = [&](Row<Real> values, int first, int end) {
      for (int n = first; n < end; ++n) values[n][-1] = values[n][cells - 1];
    };
    const auto wrap_above = [&](Row<Real> values, int first, int end) {
      for (int n = first; n < end; ++n) values[n][padded] = values[n][padded - cells];
    };
    const auto wrap = [&](Row<Real> values, int count) {
      wrap_below(values, 0, count);
      wrap_above(values, 0, count);
    };

    // The field's rows have no ghost cells. Until they are solved for, the fluxes have the room.
    const Row<Real> field = fluxes;
    copy_variables<Real>(result.field.cells, field, Induction::variables.stored, padded);
    wrap(field, Induction::variables.stored);
    wrap(row, slot::count + constants.carried());
    predict_row<Method, false, Real>(
        {{row - 1, row, row + 1}, {field - 1, result.field.cells, field + 1}}, constants, {},
        result.field, faces);
    wrap_above(faces, predicted::lower, predicted::upper);
    wrap_above(faces, predicted::sound_speed, predicted::sound_speed + 1);
    wrap_above(faces, predicted::count, predicted_.layout().variables);
    solve_row<Method, Real>({{row, faces}, {row + 1, faces + 1}, fluxes}, result.field, constants,
                            {row.data, row.data, result.field});
    wrap_below(fluxes, flux::for_upper, fluxes_.layout().variables);
    return update_row<Method, false, Real>({row, faces}, fluxes - 1, fluxes, constants, {}, result,
                                           result.field);
  }

  /// What `sweep_along` has just found: the predicted faces, and the fluxes through the lower ones.
  [[nodiscard]] std::array<Row<const Real>, 2> last_along() const {
    return {spare_faces_, spare_fluxes_ - 1};
  }

 private:
  Field<Real> predicted_;  // Two rows, which serve in turn.
  Field<Real> fluxes_;
  // Those that `on_result` finds spent. A sweep along takes them, as they are still in cache.
  Row<Real> spare_faces_ = predicted_.row(0);
  Row<Real> spare_fluxes_ = fluxes_.row(0);
};

}  // namespace ismbox::detail::fv
