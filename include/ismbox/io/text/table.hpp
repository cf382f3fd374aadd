#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ismbox/io/number_text.hpp"
#include "ismbox/io/text/cells.hpp"
#include "ismbox/io/text/unicode.hpp"
#include "ismbox/io/text_file.hpp"

namespace ismbox::detail {

/// Rows of cells below any titles, which refer to the text of the file. The first row sets the
/// separator, and one decimal mark holds for all.
class TextTable {
 public:
  struct Row {
    int line = 0;
    std::string_view text;
    TextCells cells;

    [[nodiscard]] std::string_view cell(std::size_t column) const {
      return column < cells.size() ? cells[column] : std::string_view{};
    }
  };

  static constexpr std::size_t max_line_bytes = 100'000;

  /// A title may hold numbers, as "T 0.1 1.0" and "2009 tables of cooling" do. A row begins with
  /// one, and is at least half numbers.
  static bool mostly_numbers(const Row& row) {
    const auto numbers = static_cast<std::size_t>(std::ranges::count_if(row.cells, looks_numeric));
    return row.cells.size() > 1 && looks_numeric(row.cells[0]) &&
           2 * numbers >= row.cells.size() + (row.cells[0].empty() ? 2 : 0);
  }

  TextTable(const TextFile& file, std::size_t max_rows,
            const std::function<bool(const Row&)>& is_first_row = mostly_numbers)
      : name_{file.name} {
    std::string_view rest = file.text;
    std::vector<std::string_view> untrimmed_rows;
    for (int line = 1; !rest.empty(); ++line) {
      const std::string_view whole = take_record(rest);
      if (whole.size() > max_line_bytes) {
        fail(line,
             "the line is longer than the limit of " + std::to_string(max_line_bytes) + " bytes");
      }
      if (const std::string_view text = table_content(whole); !text.empty()) {
        add(line, text, is_first_row);
        untrimmed_rows.resize(rows_.size(), without_comment(whole));
      }
      if (std::max(rows_.size(), titles_.size()) > max_rows) {
        fail(line, "the table passes the limit of " + std::to_string(max_rows) + " rows");
      }
      line += static_cast<int>(std::ranges::count(whole, '\n'));
    }
    if (needs_tabs(untrimmed_rows)) split_at_tabs(untrimmed_rows);
    check_row_count();
    find_decimal_mark();
  }

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  /// The lines above the rows that are not comments.
  [[nodiscard]] const std::vector<Row>& titles() const { return titles_; }
  [[nodiscard]] char separator() const { return separator_; }
  [[nodiscard]] char decimal_mark() const { return decimal_mark_; }

  /// "file:line: problem", for a warning.
  [[nodiscard]] std::string remark(int line, const std::string& problem) const {
    return InputError{name_, line, problem}.what();
  }

  [[noreturn]] void fail(int line, const std::string& problem) const {
    throw InputError{name_, line, problem};
  }

  /// Forgets decimal commas that stand only outside `columns`, which count from 0.
  void read_only(const std::vector<std::size_t>& columns) {
    for (const Row& row : rows_) {
      for (const std::size_t column : columns) {
        if (row.cell(column).find(',') != std::string_view::npos) return;
      }
    }
    decimal_mark_ = '.';
  }

  /// `column` counts from 0.
  [[nodiscard]] double number(const Row& row, std::size_t column) const {
    const std::string_view cell = row.cell(column);
    if (const auto value = parse_number(cell, decimal_mark_)) return *value;
    const std::string place = "column " + std::to_string(column + 1);
    if (cell.empty()) fail(row.line, place + " is empty");
    if (may_group_thousands(cell)) {
      fail(row.line, "the comma in " + excerpt(cell) +
                         " may mark decimals or thousands; write numbers without commas");
    }
    std::string problem = place + " holds " + excerpt(cell) + ", which is not a finite number";
    if (has_stray_bytes(cell)) {
      problem += "; save the file as UTF-8";
    } else if (decimal_mark_ == ',' && cell.find('.') != std::string_view::npos) {
      problem += " with a decimal comma, as on line " + std::to_string(comma_line_) +
                 "; use one decimal mark, and no mark for thousands";
    }
    fail(row.line, problem);
  }

  /// Throws an InputError unless `row` has as many cells as `model`.
  void require_width(const Row& row, const Row& model, const std::string& advice = "") const {
    if (row.cells.size() == model.cells.size()) return;
    const bool words = !looks_numeric(row.cell(0)) && longest_run_of_numbers(row.cells) < 2;
    fail(row.line, "the row " + excerpt(row.text) + " has " + std::to_string(row.cells.size()) +
                       (row.cells.size() == 1 ? " column" : " columns") + ", but line " +
                       std::to_string(model.line) + " has " + std::to_string(model.cells.size()) +
                       (words && advice.empty() ? "; begin a comment with #" : advice));
  }

 private:
  /// A header that comes again, where tables were joined, is left out, and so is a total.
  void add(int line, std::string_view text, const std::function<bool(const Row&)>& is_first_row) {
    if (rows_.empty()) separator_ = detect_separator(text);
    Row row{line, text, split_cells(text, separator_)};
    if (rows_.empty() && !is_first_row(row) &&
        (separator_ != ' ' || !is_first_row({line, text, split_cells(text, '\t')}))) {
      titles_.push_back(std::move(row));
    } else if (!is_summary(row.cell(0)) && (titles_.empty() || text != titles_.back().text)) {
      rows_.push_back(std::move(row));
    }
  }

  /// Tabs count as spaces, unless every row has as many and a cell is empty or holds a space.
  [[nodiscard]] bool needs_tabs(const std::vector<std::string_view>& lines) const {
    if (separator_ != ' ' || lines.empty()) return false;
    const auto tabs = std::ranges::count(lines.front(), '\t');
    const auto fits = [&](std::string_view line) { return std::ranges::count(line, '\t') == tabs; };
    if (tabs == 0 || !std::ranges::all_of(lines, fits)) return false;
    for (const std::string_view cell : split_cells(lines.front(), '\t')) {
      if (longest_run_of_numbers(split_cells(cell, ' ')) > 1) return false;
    }
    const auto width = static_cast<std::size_t>(tabs) + 1;
    if (!titles_.empty()) {
      const TextCells names = split_cells(titles_.back().text, '\t');
      if (names.size() == width && std::ranges::count(names, "") == 0) return true;
    }
    return std::ranges::any_of(rows_, [&](const Row& row) {
      return row.cells.size() != rows_.front().cells.size() || row.cells.size() > width;
    });
  }

  void split_at_tabs(const std::vector<std::string_view>& lines) {
    separator_ = '\t';
    for (std::size_t n = 0; n < rows_.size(); ++n) rows_[n].cells = split_cells(lines[n], '\t');
  }

  /// A lone number above the rows is their count, or else a row that is short. Narrower lines, as
  /// of a table's range, may be left out of the count.
  void check_row_count() const {
    const auto lone_number = [](const Row& title) {
      return title.cells.size() == 1 ? parse_number(title.cells[0]) : std::nullopt;
    };
    if (titles_.empty() || rows_.empty() || !lone_number(titles_.back())) return;
    const auto body = std::ranges::find_if(
        rows_, [&](const Row& row) { return row.cells.size() >= rows_.back().cells.size(); });
    for (const Row& title : titles_) {
      const auto count = lone_number(title);
      if (count == static_cast<double>(rows_.size())) return;
      if (count == static_cast<double>(rows_.end() - body)) return;
    }
    fail(titles_.back().line, excerpt(titles_.back().text) +
                                  " is neither a whole row nor the count of the " +
                                  std::to_string(rows_.size()) + " rows below it");
  }

  void find_decimal_mark() {
    for (const Row& row : rows_) {
      for (const std::string_view cell : row.cells) {
        if (cell.find(',') == std::string_view::npos || !parse_number(cell, ',')) continue;
        if (separator_ == ';' || !may_group_thousands(cell)) {
          decimal_mark_ = ',';
          comma_line_ = row.line;
          return;
        }
      }
    }
  }

  std::string name_;
  std::vector<Row> titles_;
  std::vector<Row> rows_;
  char separator_ = ' ';
  char decimal_mark_ = '.';
  int comma_line_ = 0;
};

}  // namespace ismbox::detail
