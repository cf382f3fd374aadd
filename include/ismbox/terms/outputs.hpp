#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "ismbox/terms/declarations.hpp"

// What a term writes, beside its columns of the history.

namespace ismbox {

/// Rows of numbers. Names are as those of terms, and those of columns end in their units.
struct NamedTable {
  std::string name;
  std::vector<std::string> columns;
  std::vector<double> values{};  ///< One whole row after another.

  /// Throws an Error unless they are whole.
  [[nodiscard]] std::size_t rows() const {
    if (columns.empty() || values.size() % columns.size() != 0) {
      throw Error{"the table " + name + " must have columns, and a value for each in every row"};
    }
    return values.size() / columns.size();
  }
  [[nodiscard]] double at(std::size_t row, std::size_t column) const {
    return values[row * columns.size() + column];
  }
};

/// What a term adds to one snapshot.
struct SnapshotParts {
  std::vector<DerivedField> fields{};
  /// Each becomes the group /particles/NAME, with a dataset for each column.
  std::vector<NamedTable> particles{};
  /// If it is a weight on the gas: its upward acceleration in each plane, as a mean by mass.
  std::vector<double> gravity{};
};

}  // namespace ismbox
