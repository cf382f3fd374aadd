#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "ismbox/io/cooling/blocks.hpp"
#include "ismbox/io/cooling/reading.hpp"
#include "ismbox/io/text/widths.hpp"

/// Which lines of a cooling table are rows of the curve, and the numbers that they hold.
namespace ismbox::detail {

/// A word followed by numbers is a header if they could be metallicities, but a row with a mistyped
/// temperature if one of them could be a rate.
inline void check_cooling_titles(const CoolingReading& reading) {
  const TextTable& text = reading.text;
  for (const TextTable::Row& title : text.titles()) {
    const TextCells cells = split_cells(title.text, text.separator());
    bool has_rate = false;
    bool all_numbers = true;
    for (std::size_t column = 1; column < cells.size(); ++column) {
      all_numbers = all_numbers && parse_number(cells[column], text.decimal_mark());
      has_rate = has_rate || reading.could_be_rate(cells[column]);
    }
    if (!has_rate || !all_numbers) continue;
    const bool legacy = cells[0].find(replacement_utf8) != std::string_view::npos;
    text.fail(title.line, "column 1 holds " + excerpt(cells[0]) + ", which is not a number; " +
                              (legacy ? "save the file as UTF-8" : "begin a title with #"));
  }
}

/// Some tables begin with their size and range. Such lines hold no rate, and are narrower than the
/// rows or give their count.
inline void skip_size_lines(CoolingReading& reading) {
  auto& rows = reading.rows;
  const auto first = std::ranges::find_if(rows, [&](const TextTable::Row* row) {
    return parse_number(row->cell(reading.rate_column())) == 0.0 ||
           std::ranges::any_of(row->cells, [&](auto cell) { return reading.could_be_rate(cell); });
  });
  if (reading.paper() || first == rows.begin() || first == rows.end()) return;
  const std::string count = std::to_string(rows.end() - first);
  const auto gives_count = [&](const TextTable::Row& row) {
    return std::ranges::count(row.cells, count) > 0;
  };
  const bool counted = std::ranges::any_of(reading.text.titles(), gives_count) ||
                       std::any_of(rows.front(), *first, gives_count);
  const auto narrower = [&](const TextTable::Row* row) {
    return row->cells.size() < (*first)->cells.size() &&
           longest_run_of_numbers(row->cells) == row->cells.size();
  };
  const TextTable::Row& top = *rows.front();
  const bool only_sizes = std::ranges::all_of(top.cells, all_digits) && first - rows.begin() < 4;
  if (!std::all_of(rows.begin(), first, narrower) && !(counted && only_sizes)) return;
  const int last_line = (*(first - 1))->line;
  reading.notes.push_back("Skipped as the table's size and range: all down to line " +
                          std::to_string(last_line));
  if (!counted) {
    reading.warnings.push_back(reading.text.remark(
        top.line, excerpt(top.text) + " is skipped, but is neither a whole row nor the count of " +
                      "the " + count + " rows below it; check that the table is whole"));
  }
  rows.erase(rows.begin(), first);
}

inline void check_cooling_columns(CoolingReading& reading) {
  const TextTable& text = reading.text;
  const TextTable::Row& first = *reading.rows.front();
  const std::size_t needed = std::ranges::max(reading.columns_read()) + 1;
  const std::size_t width = first.cells.size();
  WidthCheck widths{text, first, needed};
  const bool chosen = reading.options.column && !reading.paper();
  for (const TextTable::Row* row : reading.rows) {
    const bool words = !looks_numeric(row->cell(reading.temperature_column()));
    if (words || (!chosen && !widths.agrees(*row)) || width < needed) {
      text.require_width(*row, first);
    }
    widths.check(*row);
  }
  widths.add_warning(reading.warnings);

  const std::string has = "the table has " + std::to_string(width) + " columns";
  if (reading.paper() && widths.extent(first) != needed) {
    text.fail(first.line, has + ", but the units \"paper\" need three: T_k, Λ_k and β_k");
  }
  const auto wider = [&](const TextTable::Row* row) { return widths.extent(*row) > needed; };
  if (!chosen && !reading.paper() &&
      (std::ranges::count_if(first.cells, looks_numeric) > 2 ||
       std::ranges::any_of(reading.rows, wider))) {
    text.fail(first.line, has + "; choose that of Λ with --cooling-column, counting from 1");
  }
  if (needed > width) {
    text.fail(first.line, has + ", so there is no column " + std::to_string(needed));
  }
}

inline void read_cooling_rows(CoolingReading& reading) {
  const TextTable& text = reading.text;
  const CoolingFileOptions& options = reading.options;
  reading.text.read_only(reading.columns_read());
  for (const TextTable::Row& row : text.rows()) reading.rows.push_back(&row);
  skip_size_lines(reading);
  if (!reading.rows.empty()) select_cooling_block(reading);
  if (reading.rows.size() < (reading.paper() ? 1U : 2U)) {
    throw InputError{reading.name, reading.paper() ? "has no rows of T_k, Λ_k and β_k"
                                                   : "needs at least two rows of T and Λ"};
  }
  check_cooling_columns(reading);
  check_cooling_titles(reading);
  for (const TextTable::Row* row : reading.rows) {
    CoolingEntry entry{row->line, text.number(*row, reading.temperature_column()),
                       text.number(*row, reading.rate_column())};
    if (reading.paper()) entry.exponent = text.number(*row, 2);
    if (options.units == CoolingUnits::nenh) entry.electrons = options.electrons_per_hydrogen;
    if (options.electron_column) entry.electrons = text.number(*row, *options.electron_column - 1);
    reading.entries.push_back(entry);
  }
}

}  // namespace ismbox::detail
