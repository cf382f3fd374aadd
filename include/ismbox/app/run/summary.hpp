#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <string>

#include "ismbox/core/version.hpp"
#include "ismbox/device/device.hpp"
#include "ismbox/io/history.hpp"
#include "ismbox/io/provenance.hpp"
#include "ismbox/mhd/component.hpp"
#include "ismbox/solver/box_model.hpp"

namespace ismbox::app::detail {

/// How one start of the program went.
struct Outcome {
  std::string stopped_by;  ///< "until", "max-steps", "wall-time", "signal" or "failure".
  std::int64_t steps = 0;
  double stepping_seconds = 0;

  [[nodiscard]] double ns_per_cell_step(const Box& box) const {
    const double updates = static_cast<double>(steps) * static_cast<double>(box.cells().product());
    return steps > 0 ? 1e9 * stepping_seconds / updates : 0;
  }
};

/// The text of summary.json. Collective.
inline std::string summary_text(const BoxModel& solver, const Provenance& provenance,
                                const Outcome& outcome, const ismbox::detail::DeviceUse& device) {
  const RunState& state = solver.state();
  const Ledger& ledger = state.ledger;
  const Box& box = solver.box();
  const Diagnostics now = solver.diagnostics();
  nlohmann::ordered_json summary{
      // Rounded as in the tables, which hides the change of units.
      {"time_myr",
       nlohmann::ordered_json::parse(ismbox::detail::to_text(state.time / units::Myr, 15))
           .get<double>()},
      {"steps", state.steps},
      {"cells", box.cells().product()},
      {"supernovae", state.supernovae},
      {"skipped_supernovae", state.skipped_supernovae},
      {"retries", state.retries},
      {"ns_per_cell_step", outcome.ns_per_cell_step(box)},
      {"mass_residual", ledger.mass_residual(now.mass) / ledger.initial_mass},
      {"energy_residual", ledger.energy_residual(now.energy()) / ledger.energy_scale()},
      {"floor_energy", ledger.floor_energy / ledger.energy_scale()},
      {"u_rms_km_s", now.rms_velocity / units::km_s},
      {"e_thermal", paper_energy_density(now.thermal_energy, box)},
      {"e_kinetic", paper_energy_density(now.kinetic_energy, box)},
      {"cold_fraction", now.phase_fractions[0]},
      {"warm_fraction", now.phase_fractions[1]},
      {"hot_fraction", now.phase_fractions[2]},
      {"stopped_by", outcome.stopped_by},
      {"program", provenance.program},
      {"version", version},
      {"run_id", provenance.run_id},
      {"ranks", solver.domain().communicator().size()},
      {"threads", thread_count()},
      {"device", device.name.empty() ? "cpu" : device.name}};
  if (ismbox::detail::magnetic_component(solver) != nullptr) {
    summary["e_magnetic"] = paper_energy_density(now.magnetic_energy, box);
    summary["max_divergence"] = now.max_divergence;
  }
  return summary.dump(2) + "\n";
}

/// Whether the summary at `path` is that of a run that came to its end after this many steps.
inline bool summarises_an_end(const std::filesystem::path& path, std::int64_t steps) {
  const auto summary = nlohmann::json::parse(std::ifstream{path}, nullptr, false);
  if (!summary.is_object()) return false;
  const auto reason = summary.value("stopped_by", nlohmann::json{});
  return summary.value("steps", nlohmann::json{}) == steps &&
         (reason == "until" || reason == "max-steps");
}

}  // namespace ismbox::app::detail
