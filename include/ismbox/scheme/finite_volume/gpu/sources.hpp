#pragma once

#include "ismbox/scheme/finite_volume/gpu/context.hpp"
#include "ismbox/scheme/finite_volume/method.hpp"
#include "ismbox/scheme/finite_volume/rotation.hpp"

// The small kernels of a step.

namespace ismbox::detail::fv::gpu {

/// The winding of a field, and rotation.
template <class Method>
struct Rotate : device::Summing<2> {
  using Real = typename Method::Real;

  Medium<Real> medium;
  Epicycle<Real> epicycle;
  Real turn;  ///< SΔt.

  ISMBOX_INLINE void operator()(Index cell, Totals& totals) const {
    const Tally tally = tally_of(cell, totals);
    if constexpr (Method::Equations::magnetic) {
      if (turn != 0)
        tally.add(entries[1],
                  Method::Induction::wind_row(medium.field[cell], RowShape<Real>{}, turn));
    }
    rotate_row(medium.gas[cell], RowShape<Real>{}, epicycle, tally);
  }
};

/// Takes the gas to its other copy, as a sweep would that changed nothing.
template <class Real>
struct CopyGas {
  FieldRef<Real> from;
  FieldRef<Real> to;
  int variables;
  bool clears_marks = false;

  ISMBOX_INLINE void operator()(Index cell) const {
    copy_variables<Real>(from[cell], to[cell], variables, 1);
    if (clears_marks) to[cell].store(slot::mark, 0);
  }
};

/// Adds the mass that has crossed each of a cell's faces in a step to that of the interval.
template <class Real>
struct AddCrossings {
  FieldRef<Real> step;  ///< On the lower faces.
  FieldRef<Real> interval;

  ISMBOX_INLINE void operator()(Index cell) const {
    constexpr auto faces = crossing::faces;
    for (int n = 0; n < static_cast<int>(faces.size()); ++n) {
      const int up = faces[n].side > 0 ? 1 : 0;
      const Index face{cell.x + (faces[n].axis == 0 ? up : 0), cell.y,
                       cell.z + (faces[n].axis == 2 ? up : 0)};
      *interval[cell][crossing::mass + n] += step[face].load(faces[n].axis);
    }
  }
};

}  // namespace ismbox::detail::fv::gpu
