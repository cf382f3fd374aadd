#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "ismbox/boundary/shear_shift.hpp"
#include "ismbox/device/each_cell.hpp"
#include "ismbox/device/field.hpp"
#include "ismbox/parallel/halo_exchange.hpp"

namespace ismbox::detail::device {

/// Copies the rows at both ends of an axis. A cell's column stands for the end and the layer, and
/// its plane for the line across the axis.
template <class Real>
struct CopyGhostRows {
  enum class Route : std::uint8_t { from_far_end, to_message, from_message };

  FieldRef<Real> field;
  int axis;
  int cells;  ///< Along it.
  int depth;
  int variables;
  int y_halo;  ///< 1 or 0.
  std::array<bool, 2> has_neighbour;
  std::array<bool, 2> slides;
  ShearShift<4> shift;
  Route route = Route::from_far_end;
  FieldRef<Real> message{};  ///< With a plane for each end.

  ISMBOX_INLINE void operator()(Index cell, int entry) const {
    const int end = cell.x < depth ? 0 : 1;
    if (!has_neighbour[end]) return;
    const int side = 2 * end - 1;
    const int layer = cell.x - end * depth + 1;
    const auto row = [&](int along) {
      return field[axis == 0 ? Index{along, 0, cell.z} : Index{cell.z, 0, along}];
    };
    const auto packed = [&] { return message[{entry * depth + layer - 1, 0, end}]; };
    if (route == Route::to_message) {
      const Row<Real> from = row(beyond(side, 1 - layer, cells));
      for (int n = 0; n < variables && cell.y < field.length; ++n)
        packed()[n][cell.y] = from[n][cell.y];
      return;
    }
    const Row<Real> from =
        route == Route::from_message ? packed() : row(beyond(-side, 1 - layer, cells));
    const Row<Real> to = row(beyond(side, layer, cells));
    const int j = cell.y - y_halo;
    for (int n = 0; n < variables; ++n) {
      const auto value = [&](int pairing) {
        return from[n][wrap(j + shift.shift(side, pairing), field.length)];
      };
      to[n][j] = slides[end] ? shift.combine(value) : from[n][wrap(j, field.length)];
    }
  }
};

/// Fills the y halo of some rows. A cell's place in its row stands for the variable.
template <class Real>
struct ContinueRows {
  FieldRef<Real> field;

  ISMBOX_INLINE void operator()(Index cell) const {
    Real* values = field[{cell.x, 0, cell.z}][cell.y];
    values[-1] = values[field.length - 1];
    values[field.length] = values[0];
  }
};

/// As a HaloExchange, for fields on a device. Messages between ranks pass through the host. The
/// ghost rows get their y halo too. All of it is collective.
template <class Real>
class Halos {
 public:
  Halos(Backend& device, const Domain& domain, bool periodic_z)
      : device_{device}, domain_{domain}, periodic_z_{periodic_z} {}

  /// Rows that cross the box's edge are interpolated by the `shift`, if there is one.
  void along_x(const Field<Real>& field, HaloPart part, const Planes& planes,
               const std::optional<ShearShift<4>>& shift = {}) {
    exchange(field, part, 0, planes, shift);
  }
  void along_z(const Field<Real>& field, HaloPart part, int x_depth) {
    exchange(field, part, 2, Planes::range(-x_depth, field.cells().x + x_depth), {});
  }

 private:
  using Copy = CopyGhostRows<Real>;

  ISMBOX_COLD void exchange(const Field<Real>& field, HaloPart part, int axis, const Planes& lines,
                            const std::optional<ShearShift<4>>& shift) {
    const std::array neighbours = neighbours_along(axis, domain_, periodic_z_);
    if ((neighbours[0] == nobody && neighbours[1] == nobody) || lines.count == 0) return;
    const Index cells = field.cells();
    Copy copy{field.ref().from(part.first_variable),
              axis,
              axis == 0 ? cells.x : cells.z,
              part.depth,
              part.variables,
              field.layout().y_halo ? 1 : 0,
              {neighbours[0] != nobody, neighbours[1] != nobody},
              {shift && domain_.at_x_edge(-1), shift && domain_.at_x_edge(1)},
              shift.value_or(ShearShift<4>{0, 1})};
    const Rows rows{lines, 2 * part.depth, cells.y + 2 * copy.y_halo};
    if (neighbours[0] != domain_.communicator().rank()) pass_messages(copy, rows, neighbours);
    for_each_cell(device_, rows, copy);
  }

  // Leaves `copy` ready to take what has come.
  void pass_messages(Copy& copy, const Rows& rows, std::array<int, 2> neighbours) {
    const int length = copy.field.length;
    const std::ptrdiff_t row = std::ptrdiff_t{length} * copy.variables;
    const std::ptrdiff_t size = row * copy.depth * rows.planes.count;
    if (!message_ || std::ssize(buffers_[0]) < size) {
      message_.emplace(device_, 2 * size);
      for (auto& buffer : buffers_) buffer.resize(size);
    }
    copy.message = {message_->data(), length, static_cast<int>(row), static_cast<int>(size),
                    length};
    copy.route = Copy::Route::to_message;
    for_each_cell(device_, rows, copy);
    for (const int end : {0, 1}) {
      if (copy.has_neighbour[end])
        message_->download(std::span{buffers_[end]}.first(size), end * size);
    }
    trade_with(domain_.communicator(), neighbours, buffers_, size);
    for (const int end : {0, 1}) {
      if (copy.has_neighbour[end])
        message_->upload(std::span{buffers_[2 + end]}.first(size), end * size);
    }
    copy.route = Copy::Route::from_message;
  }

  Backend& device_;
  const Domain& domain_;
  bool periodic_z_;
  std::optional<Array<Real>> message_;
  std::array<std::vector<Real>, 4> buffers_;
};

}  // namespace ismbox::detail::device
