#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "ismbox/core/region.hpp"
#include "ismbox/equations/state_layout.hpp"
#include "ismbox/terms/local_gas.hpp"

namespace ismbox {

/// A copy of the gas of a region, with its fluids and tracers, in double precision. Indices are
/// global.
class Patch {
 public:
  /// Makes room for a region of a model. The values are then arbitrary.
  void cover(const Region& region, const StateLayout& layout) {
    region_ = region;
    fluids_ = layout.fluids();
    carried_count_ = layout.carried().size();
    gas_.resize(region.cells.product());
    carried_.resize(gas_.size() * carried_count_);
  }

  [[nodiscard]] const Region& region() const { return region_; }

  [[nodiscard]] const GasState<>& gas(Index cell) const { return gas_[region_.place(cell)]; }
  void set_gas(Index cell, const GasState<>& gas) { gas_[region_.place(cell)] = gas; }
  /// All cells, in the order of `Region::for_each`.
  [[nodiscard]] std::span<const GasState<>> gas() const { return gas_; }
  [[nodiscard]] std::span<GasState<>> gas() { return gas_; }

  [[nodiscard]] TracerValues tracers(Index cell) const {
    return {carried(cell).data() + fluids_, static_cast<int>(carried_count_) - fluids_};
  }
  [[nodiscard]] double& tracer(Index cell, int n) { return carried(cell)[fluids_ + n]; }

  /// A cell's values of the variables in `StateLayout::carried`.
  [[nodiscard]] std::span<const double> carried(Index cell) const {
    return std::span{carried_}.subspan(region_.place(cell) * carried_count_, carried_count_);
  }
  [[nodiscard]] std::span<double> carried(Index cell) {
    return std::span{carried_}.subspan(region_.place(cell) * carried_count_, carried_count_);
  }

 private:
  Region region_;
  int fluids_ = 0;
  std::size_t carried_count_ = 0;
  std::vector<GasState<>> gas_;
  std::vector<double> carried_;
};

namespace detail {

/// The copies that edits work on. They are kept, so that a supernova allocates nothing.
struct EditSpace {
  static constexpr int tile_side = 8;

  struct Tile {
    Patch patch;
    bool changed = false;
  };

  Patch before;
  Patch after;
  std::vector<Tile> tiles;

  /// For remnants of up to 12 cells in radius. Larger ones add tiles.
  ISMBOX_COLD void reserve(Index cells, const StateLayout& layout) {
    const auto count = [](int length) { return std::min(length / tile_side + 2, 4); };
    tiles.resize(Index{count(cells.x), count(cells.y), count(cells.z)}.product());
    const Region whole{{}, {tile_side, tile_side, tile_side}};
    for (Tile& tile : tiles) tile.patch.cover(whole, layout);
    before.cover(whole, layout);
    after.cover(whole, layout);
  }
};

}  // namespace detail
}  // namespace ismbox
