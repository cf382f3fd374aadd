#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ismbox/io/storage/posix_file.hpp"
#include "ismbox/io/text_file.hpp"

namespace ismbox::detail {

/// The cells of one line of CSV, without their quotes.
inline std::vector<std::string> csv_cells(std::string_view line) {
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

/// A CSV file that we wrote, and that its owner may since have annotated or saved again. It keeps
/// each line as it is, but for the encoding and the line endings.
class StoredTable {
 public:
  /// The header is the first line with a cell `key`. Throws an InputError if there are lines that
  /// are no comments, but no header. A missing file is an empty one.
  StoredTable(std::filesystem::path path, const std::string& key) : path_{std::move(path)} {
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
  void remove_lines(const std::vector<std::size_t>& indices) {
    std::vector<std::string> kept;
    for (std::size_t n = 0; n < lines_.size(); ++n) {
      if (!std::ranges::binary_search(indices, n)) kept.push_back(std::move(lines_[n]));
    }
    lines_ = std::move(kept);
  }

  /// Adds those of `names` that it lacks at the right, empty in its rows.
  void add_columns(const std::vector<std::string>& names) {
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
  void save() const {
    std::string text;
    for (const std::string& line : lines_) (text += line) += '\n';
    if (!bytes_.starts_with(text)) {
      write_whole_file(path_, text);
    } else if (text.size() < bytes_.size()) {
      std::filesystem::resize_file(path_, text.size());
    }
  }

 private:
  void read() {
    const std::ifstream file{path_, std::ios::binary};
    if (!file) throw InputError{path_.string(), "cannot be read"};
    bytes_ = (std::ostringstream{} << file.rdbuf()).str();
    refuse_binary_formats(bytes_, path_.string());
    // A comment in a legacy code page would not survive decoding.
    const bool wide = detect_encoding(bytes_).unit_bytes > 1;
    const std::string decoded = wide ? decode_text(bytes_, path_.string()).text : "";
    std::string_view text = wide ? decoded : bytes_;
    if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
    after_hole_ = text.substr(std::min(text.find('\0'), text.size()));
    text.remove_suffix(after_hole_.size());
    if (text.ends_with('\x1A')) text.remove_suffix(1);  // DOS ends a file so.
    while (!text.empty()) {
      const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
      lines_.emplace_back(text.substr(0, end));
      ends_open_ = end == text.size();
      text.remove_prefix(end);
      const std::size_t feed = text.find_first_not_of('\r');
      const bool has_feed = feed != std::string_view::npos && text[feed] == '\n';
      text.remove_prefix(std::min(has_feed ? feed + 1 : 1, text.size()));
    }
  }

  void require_no_rows(const std::string& key) const {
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
