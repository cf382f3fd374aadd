#pragma once

// All of the library's calls of CUDA.

#include <cuda_runtime.h>

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <string>
#include <string_view>
#include <utility>

#include "ismbox/device/backend.hpp"

namespace ismbox::detail::device {

template <int Phase, class Arguments>
__device__ __forceinline__ void run_phases(const Arguments& kernel, const Thread& thread) {
  kernel.template run<Phase>(thread);
  if constexpr (Phase + 1 < Arguments::phases) {
    __syncthreads();
    run_phases<Phase + 1>(kernel, thread);
  }
}

template <class Arguments>
__global__ __launch_bounds__(block_size) void run_kernel(const __grid_constant__ Arguments kernel) {
  extern __shared__ double shared[];
  const Index block{static_cast<int>(blockIdx.x), static_cast<int>(blockIdx.y),
                    static_cast<int>(blockIdx.z)};
  run_phases<0>(kernel,
                {block, static_cast<int>(threadIdx.y), static_cast<int>(threadIdx.x), shared});
}

/// One of NVIDIA's GPUs. All its work goes to the default stream.
class Cuda final : public Backend {
 public:
  static constexpr Device kind = Device::gpu;

  /// The ranks of a machine take its GPUs in turn.
  explicit Cuda(int rank_on_machine) : Backend{kind} {
    int count = 0;
    const cudaError_t status = cudaGetDeviceCount(&count);
    if (status != cudaSuccess || count == 0) {
      throw ParameterError{"device", std::string{"gpu was asked for, but CUDA finds none here: "} +
                                         cudaGetErrorString(status)};
    }
    number_ = rank_on_machine % count;
    select();
    cudaFuncAttributes attributes{};
    if (cudaFuncGetAttributes(&attributes, run_kernel<Probe>) != cudaSuccess) {
      throw ParameterError{"device", "gpu is " + properties().name +
                                         ", for which the kernels were not compiled; build them "
                                         "on this machine, or set ISMBOX_GPU_ARCHITECTURE"};
    }
    check(cudaMallocHost(&staging_, staging_size));
  }
  ~Cuda() override {
    cudaSetDevice(number_);
    cudaStreamSynchronize(nullptr);
    cudaFreeHost(staging_);
  }

  [[nodiscard]] Properties properties() const override {
    select();
    cudaDeviceProp device{};
    check(cudaGetDeviceProperties(&device, number_));
    std::size_t free = 0;
    std::size_t total = 0;
    check(cudaMemGetInfo(&free, &total));
    return {device.name, static_cast<double>(free), device.sharedMemPerBlockOptin,
            std::hash<std::string_view>{}({device.uuid.bytes, sizeof device.uuid.bytes})};
  }

  [[nodiscard]] void* allocate(std::size_t bytes) override {
    select();
    void* memory = nullptr;
    check(cudaMalloc(&memory, bytes));
    return memory;
  }
  void release(void* memory) noexcept override {
    cudaSetDevice(number_);
    cudaFree(memory);
  }

  template <class Arguments>
  static void start(Backend& backend, const Arguments& kernel) {
    static_cast<Cuda&>(backend).select();
    const Index blocks = kernel.blocks();
    const std::size_t bytes = kernel.shared_bytes();
    if (bytes > usual_shared_bytes) {
      check(cudaFuncSetAttribute(run_kernel<Arguments>, cudaFuncAttributeMaxDynamicSharedMemorySize,
                                 static_cast<int>(bytes)));
    }
    run_kernel<<<dim3(blocks.x, blocks.y, blocks.z), dim3(strip_length, strips), bytes>>>(kernel);
    check(cudaGetLastError());
  }

  /// A kernel that does nothing, to see whether this GPU has code.
  struct Probe {
    static constexpr int phases = 1;
    template <int Phase>
    __device__ void run(const Thread& /*thread*/) const {}
  };

 private:
  static constexpr std::size_t usual_shared_bytes = 48 << 10;
  static constexpr std::size_t staging_size = 16 << 20;

  static void check(cudaError_t status) {
    if (status == cudaSuccess) return;
    cudaGetLastError();  // Or the next launch would report it again.
    throw Error{std::string{"the GPU has failed: "} + cudaGetErrorString(status)};
  }

  // Each of the host's threads has its own current device.
  void select() const { check(cudaSetDevice(number_)); }

  void wait() {
    check(cudaStreamSynchronize(nullptr));
    staged_ = 0;
  }

  void do_zero(void* memory, std::size_t bytes) override {
    select();
    check(cudaMemsetAsync(memory, 0, bytes));
  }
  void do_copy(void* to, const void* from, std::size_t bytes) override {
    select();
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToDevice));
  }

  // Through pinned memory, so that the host need not wait until that is full.
  void do_upload(void* to, const void* host, std::size_t bytes) override {
    select();
    for (std::size_t done = 0; done < bytes;) {
      if (staged_ == staging_size) wait();
      const std::size_t part = std::min(bytes - done, staging_size - staged_);
      std::byte* copy = static_cast<std::byte*>(staging_) + staged_;
      std::memcpy(copy, static_cast<const std::byte*>(host) + done, part);
      check(
          cudaMemcpyAsync(static_cast<std::byte*>(to) + done, copy, part, cudaMemcpyHostToDevice));
      staged_ += (part + 255) / 256 * 256;
      done += part;
    }
  }

  void do_download(void* host, const void* from, const ByteRows& rows) override {
    select();
    if (rows.stride == rows.length) {
      check(cudaMemcpyAsync(host, from, rows.length * rows.count, cudaMemcpyDeviceToHost));
    } else {
      check(cudaMemcpy2DAsync(host, rows.length, from, rows.stride, rows.length, rows.count,
                              cudaMemcpyDeviceToHost));
    }
    wait();
  }

  int number_ = 0;
  void* staging_ = nullptr;
  std::size_t staged_ = 0;  // The bytes of it that the GPU may have yet to read.
};

}  // namespace ismbox::detail::device
