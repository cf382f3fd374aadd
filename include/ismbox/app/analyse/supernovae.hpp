#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ismbox/analysis/outflows.hpp"
#include "ismbox/analysis/supernova_statistics.hpp"
#include "ismbox/app/analyse/inputs.hpp"
#include "ismbox/io/supernova_list.hpp"

namespace ismbox::detail::analyse {

/// A row of supernovae.csv.
struct RecordedSupernova {
  double myr = 0;
  double radius = 0;
  double energy = 0;
  double z = 0;
};

/// Whether a row is a user's note or a spreadsheet's total, and not an explosion with a bad time.
inline bool is_note(std::string_view time, std::string_view radius) {
  const bool word = !time.empty() && std::ranges::all_of(lower_case(time), [](char c) {
    return (c >= 'a' && c <= 'z') || c == ' ' || c == ':';
  });
  const auto is_number = [](std::string_view cell) { return !cell.empty() && looks_numeric(cell); };
  return !is_number(time) && (word || !is_number(radius));
}

inline std::vector<RecordedSupernova> read_supernovae(const std::filesystem::path& path) {
  const TextFile file = read_text_file(path, SupernovaFile::max_bytes);
  const ListColumns names{file, {}};
  const int header = names.header()->row.line;
  TextTable table{file, SupernovaFile::max_rows, [&](const TextTable::Row& row) {
                    return row.line > header && longest_run_of_numbers(row.cells) > 2;
                  }};
  std::vector<std::size_t> columns;
  for (const char* name : {"time_myr", "radius_pc", "energy_erg", "z_pc"}) {
    const auto found = names.find({name, name, nullptr});
    if (!found) table.fail(header, std::string{"the header has no column "} + name);
    columns.push_back(*found);
  }
  table.read_only(columns);
  std::vector<RecordedSupernova> supernovae;
  for (const auto& row : table.rows()) {
    if (is_note(row.cell(columns[0]), row.cell(columns[1]))) continue;
    const auto value = [&](int n) { return table.number(row, columns[n]); };
    supernovae.push_back(
        {value(0), value(1) * units::pc, value(2) * units::erg, value(3) * units::pc});
    if (value(1) <= 0 || value(2) < 0)
      table.fail(row.line, "the radius must be positive, and the energy not negative");
  }
  return supernovae;
}

inline analysis::SupernovaStatistics statistics_of(const std::vector<RecordedSupernova>& supernovae,
                                                   const TimeWindow& window) {
  analysis::SupernovaStatistics statistics;
  for (const auto& [myr, radius, energy, z] : supernovae) {
    if (window.contains(myr)) statistics.add(radius, energy, z);
  }
  return statistics;
}

/// From the explosions between the first and the last snapshot, if there are any.
inline std::optional<analysis::Driving> measure_driving(
    const std::vector<RecordedSupernova>& supernovae, const std::vector<SnapshotFile>& files) {
  const SnapshotInfo& first = files.front().info;
  const double end = files.back().info.time;
  const auto energies =
      statistics_of(supernovae, {first.time / units::Myr, end / units::Myr}).energy;
  if (end == first.time || energies.sum() <= 0) return std::nullopt;
  const double area = first.box.width() * first.box.length();
  return analysis::Driving{
      .rate = static_cast<double>(energies.count()) / (area * (end - first.time)),
      .energy = energies.mean()};
}

}  // namespace ismbox::detail::analyse
