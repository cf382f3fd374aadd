// A GPU's kernels for gas without a field. This is all that nvcc has to compile.

#include <ismbox/gpu_kernels.cuh>

const ismbox::GpuKernels<float, ismbox::Euler> in_single;
const ismbox::GpuKernels<double, ismbox::Euler> in_double;
