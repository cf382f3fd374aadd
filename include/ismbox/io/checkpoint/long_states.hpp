#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <utility>
#include <vector>

#include "ismbox/io/checkpoint_header.hpp"

// A saved value is two attributes in the file, which is too slow for a term with particles. So a
// long run of values with one name becomes a dataset.

namespace ismbox::detail {

inline CheckpointHeader with_long_states_packed(CheckpointHeader header) {
  constexpr std::ptrdiff_t most_attributes = 16;
  const std::vector<NamedValue> all = std::exchange(header.saved_values, {});
  for (auto first = all.begin(); first != all.end();) {
    const auto last = std::find_if(
        first, all.end(), [&](const NamedValue& saved) { return saved.name != first->name; });
    if (last - first > most_attributes) {
      auto& values = header.packed_values.emplace_back(first->name, std::vector<double>{}).second;
      std::ranges::transform(first, last, std::back_inserter(values), &NamedValue::value);
    } else {
      header.saved_values.insert(header.saved_values.end(), first, last);
    }
    first = last;
  }
  return header;
}

inline void unpack_long_states(CheckpointHeader& header) {
  for (const auto& [name, values] : std::exchange(header.packed_values, {})) {
    for (const double value : values) header.saved_values.push_back({name, value});
  }
}

}  // namespace ismbox::detail
