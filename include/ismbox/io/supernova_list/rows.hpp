#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ismbox/core/units.hpp"
#include "ismbox/io/supernova_list/columns.hpp"
#include "ismbox/io/text/table.hpp"
#include "ismbox/io/text/widths.hpp"
#include "ismbox/supernovae/listed.hpp"

/// From the rows of a list to its supernovae.
namespace ismbox::detail {

/// The columns that are read.
struct ListLayout {
  ListColumn time;
  std::array<ListColumn, 3> place{};
  std::optional<ListColumn> type{};
  std::optional<ListColumn> energy{};

  ListLayout(const ListColumns& columns, const SupernovaFileOptions& options)
      : time{columns.require(time_and_place[0], options.time_unit)} {
    for (std::size_t axis = 0; axis < place.size(); ++axis) {
      place[axis] = columns.require(time_and_place[axis + 1], options.length_unit);
    }
    if (columns.find(list_type) || columns.is_chosen(list_type)) {
      type = columns.require(list_type, {});
    }
    if (options.own_energies) energy = columns.require(list_energy, options.energy_unit);
    std::vector<std::size_t> read = columns_read();
    std::ranges::sort(read);
    if (const auto twice = std::ranges::adjacent_find(read); twice != read.end()) {
      throw ParameterError{"supernova-list-columns",
                           "gives column " + std::to_string(*twice + 1) + " two meanings"};
    }
  }

  [[nodiscard]] std::vector<std::size_t> columns_read() const {
    std::vector<std::size_t> read{time.index, place[0].index, place[1].index, place[2].index};
    if (type) read.push_back(type->index);
    if (energy) read.push_back(energy->index);
    return read;
  }

  [[nodiscard]] bool could_be_row(const TextTable::Row& row) const {
    const auto is_number = [&](const ListColumn& column) {
      return column.index < row.cells.size() && looks_numeric(row.cells[column.index]);
    };
    return std::ranges::count_if(place, is_number) >= 2;
  }
};

/// 1 for a thermonuclear supernova and 2 for a core collapse, which Ib and Ic are too.
inline std::optional<int> supernova_type(std::string_view cell, char decimal_mark) {
  if (const auto number = parse_number(cell, decimal_mark)) {
    return number == 1 || number == 2 ? std::optional{static_cast<int>(*number)} : std::nullopt;
  }
  std::string name = lower_case(cell);
  std::erase_if(name, [](char c) { return c == ' ' || c == '_' || c == '-' || c == '/'; });
  for (const std::string_view prefix : {"sn", "type"}) {
    if (name.starts_with(prefix)) name.erase(0, prefix.size());
  }
  if (name == "i" || name == "ia" || name == "1a" || name == "1") return 1;
  for (const char* collapse : {"2", "ii", "iip", "iil", "iin", "iib", "ib", "ic", "ibc", "cc"}) {
    if (name == collapse) return 2;
  }
  return std::nullopt;
}

/// Each row must fit the header, or else the first row, as far as its columns are read.
inline void check_list_rows(const TextTable& table, const std::optional<TextHeader>& header,
                            const ListLayout& layout, std::vector<std::string>& warnings) {
  if (table.rows().empty()) {
    if (!header && !table.titles().empty()) {
      table.fail(table.titles().back().line,
                 "no row has numbers in the columns that --supernova-list-columns gives");
    }
    return;
  }
  const TextTable::Row& first = table.rows().front();
  if (header && !looks_numeric(first.cell(layout.time.index))) {
    table.fail(first.line, excerpt(first.text) + " follows the header, but is not a row of " +
                               "numbers; begin a comment with #");
  }
  const std::size_t needed = std::ranges::max(layout.columns_read()) + 1;
  const std::size_t width = header ? header->names.size() : first.cells.size();
  const auto whole = std::ranges::find_if(
      table.rows(), [&](const TextTable::Row& row) { return row.cells.size() >= width; });
  const TextTable::Row& named = header ? header->row : first;
  WidthCheck widths{table, whole == table.rows().end() ? named : *whole, needed};
  for (const TextTable::Row& row : table.rows()) {
    const std::size_t cells = row.cells.size();
    if (cells < needed && !row.text.ends_with(table.separator())) table.require_width(row, named);
    if (header && cells > width) {
      // Only a remark of several words explains cells that have no name.
      if (widths.extent(row) <= width) continue;
      table.require_width(row, named,
                          "; name every column, or number them with --supernova-list-columns");
    }
    if (cells >= needed) widths.check(row);
  }
  widths.add_warning(warnings);
}

inline ListedSupernova read_list_row(const TextTable& table, const TextTable::Row& row,
                                     const ListLayout& layout, const std::optional<Box>& box) {
  const auto value = [&](const ListColumn& column) {
    return table.number(row, column.index) * column.unit;
  };
  ListedSupernova entry{value(layout.time)};
  if (entry.time < 0 || !std::isfinite(entry.time)) {
    table.fail(row.line, "the time " + to_text(entry.time / units::Myr) + " Myr is " +
                             (entry.time < 0 ? "negative" : "too large"));
  }
  if (layout.type) {
    const std::string_view cell = row.cell(layout.type->index);
    const auto type = supernova_type(cell, table.decimal_mark());
    if (!type) {
      table.fail(row.line, "the type must be 1 or 2, or a name such as Ia or II, but column " +
                               std::to_string(layout.type->index + 1) + " holds " + excerpt(cell));
    }
    entry.type = *type;
  }
  entry.position = Position{value(layout.place[0]), value(layout.place[1]), value(layout.place[2])};
  if (!std::isfinite(entry.position.squaredNorm())) {
    table.fail(row.line, "the position is too far from the centre for any box");
  }
  if (box && !lies_in(*box, entry.position)) {
    table.fail(row.line, "the position (" + to_text(entry.position.x()) + ", " +
                             to_text(entry.position.y()) + ", " + to_text(entry.position.z()) +
                             ") pc lies outside the box, whose centre is the origin; check "
                             "--width, --height and --supernova-list-length-unit");
  }
  if (layout.energy) {
    entry.energy = value(*layout.energy);
    if (const double ergs = *entry.energy / units::erg; ergs < 1e40 || ergs > 1e60) {
      table.fail(row.line, "the energy must lie between 1e40 erg and 1e60 erg, but is " +
                               to_text(ergs) + " erg; check --supernova-list-energy-unit");
    }
  }
  return entry;
}

}  // namespace ismbox::detail
