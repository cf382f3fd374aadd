#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>

#include "ismbox/core/box.hpp"
#include "ismbox/core/exact_sum.hpp"
#include "ismbox/core/triples.hpp"
#include "ismbox/core/work_ref.hpp"
#include "ismbox/parallel/grid.hpp"

namespace ismbox::detail {

/// The way from the centre of a remnant to that of a cell.
struct Offset {
  double distance;
  std::array<double, 3> direction;
};

/// The cells around the corner of the grid that is nearest to a site, across the box's edges too.
class Surroundings {
 public:
  Surroundings(const Domain& domain, const Continuation& continuation, const Position& site)
      : domain_{domain}, continuation_{continuation} {
    const Box& box = domain.box();
    const auto nearest = [&](double coordinate, int cells) {
      return std::clamp(std::round(coordinate / box.spacing() + 0.5 * cells), 0.0, 1.0 * cells);
    };
    corner_ = {static_cast<int>(nearest(site.x(), box.cells().x)),
               static_cast<int>(nearest(site.y(), box.cells().y)),
               static_cast<int>(nearest(site.z(), box.cells().z))};
  }

  [[nodiscard]] Position centre() const {
    const Box& box = domain_.box();
    const double half = box.spacing() / 2;
    return {box.x(corner_.x) - half, box.y(corner_.y) - half, box.z(corner_.z) - half};
  }

  /// The radius beyond which a sphere would meet itself.
  [[nodiscard]] double largest_reach() const {
    const Box& box = domain_.box();
    const double horizontal = std::min(box.width(), box.length());
    return (continuation_.periodic_z ? std::min(horizontal, box.height()) : horizontal) / 2;
  }

  /// Calls `visit(cell, offset from the centre)` for this rank's cells within `reach`.
  [[gnu::noinline]] void for_each_within(double reach, WorkRef<Index, const Offset&> visit) const {
    const Box& box = domain_.box();
    const Index cells = box.cells();
    const double spacing = box.spacing();
    const int span = static_cast<int>(std::ceil(reach / spacing));
    for (int k = corner_.z - span; k < corner_.z + span; ++k) {
      for (int i = corner_.x - span; i < corner_.x + span; ++i) {
        Index cell{wrap(i, cells.x), 0, continuation_.periodic_z ? wrap(k, cells.z) : k};
        if (!domain_.block().contains(cell)) continue;
        const int image = (i - cell.x) / cells.x;
        const double middle = corner_.y - image * continuation_.shear_offset / spacing;
        const auto nearest = static_cast<int>(std::floor(middle));
        for (int j = nearest - span; j <= nearest + span; ++j) {
          const std::array way{i + 0.5 - corner_.x, j + 0.5 - middle, k + 0.5 - corner_.z};
          const double length = std::sqrt(dot(way, way));
          cell.y = wrap(j, cells.y);
          if (spacing * length < reach) visit(cell, {spacing * length, scaled(1 / length, way)});
        }
      }
    }
  }

  /// The sums over all ranks of the `Count` values of `terms(cell, offset)` within `reach`.
  template <std::size_t Count, class Terms>
  [[nodiscard]] std::array<double, Count> sum_within(double reach, const Terms& terms) const {
    std::array<ExactSum, Count> sums{};
    for_each_within(reach, [&](Index cell, const Offset& offset) {
      const std::array<double, Count> values = terms(cell, offset);
      add_each(values, sums);
    });
    return totals(domain_.communicator(), sums);
  }

  /// A reach that takes in the eight cells at the centre.
  [[nodiscard]] double central_reach() const { return 1.23 * domain_.box().spacing(); }

  [[nodiscard]] const Domain& domain() const { return domain_; }

 private:
  [[gnu::noinline]] static void add_each(std::span<const double> values, std::span<ExactSum> sums) {
    for (std::size_t n = 0; n < values.size(); ++n) {
      if (values[n] != 0) sums[n].add(values[n]);
    }
  }

  Domain domain_;
  Continuation continuation_;
  Index corner_;  // The cell whose lower corner is the centre.
};

}  // namespace ismbox::detail
