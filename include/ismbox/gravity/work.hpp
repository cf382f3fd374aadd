#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "ismbox/gravity/mass_field.hpp"
#include "ismbox/terms/mass_crossings.hpp"

// Gravity's work is the mass that has crossed each face, times the mean of the pull there at the two
// ends of the interval. That is just what the potential energy loses (Mullen, Hanawa & Gammie 2021).
// The kicks do work on ρu instead, and so miss the mass that a scheme diffuses out of a cloud a few
// cells wide. The heat makes up the difference.

namespace ismbox::detail {

/// The notes of an interval: the first pull on each of the faces, and the work of the first kick.
inline constexpr int first_pull = crossing::notes;
inline constexpr int first_work = first_pull + 5;

/// The work of a kick that is about to last `duration`, in a cell of the block.
template <class Real>
double work_of_kick(const MassCrossings<Real>& gas, const std::array<double, 6>& pulls,
                    double duration, Index cell) {
  double work = 0;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double kick = duration * (pulls[2 * axis] + pulls[2 * axis + 1]) / 2;
    work += kick * (gas.velocity[axis][cell] + kick / 2);
  }
  return gas.density[cell] * work;
}

constexpr std::size_t place_of(crossing::Face face) {
  return 2 * face.axis + (face.side > 0 ? 1 : 0);
}

/// Before the first kick of an interval, for row (`i`, `k`) of the block.
template <class Real>
[[gnu::noinline]] void begin_work(const MassCrossings<Real>& gas, const MassField& field,
                                  double duration, int i, int k) {
  for (int j = 0; j < gas.density.cells().y; ++j) {
    const std::array<double, 6> pulls = field.pulls_on_faces({i, j, k});
    for (int n = 0; const crossing::Face face : crossing::faces) {
      gas.values[crossing::mass + n](i, j, k) = 0;
      gas.values[first_pull + n++](i, j, k) = static_cast<Real>(pulls[place_of(face)]);
    }
    gas.values[first_work](i, j, k) = static_cast<Real>(work_of_kick(gas, pulls, duration, {i, j, k}));
  }
}

/// Before the last kick. Returns the heat that it gave the row, per unit volume of a cell. No cell
/// loses more than half of its own.
template <class Real>
[[gnu::noinline]] double settle_work(const MassCrossings<Real>& gas, const MassField& field,
                                     double duration, const BoxGas& box, int i, int k) {
  const int length = gas.density.cells().y;
  const double gamma = box.physics().gas.gamma;
  double given = 0;
  for (int j = 0; j < length; ++j) {
    const std::array<double, 6> pulls = field.pulls_on_faces({i, j, k});
    double work = 0;
    bool was_begun = false;  // An interval that an older release began has no notes.
    const auto add = [&](int n, int place, double last_pull) {
      const double first = gas.values[first_pull + n](i, place, k);
      work += gas.values[crossing::mass + n](i, place, k) * (first + last_pull);
      was_begun = was_begun || first != 0;
    };
    for (int n = 0; const crossing::Face face : crossing::faces) {
      if (face.axis == 1) add(n, j + 1 < length ? j + 1 : 0, pulls[3]);
      add(n++, j, pulls[place_of(face)]);
    }
    if (!was_begun) continue;
    // Each face serves two cells.
    const double heat = work * box.box().spacing() / 4 - gas.values[first_work](i, j, k) -
                        work_of_kick(gas, pulls, duration, {i, j, k});
    const double before = gas.pressure(i, j, k);
    gas.pressure(i, j, k) = static_cast<Real>(std::max(before + (gamma - 1) * heat, before / 2));
    given += (gas.pressure(i, j, k) - before) / (gamma - 1);
  }
  return given;
}

}  // namespace ismbox::detail
