#pragma once

#include <algorithm>
#include <cstdint>
#include <exception>
#include <memory>
#include <string>
#include <utility>

#include "ismbox/app/run/plan.hpp"
#include "ismbox/app/run/run_loop.hpp"
#include "ismbox/app/run/thread_setup.hpp"
#include "ismbox/app/settings/command_line.hpp"
#include "ismbox/solver/setup_checks.hpp"

namespace ismbox::app::detail {

/// The grid, the scheme and the memory, as lines for the user. Collective.
inline std::string describe(const Blueprint& blueprint, const Settings& settings) {
  const Box& box = blueprint.domain.box();
  const Communicator& ranks = blueprint.domain.communicator();
  const Transport& transport = blueprint.physics.transport;
  const auto count = [](int number, const std::string& thing) {
    return std::to_string(number) + " " + thing + (number == 1 ? "" : "s");
  };
  auto bytes = static_cast<std::int64_t>(std::min(blueprint.bytes, 1e18 / ranks.size()));
  ranks.sum({&bytes, 1});
  const double megabytes = static_cast<double>(bytes) / 1e6;

  std::string text = "Grid:    " + std::to_string(box.cells().x) + " x " +
                     std::to_string(box.cells().y) + " x " + std::to_string(box.cells().z) + " = " +
                     std::to_string(box.cells().product()) + " cells of " + to_text(box.spacing()) +
                     " pc\n";
  text += "Scheme:  " + settings.scheme + " in " + settings.precision +
          " precision, with viscous and conductive lengths of " +
          to_text(transport.viscous_length.value_or(0)) + " and " +
          to_text(transport.conductive_length.value_or(0)) + " pc\n";
  text += "Memory:  " +
          (megabytes < 1e3 ? to_text(megabytes, 4) + " MB" : to_text(megabytes / 1e3, 4) + " GB");
  return text + " in all, on " + count(ranks.size(), "rank") + " with " +
         count(thread_count(), "thread") + (ranks.size() > 1 ? " each\n" : "\n");
}

/// A simulating program, from its flags to its summary. Collective.
class Program {
 public:
  Program(const Model& model, std::shared_ptr<const Communicator> ranks)
      : request_{model, std::move(ranks)} {}

  /// Throws an Error whose message is for the user.
  void run(int argc, char** argv) {
    try {
      const CommandLine given = parse_command_line(
          {request_.model.program, request_.model.description}, request_.flags, argc, argv);
      if (given.reply.empty()) {
        Plan plan{request_, given.assignments};
        carry_out(plan);
      } else {
        say(given.reply);
      }
    } catch (const ParameterError& error) {
      throw Error{request_.flags.explain(error)};
    } catch (const Error& error) {
      std::string message = request_.flags.explain(ParameterError{
          std::string_view{error.what()}.substr(0, std::string_view{error.what()}.find(' ')),
          std::string_view{error.what()}.substr(std::string_view{error.what()}.find(' ') + 1)});
      if (message.ends_with("give the temperature")) {
        message += request_.flags["temperature"].offered ? " with --temperature"
                                                         : " with --midplane-temperature";
      }
      throw Error{message};
    }
  }

 private:
  void say(const std::string& lines) { request_.console.say(lines); }

  static std::string moment(const RunState& state) {
    return to_text(state.time / units::Myr) + " Myr, step " + std::to_string(state.steps);
  }

  void carry_out(Plan& plan) {
    Settings& settings = request_.setup.settings;
    set_thread_count(settings.threads.value_or(default_threads(request_.ranks())));
    if (settings.cooling == "none") settings.physics.heating.rate = 0;
    if (plan.resumes()) {  // "auto" must keep its meaning in every release.
      settings.physics.transport = {plan.source()->header().viscous_length,
                                    plan.source()->header().conductive_length};
    }
    const Blueprint blueprint = request_.model.policies(request_.setup);
    const InitialGas initial_gas = plan.source() ? InitialGas{} : blueprint.initial_gas();
    if (settings.dry_run)
      say(describe(blueprint, settings) + "\n" + plan.notes().provenance.settings);
    require_memory(blueprint.domain, blueprint.bytes);
    if (settings.dry_run || is_over(plan)) return;

    const std::unique_ptr<AnySolver> solver = blueprint.build();
    if (plan.resumes()) {
      plan.source()->restore(*solver);
    } else if (plan.source()) {
      plan.source()->load_gas(*solver, settings.scale_density);
      solver->start_run(start_after(*plan.source(), request_.setup));
    } else {
      solver->initialise(initial_gas);
    }
    plan.source().reset();
    on_first_rank(request_.ranks(), [&] { plan.open_folder(); });

    say(describe(blueprint, settings));
    if (plan.resumes()) say("Resuming at " + moment(solver->state()) + ".");
    if (!has_hdf5) {
      request_.console.warn(
          "this program was built without HDF5, so it writes no snapshots or checkpoints");
    }
    simulate(*solver, plan);
  }

  /// Whether there is nothing to resume, as the run has come to its end and written it.
  bool is_over(Plan& plan) {
    if (!plan.resumes() || plan.fell_back()) return false;
    const RunState& state = plan.source()->header().state;
    const std::string reason = end_reached(request_.settings(), state);
    const auto written = [&] { return summarises_an_end(plan.folder().summary(), state.steps); };
    if (reason.empty() || !ask_first_rank(request_.ranks(), written)) return false;
    say("The run is at " + moment(state) + " already; raise --" + reason + " to go on.");
    return true;
  }

  void simulate(AnySolver& solver, const Plan& plan) {
    const Settings& settings = request_.settings();
    const std::string folder = plan.folder().path().string();
    Recorder recorder{request_.model.problem, settings,     solver,
                      plan.folder(),          plan.notes(), request_.console};
    RunLoop loop{settings,         solver, recorder,
                 request_.console, clock_, plan.resumes() && !plan.fell_back()};
    const auto finish = [&] {
      Outcome outcome = loop.finish();
      const std::string summary = summary_text(solver, plan.notes().provenance, outcome);
      on_first_rank(request_.ranks(), [&] { write_whole_file(plan.folder().summary(), summary); });
      return outcome;
    };
    try {
      loop.run();
    } catch (const StepFailure& failure) {
      std::string rescue = has_hdf5 ? ". The last good state is in " + folder : "";
      try {
        finish();
      } catch (const std::exception& error) {
        rescue = std::string{". After that, "} + error.what();
      }
      throw Error{failure.what() + rescue};
    }

    const Outcome outcome = finish();
    const bool signalled = outcome.stopped_by == "signal";
    const bool early = has_hdf5 && (signalled || outcome.stopped_by == "wall-time");
    say("Stopped by " + (signalled ? "a signal" : "--" + outcome.stopped_by) + " at " +
        moment(solver.state()) + ", after " + clock_text(clock_.seconds()) + " at " +
        to_text(outcome.ns_per_cell_step(solver.box()), 4) + " ns per cell per step.");
    say("The results are in " + folder + (early ? "; --resume continues the run." : ""));
  }

  Stopwatch clock_;
  Request request_;
};

}  // namespace ismbox::app::detail
