#pragma once

#include <array>
#include <boost/crc.hpp>
#include <cstdint>
#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <utility>

#include "ismbox/app/analyse/table.hpp"
#include "ismbox/io/storage/posix_file.hpp"
#include "ismbox/io/text_file.hpp"

namespace ismbox::detail::analyse {

/// The files of an analysis, which wait in memory until all are complete. A hidden list in their
/// folder has the size and checksum of each, so that the next analysis knows what it may replace.
class Results {
 public:
  /// Finds a bad folder before the work, without making it.
  explicit Results(std::filesystem::path folder) : folder_{std::move(folder)} {
    if (folder_.empty()) throw ParameterError{"--out", "must name the folder for the tables"};
    std::filesystem::path existing = std::filesystem::absolute(folder_);
    while (!std::filesystem::exists(existing)) existing = existing.parent_path();
    if (!std::filesystem::is_directory(existing)) {
      throw ParameterError{"--out", "cannot be used: " + existing.string() + " is not a folder"};
    }
    for (const char* name : names) files_[name] = "";
    require_own_files();
  }

  std::string& operator[](const std::string& name) { return files_.at(name); }
  Table table(const std::string& name) { return Table{files_.at(name)}; }

  /// Each file appears whole or not at all. An empty one does not, and none stays from an earlier
  /// analysis. analysis.json comes last, and so marks a whole set.
  void write() const {
    require_own_files();
    create_folder(folder_);
    std::filesystem::remove(folder_ / last);
    nlohmann::json list;
    for (const auto& [name, bytes] : files_) {
      std::filesystem::remove(folder_ / name);
      if (!bytes.empty()) list[name] = fingerprint(bytes);
    }
    write_whole_file(folder_ / list_name, list.dump() + '\n');
    for (const auto& [name, bytes] : files_) {
      if (name != last && !bytes.empty()) write_whole_file(folder_ / name, bytes);
    }
    write_whole_file(folder_ / last, files_.at(last));
  }

 private:
  static constexpr const char* last = "analysis.json";
  static constexpr const char* list_name = ".ismbox-analyse.json";
  // clang-format off
  static constexpr std::array names{
      last, "balance.csv", "beta_distribution.csv", "cooling_curves.csv", "correlations.csv",
      "distributions.csv", "field.csv", "field_against_density.csv", "field_distribution.csv",
      "field_profiles.csv", "filling.csv", "filling_profiles.csv", "fluxes.csv",
      "joint_distribution.csv", "lognormal_fits.csv", "maps.h5", "model.csv", "motions.csv",
      "outflows.csv", "phases.csv", "profiles.csv", "scale_heights.csv", "snapshots.csv",
      "spectra.csv", "structure_functions.csv", "supernova_distributions.csv",
      "vertical_velocity.csv", "views.h5", "wind_distribution.csv"};
  // clang-format on

  static nlohmann::json fingerprint(std::string_view bytes) {
    boost::crc_32_type crc;
    crc.process_bytes(bytes.data(), bytes.size());
    return {bytes.size(), crc.checksum()};
  }

  /// Empty unless the file holds a JSON object.
  [[nodiscard]] nlohmann::json read_object(const char* name) const {
    if (!std::filesystem::is_regular_file(folder_ / name)) return nlohmann::json::object();
    const auto json = nlohmann::json::parse(read_bytes(folder_ / name, 64U << 20U), nullptr, false);
    return json.is_object() ? json : nlohmann::json::object();
  }

  void require_own_files() const {
    const nlohmann::json list = read_object(list_name);
    // The releases up to 0.3 kept no list, but wrote analysis.json after all their other files.
    const bool unlisted = list.empty() && read_object(last).contains("cold_warm_border_k");
    const auto is_own = [&](const std::string& name) {
      const std::filesystem::path path = folder_ / name;
      if (!std::filesystem::is_regular_file(std::filesystem::symlink_status(path))) return false;
      if (unlisted) return last_write_time(path) <= last_write_time(folder_ / last);
      const std::uint64_t size = std::filesystem::file_size(path);
      return list.contains(name) && list[name].is_array() && !list[name].empty() &&
             list[name][0] == size && list[name] == fingerprint(read_bytes(path, size));
    };
    for (const char* name : names) {
      if (!std::filesystem::exists(std::filesystem::symlink_status(folder_ / name)) || is_own(name))
        continue;
      throw InputError{(folder_ / name).string(),
                       "would be lost, and is not as ismbox-analyse wrote it; move it, or choose "
                       "another --out"};
    }
  }

  std::filesystem::path folder_;
  std::map<std::string, std::string> files_;
};

}  // namespace ismbox::detail::analyse
