#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ismbox/core/version.hpp"
#include "ismbox/io/checkpoint/record.hpp"
#include "ismbox/io/remap.hpp"
#include "ismbox/io/remap/field.hpp"
#include "ismbox/io/shared_file.hpp"
#include "ismbox/io/unicode.hpp"
#include "ismbox/solver/magnetism.hpp"

namespace ismbox {
namespace detail {

template <class Model>
int stencil_order_of(const Model& solver) {
  if constexpr (requires { solver.stencil_order(); }) return solver.stencil_order();
  return 0;
}

}  // namespace detail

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
        fields_ = detail::field_names(header_);
        sums = header_.precision == "single" ? sum_rows<float>(ranks) : sum_rows<double>(ranks);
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
      for (std::size_t n = 0; n < fields_.size(); ++n) {
        if (sums[n] != stored[n]) throw Error{"the checksum of its " + fields_[n] + " is wrong"};
      }
    });
  }

  [[nodiscard]] const CheckpointHeader& header() const { return header_; }

  /// Puts the run back into a solver that was made as the first one was, to continue bit for bit.
  template <class Model>
  void restore(Model& solver) const {
    require_same_method(solver);
    const Additions& additions = detail::additions_of(solver);
    require_same_names("tracer", names_of(additions.tracers()),
                       {fields_.begin() + own_variables(), fields_.end()});
    require_same_names("potential", names_of(additions.potentials()), header_.potentials);
    require_same_names("term", account_names(solver), saved_account_names());
    detail::together(solver.domain().communicator(), [&] {
      for (int variable = 0; variable < detail::variables_of(solver); ++variable) {
        const int tracer = variable - own_variables();
        copy(tracer < 0 ? variable : find_tracer(additions.tracers()[tracer].name).value(), solver,
             variable);
      }
    });
    if constexpr (requires { solver.saved_values(); }) {
      solver.restore(header_.state, header_.saved_values);
    } else {
      solver.restore(header_.state);
    }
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
    require_same("the size of the box", ((ratio - 1).abs() < 1e-8).all());
    if (header_.is_magnetised() && !detail::is_magnetic(solver)) throw field_without_place();
    const auto read_rows = [&](int k, int first_x, int count_x) {
      return read_gas(k, first_x, count_x, density_factor);
    };
    const std::vector<Tracer>& tracers = detail::additions_of(solver).tracers();
    const auto count = static_cast<int>(tracers.size());
    const auto read_tracers = [&](int k, int first_x, int count_x) {
      Eigen::ArrayXXd shares =
          Eigen::ArrayXXd::Zero(count, std::int64_t{count_x} * header_.cells.y);
      for (int n = 0; n < count; ++n) {
        const std::optional<int> field = find_tracer(tracers[n].name);
        if (!field) continue;
        const std::vector<double> values = read<double>(*field, k, first_x, count_x);
        shares.row(n) = Eigen::Map<const Eigen::ArrayXd>{values.data(), shares.cols()};
      }
      return shares;
    };
    const auto set_cell = [&](Index index, const GasState<>& gas, const auto& shares) {
      solver.set_cell(index, gas);
      if constexpr (requires { solver.set_tracer(index, 0, 0.0); }) {
        for (int n = 0; n < count; ++n) {
          const auto& initial = tracers[n].options.initial;
          const bool is_new = initial && !find_tracer(tracers[n].name);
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

  /// How many of the fields come before the tracers.
  [[nodiscard]] int own_variables() const {
    return stored_variables + static_cast<int>(header_.magnetic_variables.size());
  }

  template <class Model>
  static std::string_view precision_of(const Model& solver) {
    return detail::with_view(solver.stored(0), []<class Real>(const FieldView<const Real>&) {
      return std::string_view{sizeof(Real) == 4 ? "single" : "double"};
    });
  }

  /// One of the file's fields, into a stored variable of a solver on the same grid.
  template <class Model>
  void copy(int stored, Model& solver, int variable) const {
    const Block& block = solver.domain().block();
    detail::with_view(
        solver.stored_for_writing(variable), [&]<class Real>(const FieldView<Real>& field) {
          for (int k = 0; k < block.cells.z; ++k) {
            const auto rows = read<Real>(stored, block.first.z + k, block.first.x, block.cells.x);
            auto value = rows.begin();
            for (int i = 0; i < block.cells.x; ++i) {
              for (int j = 0; j < block.cells.y; ++j) field(i, j, k) = *value++;
            }
          }
        });
  }

  [[nodiscard]] Error field_without_place() const {
    return Error{name_ + " has a magnetic field, which this model lacks"};
  }

  [[nodiscard]] detail::OldField old_field() const {
    const std::string& first = header_.magnetic_variables.front().first;
    if (first != "field_x" && first != "potential_x")
      throw Error{name_ + " holds the magnetic field of an unknown scheme, " + header_.scheme};
    return {.box = header_.box(),
            .continuation = {header_.state.shear_offset, header_.periodic_z != 0},
            .order = first == "field_x" ? 0 : header_.stencil_order,
            .uniform = detail::saved_uniform_field(header_.saved_values),
            .boundary = header_.field_boundary == "vertical" ? FieldBoundary::vertical
                                                             : FieldBoundary::outflow,
            .read_plane = [this](int k) {
              detail::VectorPlane plane;
              for (int axis = 0; axis < 3; ++axis) {
                const auto rows = read<double>(stored_variables + axis, k, 0, header_.cells.x);
                plane[axis] = Eigen::ArrayXXd::Map(rows.data(), header_.cells.y, header_.cells.x);
              }
              return plane;
            }};
  }

  template <class Model>
  void load_field(Model& solver) const {
    const double offset = header_.state.shear_offset;
    if (!header_.is_magnetised()) return solver.set_field({}, offset);
    const detail::OldField old = old_field();
    require_same("the kind of top and bottom",
                 solver.continuation().periodic_z == old.continuation.periodic_z);
    // Faces in single precision have a divergence that double precision need not keep.
    const bool is_rough =
        old.order == 0 && header_.precision == "single" && precision_of(solver) == "double";
    if (solver.box().cells() == header_.cells && solver.scheme_name() == header_.scheme &&
        !is_rough) {
      solver.set_field({old.uniform}, offset);
      detail::together(solver.domain().communicator(), [&] {
        for (int n = stored_variables; n < own_variables(); ++n) copy(n, solver, n);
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

  template <class Model>
  void require_same_method(const Model& solver) const {
    if (detail::own_variables_of(solver) < own_variables()) throw field_without_place();
    if (detail::own_variables_of(solver) > own_variables())
      throw Error{"this model has a magnetic field, which " + name_ + " lacks"};
    const Physics physics = solver.physics();
    const int order = detail::stencil_order_of(solver);
    require_same("the grid", solver.box() == header_.box());
    require_same("the scheme", solver.scheme_name() == header_.scheme);
    require_same("the precision", precision_of(solver) == header_.precision);
    require_same("the stencil's order",
                 order == header_.stencil_order || order == 0 || header_.stencil_order == 0);
    require_same("gamma", physics.gas.gamma == header_.gas.gamma);
    require_same("the mean molecular weight",
                 physics.gas.mean_molecular_weight == header_.gas.mean_molecular_weight);
    require_same("the viscous length",
                 physics.transport.viscous_length.value_or(0) == header_.viscous_length);
    require_same("the conductive length",
                 physics.transport.conductive_length.value_or(0) == header_.conductive_length);
    require_same("the kind of top and bottom",
                 solver.continuation().periodic_z == (header_.periodic_z != 0));
  }

  template <class Part>
  static std::vector<std::string> names_of(const std::vector<Part>& parts) {
    std::vector<std::string> names(parts.size());
    std::ranges::transform(parts, names.begin(), &Part::name);
    return names;
  }

  template <class Model>
  static std::vector<std::string> account_names(const Model& solver) {
    if constexpr (requires { solver.accounts(); }) {
      return names_of(std::vector<Account>{solver.accounts().begin(), solver.accounts().end()});
    }
    return {};
  }

  [[nodiscard]] std::vector<std::string> saved_account_names() const {
    std::vector<std::string> names = names_of(header_.saved_values);
    for (std::string& name : names) name.erase(std::min(name.find('/'), name.size()));
    return names;
  }

  void require_same_names(const std::string& kind, const std::vector<std::string>& models,
                          const std::vector<std::string>& stored) const {
    const auto first_missing = [](const auto& names, const auto& from) {
      return std::ranges::find_if(
          names, [&](const std::string& name) { return std::ranges::count(from, name) == 0; });
    };
    if (const auto name = first_missing(stored, models); name != stored.end()) {
      throw Error{name_ + " has the " + kind + " " + *name + ", which this model lacks"};
    }
    if (const auto name = first_missing(models, stored); name != models.end()) {
      throw Error{"this model has the " + kind + " " + *name + ", which " + name_ + " lacks"};
    }
  }

  /// Its place among the fields.
  [[nodiscard]] std::optional<int> find_tracer(const std::string& name) const {
    const auto found = std::find(fields_.begin() + own_variables(), fields_.end(), name);
    if (found == fields_.end()) return std::nullopt;
    return static_cast<int>(found - fields_.begin());
  }

  void require_same(const std::string& what, bool same) const {
    if (!same) throw Error{what + " of the solver differs from that in " + name_};
  }

  template <class Real>
  [[nodiscard]] std::vector<Real> read(int variable, int k, int first_x, int count_x) const {
    std::vector<Real> rows(std::int64_t{count_x} * header_.cells.y);
    file_->dataset("fields/" + fields_[variable])
        .read<Real>(detail::slab({k, first_x, 0}, {1, count_x, header_.cells.y}), rows);
    return rows;
  }

  template <class Real>
  [[nodiscard]] std::vector<std::int64_t> sum_rows(const Communicator& ranks) const {
    const Index cells = header_.cells;
    std::vector<std::int64_t> sums(fields_.size());
    for (int variable = 0; variable < std::ssize(sums); ++variable) {
      for (int k = ranks.rank(); k < cells.z; k += ranks.size()) {
        const std::vector<Real> rows = read<Real>(variable, k, 0, cells.x);
        for (int i = 0; i < cells.x; ++i) {
          sums[variable] += detail::row_checksum<Real>(
              i, k, std::span{rows}.subspan(std::int64_t{i} * cells.y, cells.y));
        }
      }
    }
    return sums;
  }

  [[nodiscard]] std::vector<GasState<>> read_gas(int k, int first_x, int count_x,
                                                 double factor) const {
    const bool entropy = header_.variables.back() == "entropy";
    if (header_.variables[1] != "velocity_x" ||
        (!entropy && header_.variables.back() != "pressure")) {
      throw Error{name_ + " holds the variables of an unknown scheme, " + header_.scheme};
    }
    std::array<std::vector<double>, stored_variables> rows;
    for (int n = 0; n < stored_variables; ++n) rows[n] = read<double>(n, k, first_x, count_x);
    std::vector<GasState<>> gas(rows[0].size());
    for (std::size_t n = 0; n < gas.size(); ++n) {
      const double pressure =
          entropy ? std::exp(rows[4][n] + header_.gas.gamma * std::log(rows[0][n])) : rows[4][n];
      gas[n] = {factor * rows[0][n], {rows[1][n], rows[2][n], rows[3][n]}, factor * pressure};
    }
    return gas;
  }

  std::string name_;
  std::optional<detail::hdf5::File> file_;
  CheckpointHeader header_;
  std::vector<std::string> fields_;
};

}  // namespace ismbox
