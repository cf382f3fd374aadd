#pragma once

// For the one file of a program that nvcc compiles. That names the kernels which it is to have:
//
//   #include <ismbox/gpu_kernels.cuh>
//   const ismbox::GpuKernels<float, ismbox::Euler> kernels;

#ifndef __CUDACC_RELAXED_CONSTEXPR__
#error "ismbox's kernels need nvcc's flag --expt-relaxed-constexpr"
#endif

#define EIGEN_NO_CUDA               // No kernel uses Eigen.
#pragma nv_diag_suppress 554, 1675  // A conversion that a constraint removes, and GCC's pragmas.

#include <memory>

#include "ismbox/cosmic_rays/gpu_diffusion.hpp"
#include "ismbox/device/cuda.cuh"
#include "ismbox/scheme/finite_volume/gpu/passes.hpp"

namespace ismbox {

/// An object of this type gives a program the kernels of one GpuFiniteVolume in one precision.
template <class Real, class Equations = Euler, class Reconstruction = MonotonisedCentral>
struct GpuKernels {
  GpuKernels() {
    using namespace detail;
    using Method = fv::RowMethod<Reconstruction, simd::Lane<Real>, Equations>;
    device::enrol<device::Cuda>(typename fv::gpu::Passes<Method>::Kernels{});
    device::open_gpu = [](int rank_on_machine) -> std::unique_ptr<device::Backend> {
      return std::make_unique<device::Cuda>(rank_on_machine);
    };
  }
};

}  // namespace ismbox
