#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <new>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ismbox/io/storage/posix_file.hpp"
#include "ismbox/io/text_file.hpp"

namespace ismbox::detail {

/// The cells of one line of CSV, without their quotes.
ISMBOX_COLD inline std::vector<std::string> csv_cells(std::string_view line) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char character : line) {
    if (character == '"') {
      quoted = !quoted;
    } else if (character == ',' && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += character;
    }
  }
  for (std::string& cell : cells) cell = std::string{trim(cell)};
  return cells;
}

/// Room for about a million rows of a history, or for a hundred thousand times of 560 planes.
ISMBOX_COLD inline std::uint64_t table_byte_limit(const std::filesystem::path& path) {
  const bool has_profiles = path.filename() == "averages.csv" || path.filename() == "cuts.csv";
  return std::uint64_t{has_profiles ? 16'384U : 512U} << 20U;
}

/// A CSV file that we wrote, and that its owner may since have annotated or saved again. It keeps
/// each line as it is, but for the encoding and the line endings.
class StoredTable {
 public:
  /// The header is the first line with a cell `key`. Throws an InputError if there are lines that
  /// are no comments, but no header. A missing file is an empty one.
  ISMBOX_COLD StoredTable(std::filesystem::path path, const std::string& key)
      : path_{std::move(path)} {
    if (std::filesystem::exists(path_)) read();
    for (; first_row_ < lines_.size() && columns_.empty(); ++first_row_) {
      if (is_note(lines_[first_row_])) continue;
      auto cells = csv_cells(lines_[first_row_]);
      if (std::ranges::find(cells, key) != cells.end()) columns_ = std::move(cells);
    }
    if (columns_.empty()) require_no_rows(key);
  }

  /// A comment, or a line without values.
  static bool is_note(std::string_view line) {
    const std::size_t start = line.find_first_not_of(" \t,\"");
    return start == std::string_view::npos || line[start] == '#';
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Empty if the file has no header yet.
  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }
  [[nodiscard]] const std::string& header() const { return lines_.at(first_row_ - 1); }
  /// The index of the line after the header.
  [[nodiscard]] std::size_t first_row() const { return first_row_; }
  [[nodiscard]] const std::vector<std::string>& lines() const { return lines_; }
  /// Whether the last line has no ending, as after a crash or from some editors.
  [[nodiscard]] bool ends_open() const { return ends_open_; }
  /// Whether zero bytes end the text early, as they can after a power cut.
  [[nodiscard]] bool has_hole() const { return !after_hole_.empty(); }
  /// What follows the text from the first zero byte on.
  [[nodiscard]] const std::string& after_hole() const { return after_hole_; }

  /// `indices` must rise.
  ISMBOX_COLD void remove_lines(const std::vector<std::size_t>& indices) {
    std::vector<std::string> kept;
    for (std::size_t n = 0; n < lines_.size(); ++n) {
      if (!std::ranges::binary_search(indices, n)) kept.push_back(std::move(lines_[n]));
    }
    lines_ = std::move(kept);
  }

  /// Adds those of `names` that it lacks at the right, empty in its rows.
  ISMBOX_COLD void add_columns(const std::vector<std::string>& names) {
    if (columns_.empty()) {
      lines_.emplace_back();
      first_row_ = lines_.size();
    }
    const std::size_t before = columns_.size();
    for (const std::string& name : names) {
      if (before > 0 && std::ranges::find(columns_, name) != columns_.end()) continue;
      lines_[first_row_ - 1] += (columns_.empty() ? "" : ",") + name;
      columns_.push_back(name);
    }
    for (std::size_t n = first_row_; n < lines_.size() && columns_.size() > before; ++n) {
      if (!is_note(lines_[n])) lines_[n].append(columns_.size() - before, ',');
    }
  }

  /// A crash leaves the file as it was, or as it is to be.
  ISMBOX_COLD void save() const {
    std::string text;
    text.reserve(bytes_.size());
    for (const std::string& line : lines_) (text += line) += '\n';
    if (!bytes_.starts_with(text)) {
      write_whole_file(path_, text);
    } else if (text.size() < bytes_.size()) {
      std::filesystem::resize_file(path_, text.size());
    }
  }

 private:
  ISMBOX_COLD void read() try {
    const std::uint64_t limit = table_byte_limit(path_);
    bytes_ = read_bytes(path_, limit);
    const std::string decoded = plain_text(bytes_, path_.string());
    std::string_view text = decoded;
    after_hole_ = text.substr(std::min(text.find('\0'), text.size()));
    text.remove_suffix(after_hole_.size());
    ends_open_ = !text.empty() && !text.ends_with('\n');
    // Even an empty line takes memory.
    if (const std::uint64_t most = limit / 32;
        std::cmp_greater(std::ranges::count(text, '\n'), most)) {
      throw InputError{path_.string(), "passes the limit of " + std::to_string(most) + " lines"};
    }
    while (!text.empty()) lines_.emplace_back(take_line(text));
  } catch (const std::bad_alloc&) {
    throw InputError{path_.string(), "takes three times its size in memory, which is not free"};
  }

  ISMBOX_COLD void require_no_rows(const std::string& key) const {
    if (std::ranges::all_of(lines_, is_note)) return;
    for (std::size_t n = 0; n < lines_.size(); ++n) {
      if (is_note(lines_[n]) || lines_[n].find(key) == std::string::npos) continue;
      throw InputError{
          path_.string(), static_cast<int>(n) + 1,
          "commas do not separate " + key +
              " from the other columns; save it as CSV with commas and decimal points"};
    }
    throw InputError{path_.string(), "has no header with the column " + key};
  }

  std::filesystem::path path_;
  std::string bytes_;
  std::string after_hole_;
  std::vector<std::string> lines_;
  std::vector<std::string> columns_;
  std::size_t first_row_ = 0;
  bool ends_open_ = false;
};

}  // namespace ismbox::detail
