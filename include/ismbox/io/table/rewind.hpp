#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ismbox/io/number_text.hpp"
#include "ismbox/io/table/stored_table.hpp"

namespace ismbox::detail {

/// Takes a run's table back to a checkpoint. A row's time says whether it came later. Where the
/// time is too close to tell, as a spreadsheet may have rounded it, the count of rows does.
class TableRewind {
 public:
  /// The rows that are cut go to the end of a file with this after its name.
  static constexpr std::string_view copy_suffix = ".superseded";

  /// The checkpoint is at `time_myr`, when the table had `count` rows. Without that count, only the
  /// rows before that time stay. This changes nothing, and throws an InputError if it cannot tell
  /// what to keep.
  ISMBOX_COLD TableRewind(const std::filesystem::path& path, double time_myr,
                          std::optional<std::int64_t> count)
      : table_{path, key} {
    const std::vector<Row> found = find_rows();
    const std::int64_t rows = count.value_or(0);
    const double doubt = count ? std::max(1e-5 * time_myr, 0.5 * last_place_) : 1e-13 * time_myr;
    for (std::int64_t n = 0; n < std::ssize(found); ++n) {
      const std::optional<double>& time = found[n].time;
      const bool is_later = !time || *time > time_myr + doubt;
      if (is_later || (n >= rows && *time >= time_myr - doubt)) cut_.push_back(found[n].line);
    }
    kept_ = std::ssize(found) - std::ssize(cut_);
    if (table_.has_hole() && kept_ < rows) {
      throw InputError{path.string(), static_cast<int>(table_.lines().size()),
                       "zero bytes follow this line, so the file is damaged"};
    }
  }

  [[nodiscard]] std::int64_t kept_rows() const { return kept_; }

  /// The line `repeated` is about to be written again, so it needs no copy.
  ISMBOX_COLD void apply(std::string_view repeated = {}) {
    std::string lost;
    for (const std::size_t line : cut_) {
      if (table_.lines()[line] != repeated) lost += table_.lines()[line] + "\n";
    }
    if (!lost.empty() || table_.has_hole()) {
      const std::string header = table_.columns().empty() ? "" : table_.header() + "\n";
      const std::string copy = table_.path().string() + std::string{copy_suffix};
      const PosixFile file{copy, O_WRONLY | O_CREAT};
      file.append(header + lost + table_.after_hole());
      file.sync();
    }
    table_.remove_lines(cut_);
    table_.save();
  }

 private:
  static constexpr const char* key = "time_myr";

  struct Row {
    std::size_t line = 0;
    std::optional<double> time{};  ///< None if a crash broke the row off.
  };

  ISMBOX_COLD std::vector<Row> find_rows() {
    const std::vector<std::string>& lines = table_.lines();
    const std::vector<std::string>& columns = table_.columns();
    const auto column = static_cast<std::size_t>(std::ranges::find(columns, key) - columns.begin());
    std::vector<Row> rows;
    std::size_t width = columns.size();  // Of the row before.
    for (std::size_t n = table_.first_row(); n < lines.size(); ++n) {
      if (StoredTable::is_note(lines[n])) continue;
      const std::vector<std::string> cells = csv_cells(lines[n]);
      const std::string text = column < cells.size() ? cells[column] : "";
      const auto time = parse_number(text);
      if (std::ranges::count(lines[n], '"') % 2 != 0)
        refuse(n, "a quote is not closed on its line");
      if (!time && !text.empty() && cells.size() >= columns.size()) {
        refuse(n, std::string{key} + " is " + excerpt(text) +
                      ", which is no number with a decimal point; a comment must begin with #");
      }
      if (!time) continue;  // A note, or a spreadsheet's totals.
      const bool broken = n + 1 == lines.size() && table_.ends_open() && cells.size() < width;
      rows.push_back({n, broken ? std::nullopt : time});
      width = std::min(cells.size(), columns.size());
      note_last_place(text);
    }
    return rows;
  }

  /// Finds the finest decimal place to which any time is written.
  ISMBOX_COLD void note_last_place(std::string_view number) {
    const std::size_t end = std::min(number.find_first_of("eE"), number.size());
    const std::size_t point = number.find('.');
    const double exponent =
        end < number.size() ? parse_number(number.substr(end + 1)).value_or(0) : 0;
    const double decimals = point < end ? static_cast<double>(end - point - 1) : 0;
    last_place_ = std::min(last_place_, std::pow(10, exponent - decimals));
  }

  [[noreturn]] ISMBOX_COLD void refuse(std::size_t line, const std::string& problem) const {
    throw InputError{table_.path().string(), static_cast<int>(line) + 1, problem};
  }

  StoredTable table_;
  double last_place_ = std::numeric_limits<double>::infinity();
  std::vector<std::size_t> cut_;
  std::int64_t kept_ = 0;
};

}  // namespace ismbox::detail
