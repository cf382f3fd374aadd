#pragma once

#include <concepts>
#include <memory>
#include <utility>

#include "ismbox/core/box.hpp"
#include "ismbox/parallel/communicator.hpp"
#include "ismbox/parallel/decomposition.hpp"

namespace ismbox {

/// A box, and the block of it that this rank holds. With one rank that is all of it.
class Domain {
 public:
  explicit Domain(const Box& box, std::shared_ptr<const Communicator> ranks = serial_communicator())
      : box_{box},
        ranks_{std::move(ranks)},
        decomposition_{box.cells(), ranks_->size()},
        block_{decomposition_.block(ranks_->rank())} {}

  [[nodiscard]] const Box& box() const { return box_; }
  [[nodiscard]] const Block& block() const { return block_; }
  [[nodiscard]] const Communicator& communicator() const { return *ranks_; }

  [[nodiscard]] Block block_of(int rank) const { return decomposition_.block(rank); }

  /// The rank `dx` blocks along x and `dz` along z from this one, going round at the ends.
  [[nodiscard]] int neighbour(int dx, int dz) const {
    return decomposition_.neighbour(ranks_->rank(), dx, dz);
  }

  /// Whether the block touches the box's lower (`side` −1) or upper (+1) face.
  [[nodiscard]] bool at_x_edge(int side) const {
    return side < 0 ? block_.first.x == 0 : block_.first.x + block_.cells.x == box_.cells().x;
  }
  [[nodiscard]] bool at_z_edge(int side) const {
    return side < 0 ? block_.first.z == 0 : block_.first.z + block_.cells.z == box_.cells().z;
  }

 private:
  Box box_;
  std::shared_ptr<const Communicator> ranks_;
  detail::Decomposition decomposition_;
  Block block_;
};

/// The grid policy: a Domain, and the precision in which its fields are held.
template <std::floating_point Precision = double>
class Grid {
 public:
  using Real = Precision;

  explicit Grid(const BoxSize& size = {},
                std::shared_ptr<const Communicator> ranks = serial_communicator())
      : domain_{Box{size}, std::move(ranks)} {}

  Grid(Index cells, double spacing,
       std::shared_ptr<const Communicator> ranks = serial_communicator())
      : domain_{Box{cells, spacing}, std::move(ranks)} {}

  [[nodiscard]] const Domain& domain() const { return domain_; }

 private:
  Domain domain_;
};

template <class G>
concept GridPolicy = std::floating_point<typename G::Real> && requires(const G& grid) {
  { grid.domain() } -> std::convertible_to<Domain>;
};

}  // namespace ismbox
