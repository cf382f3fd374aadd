#pragma once

#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ismbox/io/cooling_file_options.hpp"
#include "ismbox/io/text/table.hpp"

namespace ismbox::detail {

/// In erg cm³/s. No gas cools faster than the first, and every table rises above the second.
inline constexpr double highest_cooling_rate = 1e-15;
inline constexpr double lowest_cooling_peak = 1e-30;

inline double undo_scale(double written, ColumnScale scale) {
  if (scale == ColumnScale::log10) return std::pow(10, written);
  return scale == ColumnScale::minus_log10 ? std::pow(10, -written) : written;
}

inline std::string scaled_symbol(const std::string& symbol, ColumnScale scale) {
  if (scale == ColumnScale::log10) return "log10 " + symbol;
  return scale == ColumnScale::minus_log10 ? "−log10 " + symbol : symbol;
}

/// What is read of one row.
struct CoolingEntry {
  int line = 0;
  double temperature = 0;
  double rate = 0;
  double exponent = 0;   ///< β_k, for the units "paper".
  double electrons = 1;  ///< n_e/n_H, for the units "nenH".
};

/// A cooling table on its way from text to power laws. Each step of parse_cooling_file adds to it.
struct CoolingReading {
  using Row = TextTable::Row;

  std::string name;
  CoolingFileOptions options;  ///< With the automatic scales settled, once they are known.
  TextTable text;
  std::vector<const Row*> rows{};  ///< Those of the curve.
  std::vector<CoolingEntry> entries{};
  bool descending = false;
  std::vector<std::string> notes{};
  std::vector<std::string> warnings{};

  CoolingReading(const TextFile& file, CoolingFileOptions chosen, std::size_t max_rows)
      : name{file.name},
        options{std::move(chosen)},
        text{file, max_rows, [this](const Row& row) { return is_row(row); }} {}

  [[nodiscard]] bool paper() const { return options.units == CoolingUnits::paper; }

  // Columns count from 0 here.
  [[nodiscard]] std::size_t temperature_column() const { return options.temperature_column - 1; }
  [[nodiscard]] std::size_t rate_column() const {
    return options.column.value_or(options.temperature_column == 1 ? 2 : 1) - 1;
  }
  [[nodiscard]] std::vector<std::size_t> columns_read() const {
    std::vector<std::size_t> columns{temperature_column(), rate_column()};
    if (paper()) columns.push_back(2);
    if (options.electron_column) columns.push_back(*options.electron_column - 1);
    for (const ColumnValue& key : options.block) columns.push_back(key.column - 1);
    return columns;
  }

  [[nodiscard]] bool could_be_rate(std::string_view cell) const {
    auto written = parse_number(cell);
    if (!written) written = parse_number(cell, ',');
    if (!written) return false;
    const double rate = std::abs(undo_scale(*written, options.rate_scale) * options.rate_factor);
    if (paper()) return rate > 1e5;
    return (options.rate_scale == ColumnScale::automatic && *written < -10) ||
           (rate > 0 && rate < highest_cooling_rate);
  }

 private:
  /// However many words stand beside them, a temperature and a rate make a row.
  [[nodiscard]] bool is_row(const Row& row) const {
    return TextTable::mostly_numbers(row) ||
           (parse_number(row.cell(temperature_column())) && could_be_rate(row.cell(rate_column())));
  }
};

}  // namespace ismbox::detail
