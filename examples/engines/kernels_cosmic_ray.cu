// A GPU's kernels for gas with cosmic rays, without a field and with one.

#include <ismbox/gpu_kernels.cuh>

using namespace ismbox;

const GpuKernels<float, WithCosmicRays<Euler>> in_single;
const GpuKernels<double, WithCosmicRays<Euler>> in_double;
const GpuKernels<float, WithCosmicRays<Mhd>> with_field_in_single;
const GpuKernels<double, WithCosmicRays<Mhd>> with_field_in_double;
