#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "ismbox/boundary/shear_shift.hpp"
#include "ismbox/scheme/finite_volume/mhd/rows.hpp"
#include "ismbox/scheme/problem.hpp"

namespace ismbox::detail::fv::mhd {

/// For values on each cell's lower faces or edges, which need a neighbour on every side.
constexpr FieldLayout staggered_layout(Index cells, int variables) {
  return {cells, variables, 1, true};
}

/// The batch at `at`, and the means of reaching its neighbours.
template <class Real>
struct Stencil {
  Row<const Real> at;
  Strides strides;

  /// Its variables count from the field's `first`.
  Stencil(const Field<Real>& field, int i, int k, int first = 0)
      : at{field.row(i, k)[first], field.row(i, k).pitch}, strides{field.strides()} {}

  ISMBOX_INLINE Stencil(Row<const Real> cell, const Strides& of_field)
      : at{cell}, strides{of_field} {}

  [[nodiscard]] ISMBOX_INLINE Stencil step(int axis, int cells) const {
    return {at.data + cells * std::array<std::ptrdiff_t, 3>{strides.x, 1, strides.z}[axis],
            at.pitch, strides.x, strides.z};
  }
  ISMBOX_INLINE simd::Pack<Real> operator[](int variable) const { return at.load(variable); }
  /// Asks for the matching part of the row two on along x, of about `Variables` with their halos.
  template <int Variables>
  ISMBOX_INLINE void look_ahead(int j, int first = 0) const {
    prefetch<Variables + 1>(step(0, 2).at[first], j);
  }
  /// From here to the next cell along `axis`.
  [[nodiscard]] ISMBOX_INLINE simd::Pack<Real> rise(int variable, int axis) const {
    return step(axis, 1)[variable] - (*this)[variable];
  }

 private:
  // By its numbers, as GCC would copy the whole through memory.
  ISMBOX_INLINE Stencil(const Real* data, std::ptrdiff_t pitch, std::ptrdiff_t x, std::ptrdiff_t z)
      : at{data, pitch}, strides{x, 1, z} {}
};

/// Fills the ghost rows of staggered fields. Across the sliding edge, rows are interpolated in a
/// way that keeps their sums.
template <class Real>
class StaggeredHalos {
 public:
  explicit StaggeredHalos(const Problem<Real>& problem)
      : problem_{problem},
        exchange_{problem.domain,
                  problem.ends.periodic(),
                  {problem.cells(), emf::count, 2, true},
                  problem.threads},
        unrolled_{Field<Real>::scratch(problem.cells().y + 2 * simd::lanes<Real> + points, 1,
                                       problem.threads)} {}

  /// For so many `variables` from the `first`.
  [[gnu::noinline]] void along_x(Field<Real>& field, int first, int variables,
                                 std::span<const int> planes, double shear_offset) {
    exchange_.along_x(field, {1, first, variables}, planes);
    if (!problem_.sliding) return;
    const ShearShift<points> shift{shear_offset, problem_.spacing()};
    parallel_for(planes, problem_.threads, [&](int k, int thread) {
      Real* unrolled = unrolled_.row(thread).data;
      for (const int side : sides) {
        if (!problem_.slides_at(side)) continue;
        const Row<Real> ghost = field.row(beyond(side, 1, field.cells().x), k);
        for (int n = first; n < first + variables; ++n) {
          shift.unroll(field.shape(), side, ghost[n], unrolled);
          for (int j = 0; j < field.shape().padded(); j += simd::lanes<Real>) {
            (ghost + j).store(n, shift.interpolate(side, unrolled + j));
          }
        }
        field.continue_periodically(ghost, first, variables);
      }
    });
  }

  /// With the ghost columns, but not beyond an end of the box.
  [[gnu::noinline]] void along_z(Field<Real>& field, int first, int variables) {
    exchange_.along_z(field, {1, first, variables}, 1);
  }

 private:
  static constexpr int points = 4;

  const Problem<Real>& problem_;
  HaloExchange<Real> exchange_;
  Field<Real> unrolled_;  // A row for each thread.
};

}  // namespace ismbox::detail::fv::mhd
