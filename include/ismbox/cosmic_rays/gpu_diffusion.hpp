#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

#include "ismbox/cosmic_rays/diffusion.hpp"
#include "ismbox/cosmic_rays/gpu_stencil.hpp"
#include "ismbox/scheme/finite_volume/gpu/fluid_operator.hpp"

// The kernels and the arrays of a Diffusion on a device. `Real` is a simd::Lane.

namespace ismbox::detail::cosmic_rays {

template <class Real>
struct LoadEnergy {
  /// The `bits_of` the values of a Survey. Those of the least are inverted.
  struct Totals {
    std::array<std::uint64_t, 3> most;

    ISMBOX_INLINE void absorb(const Totals& other) {
      for (int n = 0; n < 3; ++n) most[n] = std::max(most[n], other.most[n]);
    }
  };

  fv::gpu::FluidMedium<Real> medium;
  DeviceStencil<Real> stencil;
  device::Pointer<std::uint64_t> result;

  ISMBOX_INLINE void operator()(Index cell, Totals& totals) const {
    const Real energy =
        CosmicRayFluid::energy(medium.density[cell].load(0) * medium.per_mass[cell].load(0));
    stencil.energy[cell].store(0, energy);
    const std::uint64_t bits = device::bits_of(static_cast<double>(simd::abs(energy)));
    totals.absorb({{~bits, bits, device::bits_of(static_cast<double>(stencil.rate(cell)))}});
  }
  ISMBOX_INLINE void commit(const Totals& totals, Index /*first*/) const {
    for (int n = 0; n < 3; ++n) device::atomic_max(&result[n], totals.most[n]);
  }
};

template <class Real>
struct TakeStage {
  DeviceStencil<Real> stencil;
  Stage stage;
  device::FieldRef<Real> older;  ///< It gets the new values.

  ISMBOX_INLINE void operator()(Index cell) const {
    older[cell].store(
        0, stage.next(stencil.energy[cell].load(0), older[cell].load(0), stencil.net_flux(cell)));
  }
};

template <class Real>
struct SumExcess : device::Summing<2> {
  device::FieldRef<Real> energy;
  Real least;

  ISMBOX_INLINE void operator()(Index cell, Totals& totals) const {
    const auto excess = static_cast<double>(energy[cell].load(0) - least);
    totals.absorb({{std::max(excess, 0.0), std::min(excess, 0.0)}});
  }
};

/// It sums the energy that this adds.
template <class Real>
struct StoreEnergy : device::Summing<1> {
  fv::gpu::FluidMedium<Real> medium;
  device::FieldRef<Real> energy;
  Floor floor;

  ISMBOX_INLINE void operator()(Index cell, Totals& totals) const {
    const Real density = medium.density[cell].load(0);
    const Real before = medium.per_mass[cell].load(0);
    const Real after = floor.per_mass(energy[cell].load(0), density);
    medium.per_mass[cell].store(0, after);
    totals.absorb({{static_cast<double>(CosmicRayFluid::energy(density * after) -
                                        CosmicRayFluid::energy(density * before))}});
  }
};

template <class Real>
class DeviceDiffusion final : public Diffusion {
 public:
  using Kernels =
      device::KernelList<device::EachCell<LoadEnergy<Real>>, device::EachCell<TakeStage<Real>>,
                         device::EachCell<SumExcess<Real>>, device::EachCell<StoreEnergy<Real>>>;

  static double bytes(Index cells) { return 2 * device::Field<Real>::bytes(layout(cells)); }

  explicit DeviceDiffusion(fv::gpu::Context<Real>& context)
      : context_{context},
        energy_{context.field(layout(context.problem.cells()))},
        older_{context.field(energy_.layout())},
        survey_{*context.backend, 3},
        sums_{*context.backend, 2} {}

  void work_on(const fv::gpu::FluidMedium<Real>& medium) { medium_ = medium; }

 private:
  static FieldLayout layout(Index cells) { return {cells, 1, 1}; }

  Survey load(const BoxGas& gas, const ShearShift<2>& shift) override {
    survey_.zero();
    launch(LoadEnergy<Real>{medium_, stencil(gas, shift), survey_.data()});
    std::array<std::uint64_t, 3> most{};
    survey_.download(most);
    return {std::bit_cast<double>(~most[0]), std::bit_cast<double>(most[1]),
            std::bit_cast<double>(most[2])};
  }

  void take(const Stage& stage, const BoxGas& gas, const ShearShift<2>& shift) override {
    context_.halos.along_x(energy_, {1, 0, 1}, context_.all_planes());
    context_.halos.along_z(energy_, {1, 0, 1}, 1);
    launch(TakeStage<Real>{stencil(gas, shift), stage, older_.ref()});
    std::swap(energy_, older_);
  }

  std::array<ExactSum, 2> excess_over(double least) override {
    return sum(SumExcess<Real>{{sums_.ref(), {0, 1}}, energy_.ref(), least});
  }

  void store(EditableGas& gas, const Floor& floor) override {
    gas.count_energy(sum(StoreEnergy<Real>{{sums_.ref(), {0}}, medium_, energy_.ref(), floor})[0]);
  }

  [[nodiscard]] DeviceStencil<Real> stencil(const BoxGas& gas, const ShearShift<2>& shift) const {
    const auto& problem = context_.problem;
    return {energy_.ref(),
            medium_.field,
            shift,
            problem.cells(),
            {problem.domain.at_x_edge(-1), problem.domain.at_x_edge(1)},
            {problem.ends_at(-1), problem.ends_at(1)},
            gas.continuation().walls};
  }

  template <class Work>
  void launch(const Work& work) const {
    context_.each_cell(context_.all_planes(), work);
  }

  template <class Work>
  std::array<ExactSum, 2> sum(const Work& work) {
    struct {
      std::array<ExactSum, 2> entries{};
      void add(int entry, const ExactSum& part) { entries[entry] += part; }
    } tally;
    sums_.clear();
    launch(work);
    sums_.add_to(tally);
    return tally.entries;
  }

  fv::gpu::Context<Real>& context_;
  device::Field<Real> energy_;
  device::Field<Real> older_;
  device::Array<std::uint64_t> survey_;
  device::Sums sums_;
  fv::gpu::FluidMedium<Real> medium_{};
};

}  // namespace ismbox::detail::cosmic_rays
