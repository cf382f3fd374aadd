// ismbox-bench: the kernels and whole steps, each beside this machine's limit.

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <iostream>
#include <string>
#include <string_view>
#include <vector>

#include "gravity.hpp"
#include "kernels.hpp"
#include "real_gas.hpp"
#include "services.hpp"
#include "steps.hpp"

#ifdef ISMBOX_WITH_MPI
#include "ismbox/parallel/mpi.hpp"
#endif

namespace {

using namespace ismbox;

void print_help() {
  std::cout << "ismbox-bench [--json FILE] [--large] [Google Benchmark's flags]\n"
               "  --json FILE  Also write the results as JSON.\n"
               "  --large      Time the 256×256×560 grid on one thread and on all. It needs 7 GB.\n"
               "Under mpirun, it times one rank against all on a 128×128×280 grid.\n\n";
  benchmark::PrintDefaultHelp();
}

struct Silent : benchmark::BenchmarkReporter {
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& /*runs*/) override {}
};

int run(std::vector<std::string> words, const std::shared_ptr<const Communicator>& ranks) {
  const bool large = std::erase(words, "--large") > 0;
  if (auto flag = std::ranges::find(words, "--json");
      flag != words.end() && flag + 1 != words.end()) {
    flag[1] = "--benchmark_out=" + flag[1];
    words.erase(flag);
  }
  if (ranks->rank() > 0)
    std::erase_if(words,
                  [](const std::string& word) { return word.starts_with("--benchmark_out"); });
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  int count = static_cast<int>(arguments.size());
  arguments.push_back(nullptr);
  benchmark::Initialize(&count, arguments.data(), print_help);
  if (benchmark::ReportUnrecognizedArguments(count, arguments.data())) return 1;

  const int threads = thread_count();
  set_thread_count(1);
  if (ranks->size() > 1) {
    bench::add_rank_steps(ranks);
  } else if (large) {
    bench::add_large_steps(threads);
  } else {
    bench::add_kernels<double>();
    bench::add_kernels<float>();
    bench::add_services();
    bench::add_steps();
    bench::add_real_gas<float>("single");
    bench::add_real_gas<double>("double");
    bench::add_myr();
    bench::add_gravity();
  }

  const bench::Machine& machine = bench::Machine::measured();
  benchmark::AddCustomContext("vector_bits", std::to_string(64 * simd::lanes<double>));
  benchmark::AddCustomContext("peak_vector_instructions_per_ns",
                              detail::to_text(machine.vector_rate / 1e9, 3));
  benchmark::AddCustomContext(
      "peak_gflops_double",
      detail::to_text(1.5 * simd::lanes<double> * machine.vector_rate / 1e9, 3));
  benchmark::AddCustomContext("memory_gb_per_s", detail::to_text(machine.bandwidth / 1e9, 3));
  Silent silent;
  benchmark::RunSpecifiedBenchmarks(ranks->rank() == 0 ? nullptr : &silent);
  return 0;
}

}  // namespace

int main(int argc, char** argv) try {
#ifdef ISMBOX_WITH_MPI
  for (const char* launcher : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"}) {
    if (std::getenv(launcher) == nullptr) continue;
    MPI_Init(&argc, &argv);
    const int status = run({argv, argv + argc}, mpi_communicator(MPI_COMM_WORLD));
    MPI_Finalize();
    return status;
  }
#endif
  return run({argv, argv + argc}, serial_communicator());
} catch (const std::exception& error) {
  std::cerr << "ismbox-bench: " << error.what() << '\n';
  return 1;
}
