#pragma once

#include <span>
#include <vector>

#include "ismbox/scheme/problem.hpp"

namespace ismbox::detail::fv::mhd {

/// A plane of horizontal faces, with the edges in it.
struct Level {
  int k = 0;           ///< The block's plane above it.
  bool below = false;  ///< Whether the cells below it give its edges their values.
  bool above = false;
  bool has_cells = false;  ///< Whether plane `k` takes it, and is in the block.
  /// Whether shorter steps have moved these faces, and left the sums of their edges.
  bool is_done = false;
  bool is_border = false;
  bool conducts = false;  ///< Whether it is a conducting wall.
  Border border{};
};

/// The levels that bound the planes of a Rung. Two blocks both work out the one between them.
///
/// At a border between step lengths, the short steps find the edges from their own side alone, and
/// move the faces. The plane beyond takes their sum, so it has no divergence once it has caught up.
class Levels {
 public:
  template <class Real>
  void take(const Rung& rung, const Problem<Real>& problem) {
    const int count = problem.cells().z;
    levels_.clear();
    planes_.clear();
    joins_.resize(count + 1);
    for (const PlaneRun& run : rung.runs()) {
      for (int k = run.first; k <= run.end; ++k) {
        Level level{k, k > 0 || !problem.ends_at(-1), k < count || !problem.ends_at(1),
                    k < run.end};
        level.conducts =
            (k == 0 && problem.conducts_at(-1)) || (k == count && problem.conducts_at(1));
        if (const Border* border = rung.border_at(k)) {
          (border->slow_above ? level.above : level.below) = false;
          level.is_done = border->is_inner;
          level.is_border = true;
          level.border = *border;
        }
        joins_[k] = level.below && level.above ? 1 : 0;
        levels_.push_back(level);
        planes_.push_back(k);
      }
    }
  }

  [[nodiscard]] std::span<const Level> all() const { return levels_; }
  [[nodiscard]] std::span<const int> planes() const { return planes_; }

  /// Whether the cells on both sides of the level below plane `k` take this step.
  [[nodiscard]] bool joins(int k) const { return joins_[k] != 0; }

  /// Calls `work(level, thread)` for each.
  template <class Work>
  void for_each(int threads, const Work& work) const {
    parallel_for(static_cast<int>(levels_.size()), threads,
                 [&](int n, int thread) { work(levels_[n], thread); });
  }

 private:
  std::vector<Level> levels_;
  std::vector<int> planes_;
  std::vector<int> joins_;
};

}  // namespace ismbox::detail::fv::mhd
