#include <ismbox/gpu_kernels.cuh>

const ismbox::GpuKernels<float, ismbox::Euler> kernels;
