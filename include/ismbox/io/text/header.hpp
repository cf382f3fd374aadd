#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "ismbox/io/text/cells.hpp"
#include "ismbox/io/text/table.hpp"
#include "ismbox/io/text_file.hpp"

/// The line that names a table's columns, as a title or as a comment.
namespace ismbox::detail {

/// In lower case, with "t [Myr]", "t(Myr)" and "t/Myr" all as "t_myr".
inline std::string plain_column_name(std::string_view cell) {
  std::string name;
  for (const char c : lower_case(cell)) {
    const bool joins = c == ' ' || c == '[' || c == '(' || c == '/' || c == '_';
    if (c != ']' && c != ')' && !(joins && name.ends_with('_'))) name += joins ? '_' : c;
  }
  return name;
}

struct TextHeader {
  TextTable::Row row{};
  std::vector<std::string> names{};  ///< Plain.
  bool commented = false;
  int score = 0;  ///< How many of the wanted columns it names.
};

/// Counts the wanted columns among some plain names.
using HeaderScore = std::function<int(const std::vector<std::string>&)>;

/// The Pencil Code pads its names with dashes.
inline TextCells split_names(std::string_view text, char separator) {
  TextCells cells = split_cells(text, separator);
  if (separator == '-' || separator == '\t') std::erase(cells, "");
  if (separator != ' ') return cells;
  TextCells names;
  for (const std::string_view cell : cells) {
    if (!names.empty() && (cell.starts_with('[') || cell.starts_with('('))) {
      names.back() = {names.back().begin(), cell.end()};
    } else if (!names.empty() || !cell.ends_with(':')) {  // As in "Columns:".
      names.push_back(cell);
    }
  }
  return names;
}

/// The line, split in the way that gives the most of the wanted names.
inline TextHeader as_header(int line, std::string_view whole, const HeaderScore& score) {
  std::string_view text = table_content(whole);
  TextHeader best{.commented = text.empty()};
  if (best.commented) {
    text = table_content(whole.substr(std::min(whole.find_first_not_of("#!%/ \t"), whole.size())));
  }
  for (const char separator : {';', '|', ',', '\t', ' ', '-'}) {
    TextHeader header{{line, text, split_names(text, separator)}, {}, best.commented};
    for (const std::string_view cell : header.row.cells) {
      header.names.push_back(plain_column_name(cell));
    }
    header.score = score(header.names);
    if (header.score > best.score) best = header;
  }
  return best;
}

/// The best header above the rows. Remarks may use the same words, so one that is as wide as the
/// first row comes first, then one that is no comment, then the last.
inline std::optional<TextHeader> find_header(const TextFile& file, const HeaderScore& score,
                                             int full_score) {
  constexpr int most_lines = 10'000;
  std::vector<TextHeader> headers;
  bool complete = false;
  std::size_t width = 0;
  std::string_view rest = file.text;
  for (int line = 1; !rest.empty() && line <= most_lines; ++line) {
    const std::string_view whole = take_line(rest).substr(0, TextTable::max_line_bytes);
    const TextHeader header = as_header(line, whole, score);
    if (header.score > 0) headers.push_back(header);
    complete = complete || header.score == full_score;
    if (header.commented || header.score == full_score) continue;
    const std::string_view text = table_content(whole);
    const TextTable::Row row{line, text, split_cells(text, detect_separator(text))};
    const auto numbers = static_cast<int>(std::ranges::count_if(row.cells, looks_numeric));
    if (complete ? numbers < 2 : numbers < 4 || !TextTable::mostly_numbers(row)) continue;
    width = row.cells.size();
    break;
  }
  if (headers.empty()) return std::nullopt;
  return std::ranges::max(headers, {}, [&](const TextHeader& header) {
    return std::tuple{header.score, header.names.size() == width, !header.commented,
                      header.row.line};
  });
}

}  // namespace ismbox::detail
