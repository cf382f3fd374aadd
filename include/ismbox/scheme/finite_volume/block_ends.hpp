#pragma once

#include <array>

#include "ismbox/scheme/problem.hpp"

// What a kernel needs to know of the ends of this rank's block.

namespace ismbox::detail::fv {

/// Which of the ends along x are sliding edges.
struct RadialEnds {
  std::array<bool, 2> slides;
  int columns;

  template <class Real>
  explicit RadialEnds(const Problem<Real>& problem)
      : slides{problem.slides_at(-1), problem.slides_at(1)}, columns{problem.cells().x} {}

  /// Whether column `i` lies beyond a sliding edge, or among so many cells `inside` one.
  [[nodiscard]] constexpr bool is_beyond(int i, int inside = 0) const {
    return (i < inside && slides[0]) || (i >= columns - inside && slides[1]);
  }
  /// Whether a `face` is less than so many `cells` from one.
  [[nodiscard]] constexpr bool is_within(int face, int cells) const {
    return (face < cells && slides[0]) || (face > columns - cells && slides[1]);
  }
};

/// A horizontal face at which a run of planes ends.
struct RunEnd {
  int side = 0;  ///< −1 at the bottom of the box, 1 at its top, and 0 elsewhere.
  Passage passage = Passage::free;
  bool conducts = false;
  bool is_border = false;
  Border border{};

  /// That beneath plane `k`.
  template <class Real>
  static RunEnd at(int k, const Rung& rung, const Problem<Real>& problem) {
    RunEnd end;
    const int side = k == 0 ? -1 : 1;
    if ((k == 0 || k == problem.cells().z) && problem.ends_at(side))
      end = {side, problem.ends[side].passage, problem.conducts_at(side)};
    if (const Border* found = rung.border_at(k)) {
      end.is_border = true;
      end.border = *found;
    }
    return end;
  }
};

}  // namespace ismbox::detail::fv
