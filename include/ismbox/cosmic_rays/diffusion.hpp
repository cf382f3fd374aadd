#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "ismbox/cosmic_rays/energy.hpp"
#include "ismbox/cosmic_rays/options.hpp"
#include "ismbox/cosmic_rays/stencil.hpp"

namespace ismbox::detail::cosmic_rays {

/// Diffuses the energy of the cosmic rays through still gas, in super-steps of the first-order
/// Runge–Kutta–Legendre method (Meyer, Balsara & Aslam 2014): s stages span s(s + 1)/2 explicit
/// steps. None is longer than a third of the time since the latest source, so its short waves are
/// gone before a long step could leave them ringing. For the short waves that the gas has made,
/// each call takes two super-steps at least.
template <class Real>
class Diffusion {
 public:
  explicit Diffusion(const BoxGas& gas)
      : planes_{gas.domain(), gas.continuation().periodic_z},
        faces_{planes_},
        energy_{planes_.field()},
        older_{planes_.field()} {
    for (int side = 0; side < 2; ++side) far_.push_back(planes_.rows(planes_.cells().z));
    for (int n = 0; n < thread_count(); ++n) stencils_.emplace_back(planes_);
  }

  /// `age` is the time since that source. Collective.
  void advance(EditableGas& gas, double duration, double age, const CosmicRayOptions& options) {
    load(gas);
    const auto [least, most] = range();
    if (most == 0) return;
    const ShearShift<2> shift{gas.continuation().shear_offset, gas.box().spacing()};
    const double limit = faces_.update(gas, planes_, shift);
    const double explicit_step = limit * simd::square(gas.box().spacing()) / options.diffusivity;
    const double before = age / explicit_step;
    const double all = duration / explicit_step;
    for (double done = 0; done < all;) {
      int stages = 1;
      while (stages < options.max_stages && 3 * span(stages + 1) <= before + done &&
             span(stages) < std::min(all - done, all / 2))
        ++stages;
      take_super_step(gas, shift, stages, limit * std::min(span(stages), all - done));
      done += span(stages);
    }
    const auto& [offset, periodic, walls] = gas.continuation();
    store(gas, periodic || (walls[0] && walls[1]) ? least : 0);
  }

 private:
  using V = simd::Batch<Real>;

  static double span(int stages) { return 0.5 * stages * (stages + 1); }

  void load(const BoxGas& gas) {
    for_each_row<Real>(gas, [&](int k, int i, const Real* density, const Real* per_mass) {
      const Row<Real> row = energy_.row(i, k);
      for (int j = 0; j < planes_.shape().padded(); j += simd::lanes<Real>)
        (row + j).store(0,
                        CosmicRayFluid::energy(simd::load(density + j) * simd::load(per_mass + j)));
      energy_.continue_periodically(row, 0, 1);
    });
  }

  // `length` is in units of Δ²/κ.
  void take_super_step(const BoxGas& gas, const ShearShift<2>& shift, int stages, double length) {
    const int threads = static_cast<int>(stencils_.size());
    const int count = planes_.cells().z;
    for (int j = 1; j <= stages; ++j) {
      planes_.fill_ghosts(energy_, gas.continuation().walls);
      slide_ghosts(shift);
      const Stage<Real> stage{static_cast<Real>((j - 1.0) / j),
                              static_cast<Real>((2 * j - 1.0) / j * length / span(stages))};
      parallel_for(threads, threads, [&](int part, int /*thread*/) {
        stencils_[part].apply({planes_, faces_, shift, energy_, far_}, stage,
                              count * part / threads, count * (part + 1) / threads, older_);
      });
      std::swap(energy_, older_);
    }
  }

  void slide_ghosts(const ShearShift<2>& shift) {
    const RowShape<Real> shape = planes_.shape();
    for (std::size_t end = 0; end < 2; ++end) {
      const int side = sides[end];
      for (int k = -1; k <= planes_.cells().z && planes_.domain().at_x_edge(side); ++k) {
        const Row<Real> ghosts = energy_.row(beyond(side, 1, planes_.cells().x), k);
        Real* far = far_[end].row(k).data;
        std::copy_n(ghosts.data - shape.halo, planes_.pitch(), far - shape.halo);
        shift.unroll(shape, side, far, ghosts.data);
        for (int j = 0; j < shape.padded(); j += shape.lanes)
          (ghosts + j).store(0, shift.interpolate(side, ghosts.data + j));
        energy_.continue_periodically(ghosts, 0, 1);
      }
    }
  }

  // Calls `use(k, row)` on all threads.
  template <class Use>
  void for_each_own_row(const Use& use) const {
    parallel_for(planes_.cells().z, thread_count(), [&](int k, int /*thread*/) {
      for (int i = 0; i < planes_.cells().x; ++i) use(k, energy_.row(i, k));
    });
  }

  [[nodiscard]] std::array<double, 2> range() const {
    const int count = planes_.cells().z;
    std::vector<V> lowest(count, V(std::numeric_limits<Real>::max()));
    std::vector<V> highest(count, V(Real{0}));
    for_each_own_row([&](int k, Row<const Real> row) {
      for (int j = 0; j < planes_.shape().padded(); j += simd::lanes<Real>) {
        lowest[k] = simd::min(lowest[k], (row + j).load(0));
        highest[k] = simd::max(highest[k], (row + j).load(0));
      }
    });
    std::array<double, 2> most{std::numeric_limits<double>::lowest(), 0};
    for (int k = 0; k < count; ++k) {
      most[0] = std::max<double>(most[0], -std::ranges::min(simd::to_array(lowest[k])));
      most[1] = std::max<double>(most[1], std::ranges::max(simd::to_array(highest[k])));
    }
    planes_.domain().communicator().max(most);
    return {-most[0], most[1]};
  }

  // A super-step can leave a front slightly below `least`. All that lies above it pays for that.
  [[nodiscard]] double fraction_kept(const V& least) const {
    std::vector<ExactSum> sums(2 * static_cast<std::size_t>(planes_.cells().z));
    const RowShape<Real> shape = planes_.shape();
    for_each_own_row([&](int k, Row<const Real> row) {
      std::array parts{V(Real{0}), V(Real{0})};
      for (int j = 0; j < shape.padded(); j += shape.lanes) {
        const V excess = shape.without_padding(j, (row + j).load(0) - least);
        parts[0] += simd::max(excess, V(Real{0}));
        parts[1] += simd::min(excess, V(Real{0}));
      }
      for (int n = 0; n < 2; ++n) sums[2 * k + n].add(sum_lanes(parts[n]));
    });
    std::array<ExactSum, 2> own{};
    for (std::size_t n = 0; n < sums.size(); ++n) own[n % 2] += sums[n];
    const auto [above, below] = totals(planes_.domain().communicator(), own);
    return above > 0 ? std::max(1 + below / above, 0.0) : 1;
  }

  void store(EditableGas& gas, double lowest) const {
    const V least = simd::constant<V>(lowest);
    const V kept = simd::constant<V>(fraction_kept(least));
    change_amounts<Real>(gas, [&](Index cell, const V& density, const V& /*before*/) {
      const V energy = (energy_.row(cell.x, cell.z) + cell.y).load(0);
      return CosmicRayFluid::amount(least + kept * simd::max(energy - least, V(Real{0}))) / density;
    });
  }

  Planes<Real> planes_;
  Faces<Real> faces_;
  Field<Real> energy_;
  Field<Real> older_;
  std::vector<Field<Real>> far_;
  std::vector<Stencil<Real>> stencils_;
};

}  // namespace ismbox::detail::cosmic_rays
