#pragma once

#include <optional>
#include <vector>

namespace ismbox::app {

/// What a run records beside its tables and snapshots. recording_flags.hpp describes each member.
struct RecordingOptions {
  std::optional<double> slices_every{};
  std::vector<double> flux_heights{};
};

}  // namespace ismbox::app
