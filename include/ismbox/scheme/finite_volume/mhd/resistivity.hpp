#pragma once

#include "ismbox/scheme/finite_volume/mhd/electric.hpp"
#include "ismbox/scheme/finite_volume/mhd/ends.hpp"

namespace ismbox::detail::fv::mhd {

/// The electric field ηJ on the edges, with the heat ηJ² that it leaves and the energy ηJ×B that it
/// moves.
template <class Real>
class Resistivity {
 public:
  /// For each direction of edge: the heat, and the flux along the two other axes. Then come the
  /// `ideal_edges`.
  static constexpr int variables = 12;

  Resistivity(const Problem<Real>& problem, bool has_borders)
      : problem_{problem},
        speed_{static_cast<Real>(problem.mhd.resistivity / problem.spacing())},
        energies_{staggered_layout(problem.cells(), variables), problem.threads},
        sums_{problem.domain, 6, has_borders} {}

  void open_borders(const Rung& rung) { sums_.open(rung); }

  /// Adds ηJ to row `i` of a level's `edges`, in a step of this `length`.
  [[gnu::noinline, gnu::flatten]] void add_to(Row<Real> edges, const Field<Real>& faces, int i,
                                              const Level& level, Real length) {
    const Row<Real> out = energies_.row(i, level.k);
    if (!level.is_done) {
      const Real speed = level.conducts ? 0 : speed_;
      add_component<0>(edges, {faces, i, level.k}, speed, out);
      add_component<1>(edges, {faces, i, level.k}, speed, out);
    }
    if (level.has_cells) add_component<2>(edges, {faces, i, level.k}, speed_, out);
    if (level.slot >= 0) sums_.trade(out, i, level, length);
    energies_.continue_periodically(out, 0, variables);
  }

  /// Once every row has been through `add_to`. Collective.
  void complete(StaggeredHalos<Real>& halos, const Levels& levels, double shear_offset) {
    halos.along_x(energies_, variables, levels.planes(), shear_offset);
  }

  /// E on the edges of a row, without ηJ, whose flux of energy `heat` takes care of.
  [[nodiscard]] Stencil<Real> ideal_edges(int i, int k) const {
    Stencil<Real> edges{energies_, i, k};
    edges.at = {edges.at[ideal], edges.at.pitch};
    return edges;
  }

  /// Heats a row of cells for a step of `courant` = Δt/Δ. They are owed the rest of what flows in.
  [[gnu::noinline, gnu::flatten]] void heat(Row<Real> cells, Row<Real> record, int i, int k,
                                            Real courant, Tally& tally) const {
    const auto gamma = static_cast<Real>(problem_.physics.gas.gamma);
    const Stencil<Real> row{energies_, i, k};
    const RowShape<Real> shape = energies_.shape();
    for (int j = 0; j < shape.padded(); j += shape.lanes) {
      row.step(2, 1).template look_ahead<variables>(j);
      V heat(Real{0});
      V outflow(Real{0});
#pragma GCC unroll 3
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
      (cells + j).store(slot::pressure, (cells + j).load(slot::pressure) + (gamma - 1) * heat);
      (record + j)
          .store(recorded::owed_energy,
                 (record + j).load(recorded::owed_energy) - courant / 2 * outflow - heat);
    }
    for (const int side : sides) {
      if (!problem_.ends_at(side) || k != beyond(side, 0, energies_.cells().z)) continue;
      tally.add(energy_entry(problem_, magnetic_account::poynting_flux),
                -side * static_cast<double>(courant) * upward_flux(row.step(2, side < 0 ? 0 : 1)));
    }
  }

 private:
  using V = simd::Batch<Real>;

  static constexpr int ideal = 9;
  static constexpr int flux(int edge, int axis) { return 3 * edge + (axis - edge + 3) % 3; }

  template <int Edge>
  [[gnu::always_inline]] void add_component(Row<Real> edges, Stencil<Real> faces, Real speed,
                                            Row<Real> out) const {
    constexpr int a = (Edge + 1) % 3;
    constexpr int b = (Edge + 2) % 3;
    for (int j = 0, length = energies_.shape().padded(); j < length; j += simd::lanes<Real>) {
      faces.template look_ahead<1>(j, Edge);
      prefetch<4>(out[3 * Edge] + 2 * energies_.strides().x, j);
      const Stencil<Real> own = faces.step(1, j);
      const V behind_a = own.step(a, -1)[b];
      const V behind_b = own.step(b, -1)[a];
      const V current = (own[b] - behind_a) - (own[a] - behind_b);
      const V electric = speed * current;
      (out + j).store(ideal + Edge, (edges + j).load(Edge));
      (edges + j).store(Edge, (edges + j).load(Edge) + electric);
      (out + j).store(3 * Edge, electric * current);
      (out + j).store(flux(Edge, a), Real{-0.5} * electric * (own[b] + behind_a));
      (out + j).store(flux(Edge, b), Real{0.5} * electric * (own[a] + behind_b));
    }
  }

  // Through the lower faces of a row.
  [[nodiscard]] double upward_flux(Stencil<Real> row) const {
    double sum = 0;
    for (int j = 0; j < energies_.shape().padded(); j += simd::lanes<Real>) {
      const Stencil<Real> own = row.step(1, j);
      sum += sum_lanes(
          energies_.shape().without_padding(j, own[flux(0, 2)] + own.step(1, 1)[flux(0, 2)] +
                                                   own[flux(1, 2)] + own.step(0, 1)[flux(1, 2)]));
    }
    return sum / 2;
  }

  const Problem<Real>& problem_;
  Real speed_;  // η/Δ.
  Field<Real> energies_;
  BorderSums<Real> sums_;
};

}  // namespace ismbox::detail::fv::mhd
