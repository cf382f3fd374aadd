#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <string>
#include <utility>

#include "ismbox/app/mhd/start.hpp"
#include "ismbox/app/run/inheritance.hpp"
#include "ismbox/app/run/request.hpp"
#include "ismbox/app/run/run_folder.hpp"

#ifdef ISMBOX_WITH_HDF5
#include "ismbox/io/initial_snapshot.hpp"
#endif

/// --initial: what a new run takes from a snapshot.
namespace ismbox::app::detail {

#ifdef ISMBOX_WITH_HDF5

/// All of it is collective.
class SnapshotStart {
 public:
  /// Checks the file, and gives the flags its grid and its kind of top and bottom.
  SnapshotStart(Request& request, const RunFolder& folder)
      : request_{request}, file_{opened(request, folder)} {
    const SnapshotInfo& info = file_.info();
    imply("resolution", to_text(info.box.spacing(), 15));
    for (const auto& [name, size] : sides()) imply(name, to_text(size, 15));
    if (info.continuation.periodic_z &&
        request.flags["vertical-boundary"].origin == Origin::preset) {
      if (recorded_text(info.settings, "medium") == "\"uniform\"") imply("medium", "uniform");
      if (request.flags["medium"].origin <= Origin::checkpoint)
        imply("vertical-boundary", "periodic");
    }
    if (file_.has_field()) keep_one_field(request, "initial", "a snapshot");
  }

  [[nodiscard]] double time() const { return file_.info().time; }
  [[nodiscard]] double surface_density() const { return file_.surface_density(); }
  [[nodiscard]] bool has_field() const { return file_.has_field(); }
  /// For the run's identifier.
  [[nodiscard]] std::string content() const { return hexadecimal(file_.checksum()); }

  /// Once the flags are settled.
  void require_agreement() const {
    const Settings& settings = request_.settings();
    const BoxSize size = settings.box_size();
    const std::array asked{size.width, size.length.value_or(size.width), size.height};
    for (std::size_t n = 0; const auto& [name, side] : sides()) {
      if (std::abs(asked.at(n++) / side - 1) < 1e-9) continue;
      throw ParameterError{name, "must be " + to_text(side, 12) + " pc, as in --initial"};
    }
    require_time_ahead(settings, time(), "the snapshot of --initial");
  }

  /// Tells what the run does not take as it is.
  void warn(const Blueprint& blueprint) const {
    Console& console = request_.console;
    const SnapshotInfo& info = file_.info();
    for (const Flag& flag : request_.flags.all()) {
      if (flag.role == Role::initial_state && flag.is_asked_for())
        console.warn("--" + flag.name + " has no effect, as the gas comes from --initial");
    }
    for (const std::string& tracer : info.tracers) {
      if (std::ranges::count(blueprint.additions.tracers(), tracer, &Tracer::name) > 0) continue;
      console.warn("the tracer " + tracer + " of --initial is left behind, as " +
                   (tracer == "ejecta" ? "--ejecta-tracer is off" : "this model lacks it"));
    }
    for (const std::string& name : file_.unused())
      console.warn("a run cannot take the " + excerpt(name) + " of --initial; --from keeps them");
    if (info.continuation.periodic_z != blueprint.periodic_z) {
      console.warn(blueprint.periodic_z ? "the run is periodic in z, but --initial is not"
                                        : "--initial is periodic in z, but the run is not");
    }
    const auto compare = [&](const std::string& flag, double files, double runs,
                             const std::string& quantity, double factor) {
      if (std::abs(runs / files - 1) < 1e-12) return;
      console.warn("--initial keeps density, velocity and temperature, so the run's --" + flag +
                   " of " + to_text(runs) + ", for the file's " + to_text(files) +
                   ", multiplies the " + quantity + " by " + to_text(factor, 4));
    };
    const IdealGas& old = info.gas;
    const IdealGas& gas = blueprint.physics.gas;
    if (const bool is_real = request_.settings().is_atomic(); is_real != info.real_gas) {
      console.warn(std::string{"--initial keeps density, velocity and temperature, and only "} +
                   (is_real ? "the run" : "the file") +
                   " has real gas, so the pressure changes by up to a factor of two");
    } else if (!is_real) {
      compare("mean-molecular-weight", old.mean_molecular_weight, gas.mean_molecular_weight,
              "pressure", old.mean_molecular_weight / gas.mean_molecular_weight);
    }
    compare("gamma", old.gamma, gas.gamma, "thermal energy", (old.gamma - 1) / (gas.gamma - 1));
  }

  void start(BoxModel& solver) const {
    const Settings& settings = request_.setup.settings;
    const Box& old = file_.info().box;
    const Start first = file_.start();
    request_.console.say("Starting from " + settings.initial + " at " +
                         to_text(first.time / units::Myr) + " Myr" +
                         (old.cells() == solver.box().cells()
                              ? "."
                              : ", remapped from its cells of " + to_text(old.spacing()) + " pc."));
    const double change = file_.load(solver);
    if (file_.has_field()) {
      request_.console.say("Making its magnetic field free of divergence changed it by " +
                           to_text(100 * change, 2) + "% (rms change over rms field).");
    } else if (settings.field.gives_a_field()) {
      set_initial_field(solver, settings, {}, first.shear_offset);
    }
    solver.start_run(file_.is_of_a_run() ? start_after(first, request_.setup) : first);
  }

 private:
  static InitialSnapshot opened(const Request& request, const RunFolder& folder) {
    const std::string& path = request.settings().initial;
    if (!request.exists(path))
      throw ParameterError{"initial", "names " + path + ", which does not exist"};
    on_first_rank(request.ranks(), [&] {
      if (std::filesystem::is_directory(path)) {
        throw ParameterError{"initial",
                             "must name a snapshot, such as " +
                                 (std::filesystem::path{path} / snapshot_name(0)).string()};
      }
      if (!folder.path().empty() && folder.holds(path)) {
        throw ParameterError{"initial", "names " + path +
                                            ", which a run in its folder would replace; give "
                                            "another --out, or rename the file"};
      }
      const hdf5::File file = hdf5::File::open(path);
      if (file.contains("ismbox") && file.group("ismbox").get_text("kind") == "checkpoint")
        throw ParameterError{"initial",
                             "takes a snapshot; for the checkpoint " + path + ", give --from"};
    });
    InitialSnapshot snapshot{path, request.ranks()};
    if (snapshot.info().time < 0) throw InputError{path, "its time must not be negative"};
    return snapshot;
  }

  [[nodiscard]] std::array<std::pair<const char*, double>, 3> sides() const {
    const Box& box = file_.info().box;
    return {{{"width", box.width()}, {"length", box.length()}, {"height", box.height()}}};
  }

  void imply(const char* name, const std::string& text) {
    Flag& flag = request_.flags[name];
    if (flag.offered && flag.origin == Origin::preset) flag.assign(text, Origin::checkpoint);
  }

  Request& request_;
  InitialSnapshot file_;
};

#else

struct SnapshotStart {
  SnapshotStart(Request& /*request*/, const RunFolder& /*folder*/) {
    throw ParameterError{"initial", "needs HDF5, which this program was built without"};
  }
  [[nodiscard]] double time() const { return 0; }
  [[nodiscard]] double surface_density() const { return 0; }
  [[nodiscard]] bool has_field() const { return false; }
  [[nodiscard]] std::string content() const { return ""; }
  void require_agreement() const {}
  void warn(const Blueprint& /*blueprint*/) const {}
  void start(BoxModel& /*solver*/) const {}
};

#endif

}  // namespace ismbox::app::detail
