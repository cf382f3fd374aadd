#pragma once

#include <array>
#include <boost/crc.hpp>
#include <cstdint>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

namespace ismbox::detail {

/// A CRC-32 of numbers and text.
class Checksum {
 public:
  template <class T>
    requires std::is_arithmetic_v<T>
  Checksum& add(T value) {
    crc_.process_bytes(&value, sizeof value);
    return *this;
  }
  Checksum& add(const std::string& text) {
    crc_.process_bytes(text.data(), text.size());
    return add(std::uint64_t{text.size()});
  }
  Checksum& add(const std::vector<double>& values) {
    crc_.process_bytes(values.data(), values.size() * sizeof(double));
    return add(std::uint64_t{values.size()});
  }

  [[nodiscard]] std::uint32_t value() const { return crc_.checksum(); }

 private:
  boost::crc_32_type crc_;
};

/// A field's checksum is the sum of this over its rows along y. No row is split between ranks, so
/// any number of them gets the same sum.
template <class Real>
std::int64_t row_checksum(int i, int k, std::span<const Real> row) {
  const std::array<std::int32_t, 2> place{k, i};
  boost::crc_32_type crc;
  crc.process_bytes(place.data(), sizeof place);
  crc.process_bytes(row.data(), row.size_bytes());
  return crc.checksum();
}

}  // namespace ismbox::detail
