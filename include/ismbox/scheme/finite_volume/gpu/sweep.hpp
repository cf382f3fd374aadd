#pragma once

#include <array>
#include <cstddef>

#include "ismbox/scheme/finite_volume/gpu/context.hpp"
#include "ismbox/scheme/finite_volume/method.hpp"
#include "ismbox/scheme/finite_volume/sweep_stages.hpp"

namespace ismbox::detail::fv::gpu {

/// The arrays of a sweep.
template <class Real>
struct SweepArrays {
  Medium<Real> from;
  Medium<Real> to;
  FieldRef<Real> emfs;
  FieldRef<Real> faces;
  FieldRef<Real> mass;  ///< What has crossed the lower faces, unless it is null.
  Pointer<const Real> flow;
  SumsRef sums;
};

/// A thread's place on a line of cells. Its tile has those from `first` to `end` − 1, and one more
/// thread at each end.
struct Place {
  Index cell;
  int n;  ///< Along the line. A thread beyond `end` is idle.
  int first;
  int end;
};

/// Where a thread leaves its cell.
template <class Real>
struct Target {
  Row<Real> gas;
  Row<Real> field;
  Row<Real> emfs;
};

/// MUSCL-Hancock along one axis. A block takes a tile of lines, and keeps in its shared memory what
/// the processor keeps in cache: a thread predicts its cell's faces, solves for the flux through
/// the lower one, and updates its cell. `Line` has what depends on the axis.
template <class Method, class Line>
struct Sweep {
  using Real = typename Method::Real;

  static constexpr bool vertical = Line::axis == 2;
  static constexpr int phases = vertical ? 4 : 3;

  Line line;
  SweepConstants<Real> constants;
  SweepArrays<Real> arrays;

  static constexpr std::size_t shared_bytes_for(int tracers) {
    return sizeof(Real) * (scratch_values(tracers) + device::strips * padded_strip);
  }
  [[nodiscard]] std::size_t shared_bytes() const { return shared_bytes_for(constants.tracers); }
  [[nodiscard]] Index blocks() const { return line.blocks(); }

  template <int Phase>
  ISMBOX_INLINE void run(const device::Thread& thread) const {
    if constexpr (Phase == 3) {
      count_work(thread);
    } else {
      const Place place = line.place(thread);
      if constexpr (vertical && Phase == 0) momentum(thread, thread.strip)[thread.lane] = 0;
      if (place.n > place.end) return;
      // With the axis known to the compiler, every variable of a thread's own can be in a register.
      SweepConstants<Real> own = constants;
      own.order = components_for(Line::axis);
      own.fluids = Method::Fluid::count;
      own.drift = Line::axis == 1 ? arrays.flow[place.cell.x] : 0;
      if constexpr (Phase == 0) predict(thread, place, own);
      if (Phase == 1 && place.n >= place.first) solve(thread, place, own);
      if (Phase == 2 && place.n >= place.first && place.n < place.end) update(thread, place, own);
    }
  }

 private:
  // The strips' momenta then lie in different banks of the shared memory.
  static constexpr int padded_strip = device::strip_length + 1;

  static constexpr int scratch_values(int tracers) {
    return device::block_size *
           (Method::predicted_variables(tracers) + Method::flux_variables(tracers));
  }

  [[nodiscard]] ISMBOX_INLINE Row<Real> faces(const device::Thread& thread) const {
    return {static_cast<Real*>(thread.shared) + thread.index(), device::block_size};
  }
  [[nodiscard]] ISMBOX_INLINE Row<Real> fluxes(const device::Thread& thread) const {
    return {faces(thread)[Method::predicted_variables(constants.tracers)], device::block_size};
  }
  [[nodiscard]] ISMBOX_INLINE Real* momentum(const device::Thread& thread, int strip) const {
    return static_cast<Real*>(thread.shared) + scratch_values(constants.tracers) +
           strip * padded_strip;
  }

  [[nodiscard]] ISMBOX_INLINE Row<const Real> gas(const Place& place, int offset) const {
    return arrays.from.gas[line.source(place, offset)];
  }
  [[nodiscard]] ISMBOX_INLINE Row<const Real> field(const Place& place, int offset) const {
    return field_cell<Method>(arrays.from.field, line.source(place, offset));
  }
  [[nodiscard]] ISMBOX_INLINE FieldRow<Real> field_row(Index cell) const {
    if constexpr (!Method::Equations::magnetic) return {};
    return {{}, arrays.emfs[cell], arrays.faces[cell], arrays.flow[cell.x]};
  }

  ISMBOX_INLINE void predict(const device::Thread& thread, const Place& place,
                             const SweepConstants<Real>& own) const {
    predict_row<Method, vertical, Real>({{gas(place, -1), gas(place, 0), gas(place, 1)},
                                         {field(place, -1), field(place, 0), field(place, 1)}},
                                        own, line.potential(place), {}, faces(thread));
  }

  ISMBOX_INLINE void solve(const device::Thread& thread, const Place& place,
                           const SweepConstants<Real>& own) const {
    const SolvedFace<Real> face{{gas(place, -1), faces(thread) - Line::next_thread},
                                {gas(place, 0), faces(thread)},
                                fluxes(thread)};
    // Along y, the kernel takes the field of the cell below the face.
    const Index cell{place.cell.x, place.cell.y - (Line::axis == 1 ? 1 : 0), place.cell.z};
    solve_row<Method, Real>(face, field_row(cell), own, {});
    line.template on_face<Method>(thread, place, face, field_row(place.cell), own, arrays);
  }

  ISMBOX_INLINE void update(const device::Thread& thread, const Place& place,
                            const SweepConstants<Real>& own) const {
    constexpr int variables = Method::Induction::variables.cells;
    const Target<Real> target = line.template target<Method>(place, arrays);
    std::array<Real, variables + 1> cells;  // The kernels change a field in place.
    ResultRow<Real> result{target.gas, field_row(place.cell)};
    result.field.cells = {cells.data(), 1};
    result.field.emfs = target.emfs;
    copy_variables(field(place, 0), result.field.cells, variables, 1);
    const RowSources sources = update_row<Method, vertical, Real>(
        {gas(place, 0), faces(thread)}, fluxes(thread), fluxes(thread) + Line::next_thread, own,
        line.potential(place), result, {});
    const SumsRef tally = arrays.sums.of(place.cell);
    note_floors(sources.floors, line.weight(place), tally);
    line.template blend<Method>(place, result, own);
    copy_variables<Real>(result.field.cells, target.field, variables, 1);
    if constexpr (vertical) momentum(thread, thread.strip)[thread.lane] = sources.momentum;
  }

  // Gravity's. The first few threads take a strip each.
  ISMBOX_INLINE void count_work(const device::Thread& thread) const {
    if (thread.index() >= device::strips) return;
    const Place place = line.place({thread.block, thread.index(), 0, nullptr});
    if (place.n < place.first || place.n >= place.end) return;
    const Real* values = momentum(thread, thread.index());
    Real sum = 0;
    for (int lane = 0; lane < device::strip_length; ++lane) sum += values[lane];
    line.count_work(place, static_cast<double>(constants.courant) * static_cast<double>(sum),
                    arrays.sums.of(place.cell));
  }
};

}  // namespace ismbox::detail::fv::gpu
