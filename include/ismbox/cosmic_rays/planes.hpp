#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "ismbox/core/field.hpp"
#include "ismbox/parallel/halo_exchange.hpp"

namespace ismbox::detail::cosmic_rays {

/// The shape of the diffusion's arrays. Each has one variable and a layer of ghost cells, so a
/// plane is one run of memory, gaps and all, and a kernel takes it in one loop.
template <class Real>
class Planes {
 public:
  Planes(const Domain& domain, bool periodic_z)
      : domain_{domain},
        periodic_z_{periodic_z},
        halos_{domain, periodic_z, layout(), thread_count()},
        all_planes_(cells().z) {
    std::iota(all_planes_.begin(), all_planes_.end(), 0);
  }

  [[nodiscard]] const Domain& domain() const { return domain_; }
  [[nodiscard]] Index cells() const { return domain_.block().cells; }
  [[nodiscard]] RowShape<Real> shape() const { return RowShape<Real>{cells().y}; }
  /// From one row to the next.
  [[nodiscard]] std::ptrdiff_t pitch() const { return Field<Real>::pitch_for(layout()); }
  [[nodiscard]] bool ends_at(int side) const { return !periodic_z_ && domain_.at_z_edge(side); }

  /// It has a second layer, which the kernels may read at the ends of a run.
  [[nodiscard]] Field<Real> field() const { return Field<Real>{layout(), thread_count()}; }
  /// Scratch rows, like those of a plane.
  [[nodiscard]] Field<Real> rows(int count) const {
    return Field<Real>{{.cells = {count, cells().y, 1}, .halo = 2, .y_halo = true}};
  }

  /// Once the block's rows are whole, with their halos. Those that cross the sliding edge are left
  /// unshifted. Beyond the top and the bottom, the last plane is repeated, or else it is zero.
  /// Collective.
  void fill_ghosts(Field<Real>& values, std::array<bool, 2> repeats) {
    halos_.along_x(values, {1, 0, 1}, all_planes_);
    halos_.along_z(values, {1, 0, 1}, 1);
    for (std::size_t end = 0; end < 2; ++end) {
      if (!ends_at(sides[end])) continue;
      const auto plane = [&](int layer) {
        return values.row(-1, beyond(sides[end], layer, cells().z)).data - RowShape<Real>::halo;
      };
      const std::ptrdiff_t count = (cells().x + 2) * pitch();
      if (repeats[end]) {
        std::copy_n(plane(0), count, plane(1));
      } else {
        std::fill_n(plane(1), count, Real{0});
      }
    }
  }

 private:
  [[nodiscard]] FieldLayout layout() const { return {.cells = cells(), .halo = 2, .y_halo = true}; }

  Domain domain_;
  bool periodic_z_;
  HaloExchange<Real> halos_;
  std::vector<int> all_planes_;
};

}  // namespace ismbox::detail::cosmic_rays
