#include <ismbox/gpu_kernels.cuh>

#include "own_fluid.hpp"

const ismbox::GpuKernels<double, StiffGas, ismbox::Minmod> kernels;
