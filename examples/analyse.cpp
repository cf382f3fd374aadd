// ismbox-analyse: the statistics of a run's snapshots, as tables.

#include <exception>
#include <iostream>
#include <new>

#include "ismbox/app/analyse/job.hpp"
#include "ismbox/app/settings/command_line.hpp"

int main(int argc, char** argv) try {
  using namespace ismbox;
  detail::analyse::Job job;
  app::Flags flags = flags_of(job);
  try {
    const auto line =
        app::detail::parse_command_line({"ismbox-analyse",
                                         "The statistics of Gent et al. (2013), outflows, balance, "
                                         "spectra and maps, from snapshots.",
                                         "SNAPSHOT", "Snapshots of one run, or its folder"},
                                        flags, argc, argv);
    std::cout << line.reply;
    if (!line.reply.empty()) return 0;
    job.inputs.assign(line.arguments.begin(), line.arguments.end());
    for (const auto& assignment : line.assignments) {
      flags[assignment.name].assign(assignment.text, assignment.origin);
      job.given.insert(assignment.name);
    }
    if (job.threads < 1 || job.threads > 1024)
      throw ParameterError{"threads", "must be from 1 to 1024"};
    set_thread_count(job.threads);
    run(job, std::cout);
  } catch (const ParameterError& error) {
    throw Error{flags.explain(error)};
  }
  return 0;
} catch (const std::bad_alloc&) {
  std::cerr << "ismbox-analyse: out of memory; a snapshot takes 1.6 times the size of its file\n";
  return 1;
} catch (const std::exception& error) {
  std::cerr << "ismbox-analyse: " << error.what() << '\n';
  return 1;
}
