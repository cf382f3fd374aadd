#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/flags.hpp"
#include "ismbox/device/device.hpp"
#include "ismbox/equations/magnetic_field.hpp"
#include "ismbox/parallel/grid.hpp"
#include "ismbox/physics/cooling.hpp"
#include "ismbox/solver/box_model.hpp"
#include "ismbox/supernovae/listed.hpp"

namespace ismbox::app {

/// The settings of a run, with the content of the files that they name.
struct Setup {
  Settings settings;
  std::shared_ptr<const Communicator> ranks;
  /// The rows of the cooling that the settings name. Empty for "none".
  std::vector<PowerLaw> cooling_table{};
  /// Explosions that take the place of random ones.
  std::optional<std::vector<ListedSupernova>> supernova_list{};
  /// Those that the flags ask for. `compose` adds them.
  Additions terms{};
  /// That of `--cooling atomic`.
  std::optional<AtomicCooling> atomic_cooling{};
  /// Whether the flags, or the file that the run starts from, give it a magnetic field.
  bool has_field = false;
  /// Runs that began before release 0.6.0 go on with flux counters that are named by their faces.
  bool names_counters_by_face = false;
};

/// What `compose` returns: a solver that has passed its checks, and has not yet taken any memory.
struct Blueprint {
  Domain domain;
  Physics physics;  ///< With the transport coefficients that will be used.
  bool periodic_z = false;
  double bytes = 0;  ///< On this rank.
  std::function<InitialGas()> initial_gas;
  std::function<std::unique_ptr<BoxModel>()> build;
  /// The name and the rows of the cooling that the solver has, as in a Provenance.
  std::string cooling{};
  std::vector<PowerLaw> cooling_table{};
  Additions additions{};
  bool own_gas = false;   ///< Whether the initial state is not the one that the flags describe.
  bool own_ends = false;  ///< The same for the top and bottom.
  bool no_supernovae = false;  ///< Whether the policy is NoSupernovae.
  bool explodes = false;       ///< Whether it has a first supernova.
  bool magnetic = false;
  /// A magnetic model's own field at the start of a new run. Those of the flags are added to it.
  MagneticField field{};
  ismbox::detail::DeviceUse device{};
};

/// It decides which flags a program has, and which tables it writes.
enum class Problem : std::uint8_t {
  galactic_disc,  ///< The paper's disc, or with --medium a uniform cube.
  single_remnant,
  own_initial_state,  ///< As the disc, but without the flags that describe its gas.
};

/// What sets one simulating program apart from the others.
struct Model {
  std::string program;
  std::string description;
  Problem problem = Problem::galactic_disc;
  /// Its `cooling` is the model's. "table" gives the program the flags that read one.
  Settings defaults{};
  /// Chooses the policies, through `compose`.
  std::function<Blueprint(const Setup&)> policies;
  /// Adds the driver's own flags. They are stored, resumed and inherited like the others, and their
  /// variables are set before `policies` is called.
  std::function<void(Flags&)> flags{};
  /// Gives the program the flags of a magnetic field. `policies` must then call `compose_mhd`.
  bool magnetic = false;
  /// Gives a disc the flags that name a cooling. `policies` gets it from `chosen_cooling`.
  bool chooses_cooling = false;
  /// Gives a `magnetic` disc the flags of a galaxy and of cosmic rays. `policies` must then call
  /// `compose_galaxy`.
  bool galaxy = false;
};

/// All of a simulating program: flags, files, progress and signals. Returns the exit status.
/// One source file of the program must include ismbox/app/implementation.hpp, which defines it.
int run(const Model& model, int argc, char** argv);

}  // namespace ismbox::app
