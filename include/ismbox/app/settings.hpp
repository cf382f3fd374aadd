#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "ismbox/app/settings/field_options.hpp"
#include "ismbox/app/settings/input_options.hpp"
#include "ismbox/app/settings/recording_options.hpp"
#include "ismbox/boundary/vertical.hpp"
#include "ismbox/boundary/vertical_kinds.hpp"
#include "ismbox/core/box.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/gravity/options.hpp"
#include "ismbox/io/cooling_file_options.hpp"
#include "ismbox/physics/initial_state.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/scheme/finite_difference/options.hpp"
#include "ismbox/scheme/finite_volume/options.hpp"
#include "ismbox/solver/retry.hpp"
#include "ismbox/stars/options.hpp"
#include "ismbox/supernovae/random.hpp"

namespace ismbox::app {

/// All that a flag can set, in code units. The files settings/…_flags.hpp describe each member.
struct Settings {
  std::string out{};
  std::string config{};
  bool resume = false;
  bool overwrite = false;
  bool dry_run = false;
  std::string from{};
  double scale_density = 1;

  double until = 400 * units::Myr;
  std::optional<std::uint64_t> max_steps{};
  std::string wall_time = "none";
  std::optional<int> threads{};

  double history_every = 0.5 * units::Myr;
  double snapshot_every = 10 * units::Myr;
  double checkpoint_every = 10 * units::Myr;
  std::string checkpoint_wall_time = "01:00:00";

  double resolution = BoxSize{}.spacing;
  std::optional<double> width = BoxSize{}.width;
  std::optional<double> length{};
  std::optional<double> height = BoxSize{}.height;
  /// "fv" or "fd". In a driver's defaults, empty means "fv", unless they set options of "fd".
  std::string scheme{};
  std::string precision = "double";

  Physics physics{};
  StratifiedDisc disc{};
  UniformGas ambient{};
  OpenVertical open_boundary{};
  RandomSupernovaeOptions supernovae{};
  std::string supernova_list{};

  std::string cooling = "wsw";
  std::string cooling_table{};
  std::string cooling_units = "none";
  std::string cooling_temperature_scale = "auto";
  std::string cooling_rate_scale = "auto";
  CoolingFileOptions cooling_file{};

  FiniteDifferenceOptions finite_difference{};
  FiniteVolumeOptions finite_volume{};
  RetryRules retry{};

  InputOptions inputs{};
  RecordingOptions recording{};

  std::string from_state = "auto";
  std::string medium = "disc";
  double supernova_rate = 164 * units::per_kpc2_Myr / units::kpc;
  std::optional<double> surface_density{};
  VerticalKind vertical_boundary = VerticalKind::open;
  bool ejecta_tracer = false;
  std::string numerics = "standard";
  FieldOptions field{};
  bool self_gravity = false;
  SelfGravityOptions gravity_options{};
  bool star_formation = false;
  StarFormationOptions stars{};  ///< Its seed and blast give way to those of the `supernovae`.
  /// Takes the place of the `supernovae`'s own limit, and starts as that if a driver has set one.
  std::optional<double> site_max_density{};

  [[nodiscard]] bool is_uniform() const { return medium == "uniform"; }

  /// A side that is not set is as long as the width.
  [[nodiscard]] BoxSize box_size() const {
    return {.width = width.value(),
            .height = height.value_or(width.value()),
            .spacing = resolution,
            .length = length};
  }
};

}  // namespace ismbox::app
