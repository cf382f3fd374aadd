#pragma once

#ifndef OMPI_SKIP_MPICXX
#define OMPI_SKIP_MPICXX 1  // Leaves out the old C++ bindings.
#endif
#include <mpi.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "ismbox/core/error.hpp"
#include "ismbox/parallel/communicator.hpp"

namespace ismbox {

/// The ranks of an MPI communicator. It works on a duplicate, so its messages never meet the
/// caller's, and it neither starts nor ends MPI. With threads, MPI_THREAD_FUNNELED is enough.
class MpiCommunicator final : public Communicator {
 public:
  /// Collective, as is the destructor unless MPI has ended.
  explicit MpiCommunicator(MPI_Comm ranks) {
    int started = 0;
    MPI_Initialized(&started);
    if (started == 0) throw Error{"MPI must be started before an MpiCommunicator is made"};
    check(MPI_Comm_dup(ranks, &ranks_));
    MPI_Comm_rank(ranks_, &rank_);
    MPI_Comm_size(ranks_, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    check(MPI_Comm_split_type(ranks_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine));
    MPI_Comm_size(machine, &ranks_on_machine_);
    MPI_Comm_rank(machine, &rank_on_machine_);
    MPI_Comm_free(&machine);
    requests_.reserve(16);
  }
  ~MpiCommunicator() override {
    int ended = 0;
    MPI_Finalized(&ended);
    if (ended == 0) MPI_Comm_free(&ranks_);
  }

  /// The duplicate.
  [[nodiscard]] MPI_Comm handle() const { return ranks_; }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }
  [[nodiscard]] int ranks_on_machine() const override { return ranks_on_machine_; }
  [[nodiscard]] int rank_on_machine() const override { return rank_on_machine_; }

  void sum(std::span<std::int64_t> values) const override { reduce(values, MPI_INT64_T, MPI_SUM); }
  void min(std::span<std::int64_t> values) const override { reduce(values, MPI_INT64_T, MPI_MIN); }
  void max(std::span<double> values) const override { reduce(values, MPI_DOUBLE, MPI_MAX); }

  void broadcast(std::span<std::byte> bytes, int root) const override {
    in_pieces(bytes, [&](void* data, int count) {
      return MPI_Bcast(data, count, MPI_BYTE, root, ranks_);
    });
  }

  void exchange(std::span<const Transfer> transfers) const override {
    requests_.clear();
    for (const Transfer& transfer : transfers) {
      in_pieces(transfer.incoming, [&](void* data, int count) {
        return MPI_Irecv(data, count, MPI_BYTE, transfer.rank, transfer.incoming_tag, ranks_,
                         &requests_.emplace_back());
      });
    }
    for (const Transfer& transfer : transfers) {
      in_pieces(transfer.outgoing, [&](const void* data, int count) {
        return MPI_Isend(data, count, MPI_BYTE, transfer.rank, transfer.outgoing_tag, ranks_,
                         &requests_.emplace_back());
      });
    }
    check(MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE));
  }

 private:
  /// MPI returns from an error only if the caller's communicator asked for that.
  static void check(int status) {
    if (status == MPI_SUCCESS) return;
    std::string text(MPI_MAX_ERROR_STRING, '\0');
    int length = 0;
    MPI_Error_string(status, text.data(), &length);
    throw Error{"MPI failed: " + text.substr(0, length)};
  }

  /// MPI counts in `int`.
  template <class T, class Call>
  static void in_pieces(std::span<T> values, const Call& call) {
    constexpr std::size_t piece = std::size_t{1} << 30U;
    for (std::size_t first = 0; first < values.size(); first += piece) {
      check(call(&values[first], static_cast<int>(std::min(piece, values.size() - first))));
    }
  }

  template <class T>
  void reduce(std::span<T> values, MPI_Datatype type, MPI_Op operation) const {
    in_pieces(values, [&](void* data, int count) {
      return MPI_Allreduce(MPI_IN_PLACE, data, count, type, operation, ranks_);
    });
  }

  MPI_Comm ranks_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  int ranks_on_machine_ = 1;
  int rank_on_machine_ = 0;
  mutable std::vector<MPI_Request> requests_;  // Kept, so that a step allocates nothing.
};

/// For a Grid: `Grid<double>{size, mpi_communicator(MPI_COMM_WORLD)}`. Collective.
inline std::shared_ptr<const Communicator> mpi_communicator(MPI_Comm ranks) {
  return std::make_shared<const MpiCommunicator>(ranks);
}

}  // namespace ismbox
