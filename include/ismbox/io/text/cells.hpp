#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ismbox/io/number_text.hpp"
#include "ismbox/io/text/unicode.hpp"

/// From one line of a table to its cells.
namespace ismbox::detail {

using TextCells = std::vector<std::string_view>;

/// Whether `text` begins with what a spreadsheet writes for a formula that failed.
inline bool is_spreadsheet_error(std::string_view text) {
  constexpr std::array errors{"#N/A", "#VALUE!", "#DIV/0!", "#REF!", "#NUM!", "#NAME?", "#NULL!"};
  return std::ranges::any_of(errors, [&](const char* error) { return text.starts_with(error); });
}

/// Removes a line from the front of `text`, or several if a spreadsheet's quoted cell spans them.
inline std::string_view take_record(std::string_view& text) {
  const auto is_border = [&](std::size_t at) {
    return at >= text.size() || std::string_view{",;\t\n"}.find(text[at]) != std::string_view::npos;
  };
  const std::string_view near = text.substr(0, 10'000);
  std::size_t end = std::min(text.find('\n'), text.size());
  if (std::ranges::count(text.substr(0, end), '"') % 2 == 1 && !text.starts_with('#')) {
    const std::size_t open = text.rfind('"', end);
    const std::size_t close = near.find('"', end);
    if ((open == 0 || is_border(open - 1)) && close != std::string_view::npos &&
        !is_border(close - 1) && is_border(close + 1) && !is_border(open + 1)) {
      end = std::min(text.find('\n', close), text.size());
    }
  }
  const std::string_view record = text.substr(0, end);
  text.remove_prefix(std::min(end + 1, text.size()));
  return record;
}

inline std::string_view without_comment(std::string_view line) {
  bool quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '"') quoted = !quoted;
    // A mark within a word, as in "5%", begins no comment.
    const bool starts_word = i == 0 || line[i - 1] == ' ' || line[i - 1] == '\t';
    const bool mark =
        line[i] == '#' || line[i] == '!' || line[i] == '%' || line.substr(i, 2) == "//";
    if (mark && starts_word && !quoted && !is_spreadsheet_error(line.substr(i)))
      line = line.substr(0, i);
  }
  return line;
}

/// `line` without its comment. Nothing is left of a rule or of a spreadsheet's empty row.
inline std::string_view table_content(std::string_view line) {
  line = trim(without_comment(line));
  return line.find_first_not_of("-=_+|,;:\" \t") == std::string_view::npos ? "" : line;
}

/// Splits at a `separator` outside quotes; ' ' stands for any run of spaces and tabs. Empty cells
/// at the end are dropped.
inline TextCells split_cells(std::string_view line, char separator) {
  TextCells cells;
  if (separator == '|' && line.starts_with('|')) line.remove_prefix(1);
  while (!(line = separator == '\t' ? line : trim_front(line)).empty()) {
    std::size_t end = 0;
    for (bool quoted = false; end < line.size(); ++end) {
      if (line[end] == '"') quoted = !quoted;
      if (!quoted &&
          (separator == ' ' ? space_length(line.substr(end)) > 0 : line[end] == separator)) {
        break;
      }
    }
    std::string_view cell = trim(line.substr(0, end));
    if (cell.size() >= 2 && cell.starts_with('"') && cell.ends_with('"')) {
      cell = trim(cell.substr(1, cell.size() - 2));
    }
    cells.push_back(cell);
    line.remove_prefix(std::min(end + (separator == ' ' ? 0 : 1), line.size()));
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// Whether a cell is meant as a number, even a mistyped or missing one.
inline bool looks_numeric(std::string_view cell) {
  const std::string plain = lower_case(plain_number(cell.substr(0, 16)));
  const std::size_t first = plain.find_first_not_of("+-.");
  return first == std::string::npos || is_digit(plain[first]) || plain.substr(first) == "nan" ||
         plain.substr(first) == "inf";
}

/// Whether a row's first cell marks it as a spreadsheet's summary of the rows above.
inline bool is_summary(std::string_view cell) {
  constexpr std::array words{"total", "totals", "grand total", "sum", "mean", "average"};
  return std::ranges::count(words, lower_case(cell.substr(0, cell.find(':')))) > 0;
}

/// A column's number, counting from 1, as users give it.
inline std::optional<int> parse_column_number(std::string_view text) {
  if (!all_digits(text) || text.size() > 6) return std::nullopt;
  const int column = std::stoi(std::string{text});
  return column > 0 ? std::optional{column} : std::nullopt;
}

inline bool holds_several_numbers(std::string_view cell) {
  const TextCells words = split_cells(cell, ' ');
  return words.size() > 1 && looks_numeric(words[0]) && looks_numeric(words[1]);
}

/// The most numbers that stand side by side.
inline std::size_t longest_run_of_numbers(const TextCells& cells) {
  std::size_t longest = 0;
  std::size_t run = 0;
  for (const std::string_view cell : cells) {
    run = parse_number(cell) || parse_number(cell, ',') ? run + 1 : 0;
    longest = std::max(longest, run);
  }
  return longest;
}

/// The separator of a row of numbers. Commas are decimal if spaces alone divide its numbers.
inline char likely_separator(std::string_view line) {
  for (const char separator : {';', '|'}) {
    if (split_cells(line, separator).size() > 1) return separator;
  }
  const TextCells cells = split_cells(line, ',');
  return cells.size() > 1 && std::ranges::none_of(cells, holds_several_numbers) ? ',' : ' ';
}

/// The same, but not misled by the punctuation of a remark in the row.
inline char detect_separator(std::string_view line) {
  const char likely = likely_separator(line);
  const std::size_t run = longest_run_of_numbers(split_cells(line, likely));
  for (const char other : {',', ' '}) {
    const TextCells cells = split_cells(line, other);
    const bool only_in_remarks = std::ranges::none_of(cells, [&](std::string_view cell) {
      return likely != ' ' && looks_numeric(cell) && cell.find(likely) != std::string_view::npos;
    });
    if (only_in_remarks && longest_run_of_numbers(cells) > std::max<std::size_t>(run, 1)) {
      return other;
    }
  }
  return likely;
}

}  // namespace ismbox::detail
