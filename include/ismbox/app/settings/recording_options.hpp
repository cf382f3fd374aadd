#pragma once

namespace ismbox::app {

/// What a run records beside its tables and snapshots. recording_flags.hpp describes each member.
struct RecordingOptions {};

}  // namespace ismbox::app
