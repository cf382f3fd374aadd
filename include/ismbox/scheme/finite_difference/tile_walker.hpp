#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <utility>

#include "ismbox/boundary/boundary.hpp"
#include "ismbox/core/field.hpp"
#include "ismbox/scheme/finite_difference/boundary_flow.hpp"
#include "ismbox/scheme/finite_difference/cell_terms.hpp"
#include "ismbox/scheme/finite_difference/face_fluxes.hpp"
#include "ismbox/scheme/finite_difference/sliding_edges.hpp"
#include "ismbox/scheme/finite_difference/stage.hpp"
#include "ismbox/scheme/finite_difference/thermal_terms.hpp"
#include "ismbox/scheme/finite_difference/time_step.hpp"
#include "ismbox/scheme/finite_difference/window.hpp"
#include "ismbox/scheme/tally.hpp"

namespace ismbox::detail::fd {

/// One thread's means of evaluating the equations in a tile, row by row and plane by plane. Each
/// face is found once, and kept until the cell on its other side has used it.
template <int Order, class Real, CoolingPolicy Cooling, BoundaryPolicy Boundary>
class TileWalker {
 public:
  struct Source {
    const Field<Real>* state;
    const Field<Real>* shock;
    const SlidingEdges<Order, Real>* edges;
  };

  /// Where the time derivatives go: into a field, with the limits on the step, or into an update.
  struct Target {
    Field<Real>* tendency = nullptr;
    const StageUpdate<Real>* update = nullptr;
  };

  TileWalker(const Domain& domain, const Physics& physics, const FiniteDifferenceOptions& options,
             const Cooling& cooling)
      : domain_{domain},
        physics_{physics},
        face_constants_{physics, options, domain.box().spacing()},
        thermal_{cooling, physics, options},
        limits_{physics, options, domain.box().spacing()},
        window_{physics.gas.gamma} {}

  void walk(const Tile& tile, const Source& source, const Target& target) {
    tile_ = tile;
    shape_ = RowShape<Real>{tile.cells.y};
    source_ = source;
    target_ = target;
    window_.aim_at(*source.state, *source.shock, tile);

    const int bottom = tile.first.z;
    for (int k = bottom - reach; k < bottom + reach; ++k) {
      for (int i = -skirt(k); i < tile.cells.x + skirt(k); ++i) window_.fetch(i, k);
    }
    above_ = z_faces_[columns];
    for (int i = 0; i < tile.cells.x; ++i) {
      below_[i] = z_faces_[i];
      find_z_faces(window_.around(i, bottom - 1), bottom - 1, below_[i]);
    }
    for (int k = bottom; k < bottom + tile.cells.z; ++k) walk_plane(k);
  }

  [[nodiscard]] Tally& tally() { return tally_; }

 private:
  static constexpr bool periodic_z = is_periodic_in_z<Boundary>;
  static constexpr int reach = Order / 2;
  static constexpr int columns = TileShape<Real>::columns;
  using Stack = RowStack<reach, Real>;

  // How many columns beyond the tile are needed of plane `k`.
  [[nodiscard]] int skirt(int k) const {
    return k >= tile_.first.z && k < tile_.first.z + tile_.cells.z ? reach : 1;
  }

  void walk_plane(int k) {
    const RowConstants<Real> constants = plane_constants(k);
    const auto heating_rate =
        static_cast<Real>(physics_.heating.at_height(domain_.box().z(domain_.block().first.z + k)));
    const int top = k + reach;
    for (int i = -skirt(top); i <= 0; ++i) window_.fetch(i, top);
    TileRow<Real> behind = x_faces_[0];
    TileRow<Real> ahead = x_faces_[1];
    Stack stack = window_.around(-1, k);
    find_x_faces(stack, -1, k, behind);
    for (int i = 0; i < tile_.cells.x; ++i) {
      const Index first{tile_.first.x + i, tile_.first.y, k};
      for (auto& row : stack.planes) row = row + TileRows<Real, slot::count>::stride;
      window_.fetch(i + 1, top);
      find_y_faces(stack, flow(first.x));
      find_x_faces(stack, i, k, ahead);
      find_z_faces(stack, k, above_);
      radiate(stack, heating_rate);
      finish_row(stack.centre(), first, {behind, ahead, y_faces_[0], below_[i], above_}, constants);
      std::swap(behind, ahead);
      std::swap(below_[i], above_);
    }
    for (int i = tile_.cells.x + 1; i < tile_.cells.x + skirt(top); ++i) window_.fetch(i, top);
  }

  template <int Axis>
  void find_faces(const Stack& stack, int first, Real flow, TileRow<Real> faces) {
    differentiate_along<Order, Axis>(stack, first, shape_.padded(), face_constants_, flow, faces,
                                     gradient_terms_[0]);
  }

  void find_y_faces(const Stack& stack, Real flow) {
    const int cells = tile_.cells.y;
    const bool whole_row = cells == domain_.block().cells.y;
    const TileRow<Real> faces = y_faces_[0];
    find_faces<1>(stack, whole_row ? 0 : -shape_.lanes, flow, faces);
    for (int n = 0; n < face::count && whole_row; ++n) faces[n][-1] = faces[n][cells - 1];
  }

  void find_x_faces(const Stack& stack, int i, int k, TileRow<Real> faces) {
    find_faces<0>(stack, 0, 0, faces);
    const int column = tile_.first.x + i;
    const int side = column < 0 ? -1 : 1;
    if (Boundary::sliding && (column < 0 || column == domain_.block().cells.x - 1) &&
        domain_.at_x_edge(side)) {
      std::copy_n(source_.edges->mass_flux(side, k) + tile_.first.y, shape_.padded(),
                  faces[face::mass]);
    }
  }

  // Also notes what crosses the faces, if they are the box's top or bottom.
  void find_z_faces(const Stack& stack, int k, TileRow<Real> faces) {
    find_faces<2>(stack, 0, 0, faces);
    const int side = k < 0 ? -1 : 1;
    if (!periodic_z && (k < 0 || k == domain_.block().cells.z - 1) && domain_.at_z_edge(side)) {
      const auto [mass, energy] =
          upward_flow<Order, Real>(stack, shape_, faces, physics_.gas.gamma);
      tally_.add(Gain::boundary_mass, -side * mass / domain_.box().spacing());
      tally_.add(Gain::boundary_energy, -side * energy / domain_.box().spacing());
    }
  }

  void radiate(const Stack& stack, Real heating_rate) {
    if constexpr (!std::same_as<Cooling, NoCooling>) {
      const RowRadiation radiation = thermal_.evaluate(stack, shape_, heating_rate, rates_[0]);
      tally_.add(Gain::heating, radiation.heating);
      tally_.add(Gain::cooling, -radiation.cooling);
    }
  }

  void finish_row(TileRow<const Real> row, Index first, const RowFaces<Real>& faces,
                  const RowConstants<Real>& constants) {
    const Row<Real> tendency =
        target_.update ? tendency_[0].as_row() : target_.tendency->row(first.x, first.z) + first.y;
    const RowSums sums = find_tendencies<Real>(row, shape_, faces, gradient_terms_[0], constants,
                                               rates_[0], tendency);
    tally_.add(Gain::gravity_work, constants.gravity * sums.vertical_momentum);
    tally_.add(Gain::shear_work, -physics_.rotation.shear_rate * sums.reynolds_stress);
    if (sums.withheld_cooling != 0) tally_.add(Gain::floor_energy, sums.withheld_cooling);
    if (target_.update) {
      target_.update->template apply<TileRow<const Real>>(first, shape_.padded(), row, tendency_[0],
                                                          tally_);
    } else {
      limits_.note(row, shape_, flow(first.x), rates_[0], tendency_[0], first, tally_);
    }
  }

  // U = Sx, in a column of the block.
  [[nodiscard]] Real flow(int column) const {
    return static_cast<Real>(physics_.rotation.shear_rate *
                             domain_.box().x(domain_.block().first.x + column));
  }

  // Gravity comes from the same differences as the pressure, so an isothermal atmosphere rests.
  [[nodiscard, gnu::noinline]] RowConstants<Real> plane_constants(int k) const {
    const double spacing = domain_.box().spacing();
    const double potential_change = CentralStencil<Order>::derivative(
        [&](int m) { return potential_of_plane(physics_.gravity, domain_, periodic_z, k + m); });
    const double coriolis = 2 * physics_.rotation.angular_velocity;
    return {.gamma = static_cast<Real>(physics_.gas.gamma),
            .inverse_spacing = static_cast<Real>(1 / spacing),
            .gravity = static_cast<Real>(-potential_change / spacing),
            .forces = {static_cast<Real>(coriolis),
                       static_cast<Real>(-coriolis - physics_.rotation.shear_rate)}};
  }

  Domain domain_;
  Physics physics_;
  FaceConstants<Real> face_constants_;
  ThermalTerms<Real, Cooling> thermal_;
  TimeStepLimits<Order, Real> limits_;

  Window<reach, Real> window_;
  TileRows<Real, face::count> x_faces_{2};
  TileRows<Real, face::count> y_faces_;
  TileRows<Real, face::count> z_faces_{columns + 1};
  TileRows<Real, gradient::count> gradient_terms_;
  TileRows<Real, rate::count> rates_;
  TileRows<Real, stored_variables> tendency_;
  std::array<TileRow<Real>, columns> below_;  // Of `z_faces_`, for each column.
  TileRow<Real> above_;                       // The one left over.

  Tile tile_;
  RowShape<Real> shape_{0};
  Source source_{};
  Target target_;
  Tally tally_;
};

}  // namespace ismbox::detail::fd
