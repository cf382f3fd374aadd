#pragma once

#include <algorithm>
#include <cstddef>
#include <fstream>
#include <limits>
#include <memory>
#include <new>

#include "ismbox/core/cold.hpp"

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace ismbox::detail {

/// The bytes of memory that this machine, or the container that we run in, has.
ISMBOX_COLD inline double machine_memory() {
  double bytes = std::numeric_limits<double>::infinity();
#ifdef _SC_PHYS_PAGES
  if (const long pages = sysconf(_SC_PHYS_PAGES); pages > 0) {
    bytes = static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE));
  }
#endif
  if (double limit = 0; std::ifstream{"/sys/fs/cgroup/memory.max"} >> limit && limit > 0) {
    bytes = std::min(bytes, limit);
  }
  return bytes;
}

/// An uninitialised array aligned to cache lines, and to huge pages when it is large.
template <class T>
class AlignedArray {
 public:
  explicit AlignedArray(std::size_t count) : data_{nullptr, Release{alignment(count)}} {
    const auto unit = static_cast<std::size_t>(alignment(count));
    const std::size_t bytes = (count * sizeof(T) + unit - 1) / unit * unit;
    void* memory = ::operator new(bytes, alignment(count));
#ifdef MADV_HUGEPAGE
    if (unit == huge_page) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    data_.reset(static_cast<T*>(memory));
  }

  [[nodiscard]] T* data() const { return data_.get(); }

 private:
  static constexpr std::size_t huge_page = std::size_t{2} << 20U;

  static std::align_val_t alignment(std::size_t count) {
    // Small pages scatter an array over the cache's sets, so it gets a huge one well before it
    // fills it.
    return std::align_val_t{count * sizeof(T) >= huge_page / 8 ? huge_page : 128};
  }

  struct Release {
    std::align_val_t alignment;
    void operator()(T* memory) const { ::operator delete(memory, alignment); }
  };

  std::unique_ptr<T, Release> data_;
};

}  // namespace ismbox::detail
