#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "ismbox/io/text/cells.hpp"
#include "ismbox/io/text/table.hpp"

namespace ismbox::detail {

/// Judges rows that are wider or narrower than a model row. Remarks after the columns that are read
/// do no harm, but a number too few or too many may have moved those columns.
class WidthCheck {
 public:
  using Row = TextTable::Row;

  /// Nothing is read after the first `needed` columns.
  WidthCheck(const TextTable& table, const Row& model, std::size_t needed)
      : table_{table},
        model_{model},
        needed_{needed},
        model_extent_{longest_run_of_numbers(model.cells) == 0 ? model.cells.size()
                                                               : extent(model)} {}

  /// The count of cells before any remark.
  [[nodiscard]] std::size_t extent(const Row& row) const {
    std::size_t end = std::min(needed_, row.cells.size());
    while (end < row.cells.size() && looks_numeric(row.cells[end])) ++end;
    return end;
  }

  /// Whether the widths differ by no more than remarks and empty cells.
  [[nodiscard]] bool agrees(const Row& row) const {
    const Row& narrower = row.cells.size() < model_.cells.size() ? row : model_;
    return row.cells.size() == model_.cells.size() || extent(row) == model_extent_ ||
           table_.separator() == '\t' || narrower.text.ends_with(table_.separator());
  }

  /// Refuses a row whose columns are missing or plainly moved, and notes one where they may be.
  void check(const Row& row) {
    if (agrees(row)) return;
    if (row.cells.size() < needed_) table_.require_width(row, model_);
    if (row.cells.size() < model_.cells.size() && table_.separator() == ' ' && has_gap(row)) {
      table_.require_width(row, model_, "; fill its gap, with nan if that column is not read");
    }
    if (row.cells.size() > model_.cells.size() && table_.separator() == ',') {
      table_.require_width(row, model_, "; a comma cannot mark both columns and decimals");
    }
    if (doubtful_++ == 0) first_doubtful_ = &row;
  }

  void add_warning(std::vector<std::string>& warnings) const {
    if (doubtful_ == 0) return;
    const std::string others =
        doubtful_ > 1 ? " (rows that differ: " + std::to_string(doubtful_) + ")" : "";
    warnings.push_back(table_.remark(
        first_doubtful_->line,
        "the row has " + std::to_string(extent(*first_doubtful_)) + " columns, but line " +
            std::to_string(model_.line) + " has " + std::to_string(model_extent_) + others +
            "; check that the first " + std::to_string(needed_) + " are in their places"));
  }

 private:
  static std::string_view space_before(const Row& row, std::size_t column) {
    return {row.cells[column - 1].end(), row.cells[column].begin()};
  }

  /// Whether the row is blank where the model has a cell, among those that are read.
  [[nodiscard]] bool has_gap(const Row& row) const {
    for (std::size_t column = 1; column < needed_; ++column) {
      const std::string_view space = space_before(row, column);
      const std::string_view usual = space_before(model_, column);
      if (space.size() > usual.size() + model_.cells[column].size() ||
          std::ranges::count(space, '\t') > std::ranges::count(usual, '\t')) {
        return true;
      }
    }
    return false;
  }

  const TextTable& table_;
  const Row& model_;
  std::size_t needed_;
  std::size_t model_extent_;  // A header's words are names, not remarks.
  const Row* first_doubtful_ = nullptr;
  int doubtful_ = 0;
};

}  // namespace ismbox::detail
