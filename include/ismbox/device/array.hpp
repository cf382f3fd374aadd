#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

#include "ismbox/device/backend.hpp"

namespace ismbox::detail::device {

template <class T>
class Array;

/// An address on the device. A kernel's arguments hold no other kind, and only an Array makes one,
/// so a kernel cannot be given the host's memory.
template <class T>
class Pointer {
 public:
  Pointer() = default;
  template <class Other>
    requires(std::is_same_v<const Other, T> && !std::is_const_v<Other>)
  // NOLINTNEXTLINE(google-explicit-constructor): as a pointer does.
  constexpr Pointer(Pointer<Other> other) : address_{other.get()} {}

  [[nodiscard]] constexpr T* get() const { return address_; }
  constexpr explicit operator bool() const { return address_ != nullptr; }
  constexpr T& operator[](std::ptrdiff_t n) const { return address_[n]; }
  constexpr Pointer operator+(std::ptrdiff_t n) const { return Pointer{address_ + n}; }

 private:
  friend class Array<std::remove_const_t<T>>;
  constexpr explicit Pointer(T* address) : address_{address} {}

  T* address_ = nullptr;
};

/// Values on the device, with their count.
template <class T>
struct List {
  Pointer<const T> values;
  int count = 0;

  [[nodiscard]] constexpr std::span<const T> span() const {
    return {values.get(), static_cast<std::size_t>(count)};
  }
};

/// Owns memory on a device, which must outlive it.
template <class T>
class Array {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  /// The values are unset.
  Array(Backend& device, std::size_t count)
      : count_{count},
        memory_{static_cast<T*>(device.allocate(std::max<std::size_t>(bytes(), 1))), {&device}} {}

  Array(Backend& device, std::span<const T> values) : Array{device, values.size()} {
    upload(values);
  }

  [[nodiscard]] Pointer<T> data() const { return Pointer<T>{memory_.get()}; }
  [[nodiscard]] List<T> list() const { return {data(), static_cast<int>(count_)}; }
  [[nodiscard]] std::size_t size() const { return count_; }
  [[nodiscard]] Backend& device() const { return *memory_.get_deleter().device; }

  void zero() { zero(0, count_); }
  void zero(std::size_t first, std::size_t count) {
    device().zero(memory_.get() + first, count * sizeof(T));
  }
  void copy_from(const Array& other) { device().copy(memory_.get(), other.memory_.get(), bytes()); }

  void upload(std::span<const T> values, std::size_t first = 0) {
    if (!values.empty()) device().upload(memory_.get() + first, values.data(), values.size_bytes());
  }
  void download(std::span<T> values, std::size_t first = 0) const {
    device().download(values.data(), memory_.get() + first, {values.size_bytes()});
  }

 private:
  struct Release {
    Backend* device;
    void operator()(T* memory) const { device->release(memory); }
  };

  [[nodiscard]] std::size_t bytes() const { return count_ * sizeof(T); }

  std::size_t count_;
  std::unique_ptr<T, Release> memory_;
};

/// A list that the host rewrites between launches.
template <class T>
class Table {
 public:
  Table(Backend& device, std::size_t room) : array_{device, room} {}

  List<T> set(std::span<const T> values) {
    if (values.size() > array_.size()) throw Error{"a table is too long for its room on the GPU"};
    const auto bytes = std::as_bytes(values);
    if (!std::ranges::equal(bytes, held_)) array_.upload(values);
    held_.assign(bytes.begin(), bytes.end());
    return {array_.data(), static_cast<int>(values.size())};
  }

 private:
  Array<T> array_;
  std::vector<std::byte> held_;
};

}  // namespace ismbox::detail::device
