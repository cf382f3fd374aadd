#pragma once

#include <array>

#include "ismbox/scheme/finite_volume/sweep_rows.hpp"

// The sweeps carry a field at the cells' centres, and note the electric field (EMF) that they find.
// Constrained transport then moves the field on the faces, which replaces it. These are the field's
// variables in each kind of row.

namespace ismbox::detail::fv::mhd {

/// The faces give all of these between steps, so they need no second copy.
namespace in_cell {
inline constexpr int field = 0;  ///< And the next two.
/// For x and y, the upper face's field less the lower one's. That for z makes up a sum of zero.
inline constexpr int rise = 3;
inline constexpr int swept = 5;
/// The momentum, and then the energy, that would make the sweeps conservative.
inline constexpr int momentum = 5;
inline constexpr int energy = 8;
inline constexpr int count = 9;
inline constexpr int dissipated = rise;  ///< Once the sweeps are over.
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
inline constexpr int registered = 4;
inline constexpr int stray = 4;  ///< The `stray_energy_flux`.
inline constexpr int count = 5;
}  // namespace in_flux

/// What the sweeps note for each cell. Those of one pass lie together, as memory sets the pace.
namespace emf {
/// A component of E on the cell's lower face across `axis`, and at its centre.
constexpr int face(int component, int axis) {
  return (axis == 2 ? -1 : 6 + 3 * axis) + (component - axis + 3) % 3;
}
constexpr int centre(int component) { return 4 + (component + 1) % 3; }
/// The `upwind_weight` of the lower face.
constexpr int upwind(int axis) { return axis == 2 ? 2 : 9 + 3 * axis; }
inline constexpr int damping = 13;  ///< And the next: the `face_damping`.
/// So many are of the horizontal face. A sweep notes them above its last plane too.
inline constexpr int of_level = 4;
inline constexpr int count = 15;
/// The sweep along x or z needs so many from `first_of` its axis. All after those of x are of the
/// first pass alone.
inline constexpr int of_sweep = 7;
constexpr int first_of(int axis) { return axis == 2 ? 0 : 3; }
inline constexpr int of_first_pass = first_of(0) + of_sweep;
/// E on the three lower edges. Two take the place of values that only this plane's edges need.
inline constexpr int edge = 2;
static_assert(edge == upwind(2) && edge + 2 == centre(2));
}  // namespace emf

/// The field's part of a row.
template <class T, class Real>
ISMBOX_INLINE inline Row<T> of_predicted(Row<T> row, const SweepConstants<Real>& constants) {
  return {row[predicted::tracer(constants.carried() + constants.fluids)], row.pitch};
}
template <class T, class Real>
ISMBOX_INLINE inline Row<T> of_fluxes(Row<T> row, const SweepConstants<Real>& constants) {
  return {row[flux::tracer(constants.carried())], row.pitch};
}

/// The axes of a sweep: its own, and then the two others.
constexpr Components axes_of(const Components& order) {
  return {order[0] - slot::velocity, order[1] - slot::velocity, order[2] - slot::velocity};
}

/// The background flow on the lower faces of a row, as a vector in the sweep's order.
template <class Real>
ISMBOX_HOST_DEVICE std::array<Real, 3> flow_on_faces(const FieldRow<Real>& row,
                                                     const SweepConstants<Real>& constants) {
  const Real flow = row.flow - (constants.axis() == 0 ? constants.shear_step / 2 : 0);
  return vector_of([&](int n) { return axes_of(constants.order)[n] == 1 ? flow : 0; });
}

}  // namespace ismbox::detail::fv::mhd
