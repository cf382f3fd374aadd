#pragma once

#include <type_traits>

#include "ismbox/scheme/scheme.hpp"
#include "ismbox/terms/additions.hpp"

namespace ismbox::detail {

/// An engine's cells as GasCells for an explosion: the mass that a cell gains is ejecta.
template <class Engine>
struct CellsWithEjecta {
  Engine& engine;
  const Block& block;
  const Additions& additions;
  int first_tracer;

  [[nodiscard]] GasState<> cell(Index index) const { return engine.cell(index); }

  void set_cell(Index index, const GasState<>& gas) {
    const double before = engine.cell(index).density;
    engine.set_cell(index, gas);
    const double ejected = 1 - before / engine.cell(index).density;
    for (int variable = first_tracer; const Tracer& tracer : additions.tracers()) {
      auto& share = engine.stored_for_writing(variable++)[block.to_local(index)];
      share += static_cast<std::remove_reference_t<decltype(share)>>(
          ejected * (tracer.options.ejecta - share));
    }
  }
};

}  // namespace ismbox::detail
