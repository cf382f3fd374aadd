#pragma once

#include <algorithm>
#include <array>

#include "ismbox/scheme/finite_volume/sweep_rows.hpp"

// The sweeps carry a field at the cells' centres, and record the electric field that they find.
// Constrained transport then moves the field on the faces, which replaces it. In each kind of row,
// the field's variables follow those of the gas and the tracers.

namespace ismbox::detail::fv::mhd {

namespace in_cell {
inline constexpr int field = 0;  ///< And the next two.
inline constexpr int rise = 3;   ///< For each axis, the upper face's field less the lower one's.
inline constexpr int count = 6;
}  // namespace in_cell

/// Three components each, in the sweep's order.
namespace in_predicted {
inline constexpr int lower = 0;
inline constexpr int upper = 3;
inline constexpr int count = 6;
}  // namespace in_predicted

namespace in_flux {
inline constexpr int normal = 0;      ///< The field through the face.
inline constexpr int transverse = 1;  ///< The fluxes of the two others, in the box's frame.
inline constexpr int crossing = 3;    ///< The gas's speed through it.
inline constexpr int helicity = 4;    ///< u·B there, without the background flow.
inline constexpr int azimuthal = 5;   ///< B_y there.
inline constexpr int count = 6;
}  // namespace in_flux

/// What the sweeps note for each cell, for the end of the step. Those that are read together lie
/// together, as memory sets the pace.
namespace recorded {
/// And the next: the x and y components of `record_twist`. The three add up to zero.
inline constexpr int twist = 0;
/// From −1 to 1: whether gas crosses the lower face downward or upward.
constexpr int lean(int axis) { return axis == 2 ? 13 : 2 + axis; }
/// A component of E at the cell's centre, and on its lower face across `axis`.
constexpr int centre(int component) { return 4 + component; }
constexpr int face(int component, int axis) { return 6 + 2 * axis + (component - axis + 3) % 3; }
inline constexpr int first_face = 7;
/// The three from here on are of the horizontal face. The sweep notes them above its last plane
/// too.
inline constexpr int level = 11;
inline constexpr int electric_count = 14;
/// The momentum, and then the energy, that would make the sweeps conservative.
inline constexpr int owed = 14;
inline constexpr int owed_energy = 17;
inline constexpr int count = 18;
/// What `follow_edges` finds, in the place of a value that is spent by then.
inline constexpr int dissipated = lean(2);
}  // namespace recorded

/// How many variables follow the gas's in a row of cells.
constexpr int appended(int tracers, bool magnetic) {
  return tracers + (magnetic ? in_cell::count : 0);
}

/// The field's part of a row of cells.
template <class T>
[[gnu::always_inline]] inline Row<T> of_cells(Row<T> row, int tracers) {
  return {row[slot::tracer + tracers], row.pitch};
}
template <class T>
[[gnu::always_inline]] inline Row<T> of_predicted(Row<T> row, int tracers) {
  return {row[predicted::tracer(tracers)], row.pitch};
}
template <class T>
[[gnu::always_inline]] inline Row<T> of_fluxes(Row<T> row, int tracers) {
  return {row[flux::tracer(tracers)], row.pitch};
}

/// Marks a row of faces whose two sides do not take the same step in the same frame.
template <class Real>
void mark_disjoint(Row<Real> fluxes, const SweepConstants<Real>& constants) {
  for (const int variable : {in_flux::helicity, in_flux::azimuthal})
    std::fill_n(of_fluxes(fluxes, constants.tracers)[variable], constants.shape.padded(), Real{0});
}

/// The axes of a sweep: its own, and then the two others.
constexpr Components axes_of(const Components& order) {
  return {order[0] - slot::velocity, order[1] - slot::velocity, order[2] - slot::velocity};
}

/// The three values of `component(n)`.
template <class Component>
[[gnu::always_inline]] inline auto vector_of(const Component& component) {
  return std::array{component(0), component(1), component(2)};
}

}  // namespace ismbox::detail::fv::mhd
