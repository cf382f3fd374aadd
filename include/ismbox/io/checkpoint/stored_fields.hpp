#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ismbox/io/checkpoint/record.hpp"
#include "ismbox/io/remap/field.hpp"
#include "ismbox/io/storage/shared_file.hpp"
#include "ismbox/solver/magnetism.hpp"

namespace ismbox::detail {

/// Reads the fields of an open checkpoint, a plane at a time: the gas, any magnetic field, and then
/// the tracers. Its arguments must outlive it.
class StoredFields {
 public:
  StoredFields(const hdf5::File& file, const CheckpointHeader& header, const std::string& name)
      : file_{&file}, header_{&header}, name_{&name}, names_{field_names(header)} {}

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// Its place among the fields.
  [[nodiscard]] std::optional<int> find_tracer(const std::string& name) const {
    const auto found = std::find(names_.begin() + own_variables_in(*header_), names_.end(), name);
    if (found == names_.end()) return std::nullopt;
    return static_cast<int>(found - names_.begin());
  }

  template <class Real>
  [[nodiscard]] std::vector<Real> read(int variable, int k, int first_x, int count_x) const {
    std::vector<Real> rows(std::int64_t{count_x} * header_->cells.y);
    file_->dataset("fields/" + names_[variable])
        .read<Real>(slab({k, first_x, 0}, {1, count_x, header_->cells.y}), rows);
    return rows;
  }

  /// This rank's share of each field's checksum.
  [[nodiscard]] std::vector<std::int64_t> checksums(const Communicator& ranks) const {
    return header_->precision == "single" ? sum_rows<float>(ranks) : sum_rows<double>(ranks);
  }

  /// With density and pressure multiplied by `factor`.
  [[nodiscard]] std::vector<GasState<>> read_gas(int k, int first_x, int count_x,
                                                 double factor) const {
    const bool entropy = header_->variables.back() == "entropy";
    if (header_->variables[1] != "velocity_x" ||
        (!entropy && header_->variables.back() != "pressure")) {
      throw Error{*name_ + " holds the variables of an unknown scheme, " + header_->scheme};
    }
    std::array<std::vector<double>, stored_variables> rows;
    for (int n = 0; n < stored_variables; ++n) rows[n] = read<double>(n, k, first_x, count_x);
    std::vector<GasState<>> gas(rows[0].size());
    for (std::size_t n = 0; n < gas.size(); ++n) {
      const double pressure =
          entropy ? std::exp(rows[4][n] + header_->gas.gamma * std::log(rows[0][n])) : rows[4][n];
      gas[n] = {factor * rows[0][n], {rows[1][n], rows[2][n], rows[3][n]}, factor * pressure};
    }
    return gas;
  }

  /// The magnetic field, for a remap. It refers to this object.
  [[nodiscard]] OldField magnetic_field() const {
    const std::string& first = header_->magnetic_variables.front().first;
    if (first != "field_x" && first != "potential_x")
      throw Error{*name_ + " holds the magnetic field of an unknown scheme, " + header_->scheme};
    return {.box = header_->box(),
            .continuation = {header_->state.shear_offset, header_->periodic_z != 0},
            .order = first == "field_x" ? 0 : header_->stencil_order,
            .uniform = saved_uniform_field(header_->saved_values),
            .boundary = header_->field_boundary == "vertical" ? FieldBoundary::vertical
                                                              : FieldBoundary::outflow,
            .read_plane = [this](int k) {
              const Index cells = header_->cells;
              VectorPlane plane;
              for (int axis = 0; axis < 3; ++axis) {
                const auto rows = read<double>(stored_variables + axis, k, 0, cells.x);
                plane[axis] = Eigen::ArrayXXd::Map(rows.data(), cells.y, cells.x);
              }
              return plane;
            }};
  }

 private:
  template <class Real>
  [[nodiscard]] std::vector<std::int64_t> sum_rows(const Communicator& ranks) const {
    const Index cells = header_->cells;
    std::vector<std::int64_t> sums(names_.size());
    for (int variable = 0; variable < std::ssize(sums); ++variable) {
      for (int k = ranks.rank(); k < cells.z; k += ranks.size()) {
        const std::vector<Real> rows = read<Real>(variable, k, 0, cells.x);
        for (int i = 0; i < cells.x; ++i) {
          sums[variable] +=
              row_checksum<Real>(i, k, std::span{rows}.subspan(std::int64_t{i} * cells.y, cells.y));
        }
      }
    }
    return sums;
  }

  const hdf5::File* file_;
  const CheckpointHeader* header_;
  const std::string* name_;  // Of the file.
  std::vector<std::string> names_;
};

}  // namespace ismbox::detail
