#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <type_traits>
#include <variant>
#include <vector>

#include "ismbox/core/error.hpp"
#include "ismbox/scheme/scheme.hpp"

namespace ismbox::detail {

using EntryValue = std::variant<std::int64_t, double, std::string, std::vector<double>>;

/// A checkpoint's header as named values, so that later releases can add to it.
using Entries = std::map<std::string, EntryValue>;

/// A whole checkpoint with something in it that only a later release knows.
class LaterEntry : public Error {
 public:
  using Error::Error;
};

/// Puts members into entries.
struct EntryWriter {
  Entries& entries;

  template <class T>
  void operator()(const std::string& key, const T& value) const {
    if constexpr (std::is_same_v<T, Limit>) {
      entries[key] = std::string{name(value)};
    } else if constexpr (std::is_integral_v<T>) {
      entries[key] = std::int64_t{value};
    } else {
      entries[key] = value;
    }
  }

  template <class List>
  void size(const std::string& key, const List& list) const {
    (*this)(key, static_cast<std::int64_t>(list.size()));
  }
};

/// Takes members out of entries. One that has no entry keeps its default.
struct EntryReader {
  Entries& entries;

  template <class T>
  void operator()(const std::string& key, T& value) const {
    const auto entry = entries.extract(key);
    if (entry.empty()) return;
    if constexpr (std::is_same_v<T, Limit>) {
      const auto& word = std::get<std::string>(entry.mapped());
      const auto place = std::ranges::find(limit_names, word) - limit_names.begin();
      if (place == std::ssize(limit_names)) throw LaterEntry{"the limit " + word};
      value = static_cast<Limit>(place);
    } else if constexpr (std::is_integral_v<T>) {
      value = static_cast<T>(std::get<std::int64_t>(entry.mapped()));
    } else {
      value = std::get<T>(entry.mapped());
    }
  }

  template <class List>
  void size(const std::string& key, List& list) const {
    std::size_t count = 0;
    (*this)(key, count);
    list.resize(count);
  }
};

}  // namespace ismbox::detail
