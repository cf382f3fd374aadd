#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "ismbox/core/cold.hpp"
#include "ismbox/core/exact_sum.hpp"

namespace ismbox {

/// One side of an exchange with another rank. The two ranks' tags must mirror each other.
struct Transfer {
  int rank = 0;
  std::span<const std::byte> outgoing;
  std::span<std::byte> incoming;
  int outgoing_tag = 0;
  int incoming_tag = 0;
};

/// All that the library needs from the ranks that share a grid. This class is the case of one
/// rank; `ismbox/parallel/mpi.hpp` overrides it. Only the calling thread of a solver uses it.
class Communicator {
 public:
  Communicator() = default;
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  virtual ~Communicator() = default;

  [[nodiscard]] virtual int rank() const { return 0; }
  [[nodiscard]] virtual int size() const { return 1; }
  /// How many of the ranks share this machine's memory.
  [[nodiscard]] virtual int ranks_on_machine() const { return 1; }
  /// This one's number among those. It chooses the GPU.
  [[nodiscard]] virtual int rank_on_machine() const { return rank() % ranks_on_machine(); }

  // Collective, element by element and in place. No value may be NaN.
  virtual void sum(std::span<std::int64_t> /*values*/) const {}
  virtual void min(std::span<std::int64_t> /*values*/) const {}
  virtual void max(std::span<double> /*values*/) const {}
  virtual void broadcast(std::span<std::byte> /*bytes*/, int /*root*/) const {}

  /// Carries out all the transfers at once. They are with other ranks only.
  virtual void exchange(std::span<const Transfer> /*transfers*/) const {}
};

inline std::shared_ptr<const Communicator> serial_communicator() {
  return std::make_shared<const Communicator>();
}

namespace detail {

/// Adds the other ranks' sums to these. `message` has room for all their words. Collective.
ISMBOX_COLD inline void add_other_ranks(const Communicator& ranks, std::span<ExactSum> sums,
                                        std::span<std::int64_t> message) {
  constexpr std::size_t words = ExactSum::word_count;
  for (std::size_t n = 0; n < sums.size(); ++n)
    std::copy_n(sums[n].words().data(), words, &message[n * words]);
  ranks.sum(message);
  for (std::size_t n = 0; n < sums.size(); ++n)
    std::copy_n(&message[n * words], words, sums[n].words().data());
}

/// The value of each sum over all ranks.
template <std::size_t Count>
ISMBOX_COLD std::array<double, Count> totals(const Communicator& ranks,
                                             std::array<ExactSum, Count> sums) {
  std::array<std::int64_t, Count * ExactSum::word_count> message{};
  add_other_ranks(ranks, sums, message);
  std::array<double, Count> values{};
  for (std::size_t n = 0; n < Count; ++n) values[n] = sums[n].value();
  return values;
}

}  // namespace detail
}  // namespace ismbox
