// A GPU's kernels for gas with a magnetic field.

#include <ismbox/gpu_kernels.cuh>

const ismbox::GpuKernels<float, ismbox::Mhd> in_single;
const ismbox::GpuKernels<double, ismbox::Mhd> in_double;
