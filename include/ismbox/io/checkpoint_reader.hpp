#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ismbox/core/version.hpp"
#include "ismbox/io/checkpoint/match.hpp"
#include "ismbox/io/checkpoint/record.hpp"
#include "ismbox/io/checkpoint/stored_fields.hpp"
#include "ismbox/io/remap.hpp"
#include "ismbox/io/remap/field.hpp"
#include "ismbox/io/storage/shared_file.hpp"
#include "ismbox/io/text/unicode.hpp"

namespace ismbox {

/// A checkpoint that has been opened and checked. Any number of ranks can read it, whatever number
/// wrote it, and none holds more than a few planes beside its solver. All of it is collective.
class Checkpoint {
 public:
  /// Reads the whole file once. Throws a DamagedCheckpoint if it cannot, or a checksum is wrong,
  /// and an Error if it is another kind of file or from a later format.
  explicit Checkpoint(const std::filesystem::path& path, const Communicator& ranks = Communicator{})
      : name_{path.string()} {
    std::string kind;
    int format = 0;
    unless_damaged(ranks, [&] {
      file_ = detail::hdf5::File::open(path, detail::file_access());
      kind = file_->group("ismbox").get_text("kind");
      format = file_->group("ismbox").get<int>("format_version");
    });
    if (kind != "checkpoint") throw Error{name_ + " is a " + kind + ", not a checkpoint"};
    if (format > detail::checkpoint_format) {
      throw Error{name_ + " has format version " + std::to_string(format) + ", but ismbox " +
                  std::string{version} + " reads only up to version " +
                  std::to_string(detail::checkpoint_format) + "; use a newer release"};
    }
    std::string unknown;
    std::vector<std::int64_t> sums;
    unless_damaged(ranks, [&] {
      try {
        header_ = detail::read_header(file_->group("ismbox"), format);
        sums = fields().checksums(ranks);
      } catch (const detail::LaterEntry& entry) {
        unknown = entry.what();
      }
    });
    if (!unknown.empty()) {
      throw Error{name_ + " holds " + unknown + ", which ismbox " + std::string{version} +
                  " does not know; use a newer release"};
    }
    ranks.sum(sums);
    unless_damaged(ranks, [&] {
      const std::vector<std::int64_t> stored = detail::field_checksums(header_);
      for (std::size_t n = 0; n < sums.size(); ++n) {
        if (sums[n] != stored[n])
          throw Error{"the checksum of its " + fields().names()[n] + " is wrong"};
      }
    });
  }

  [[nodiscard]] const CheckpointHeader& header() const { return header_; }

  /// Puts the run back into a solver that was made as the first one was, to continue bit for bit.
  template <class Model>
  void restore(Model& solver) const {
    match().require_same_model(solver);
    const std::vector<Tracer>& tracers = detail::additions_of(solver).tracers();
    detail::together(solver.domain().communicator(), [&] {
      for (int variable = 0; variable < detail::variables_of(solver); ++variable) {
        const int tracer = variable - detail::own_variables_in(header_);
        copy(tracer < 0 ? variable : fields().find_tracer(tracers[tracer].name).value(), solver,
             variable);
      }
    });
    if constexpr (requires { solver.saved_values(); }) {
      solver.restore(header_.state, header_.saved_values);
    } else {
      solver.restore(header_.state);
    }
    const int count = std::min(detail::interval_variables_of(solver),
                               static_cast<int>(header_.interval_variables.size()));
    detail::together(solver.domain().communicator(), [&] {
      for (int n = detail::variables_of(solver); n < detail::variables_of(solver) + count; ++n)
        copy(n, solver, n);
    });
  }

  /// Fills a solver of any resolution, scheme and precision over the same box with the gas.
  /// Tracers go by name, and one that the file lacks gets its initial values.
  /// Density, velocity and pressure are kept, so another μ changes T, and another γ the heat.
  /// A magnetic field comes too, with its net flux, and a solver that cannot hold it is refused.
  /// `density_factor` multiplies density and pressure. Follow it with `solver.start_run(start())`.
  template <class Model>
  void load_gas(Model& solver, double density_factor = 1) const {
    detail::require_positive("density_factor", density_factor);
    const Box old = header_.box();
    const Box& box = solver.box();
    const Eigen::Array3d ratio{box.width() / old.width(), box.length() / old.length(),
                               box.height() / old.height()};
    match().require_same("the size of the box", ((ratio - 1).abs() < 1e-8).all());
    match().require_place_for_field(solver);
    const detail::StoredFields stored = fields();
    const auto read_rows = [&](int k, int first_x, int count_x) {
      return stored.read_gas(k, first_x, count_x, density_factor);
    };
    const std::vector<Tracer>& tracers = detail::additions_of(solver).tracers();
    const auto count = static_cast<int>(tracers.size());
    const auto read_tracers = [&](int k, int first_x, int count_x) {
      Eigen::ArrayXXd shares =
          Eigen::ArrayXXd::Zero(count, std::int64_t{count_x} * header_.cells.y);
      for (int n = 0; n < count; ++n) {
        const std::optional<int> field = stored.find_tracer(tracers[n].name);
        if (!field) continue;
        const std::vector<double> values = stored.read<double>(*field, k, first_x, count_x);
        shares.row(n) = Eigen::Map<const Eigen::ArrayXd>{values.data(), shares.cols()};
      }
      return shares;
    };
    const auto set_cell = [&](Index index, const GasState<>& gas, const auto& shares) {
      solver.set_cell(index, gas);
      if constexpr (requires { solver.set_tracer(index, 0, 0.0); }) {
        for (int n = 0; n < count; ++n) {
          const auto& initial = tracers[n].options.initial;
          const bool is_new = initial && !stored.find_tracer(tracers[n].name);
          solver.set_tracer(index, n, is_new ? initial(box.centre(index)) : shares[n]);
        }
      }
    };
    detail::together(solver.domain().communicator(), [&] {
      detail::remap_with_tracers(header_.cells, read_rows, count, read_tracers, header_.gas,
                                 solver.domain(), set_cell);
    });
    if constexpr (detail::MayBeMagnetic<Model>) {
      if (detail::is_magnetic(solver)) load_field(solver);
    }
  }

  /// The clock and the shear offset, for a new run. Random supernovae go on to new sites.
  [[nodiscard]] Start start() const {
    return {header_.state.time, header_.state.shear_offset, header_.state.last_supernova.number};
  }

 private:
  template <class Action>
  void unless_damaged(const Communicator& ranks, const Action& action) const {
    try {
      detail::together(ranks, action);
    } catch (const std::exception& error) {
      std::string cause = error.what();
      if (cause.starts_with(name_)) cause.erase(0, cause.find_first_not_of(": ", name_.size()));
      // The cause may quote a damaged name.
      throw DamagedCheckpoint{name_ + " is damaged or is no checkpoint (" +
                              detail::printable(cause, 1000) + ")"};
    }
  }

  [[nodiscard]] detail::StoredFields fields() const { return {*file_, header_, name_}; }
  [[nodiscard]] detail::CheckpointMatch match() const { return {header_, name_}; }

  /// One of the file's fields, into a stored variable of a solver on the same grid.
  template <class Model>
  void copy(int stored, Model& solver, int variable) const {
    const Block& block = solver.domain().block();
    const detail::StoredFields source = fields();
    detail::with_view(
        solver.stored_for_writing(variable), [&]<class Real>(const FieldView<Real>& field) {
          for (int k = 0; k < block.cells.z; ++k) {
            const auto rows =
                source.read<Real>(stored, block.first.z + k, block.first.x, block.cells.x);
            auto value = rows.begin();
            for (int i = 0; i < block.cells.x; ++i) {
              for (int j = 0; j < block.cells.y; ++j) field(i, j, k) = *value++;
            }
          }
        });
  }

  template <class Model>
  void load_field(Model& solver) const {
    const double offset = header_.state.shear_offset;
    if (!header_.is_magnetised()) return solver.set_field({}, offset);
    const detail::StoredFields stored = fields();
    const detail::OldField old = stored.magnetic_field();
    match().require_same("the kind of top and bottom",
                         solver.continuation().periodic_z == old.continuation.periodic_z);
    // Faces in single precision have a divergence that double precision need not keep.
    const bool is_rough =
        old.order == 0 && header_.precision == "single" && detail::precision_of(solver) == "double";
    if (solver.box().cells() == header_.cells && solver.scheme_name() == header_.scheme &&
        !is_rough) {
      solver.set_field({old.uniform}, offset);
      detail::together(solver.domain().communicator(), [&] {
        for (int n = stored_variables; n < detail::own_variables_in(header_); ++n)
          copy(n, solver, n);
      });
      return;
    }
    MagneticField field = detail::remapped_field(old, solver.domain());
    if (!old.continuation.periodic_z) {
      // The net horizontal flux depends a little on how a grid and a scheme treat the ends.
      const auto mean_of = [&](const MagneticField& trial) {
        solver.set_field(trial, offset);
        return solver.diagnostics().mean_field;
      };
      const std::array<double, 3> found = mean_of(field);
      const std::array<double, 3> gain = mean_of({{1, 1, 0}});
      for (int axis = 0; axis < 2; ++axis)
        field.uniform[axis] += (header_.mean_field[axis] - found[axis]) / gain[axis];
    }
    solver.set_field(field, offset);
  }

  std::string name_;
  std::optional<detail::hdf5::File> file_;
  CheckpointHeader header_;
};

}  // namespace ismbox
