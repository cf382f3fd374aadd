#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <string>
#include <system_error>

#include "ismbox/app/model.hpp"
#include "ismbox/app/run/console.hpp"
#include "ismbox/app/run/cost.hpp"
#include "ismbox/core/threads.hpp"

/// What the user is told before a run starts.
namespace ismbox::app::detail {

inline std::string size_text(double bytes, int digits) {
  if (bytes >= 1e12) return rounded_text(bytes / 1e12, digits) + " TB";
  return bytes >= 1e9 ? rounded_text(bytes / 1e9, digits) + " GB"
                      : rounded_text(bytes / 1e6, digits) + " MB";
}

/// The grid, the scheme and the memory, as lines for the user. Collective.
inline std::string describe(const Blueprint& blueprint, const Settings& settings) {
  const Box& box = blueprint.domain.box();
  const Communicator& ranks = blueprint.domain.communicator();
  const Transport& transport = blueprint.physics.transport;
  const auto count = [](int number, const std::string& thing) {
    return std::to_string(number) + " " + thing + (number == 1 ? "" : "s");
  };
  auto bytes = static_cast<std::int64_t>(std::min(blueprint.bytes, 1e18 / ranks.size()));
  ranks.sum({&bytes, 1});

  std::string text = "Grid:    " + std::to_string(box.cells().x) + " x " +
                     std::to_string(box.cells().y) + " x " + std::to_string(box.cells().z) + " = " +
                     std::to_string(box.cells().product()) + " cells of " + to_text(box.spacing()) +
                     " pc\n";
  text += std::string{"Scheme:  "} + settings.scheme.name() + " in " + settings.precision.name() +
          " precision, with viscous and conductive lengths of " +
          to_text(transport.viscous_length.value_or(0)) + " and " +
          to_text(transport.conductive_length.value_or(0)) + " pc\n";
  const bool differences = settings.is_fd();
  if (const double share = settings.finite_difference.hyper_diffusion; differences && share > 0)
    text += "         The hyper-diffusion is " + to_text(share) + "\n";
  if (settings.finite_volume.local_steps &&
      (differences ? settings.finite_difference.strict_steps : transport.viscous_length > 0)) {
    text += std::string{"         Local steps are off, because of "} +
            (differences ? "--strict-steps\n" : "--viscous-length\n");
  }
  if (!blueprint.device.name.empty()) {
    text += "Device:  " + blueprint.device.name + ", with " + size_text(blueprint.device.bytes, 4) +
            " of its memory" + (ranks.size() > 1 ? ", on the first rank\n" : "\n");
  }
  text += "Memory:  " + size_text(static_cast<double>(bytes), 4);
  return text + " in all, on " + count(ranks.size(), "rank") + " with " +
         count(thread_count(), "thread") + (ranks.size() > 1 ? " each\n" : "\n");
}

inline std::string time_text(double core_seconds) {
  const double low = core_seconds / Cost::doubt;
  const double high = core_seconds * Cost::doubt;
  if (high < 60) return "probably under a core-minute";
  const bool hours = high >= 3 * 3600;
  const double unit = hours ? 3600 : 60;
  return "roughly " + rounded_text(low / unit, 1) + " to " + rounded_text(high / unit, 1) +
         (hours ? " core-hours" : " core-minutes");
}

inline std::string describe_cost(const Cost& cost, const Settings& settings) {
  std::string text = "Disk:    " + std::string{settings.max_steps ? "up to " : "about "} +
                     size_text(cost.bytes(), 3) + ", with " + rounded_text(cost.snapshots(), 9) +
                     " snapshots of " + size_text(cost.snapshot_bytes(), 3) + "\n";
  if (settings.device != Device::cpu) return text + "Time:    progress gives a measured time\n";
  if (!cost.knows_steps()) {
    return text + "Time:    roughly " + rounded_text(cost.core_seconds_per_step(settings), 1) +
           " core-seconds for each step of all cells; progress gives a measured time\n";
  }
  const double seconds = cost.core_seconds(settings);
  text += "Time:    " + time_text(seconds) + " to --" + cost.stopped_by(settings) +
          ", if it is like the paper's model; progress gives a measured time\n";
  if (seconds < 3600) return text;
  const auto saving = [&](const Settings& cheaper, double coarsening) {
    return "about 1/" + rounded_text(seconds / cost.core_seconds(cheaper, coarsening), 1);
  };
  text += "Cheaper: ";
  if (settings.is_fd() || !settings.is_single()) {
    Settings fastest = settings;
    fastest.scheme = SchemeKind::fv;
    fastest.precision = Precision::float32;
    text += std::string{settings.is_fd() ? "--scheme fv " : ""} + "--precision single takes " +
            saving(fastest, 1) + " of that, and ";
  }
  return text + "--resolution " + to_text(2 * settings.resolution) + " takes " +
         saving(settings, 2) + " of that\n";
}

/// `reused` is the size of the files that the run replaces.
inline void warn_of_small_disk(const Cost& cost, const std::filesystem::path& folder, double reused,
                               Console& console) {
  std::error_code error;
  std::filesystem::path place = std::filesystem::absolute(folder.empty() ? "." : folder, error);
  while (!std::filesystem::exists(place, error) && place.has_relative_path())
    place = place.parent_path();
  const auto room = static_cast<double>(std::filesystem::space(place, error).available);
  if (error || cost.bytes() <= room + reused) return;
  console.warn("the run will write " + size_text(cost.bytes(), 3) + ", but the disk of " +
               place.string() + " has room for " + size_text(room + reused, 3) +
               "; choose a longer --snapshot-every, --precision single or another --out");
}

}  // namespace ismbox::app::detail
