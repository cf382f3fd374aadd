#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <utility>
#include <vector>

#include "ismbox/cosmic_rays/diffusion.hpp"
#include "ismbox/cosmic_rays/energy.hpp"
#include "ismbox/cosmic_rays/stencil.hpp"

namespace ismbox::detail::cosmic_rays {

/// The arrays and the loops of a Diffusion on the processor.
template <class Real>
class HostDiffusion final : public Diffusion {
 public:
  explicit HostDiffusion(const BoxGas& gas)
      : planes_{gas.domain(), gas.continuation().periodic_z},
        faces_{planes_},
        energy_{planes_.field()},
        older_{planes_.field()} {
    for (int side = 0; side < 2; ++side) far_.push_back(planes_.rows(planes_.cells().z));
    for (int n = 0; n < thread_count(); ++n) stencils_.emplace_back(planes_);
  }

 private:
  using V = simd::Batch<Real>;

  Survey load(const BoxGas& gas, const ShearShift<2>& shift) override {
    std::vector<V> lowest(planes_.cells().z, V(std::numeric_limits<Real>::max()));
    std::vector<V> highest(planes_.cells().z, V(Real{0}));
    for_each_row<Real>(gas, [&](int k, int i, const Real* density, const Real* per_mass) {
      const Row<Real> row = energy_.row(i, k);
      for (int j = 0; j < planes_.shape().padded(); j += simd::lanes<Real>) {
        const V energy = CosmicRayFluid::energy(simd::load(density + j) * simd::load(per_mass + j));
        (row + j).store(0, energy);
        lowest[k] = simd::min(lowest[k], energy);
        highest[k] = simd::max(highest[k], energy);
      }
      energy_.continue_periodically(row, 0, 1);
    });
    Survey found{std::numeric_limits<double>::max(), 0, faces_.update(gas, planes_, shift)};
    for (int k = 0; k < planes_.cells().z; ++k) {
      found.least = std::min<double>(found.least, std::ranges::min(simd::to_array(lowest[k])));
      found.most = std::max<double>(found.most, std::ranges::max(simd::to_array(highest[k])));
    }
    return found;
  }

  void take(const Stage& stage, const BoxGas& gas, const ShearShift<2>& shift) override {
    const int threads = static_cast<int>(stencils_.size());
    const int count = planes_.cells().z;
    planes_.fill_ghosts(energy_, gas.continuation().walls);
    slide_ghosts(shift);
    parallel_for(threads, threads, [&](int part, int /*thread*/) {
      stencils_[part].apply({planes_, faces_, shift, energy_, far_}, stage, count * part / threads,
                            count * (part + 1) / threads, older_);
    });
    std::swap(energy_, older_);
  }

  std::array<ExactSum, 2> excess_over(double least) override {
    std::vector<std::array<ExactSum, 2>> sums(planes_.cells().z);
    const RowShape<Real> shape = planes_.shape();
    parallel_for(planes_.cells().z, thread_count(), [&](int k, int /*thread*/) {
      for (int i = 0; i < planes_.cells().x; ++i) {
        std::array parts{V(Real{0}), V(Real{0})};
        for (int j = 0; j < shape.padded(); j += shape.lanes) {
          const V excess =
              shape.without_padding(j, (energy_.row(i, k) + j).load(0) - simd::constant<V>(least));
          parts[0] += simd::max(excess, V(Real{0}));
          parts[1] += simd::min(excess, V(Real{0}));
        }
        for (int n = 0; n < 2; ++n) sums[k][n].add(sum_lanes(parts[n]));
      }
    });
    std::array<ExactSum, 2> all{};
    for (const auto& plane : sums) {
      for (int n = 0; n < 2; ++n) all[n] += plane[n];
    }
    return all;
  }

  void store(EditableGas& gas, const Floor& floor) override {
    change_amounts<Real>(gas, [&](Index cell, const V& density, const V& /*before*/) {
      return floor.per_mass((energy_.row(cell.x, cell.z) + cell.y).load(0), density);
    });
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

  Planes<Real> planes_;
  Faces<Real> faces_;
  Field<Real> energy_;
  Field<Real> older_;
  std::vector<Field<Real>> far_;
  std::vector<Stencil<Real>> stencils_;
};

}  // namespace ismbox::detail::cosmic_rays
