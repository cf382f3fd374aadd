#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ismbox/core/cold.hpp"
#include "ismbox/core/error.hpp"
#include "ismbox/io/storage/posix_file.hpp"
#include "ismbox/io/table/stored_table.hpp"

namespace ismbox {

/// Named values that make one row of a table. Names and text must need no quoting.
class CsvRow {
 public:
  ISMBOX_COLD CsvRow& add(std::string_view name, std::string_view text) {
    if (!header_.empty()) {
      header_ += ',';
      values_ += ',';
    }
    header_ += name;
    values_ += text;
    return *this;
  }
  /// Fifteen digits hide the rounding of a change of units.
  CsvRow& add(std::string_view name, double value) { return add(name, detail::to_text(value, 15)); }
  CsvRow& add(std::string_view name, std::int64_t value) {
    return add(name, std::to_string(value));
  }
  CsvRow& add(std::string_view name, int value) { return add(name, std::to_string(value)); }

  [[nodiscard]] const std::string& header() const { return header_; }
  [[nodiscard]] const std::string& values() const { return values_; }

 private:
  std::string header_;
  std::string values_;
};

/// A table that grows by whole rows. It is opened at its first use, and nothing is buffered.
class CsvFile {
 public:
  /// With `append`, values go under the file's own columns by name. Columns that it lacks are
  /// added at its right, empty in the old rows.
  enum class Mode : std::uint8_t { replace, append };

  explicit CsvFile(std::filesystem::path path, Mode mode = Mode::replace)
      : path_{std::move(path)}, mode_{mode} {}

  /// Opens the file if need be, and gives it the columns of `row`.
  ISMBOX_COLD void start(const CsvRow& row) {
    if (file_) return;
    const bool appends = mode_ == Mode::append;
    const bool continues = appends && adopt_columns(row);
    file_ = std::make_unique<detail::PosixFile>(
        path_, O_WRONLY | O_CREAT | (appends ? O_APPEND : O_TRUNC));
    if (!continues) file_->append(row.header() + "\n");
  }

  void write(const CsvRow& row) { write_all({&row, 1}); }

  /// Adds all of the rows, or, if the disk is full, none.
  ISMBOX_COLD void write_all(std::span<const CsvRow> rows) {
    std::string text;
    for (const CsvRow& row : rows) {
      start(row);
      text += (places_.empty() ? row.values() : rearranged(row)) + "\n";
    }
    if (file_) file_->append(text);
  }

  /// Returns once the rows are on the disk.
  void sync() const {
    if (file_) file_->sync();
  }

 private:
  // Returns false if there is no file yet.
  ISMBOX_COLD bool adopt_columns(const CsvRow& row) {
    if (!std::filesystem::is_regular_file(path_)) return false;
    const std::vector<std::string> names = detail::csv_cells(row.header());
    detail::StoredTable table{path_, names.front()};
    if (table.has_hole()) throw InputError{path_.string(), "holds a zero byte, so it is damaged"};
    table.add_columns(names);
    table.save();
    if (table.columns() == names) return true;
    for (const std::string& column : table.columns()) {
      places_.push_back(static_cast<std::size_t>(std::ranges::find(names, column) - names.begin()));
    }
    return true;
  }

  [[nodiscard]] std::string rearranged(const CsvRow& row) const {
    const std::vector<std::string> values = detail::csv_cells(row.values());
    std::string line;
    for (const std::size_t place : places_)
      line += (place < values.size() ? values[place] : "") + ",";
    line.pop_back();
    return line;
  }

  std::filesystem::path path_;
  Mode mode_;
  std::unique_ptr<detail::PosixFile> file_;
  std::vector<std::size_t> places_;  // In a row, of each of the file's columns, if they differ.
};

}  // namespace ismbox
