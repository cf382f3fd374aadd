#pragma once

#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/flags.hpp"

/// The flags of what a run writes, and how often.
namespace ismbox::app::detail {

// clang-format off
inline void add_recording_flags(Flags& flags, Settings& s, bool disc) {
  flags.begin("Output");
  flags.add("history-every", &s.history_every, in::myr, "Between rows of the history");
  flags.add("snapshot-every", &s.snapshot_every, in::myr, disc ? "Between snapshots" : "Between snapshots and radial cuts");
  flags.begin("Output", Role::model, disc);
  flags.add("flux-heights", &s.recording.flux_heights, in::pc, "The |z|, between commas, through which to count mass and energy at every step", "gauge height").since("0.2.0", "");
  flags.begin("Output", Role::control);
  flags.add("slices-every", &s.recording.slices_every, in::myr, "Between slices and projections, for movies").since("0.2.0", "none").unset = "none";
  flags.add("checkpoint-every", &s.checkpoint_every, in::myr, "Between checkpoints");
  flags.add("checkpoint-wall-time", &s.checkpoint_wall_time, in::duration, "The longest wait for a checkpoint");
}
// clang-format on

}  // namespace ismbox::app::detail
