#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ismbox/app/settings/choice.hpp"
#include "ismbox/boundary/vertical.hpp"
#include "ismbox/boundary/vertical_kinds.hpp"
#include "ismbox/core/box.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/cosmic_rays/options.hpp"
#include "ismbox/device/device.hpp"
#include "ismbox/equations/equations.hpp"
#include "ismbox/galaxy/galaxy.hpp"
#include "ismbox/gravity/options.hpp"
#include "ismbox/io/cooling_file_options.hpp"
#include "ismbox/physics/initial_state.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/scheme/finite_difference/options.hpp"
#include "ismbox/scheme/finite_volume/options.hpp"
#include "ismbox/solver/retry.hpp"
#include "ismbox/stars/options.hpp"
#include "ismbox/supernovae/random.hpp"
#include "ismbox/terms/metals.hpp"

namespace ismbox::app {

/// `by_options` is only for a driver's defaults: `fv`, unless they set options of `fd`.
enum class SchemeKind : std::uint8_t { fv, fd, by_options };
constexpr auto names(SchemeKind /*any*/) { return std::array{"fv", "fd"}; }

enum class Precision : std::uint8_t { float64, float32 };
constexpr auto names(Precision /*any*/) { return std::array{"double", "single"}; }

enum class Numerics : std::uint8_t { standard, authors_2012 };
constexpr auto names(Numerics /*any*/) { return std::array{"standard", "authors-2012"}; }

enum class Medium : std::uint8_t { disc, uniform };
constexpr auto names(Medium /*any*/) { return std::array{"disc", "uniform"}; }

enum class CoolingKind : std::uint8_t { wsw, rbn, none, table, atomic };
constexpr auto names(CoolingKind /*any*/) {
  return std::array{"wsw", "rbn", "none", "table", "atomic"};
}

/// How to read a list of supernovae. Units are as they are typed, such as "0.9778Gyr".
struct ListOptions {
  std::string columns{};
  std::string time_unit = "none";
  std::string length_unit = "none";
  std::string energy_unit = "none";
  bool energies = false;
};

/// Of `--cooling atomic`.
struct RealGasOptions {
  double metallicity = 1;
  double fuv_field = 1;
  std::optional<double> ionisation_rate{};  ///< In 1/s, where χ is `fuv_field`.
  double ejecta_metals = ismbox::ejecta_metals;

  /// χ, with the background between galaxies as its least value.
  [[nodiscard]] double field() const { return std::max(fuv_field, AtomicOptions{}.fuv_background); }
  [[nodiscard]] AtomicOptions atomic() const {
    return {metallicity,
            ionisation_rate ? *ionisation_rate / field() : AtomicOptions{}.ionisation_rate};
  }
};

/// A magnetic model's equations, and the parts of its initial field.
struct FieldOptions {
  Mhd equations{};
  std::array<double, 3> uniform{};
  std::optional<double> beta{};
  double noise = 0;
  std::optional<double> noise_scale{};

  /// Whether any of them sets a field at the start.
  [[nodiscard]] bool gives_a_field() const {
    return uniform != std::array<double, 3>{} || beta || noise != 0;
  }
};

/// All that a flag can set, in code units. The files `*_flags.hpp` tie each member to its flag, and
/// describe it. Drivers name members in this order, so a new one may go anywhere, but none may
/// move.
struct Settings {
  std::string out{};
  std::string config{};
  bool resume = false;
  bool overwrite = false;
  bool dry_run = false;
  std::string from{};
  std::optional<std::string> from_state{};
  double scale_density = 1;
  std::string initial{};

  double until = 400 * units::Myr;
  std::optional<std::uint64_t> max_steps{};
  std::optional<std::chrono::seconds> wall_time{};
  std::optional<int> threads{};
  Choice<Device> device = Device::cpu;

  double history_every = 0.5 * units::Myr;
  double snapshot_every = 10 * units::Myr;
  std::vector<double> flux_heights{};
  std::string phases = "cold,500,warm,5e5,hot";
  std::optional<double> slices_every{};
  double checkpoint_every = 10 * units::Myr;
  std::optional<std::chrono::seconds> checkpoint_wall_time = std::chrono::hours{1};

  double resolution = BoxSize{}.spacing;
  std::optional<double> width = BoxSize{}.width;
  std::optional<double> length{};
  std::optional<double> height = BoxSize{}.height;
  Choice<SchemeKind> scheme = SchemeKind::by_options;
  Choice<Precision> precision = Precision::float64;

  Physics physics{};
  Choice<Medium> medium = Medium::disc;
  StratifiedDisc disc{};
  std::optional<double> surface_density{};
  UniformGas ambient{};
  VerticalKind vertical_boundary = VerticalKind::open;
  OpenVertical open_boundary{};

  RandomSupernovaeOptions supernovae{};
  double supernova_rate = 164 * units::per_kpc2_Myr / units::kpc;  ///< In a uniform medium.
  bool ejecta_tracer = false;
  std::string supernova_list{};
  ListOptions list{};

  Choice<CoolingKind> cooling = CoolingKind::wsw;
  std::string cooling_table{};
  std::string cooling_block{};
  CoolingFileOptions cooling_file{};

  RealGasOptions real_gas{};
  FieldOptions field{};
  Galaxy galaxy{};
  bool cosmic_rays = false;
  CosmicRayOptions cosmic_ray_options{};
  bool self_gravity = false;
  SelfGravityOptions gravity_options{};
  bool star_formation = false;
  StarFormationOptions stars{};  ///< Its seed and blast give way to those of the `supernovae`.

  Choice<Numerics> numerics = Numerics::standard;
  FiniteDifferenceOptions finite_difference{};
  FiniteVolumeOptions finite_volume{};  ///< Its `local_steps` serves both schemes.
  RetryRules retry{};

  [[nodiscard]] bool is_uniform() const { return medium == Medium::uniform; }
  [[nodiscard]] bool is_fd() const { return scheme == SchemeKind::fd; }
  [[nodiscard]] bool is_single() const { return precision == Precision::float32; }
  [[nodiscard]] bool is_atomic() const { return cooling == CoolingKind::atomic; }
  /// That of a galaxy's initial disc.
  [[nodiscard]] double warm_temperature() const {
    return disc.midplane_temperature.value_or(8000 * units::K);
  }
  [[nodiscard]] bool is_adiabatic() const { return cooling == CoolingKind::none; }

  /// A side that is not set is as long as the width.
  [[nodiscard]] BoxSize box_size() const {
    return {.width = width.value(),
            .height = height.value_or(width.value()),
            .spacing = resolution,
            .length = length};
  }
};

}  // namespace ismbox::app
