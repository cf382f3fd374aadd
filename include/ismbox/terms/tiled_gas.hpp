#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "ismbox/terms/editable_gas.hpp"

namespace ismbox::detail {

/// The gas around a point, which may lie across the box's edges. It copies only the few tiles of
/// this rank's block that it is asked about. A model has room for one at a time.
class TiledGas {
 public:
  explicit TiledGas(EditableGas& gas) : gas_{&gas}, tiles_{&gas.space().tiles} {}

  [[nodiscard]] const BoxGas& gas() const { return *gas_; }
  [[nodiscard]] GasState<> cell(Index index) const { return tile_of(index).patch.gas(index); }

  [[nodiscard]] double tracer(Index index, int n) const {
    return tile_of(index).patch.tracers(index)[n];
  }

  /// The copy that holds a cell. The reference holds until another cell is asked for.
  [[nodiscard]] Patch& patch_to_change(Index index) {
    Tile& tile = tile_of(index);
    tile.changed = true;
    return tile.patch;
  }

  void write_back() {
    for (const Tile& tile : std::span{*tiles_}.first(used_)) {
      if (tile.changed) gas_->write(tile.patch);
    }
  }

 private:
  using Tile = EditSpace::Tile;
  static constexpr int side = EditSpace::tile_side;

  Tile& tile_of(Index index) const {
    if (last_ >= used_ || !(*tiles_)[last_].patch.region().contains(index)) find_tile(index);
    return (*tiles_)[last_];
  }

  ISMBOX_COLD void find_tile(Index index) const {
    for (last_ = 0; last_ < used_; ++last_) {
      if ((*tiles_)[last_].patch.region().contains(index)) return;
    }
    if (used_ == tiles_->size()) tiles_->emplace_back();
    Tile& tile = (*tiles_)[used_++];
    const Region whole{{index.x / side * side, index.y / side * side, index.z / side * side},
                       {side, side, side}};
    gas_->read(intersection(whole, gas_->domain().block()), tile.patch);
    tile.changed = false;
  }

  EditableGas* gas_;
  std::vector<Tile>* tiles_;
  mutable std::size_t used_ = 0;
  mutable std::size_t last_ = 0;
};

}  // namespace ismbox::detail
