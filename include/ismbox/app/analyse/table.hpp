#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ismbox/analysis/moments.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/io/csv_file.hpp"

namespace ismbox::detail::analyse {

/// The paper's unit of energy density, 1e51 erg/kpc³.
inline constexpr double supernova_energy_kpc3 =
    1e51 * units::erg / (units::kpc * units::kpc * units::kpc);
/// M☉/kpc²/yr.
inline constexpr double mass_flux_unit = units::Msun / (units::kpc * units::kpc * units::yr);

using Value = std::optional<double>;

/// A column of snapshots.csv.
struct Entry {
  std::string name;
  Value value;
};

/// One of the statistics of `moments` in `unit`, if there are any values.
inline Value statistic(const analysis::Moments& moments, double (analysis::Moments::*which)() const,
                       double unit = 1) {
  return moments.empty() ? Value{} : (moments.*which)() / unit;
}
inline Value mean(const analysis::Moments& moments, double unit = 1) {
  return statistic(moments, &analysis::Moments::mean, unit);
}
inline Value deviation(const analysis::Moments& moments, double unit = 1) {
  return statistic(moments, &analysis::Moments::deviation, unit);
}

/// A member of something that may be absent.
template <class Whole, class Member>
Value member(const std::optional<Whole>& whole, Member which, double unit = 1) {
  const Value value = whole ? Value{(*whole).*which} : Value{};
  return value ? *value / unit : Value{};
}

/// A row in which a value that does not exist is an empty cell.
class Row {
 public:
  Row& label(std::string_view name, std::string_view text) {
    cells_.push_back({std::string{name}, std::string{text}, {}});
    return *this;
  }
  Row& add(std::string_view name, Value value) {
    cells_.push_back({std::string{name}, "", {}});
    if (value && std::isfinite(*value)) cells_.back().values.add(*value);
    return *this;
  }

  /// Takes in the same row of another snapshot. A cell is the mean of those that have a value.
  Row& operator+=(const Row& other) {
    for (std::size_t n = 0; n < cells_.size(); ++n) cells_[n].values += other.cells_.at(n).values;
    return *this;
  }

  [[nodiscard]] CsvRow cells() const {
    CsvRow row;
    for (const auto& [name, text, values] : cells_)
      row.add(name, values.empty() ? text : to_text(values.mean(), 12));
    return row;
  }

 private:
  struct Cell {
    std::string name;
    std::string text;
    analysis::Moments values;
  };
  std::vector<Cell> cells_;
};

/// Adds rows to the text of a CSV file.
class Table {
 public:
  explicit Table(std::string& text) : text_{&text} {}

  void write(const Row& row) {
    const CsvRow cells = row.cells();
    if (text_->empty()) *text_ = cells.header() + '\n';
    *text_ += cells.values() + '\n';
  }

 private:
  std::string* text_;
};

}  // namespace ismbox::detail::analyse
