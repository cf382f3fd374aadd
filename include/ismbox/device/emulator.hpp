#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstring>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "ismbox/core/memory.hpp"
#include "ismbox/core/threads.hpp"
#include "ismbox/device/backend.hpp"

namespace ismbox::detail::device {

/// A GPU's stand-in, which shows the faults that a real one would hide or punish:
///  - The host faults if it touches the memory, as does a kernel that runs past an array's end.
///  - Memory that is unset, a block's shared memory too, holds NaN.
///  - Blocks and threads come forwards in some launches and backwards in others, and no two runs
///    in one program have the same sequence.
class Emulator final : public Backend {
 public:
  static constexpr Device kind = Device::emulated;

  Emulator() : Backend{kind}, shared_(thread_count()) {}

  [[nodiscard]] Properties properties() const override {
    std::array<char, 256> machine{};  // Its ranks share one.
    gethostname(machine.data(), machine.size() - 1);
    return {"an emulated GPU", machine_memory(), shared_bytes,
            std::hash<std::string_view>{}(machine.data())};
  }

  [[nodiscard]] void* allocate(std::size_t bytes) override {
    const std::size_t aligned = (bytes + 255) / 256 * 256;
    const std::size_t open = (aligned + page_ - 1) / page_ * page_;
    void* pages = mmap(nullptr, open + page_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED) throw Error{"the emulated GPU has run out of memory"};
    void* memory = static_cast<std::byte*>(pages) + (open - aligned);
    const Mapping& mapping = mappings_[memory] = {pages, open};
    with_access(mapping, [&] { std::memset(pages, unset, open); });
    return memory;
  }
  void release(void* memory) noexcept override {
    const Mapping mapping = mappings_.extract(memory).mapped();
    munmap(mapping.pages, mapping.open + page_);
  }

  template <Kernel Arguments>
  static void start(Backend& backend, const Arguments& kernel) {
    const auto run = [&]<int... Phase>(Thread thread, bool backwards,
                                       std::integer_sequence<int, Phase...>) {
      const auto each_thread = [&](const auto& work) {
        for (int n = 0; n < block_size; ++n) {
          const int index = backwards ? block_size - 1 - n : n;
          thread.strip = index / strip_length;
          thread.lane = index % strip_length;
          work();
        }
      };
      (each_thread([&] { kernel.template run<Phase>(thread); }), ...);
    };
    static_cast<Emulator&>(backend).each_block(
        kernel.blocks(), kernel.shared_bytes(), [&](const Thread& first, bool backwards) {
          run(first, backwards, std::make_integer_sequence<int, Arguments::phases>{});
        });
  }

 private:
  static constexpr int unset = 0xff;
  static constexpr std::size_t shared_bytes = 227 << 10;  // As on an H100.

  // A page that is never open follows it.
  struct Mapping {
    void* pages;
    std::size_t open;
  };

  static void protect(const Mapping& mapping, int access) {
    if (mprotect(mapping.pages, mapping.open, access) != 0)
      throw Error{"the emulated GPU has run out of memory"};
  }
  static void with_access(const Mapping& mapping, WorkRef<> work) {
    protect(mapping, PROT_READ | PROT_WRITE);
    work();
    protect(mapping, PROT_NONE);
  }
  // For the array that holds `address`.
  void with_access(const void* address, WorkRef<> work) const {
    with_access(std::prev(mappings_.upper_bound(address))->second, work);
  }

  void do_zero(void* memory, std::size_t bytes) override {
    with_access(memory, [&] { std::memset(memory, 0, bytes); });
  }
  void do_copy(void* to, const void* from, std::size_t bytes) override {
    with_access(to, [&] { with_access(from, [&] { std::memcpy(to, from, bytes); }); });
  }
  void do_upload(void* to, const void* host, std::size_t bytes) override {
    with_access(to, [&] { std::memcpy(to, host, bytes); });
  }
  void do_download(void* host, const void* from, const ByteRows& rows) override {
    with_access(from, [&] {
      for (std::size_t n = 0; n < rows.count; ++n) {
        std::memcpy(static_cast<std::byte*>(host) + n * rows.length,
                    static_cast<const std::byte*>(from) + n * rows.stride, rows.length);
      }
    });
  }

  ISMBOX_COLD void each_block(Index blocks, std::size_t bytes, WorkRef<const Thread&, bool> run) {
    if (bytes > shared_bytes || std::max(blocks.y, blocks.z) > most_blocks)
      throw Error{"a launch is too large for a GPU"};
    static std::atomic<std::uint64_t> launches{0};
    const bool backwards = (++launches * 0x9e3779b97f4a7c15U) >> 63U != 0;
    const auto count = static_cast<int>(blocks.product());
    for (const auto& [memory, mapping] : mappings_) protect(mapping, PROT_READ | PROT_WRITE);
    parallel_for(count, static_cast<int>(shared_.size()), [&](int n, int thread) {
      const int block = backwards ? count - 1 - n : n;
      shared_[thread].assign(bytes, std::byte{unset});
      run({{block % blocks.x, block / blocks.x % blocks.y, block / blocks.x / blocks.y},
           0,
           0,
           shared_[thread].data()},
          backwards);
    });
    for (const auto& [memory, mapping] : mappings_) protect(mapping, PROT_NONE);
  }

  std::size_t page_ = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  std::map<const void*, Mapping> mappings_;
  std::vector<std::vector<std::byte>> shared_;  // For each of the processor's threads.
};

}  // namespace ismbox::detail::device
