#pragma once

#include <array>

#include "ismbox/scheme/finite_volume/mhd/boundaries.hpp"
#include "ismbox/scheme/finite_volume/mhd/levels.hpp"
#include "ismbox/scheme/finite_volume/mhd/staggered.hpp"

namespace ismbox::detail::fv::mhd {

/// The kernels of a resistivity: the electric field ηJ on the edges, the heat ηJ² that it leaves
/// and the energy ηJ×B that it moves.
template <class Real>
class ResistiveRows {
 public:
  /// A row of energies has, for each direction of edge, the heat and the flux along the two other
  /// axes. From `ideal` on, it has E without ηJ, whose flux of energy `heat` takes care of.
  static constexpr int variables = 12;
  static constexpr int ideal = 9;
  /// So many are summed at a border.
  static constexpr int registered = 6;

  explicit ResistiveRows(const Problem<simd::Number<Real>>& problem)
      : shape_{problem.cells().y},
        speed_{static_cast<Real>(problem.mhd.resistivity / problem.spacing())},
        gamma_{static_cast<Real>(problem.physics.gas.gamma)},
        end_planes_{problem.ends_at(-1) ? 0 : -1, problem.ends_at(1) ? problem.cells().z - 1 : -1},
        accounts_{problem} {}

  /// Adds ηJ to a row of a level's `edges`, and notes its `energies`.
  ISMBOX_KERNEL void add_to(Row<Real> edges, const Stencil<Real>& faces, const Level& level,
                            Row<Real> energies) const {
    if (!level.is_done) {
      const Real speed = level.conducts ? 0 : speed_;
      add_component<0>(edges, faces, speed, energies);
      add_component<1>(edges, faces, speed, energies);
    }
    if (level.has_cells) add_component<2>(edges, faces, speed_, energies);
  }

  /// Heats a row of `gas` in plane `k` for a step of `courant` = Δt/Δ. The rest of what flows in
  /// goes to the energy that its `cells` have yet to gain.
  ISMBOX_KERNEL void heat(Row<Real> gas, Row<Real> cells, const Stencil<Real>& energies, int k,
                          Real courant, auto& tally) const {
    const Real gamma = gamma_;  // Copies, which the stores below cannot alias.
    const Stencil<Real> row = energies;
    const RowShape<Real> shape = shape_;
    for (int j = 0; j < shape.padded(); j += shape.lanes) {
      row.step(2, 1).template look_ahead<variables>(j);
      V heat(Real{0});
      V outflow(Real{0});
      ISMBOX_UNROLL
      for (int edge = 0; edge < 3; ++edge) {
        const int a = (edge + 1) % 3;
        const int b = (edge + 2) % 3;
        const Stencil<Real> own = row.step(1, j);
        const Stencil<Real> next_a = own.step(a, 1);
        const Stencil<Real> next_b = own.step(b, 1);
        heat +=
            (own[3 * edge] + next_a.step(b, 1)[3 * edge]) + (next_a[3 * edge] + next_b[3 * edge]);
        outflow += (own.rise(flux(edge, a), a) + next_b.rise(flux(edge, a), a)) +
                   (own.rise(flux(edge, b), b) + next_a.rise(flux(edge, b), b));
      }
      heat *= courant / 4;
      (gas + j).store(slot::pressure, (gas + j).load(slot::pressure) + (gamma - 1) * heat);
      (cells + j).store(in_cell::energy,
                        (cells + j).load(in_cell::energy) - courant / 2 * outflow - heat);
    }
    for (int end = 0; end < 2; ++end) {
      if (k != end_planes_[end]) continue;
      tally.add(accounts_.energy(magnetic_account::poynting_flux),
                (1 - 2 * end) * static_cast<double>(courant) * upward_flux(row.step(2, end)));
    }
  }

 private:
  using V = simd::Pack<Real>;

  static constexpr int flux(int edge, int axis) { return 3 * edge + (axis - edge + 3) % 3; }

  template <int Edge>
  ISMBOX_INLINE void add_component(Row<Real> edges, Stencil<Real> faces, Real speed,
                                   Row<Real> out) const {
    constexpr int a = (Edge + 1) % 3;
    constexpr int b = (Edge + 2) % 3;
    for (int j = 0, length = shape_.padded(); j < length; j += simd::lanes<Real>) {
      faces.step(0, -5).template look_ahead<1>(j, Edge);  // The rows come in reverse.
      prefetch<4>(out[3 * Edge] - 2 * variables * out.pitch, j);
      const Stencil<Real> own = faces.step(1, j);
      const auto edge =
          ResistiveEdge<V>::of({own.step(b, -1)[a], own[a]}, {own.step(a, -1)[b], own[b]}, speed);
      (out + j).store(ideal + Edge, (edges + j).load(Edge));
      (edges + j).store(Edge, (edges + j).load(Edge) + edge.emf);
      (out + j).store(3 * Edge, edge.heat);
      (out + j).store(flux(Edge, a), edge.flux[0]);
      (out + j).store(flux(Edge, b), edge.flux[1]);
    }
  }

  // Through the lower faces of a row.
  [[nodiscard]] ISMBOX_HOST_DEVICE double upward_flux(Stencil<Real> row) const {
    double sum = 0;
    for (int j = 0; j < shape_.padded(); j += simd::lanes<Real>) {
      const Stencil<Real> own = row.step(1, j);
      sum += sum_lanes(shape_.without_padding(j, own[flux(0, 2)] + own.step(1, 1)[flux(0, 2)] +
                                                     own[flux(1, 2)] + own.step(0, 1)[flux(1, 2)]));
    }
    return sum / 2;
  }

  RowShape<Real> shape_;
  Real speed_;  // η/Δ.
  Real gamma_;
  std::array<int, 2> end_planes_;  // Those at the bottom and the top of the box, or −1.
  FieldAccounts accounts_;
};

}  // namespace ismbox::detail::fv::mhd
