#pragma once

#include <functional>

#include "ismbox/supernovae/injection.hpp"
#include "ismbox/terms/additions.hpp"
#include "ismbox/terms/tiled_gas.hpp"

namespace ismbox::detail {

/// A model's cells as GasCells for one explosion. The mass that a cell gains is ejecta.
class BlastCells : public TiledGas {
 public:
  using TiledGas::TiledGas;

  void set_cell(Index index, const GasState<>& wanted) {
    Patch& patch = patch_to_change(index);
    const double ejected = 1 - patch.gas(index).density / wanted.density;
    patch.set_gas(index, wanted);
    for (int n = 0; const Tracer& tracer : gas().additions().tracers()) {
      double& fraction = patch.tracer(index, n++);
      fraction += ejected * (tracer.options.ejecta - fraction);
    }
  }
};

/// The final momentum of a remnant at a site. Collective.
using MomentumLaw = std::function<FinalMomentum(const BlastCells&, const Position&)>;

/// A policy's inputs are their means by mass over the smallest remnant.
template <CoolingPolicy Cooling>
MomentumLaw momentum_law(const Cooling& cooling) {
  constexpr std::size_t count = input_count<Cooling>;
  if constexpr (count == 0) {
    return [law = final_momentum(cooling)](const BlastCells&, const Position&) { return law; };
  } else {
    return [cooling](const BlastCells& cells, const Position& position) {
      const BoxGas& gas = cells.gas();
      const auto tracers = input_tracers<Cooling>(gas.additions().tracers());
      const auto masses = [&](Index cell, const Offset& /*offset*/) {
        std::array<double, count + 1> terms{};
        terms.fill(cells.cell(cell).density);
        for (std::size_t n = 0; n < count; ++n) terms[n] *= cells.tracer(cell, tracers[n]);
        return terms;
      };
      const Surroundings site{gas.domain(), gas.continuation(), position};
      const auto sums = site.sum_within<count + 1>(2 * gas.box().spacing(), masses);
      InputsOf<Cooling> inputs{};
      for (std::size_t n = 0; n < count; ++n) inputs[n] = sums[n] / sums[count];
      return final_momentum(cooling, inputs);
    };
  }
}

/// Explodes `supernova` at the first of `site(attempt)` that the rules accept. The result has the
/// mass and the energy that the gas gained as it is stored. Collective.
ISMBOX_COLD inline Explosion explode_in(EditableGas gas, const Supernova& supernova,
                                        const Blast& given, const MomentumLaw& momentum,
                                        const SiteRules& rules,
                                        const std::function<Position(int)>& site) {
  return at_first_good_site(supernova, rules, site, [&](const Position& position) {
    require_finite("supernova position", position.x() + position.y() + position.z());
    BlastCells cells{gas};
    Blast blast = given;
    if (!blast.final_momentum) blast.final_momentum = momentum(cells, position);
    auto explosion = explode_at(cells, gas.domain(), position, blast, gas.physics().gas,
                                gas.continuation(), rules);
    if (!explosion) return explosion;
    cells.write_back();
    const auto [mass, energy] = gas.gains();
    explosion->mass = mass;
    explosion->energy = energy;
    if (!explosion->resolved) explosion->radiated = blast.energy - energy;
    return explosion;
  });
}

}  // namespace ismbox::detail
