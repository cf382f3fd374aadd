#pragma once

#include "ismbox/scheme/finite_volume/flux_register.hpp"
#include "ismbox/scheme/finite_volume/mhd/resistive_rows.hpp"

namespace ismbox::detail::fv::mhd {

/// Keeps the energies of the ResistiveRows, from the edges' pass to the cells'.
template <class Real>
class Resistivity {
  using Rows = ResistiveRows<Real>;

 public:
  static double bytes(const Domain& domain, bool has_borders) {
    return Field<Real>::bytes(staggered_layout(domain.block().cells, Rows::variables)) +
           Field<Real>::bytes(register_layout(domain, Rows::registered, has_borders));
  }

  Resistivity(const Problem<Real>& problem, bool has_borders)
      : rows_{problem},
        energies_{staggered_layout(problem.cells(), Rows::variables), problem.threads},
        register_{problem.domain, Rows::registered, has_borders} {}

  void open_borders(const Rung& rung) { register_.open(rung); }

  /// Adds ηJ to row `i` of a level's `edges`, in a step of this `length`.
  void add_to(Row<Real> edges, const Field<Real>& faces, int i, const Level& level, Real length) {
    const Row<Real> out = energies_.row(i, level.k);
    rows_.add_to(edges, {faces, i, level.k}, level, out);
    if (level.is_border) register_.trade(level.border, i, length, out);
    energies_.continue_periodically(out, 0, Rows::variables);
  }

  /// Once every row has been through `add_to`. Collective.
  void complete(StaggeredHalos<Real>& halos, const Levels& levels, double shear_offset) {
    halos.along_x(energies_, 0, Rows::variables, levels.planes(), shear_offset);
  }

  [[nodiscard]] Stencil<Real> ideal_edges(int i, int k) const {
    return {energies_, i, k, Rows::ideal};
  }

  void heat(Row<Real> gas, Row<Real> cells, int i, int k, Real courant, Tally& tally) const {
    rows_.heat(gas, cells, {energies_, i, k}, k, courant, tally);
  }

 private:
  Rows rows_;
  Field<Real> energies_;
  FluxRegister<Real> register_;
};

}  // namespace ismbox::detail::fv::mhd
