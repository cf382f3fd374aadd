#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <mutex>
#include <string>

#include "ismbox/core/error.hpp"
#include "ismbox/device/device.hpp"
#include "ismbox/device/thread.hpp"

namespace ismbox::detail::device {

class Backend;

template <class... Kernels>
struct KernelList {
  template <class... Others>
  KernelList<Kernels..., Others...> operator+(KernelList<Others...> /*others*/) const {
    return {};
  }
};

template <class... Lists>
using Joined = decltype((Lists{} + ...));

/// How each Device starts a kernel. The file that nvcc compiles fills in the GPU's as the program
/// starts, so no other file needs CUDA.
template <class Arguments>
inline std::array<void (*)(Backend&, const Arguments&), 3> launchers{};

/// Lets `Kind`, which is a Backend, run these kernels.
template <class Kind, class... Kernels>
void enrol(KernelList<Kernels...> /*kernels*/) {
  ((launchers<Kernels>[static_cast<std::size_t>(Kind::kind)] = &Kind::template start<Kernels>),
   ...);
}

template <class... Kernels>
bool are_enrolled(Device kind, KernelList<Kernels...> /*kernels*/) {
  return ((launchers<Kernels>[static_cast<std::size_t>(kind)] != nullptr) && ...);
}

/// That file sets this too. It throws a ParameterError if there is no GPU.
inline std::unique_ptr<Backend> (*open_gpu)(int rank_on_machine) = nullptr;

/// Rows of bytes to copy to the host, where they lie side by side.
struct ByteRows {
  std::size_t length;
  std::size_t count = 1;
  std::size_t stride = length;  ///< On the device.
};

/// All that the library needs from a GPU. Work is done in the order in which it was asked for, and
/// only `download` waits for it. Several threads may download at once.
class Backend {
 public:
  struct Properties {
    std::string name;
    double free_bytes;
    std::size_t shared_bytes;  ///< The most for one block.
    std::size_t identity;      ///< A hash, which is the same for the ranks that share the device.
  };

  Backend(const Backend&) = delete;
  Backend& operator=(const Backend&) = delete;
  virtual ~Backend() = default;

  [[nodiscard]] virtual Properties properties() const = 0;
  [[nodiscard]] const DeviceTraffic& traffic() const { return traffic_; }

  /// The memory is unset. Throws an Error if there is too little.
  [[nodiscard]] virtual void* allocate(std::size_t bytes) = 0;
  virtual void release(void* memory) noexcept = 0;

  void zero(void* memory, std::size_t bytes) {
    ++traffic_.launches;
    do_zero(memory, bytes);
  }
  void copy(void* to, const void* from, std::size_t bytes) {
    ++traffic_.launches;
    do_copy(to, from, bytes);
  }
  /// The host may change its bytes at once.
  void upload(void* to, const void* host, std::size_t bytes) {
    traffic_.bytes_to_device += static_cast<std::int64_t>(bytes);
    do_upload(to, host, bytes);
  }
  void download(void* host, const void* from, const ByteRows& rows) {
    const std::scoped_lock lock{downloading_};
    ++traffic_.waits;
    traffic_.bytes_to_host += static_cast<std::int64_t>(rows.length * rows.count);
    do_download(host, from, rows);
  }

  template <Kernel Arguments>
  void launch(const Arguments& kernel) {
    if (kernel.blocks().product() == 0) return;
    if (launchers<Arguments>[kind_] == nullptr)
      throw Error{"a kernel is missing from its KernelList"};
    ++traffic_.launches;
    launchers<Arguments>[kind_](*this, kernel);
  }

 protected:
  explicit Backend(Device kind) : kind_{static_cast<std::size_t>(kind)} {}

  virtual void do_zero(void* memory, std::size_t bytes) = 0;
  virtual void do_copy(void* to, const void* from, std::size_t bytes) = 0;
  virtual void do_upload(void* to, const void* host, std::size_t bytes) = 0;
  virtual void do_download(void* host, const void* from, const ByteRows& rows) = 0;

 private:
  std::size_t kind_;
  DeviceTraffic traffic_;
  std::mutex downloading_;
};

}  // namespace ismbox::detail::device
