// The emulated device finds the faults that it is there for.

#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <set>

#include "ismbox/device/array.hpp"
#include "ismbox/device/emulator.hpp"
#include "support/catch.hpp"

namespace {

using namespace ismbox;
namespace device = detail::device;

// Each thread leaves its number in one place, and copies a value of the shared memory.
struct Racing {
  static constexpr int phases = 1;

  device::Pointer<float> out;

  [[nodiscard]] Index blocks() const { return {1, 1, 1}; }
  [[nodiscard]] std::size_t shared_bytes() const { return sizeof(float); }
  template <int Phase>
  void run(const device::Thread& thread) const {
    out[0] = static_cast<float>(thread.index());
    out[1] = *static_cast<const float*>(thread.shared);
  }
};

template <class Work>
bool crashes(const Work& work) {
  const pid_t child = fork();
  if (child == 0) {
    std::signal(SIGSEGV, [](int) { _exit(1); });
    work();
    _exit(0);
  }
  int status = 0;
  waitpid(child, &status, 0);
  return status != 0;
}

TEST_CASE("The emulated device shows unset memory, and a result that depends on the order") {
  device::Emulator emulator;
  const device::Array<float> array{emulator, 3};
  device::enrol<device::Emulator>(device::KernelList<Racing>{});
  std::set<float> winners;
  for (int launch = 0; launch < 8; ++launch) {
    emulator.launch(Racing{array.data()});
    std::array<float, 3> values{};
    array.download(values);
    winners.insert(values[0]);
    CHECK(std::isnan(values[1]));
    CHECK(std::isnan(values[2]));
  }
  CHECK(winners == std::set<float>{0, device::block_size - 1});
}

TEST_CASE("The host cannot touch the emulated device's memory, nor a kernel pass an array's end") {
  const int threads = thread_count();
  set_thread_count(1);  // A child has no other threads.
  device::Emulator emulator;
  set_thread_count(threads);
  const device::Array<float> array{emulator, 64};
  device::enrol<device::Emulator>(device::KernelList<Racing>{});
  CHECK(crashes([&] { *static_cast<volatile float*>(array.data().get()) = 1; }));
  CHECK(crashes([&] { emulator.launch(Racing{array.data() + 63}); }));
  CHECK_FALSE(crashes([&] { emulator.launch(Racing{array.data() + 62}); }));
}

}  // namespace
