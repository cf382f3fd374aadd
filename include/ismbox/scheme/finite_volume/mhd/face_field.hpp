#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "ismbox/scheme/finite_volume/mhd/face_rows.hpp"

namespace ismbox::detail::fv::mhd {

/// The normal field on the faces, which only the curl of something on the edges can change.
///
/// Each cell owns its lower faces. At the sliding edge, the last column's upper faces are the
/// interpolated lower faces of the first. At the top, they are what leaves no divergence.
template <class Real>
class FaceField {
 public:
  static double bytes(Index cells) {
    return Field<Real>::bytes(staggered_layout(cells, 3)) + Field<Real>::bytes({cells, 3});
  }

  FaceField(const Problem<Real>& problem, StaggeredHalos<Real>& halos)
      : problem_{problem},
        halos_{halos},
        faces_{staggered_layout(problem.cells(), 3), problem.threads},
        saved_{{problem.cells(), 3}, problem.threads},
        is_saved_(problem.cells().z),
        crossing_(problem.cells().z + 1),
        sums_(problem.threads, std::vector<double>(problem.cells().y)) {}

  [[nodiscard]] Field<Real>& faces() { return faces_; }
  [[nodiscard]] const Field<Real>& faces() const { return faces_; }

  /// Finds the faces that no cell of the block owns, after an edit. Collective.
  void complete(const Levels& all, double shear_offset) {
    all.for_each(problem_.threads, [&](const Level& level, int /*thread*/) {
      for (int i = 0; i < faces_.cells().x; ++i)
        faces_.continue_periodically(faces_.row(i, level.k), 0, 3);
    });
    exchange(all, shear_offset);
    fill_ends(all, shear_offset);
  }

  /// `restore` puts back the faces that the cells owned at the last `keep`, and `complete` must
  /// follow that. A plane is copied when it is about to change, as it is then in cache.
  void keep() { std::ranges::fill(is_saved_, 0); }
  ISMBOX_COLD void restore() {
    for (int k = 0; k < saved_.cells().z; ++k) {
      for (int i = 0; i < saved_.cells().x && is_saved_[k] != 0; ++i)
        copy_variables<Real>(saved_.row(i, k), faces_.row(i, k), 3, saved_.shape().padded());
    }
  }

  /// Gains `scale` × Δ∇×E on some levels, for the edges of `emfs`, and comes to a new shear offset.
  /// Collective.
  ///
  /// The shear winds `turn` = SΔt of B_x into B_y. That is in E, but for the jump in the flow
  /// across the sliding edge.
  [[gnu::noinline]] void add_curl(const Field<Real>& emfs, const Levels& levels, Real scale,
                                  double turn, double shear_offset) {
    const Index cells = faces_.cells();
    levels.for_each(problem_.threads, [&](const Level& level, int /*thread*/) {
      crossing_[level.k] = crossing(level.k);
      const bool saves = level.k < cells.z && std::exchange(is_saved_[level.k], 1) == 0;
      for (int i = 0; i < cells.x; ++i) {
        add_curl_to_row<Real>({emfs, i, level.k, emf::edge}, scale, level, faces_.shape(),
                              faces_.row(i, level.k), saves ? saved_.row(i, level.k) : Row<Real>{});
        faces_.continue_periodically(faces_.row(i, level.k), 0, 3);
      }
    });
    exchange(levels, shear_offset);
    if (problem_.sliding) {
      levels.for_each(problem_.threads, [&](const Level& level, int thread) {
        if (!level.has_cells || !problem_.slides_at(1)) return;
        const double mean = (crossing_[level.k] + crossing(level.k)) / 2;
        const Row<Real> last = faces_.row(cells.x - 1, level.k);
        double* values = sums_[thread].data();
        for (int j = 0; j < cells.y; ++j) values[j] = divergence<Real>(last + j, faces_.strides());
        find_edge_corrections(values, cells.y, turn * problem_.domain.box().cells().x * mean);
        for (int j = 0; j < cells.y; ++j) correct_edge(last + j, values[j]);
        faces_.continue_periodically(last, 1, 1);
      });
      exchange(levels, shear_offset);
    }
    fill_ends(levels, shear_offset);
  }

  /// The largest |∇·B|Δ in the block.
  [[nodiscard]] double max_divergence() const {
    std::vector<double> planes(faces_.cells().z);
    parallel_for(faces_.cells().z, problem_.threads, [&](int k, int /*thread*/) {
      double most = 0;
      for (int i = 0; i < faces_.cells().x; ++i) {
        for (int j = 0; j < faces_.cells().y; ++j)
          most = std::max(most, std::abs(divergence<Real>(faces_.row(i, k) + j, faces_.strides())));
      }
      planes[k] = most;
    });
    return std::ranges::max(planes);
  }

 private:
  void exchange(const Levels& levels, double shear_offset) {
    halos_.along_x(faces_, 0, 3, levels.planes(), shear_offset);
    halos_.along_z(faces_, 0, 3);
  }

  [[nodiscard]] double crossing(int k) const {
    return mean_of_row(faces_.row(faces_.cells().x, k)[0], faces_.cells().y);
  }

  [[gnu::noinline]] void fill_ends(const Levels& levels, double shear_offset) {
    const Index cells = faces_.cells();
    const auto parity = static_cast<Real>(parity_at_ends(problem_.mhd));
    for (const int side : sides) {
      const std::array end{side < 0 ? 0 : cells.z};
      if (!problem_.ends_at(side) || std::ranges::count(levels.planes(), end[0]) == 0) continue;
      parallel_for(cells.x, problem_.threads, [&](int i, int /*thread*/) {
        const Stencil<Real> last{faces_, i, beyond(side, 0, cells.z)};
        const Row<Real> ghost = faces_.row(i, beyond(side, 1, cells.z));
        for (int j = 0; j < faces_.shape().padded(); j += simd::lanes<Real>) {
          set_ghost_faces(ghost + j, last.step(1, j), parity);
        }
        faces_.continue_periodically(ghost, 0, 3);
      });
      if (side > 0) halos_.along_x(faces_, 0, 3, end, shear_offset);
    }
  }

  const Problem<Real>& problem_;
  StaggeredHalos<Real>& halos_;
  Field<Real> faces_;
  Field<Real> saved_;
  std::vector<int> is_saved_;     // For each plane.
  std::vector<double> crossing_;  // Each plane's mean B_x at the sliding edge, before a step.
  std::vector<std::vector<double>> sums_;  // A row for each thread.
};

}  // namespace ismbox::detail::fv::mhd
