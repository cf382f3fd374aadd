#pragma once

#include <cstdlib>
#include <iostream>
#include <memory>
#include <string>
#include <thread>
#include <utility>

#include "ismbox/app/run/console.hpp"
#include "ismbox/parallel/communicator.hpp"

#ifdef ISMBOX_WITH_MPI
#include "ismbox/parallel/mpi.hpp"
#endif

namespace ismbox::app::detail {

#ifdef ISMBOX_WITH_MPI

/// MPI's start and end for a program. Without a launcher it leaves MPI alone, which saves time and
/// works on login nodes where MPI cannot start.
class Launch {
 public:
  explicit Launch(std::string program) : program_{std::move(program)} {
    for (const char* variable :
         {"ISMBOX_MPI", "OMPI_COMM_WORLD_SIZE", "PMI_RANK", "PMI_SIZE", "PMIX_RANK",
          "MV2_COMM_WORLD_SIZE", "ALPS_APP_PE", "PALS_RANKID"}) {
      started_ = started_ || std::getenv(variable) != nullptr;
    }
    if (!started_) return;
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    ranks_ = mpi_communicator(MPI_COMM_WORLD);
  }

  [[nodiscard]] std::shared_ptr<const Communicator> ranks() const { return ranks_; }

  /// Ends MPI, and returns the exit status. An `error` on any rank is printed once, and ends all.
  [[nodiscard]] int finish(const std::string& error = {}) const {
    int first_failed = error.empty() ? ranks_->size() : ranks_->rank();
    if (started_) {
      // The solver has its own duplicate of the world, so this cannot meet its messages.
      MPI_Request request = MPI_REQUEST_NULL;
      MPI_Iallreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD, &request);
      const bool all_came =
          wait_for(3, [&](int* done) { MPI_Test(&request, done, MPI_STATUS_IGNORE); });
      if (!all_came && !error.empty()) abort_all(error);
      MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
    if (first_failed == ranks_->rank()) std::cerr << program_ + ": " + error + "\n";
    if (started_) MPI_Finalize();
    return first_failed < ranks_->size() ? EXIT_FAILURE : EXIT_SUCCESS;
  }

 private:
  template <class Poll>
  static bool wait_for(double seconds, const Poll& poll) {
    int done = 0;
    for (const Stopwatch clock; done == 0 && clock.seconds() < seconds;) {
      poll(&done);
      std::this_thread::yield();
    }
    return done != 0;
  }

  /// The other ranks are waiting for this one elsewhere. Each that failed tells those above it, so
  /// that only the lowest speaks.
  [[noreturn]] void abort_all(const std::string& error) const {
    for (int rank = ranks_->rank() + 1; rank < ranks_->size(); ++rank) {
      MPI_Request request = MPI_REQUEST_NULL;
      MPI_Isend(nullptr, 0, MPI_BYTE, rank, 0, MPI_COMM_WORLD, &request);
      MPI_Request_free(&request);
    }
    const bool told = wait_for(1, [](int* done) {
      MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, done, MPI_STATUS_IGNORE);
    });
    if (told) {
      wait_for(10, [](int* /*done*/) {});
    } else {
      std::cerr << program_ + ": on rank " + std::to_string(ranks_->rank()) + ": " + error + "\n";
    }
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    std::abort();
  }

  std::string program_;
  bool started_ = false;
  std::shared_ptr<const Communicator> ranks_ = serial_communicator();
};

#else

class Launch {
 public:
  explicit Launch(std::string program) : program_{std::move(program)} {}

  [[nodiscard]] std::shared_ptr<const Communicator> ranks() const {
    for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
      if (const char* size = std::getenv(variable); size && size != std::string{"1"}) {
        throw Error{"this program was built without MPI, so it cannot run on several ranks"};
      }
    }
    return serial_communicator();
  }

  [[nodiscard]] int finish(const std::string& error = {}) const {
    if (error.empty()) return EXIT_SUCCESS;
    std::cerr << program_ + ": " + error + "\n";
    return EXIT_FAILURE;
  }

 private:
  std::string program_;
};

#endif

}  // namespace ismbox::app::detail
