#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "ismbox/parallel/grid.hpp"

namespace ismbox::detail {

/// A field's Fourier modes along y, divided in two ways. Each rank has all the modes of its own
/// block, and its share of the modes for every block. Blocks have one more cell on each side.
class ModeExchange {
 public:
  using Complex = std::complex<double>;

  /// One mode in one block.
  struct Patch {
    Complex* values;
    Block block;

    /// `k` and the index into the row are local to the block, and start at −1.
    [[nodiscard]] Complex* row(int k) const {
      return values + static_cast<std::ptrdiff_t>(k + 1) * (block.cells.x + 2) + 1;
    }
  };

  explicit ModeExchange(const Domain& domain)
      : domain_{domain}, modes_{domain.box().cells().y / 2 + 1}, held_(ranks()) {
    for (int rank = 0; rank < ranks(); ++rank) {
      held_[rank].resize(patch_size(rank) * (rank == own_rank() ? modes_ : count(own_rank())));
    }
  }

  [[nodiscard]] int modes() const { return modes_; }
  [[nodiscard]] int ranks() const { return domain_.communicator().size(); }
  [[nodiscard]] int own_rank() const { return domain_.communicator().rank(); }
  /// The share of a rank.
  [[nodiscard]] int first(int rank) const {
    return static_cast<int>(std::int64_t{modes_} * rank / ranks());
  }
  [[nodiscard]] int count(int rank) const { return first(rank + 1) - first(rank); }

  /// Either the rank or the mode must be this one's own.
  Patch patch(int rank, int mode) {
    const int place = rank == own_rank() ? mode : mode - first(own_rank());
    return {&held_[rank][patch_size(rank) * place], domain_.block_of(rank)};
  }

  // Collective.
  void send_to_modes() { exchange(true); }
  void send_to_blocks() { exchange(false); }

 private:
  [[nodiscard]] std::size_t patch_size(int rank) const {
    const Index cells = domain_.block_of(rank).cells;
    return static_cast<std::size_t>(cells.x + 2) * (cells.z + 2);
  }

  void exchange(bool to_modes) {
    const std::size_t size = patch_size(own_rank());
    std::vector<Transfer> transfers;
    for (int rank = 0; rank < ranks(); ++rank) {
      if (rank == own_rank()) continue;
      auto from = std::span{held_[own_rank()]}.subspan(size * first(rank), size * count(rank));
      auto to = std::span{held_[rank]};
      if (!to_modes) std::swap(from, to);
      transfers.push_back({rank, std::as_bytes(from), std::as_writable_bytes(to)});
    }
    domain_.communicator().exchange(transfers);
  }

  Domain domain_;
  int modes_;
  std::vector<std::vector<Complex>> held_;  // For the block of each rank.
};

}  // namespace ismbox::detail
