#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

#include "ismbox/app/model.hpp"
#include "ismbox/app/run/storage.hpp"
#include "ismbox/app/settings/phase_list.hpp"
#include "ismbox/solver/run_state.hpp"

namespace ismbox::app::detail {

/// The disk space and the rough time that the rest of a run will take.
class Cost {
 public:
  /// The time may be off by this factor either way, with the processor and the hottest gas.
  static constexpr double doubt = 3;

  /// `start` is the state that the run goes on from.
  Cost(Problem problem, const Settings& settings, const Blueprint& blueprint, const RunState& start)
      : problem_{problem},
        cells_{blueprint.domain.box().cells()},
        equations_{blueprint.magnetic ? with_field : gas_alone},
        tracers_{static_cast<double>(blueprint.additions.tracers().size())},
        fluids_{settings.cosmic_rays ? 1.0 : 0.0},
        derived_fields_{static_cast<double>(blueprint.additions.fields().size()) +
                        (settings.self_gravity ? 1 : 0) + (settings.is_atomic() ? 2 : 0)},
        phases_{static_cast<double>(parse_phases(settings.phases).size())},
        flux_heights_{static_cast<double>(settings.flux_heights.size())},
        span_{std::max(settings.until - start.time, 0.0)},
        steps_left_{settings.max_steps ? std::max(static_cast<double>(*settings.max_steps) -
                                                      static_cast<double>(start.steps),
                                                  0.0)
                                       : std::numeric_limits<double>::infinity()},
        value_bytes_{settings.is_single() ? 4.0 : 8.0},
        snapshots_{has_hdf5 ? outputs(settings.snapshot_every) : 0},
        history_rows_{outputs(settings.history_every)},
        frames_{has_hdf5 && settings.slices_every ? outputs(*settings.slices_every) : 0} {}

  [[nodiscard]] double snapshots() const { return snapshots_; }
  [[nodiscard]] double snapshot_bytes() const {
    return field_bytes(variables() + 1 + derived_fields_);
  }

  /// While a checkpoint is written, there are three.
  [[nodiscard]] double bytes() const {
    const double fluxes = (3 + tracers_) * (1 + phases_);  // For each direction.
    const double history_row = 600 + 16 * flux_heights_ * (4 + 2 * fluxes);
    const double plane_row = 8 * (equations_.plane_columns + phases_ + 3 * fluxes);
    const double frame =
        16e3 + equations_.maps * sizeof(float) * cells_.x * (cells_.y + cells_.z + 0.0);
    return snapshots_ * snapshot_bytes() + (has_hdf5 ? 3 * field_bytes(variables()) : 0) +
           history_rows_ * (history_row + plane_row * cells_.z) + frames_ * frame;
  }

  /// On one core, with the scheme and precision of `method`, and cells `coarsening` times as wide.
  [[nodiscard]] double core_seconds(const Settings& method, double coarsening = 1) const {
    const double cells = static_cast<double>(cells_.product()) / std::pow(coarsening, 3);
    const double share = std::min(steps_left_ / std::max(steps(method), 1.0), 1.0);
    return share * cells * seconds_per_cell(method, coarsening) * step_factor(method);
  }

  /// Nothing tells how many steps a driver's own gas will take.
  [[nodiscard]] bool knows_steps() const { return problem_ != Problem::own_initial_state; }
  /// For one step of all cells.
  [[nodiscard]] double core_seconds_per_step(const Settings& method) const {
    return static_cast<double>(cells_.product()) * figures(method).seconds_per_short_step *
           step_factor(method);
  }

  [[nodiscard]] std::string stopped_by(const Settings& settings) const {
    return steps_left_ < steps(settings) ? "max-steps" : "until";
  }

 private:
  /// What depends on the equations.
  struct Equations {
    double variables;
    double plane_columns;  ///< Of averages.csv, beside those of the phases and fluxes.
    double maps;           ///< In a frame of the movie.
    double fv_factor;      ///< On the time of a step.
    double fd_factor;
  };
  static constexpr Equations gas_alone{5, 5, 7, 1, 1};
  static constexpr Equations with_field{8, 9, 10, 4, 2.2};

  [[nodiscard]] double step_factor(const Settings& method) const {
    return (method.is_fd() ? equations_.fd_factor : equations_.fv_factor) *
           (method.is_single() ? 1 : 2) * (1 + fluids_);
  }

  /// Measured on one Zen 3 core in single precision, for each cell.
  struct Figures {
    double seconds_per_myr_at_16pc;  ///< In the developed gas of the paper's disc.
    double seconds_per_myr_at_8pc;
    double steps_per_myr;        ///< There, with local steps.
    double short_steps_per_myr;  ///< Without them, at 8 pc.
    double seconds_per_short_step;
    double remnant_steps_per_cell;  ///< Short ones, for each cell of the width of a fitting cube.
  };

  static Figures figures(const Settings& method) {
    return method.is_fd() ? Figures{8e-6, 4e-5, 40, 550, 98e-9, 5.6}
                          : Figures{2.2e-6, 3.5e-6, 15, 247, 28e-9, 2.2};
  }

  [[nodiscard]] double seconds_per_cell(const Settings& method, double coarsening) const {
    const Figures measured = figures(method);
    if (problem_ == Problem::single_remnant) {
      return measured.seconds_per_short_step *
             (history_rows_ + measured.remnant_steps_per_cell * cells_.x / coarsening);
    }
    // Between the two measurements it is a power law. Beyond them it follows the count of short
    // steps, which rises faster than 1/Δ, as finer cells hold hotter gas.
    const double halvings = std::log2(16 * units::pc / (coarsening * method.resolution));
    const double between = std::clamp(halvings, 0.0, 1.0);
    return span_ / units::Myr * std::pow(measured.seconds_per_myr_at_16pc, 1 - between) *
           std::pow(measured.seconds_per_myr_at_8pc, between) *
           std::exp2(1.27 * (halvings - between));
  }

  [[nodiscard]] double steps(const Settings& method) const {
    const Figures measured = figures(method);
    if (problem_ == Problem::single_remnant)
      return history_rows_ + measured.remnant_steps_per_cell * cells_.x;
    return span_ / units::Myr *
           (method.finite_volume.local_steps ? measured.steps_per_myr
                                             : measured.short_steps_per_myr);
  }

  [[nodiscard]] double variables() const { return equations_.variables + tracers_ + fluids_; }

  /// With those at the start and at the end.
  [[nodiscard]] double outputs(double interval) const {
    return std::min(std::ceil(span_ / interval - 1e-9), steps_left_) + 1;
  }

  [[nodiscard]] double field_bytes(double fields) const {
    constexpr double header = 15e3;
    return header + fields * value_bytes_ * static_cast<double>(cells_.product());
  }

  Problem problem_;
  Index cells_;
  Equations equations_;
  double tracers_;
  double fluids_;
  double derived_fields_;
  double phases_;
  double flux_heights_;
  double span_;
  double steps_left_;
  double value_bytes_;
  double snapshots_;
  double history_rows_;
  double frames_;
};

}  // namespace ismbox::app::detail
