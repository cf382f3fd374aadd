#pragma once

#include <exception>
#include <filesystem>
#include <memory>
#include <string>
#include <system_error>
#include <utility>

#include "ismbox/app/mhd/start.hpp"
#include "ismbox/app/run/blueprint_checks.hpp"
#include "ismbox/app/run/chosen_terms.hpp"
#include "ismbox/app/run/description.hpp"
#include "ismbox/app/run/plan.hpp"
#include "ismbox/app/run/run_loop.hpp"
#include "ismbox/app/run/thread_setup.hpp"
#include "ismbox/app/settings/command_line.hpp"
#include "ismbox/app/settings/warnings.hpp"
#include "ismbox/solver/setup_checks.hpp"

namespace ismbox::app::detail {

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
      request_.require_same_on_all_ranks(given.assignments, given.reply);
      if (given.reply.empty()) {
        request_.take(given.assignments);
        Plan plan{request_};
        carry_out(plan);
      } else {
        say(given.reply);
      }
    } catch (const ParameterError& error) {
      throw Error{request_.flags.explain(error)};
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
    if (plan.resumes()) {  // "auto" must keep its meaning in every release.
      settings.physics.transport = {plan.source()->header().viscous_length,
                                    plan.source()->header().conductive_length};
    }
    request_.setup.terms = chosen_terms(request_.model.problem, settings);
    const Blueprint blueprint = request_.model.policies(request_.setup);
    if (blueprint.magnetic != request_.model.magnetic && !request_.model.galaxy)
      throw Error{"a Model must be `magnetic` if its policies call compose_mhd, and only then"};
    check_idle_flags(request_, blueprint);
    const InitialGas initial_gas = plan.has_gas() ? InitialGas{} : first_gas(blueprint);
    const bool inherits = plan.source() && !plan.resumes();
    if (inherits) require_same_ends(request_, plan.source()->header(), blueprint.periodic_z);
    plan.record_cooling(blueprint);
    const Cost cost{request_.model.problem, settings, blueprint, first_state(plan)};
    const std::string description = (request_.model.galaxy ? describe_galaxy(settings) : "") +
                                    describe(blueprint, settings) + describe_cost(cost, settings);
    require_runnable(blueprint, settings, initial_gas);
    if (settings.dry_run) say(description);
    require_memory(blueprint.domain, blueprint.bytes);
    if (settings.dry_run) warn(plan, blueprint, cost);
    if (inherits) warn_of_another_gas(request_, plan.source()->header(), blueprint);
    if (plan.snapshot()) plan.snapshot()->warn(blueprint);
    if (settings.dry_run) say("\n" + plan.notes().provenance.settings);
    if (settings.dry_run || is_over(plan)) return;

    const std::unique_ptr<BoxModel> solver = blueprint.build();
    if (plan.resumes()) {
      plan.source()->restore(*solver);
    } else if (plan.source()) {
      plan.source()->load_gas(*solver, settings.scale_density);
      complete_inherited_field(*solver, plan.source()->header(), settings, request_.console);
      solver->start_run(start_after(plan.source()->start(), request_.setup));
      inherit_states(plan.source()->header(), solver->additions());
    } else if (plan.snapshot()) {
      plan.snapshot()->start(*solver);
    } else {
      set_first_field(*solver, settings, initial_gas, blueprint);
      solver->initialise(initial_gas);
    }
    plan.source().reset();
    plan.snapshot().reset();
    rehearse_output(*solver);
    on_first_rank(request_.ranks(), [&] { plan.open_folder(solver->time()); });

    say(description);
    warn(plan, blueprint, cost);
    if (plan.resumes()) say("Resuming at " + moment(solver->state()) + ".");
    if (!has_hdf5) {
      request_.console.warn(
          "this program was built without HDF5, so it writes no snapshots or checkpoints");
    }
    simulate(*solver, plan, blueprint.device);
  }

  /// The library does not know that a disc's temperature has another flag.
  [[nodiscard]] InitialGas first_gas(const Blueprint& blueprint) const {
    try {
      return blueprint.initial_gas();
    } catch (const ParameterError& error) {
      const bool is_disc =
          request_.model.problem == Problem::galactic_disc && !request_.settings().is_uniform();
      if (error.parameter() != "temperature" || !is_disc) throw;
      throw ParameterError{"midplane-temperature", error.problem()};
    }
  }

  static RunState first_state(Plan& plan) {
    if (plan.snapshot()) return {.time = plan.snapshot()->time()};
    if (!plan.source()) return {};
    const RunState& stored = plan.source()->header().state;
    return plan.resumes() ? stored : RunState{.time = stored.time};
  }

  void warn(const Plan& plan, const Blueprint& blueprint, const Cost& cost) {
    const Settings& settings = request_.setup.settings;
    warn_of_settings(request_.flags, settings, blueprint, request_.console);
    if (request_.model.galaxy) warn_of_unfit_galaxy(settings, !plan.has_gas(), request_.console);
    on_first_rank(request_.ranks(), [&] {
      double reused = 0;
      for (const auto& file : plan.folder().run_files()) {
        std::error_code error;
        const auto size = std::filesystem::file_size(file, error);
        const bool goes = settings.overwrite || file.filename().string().starts_with("checkpoint.");
        if (goes && !error) reused += static_cast<double>(size);
      }
      warn_of_small_disk(cost, settings.out, reused, request_.console);
    });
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

  void simulate(BoxModel& solver, const Plan& plan, const DeviceUse& device) {
    const Settings& settings = request_.setup.settings;
    const std::string folder = plan.folder().path().string();
    Recorder recorder{request_.model.problem, settings,     solver,
                      plan.folder(),          plan.notes(), request_.console};
    RunLoop loop{settings,         solver, recorder,
                 request_.console, clock_, plan.resumes() && !plan.fell_back()};
    const auto finish = [&] {
      Outcome outcome = loop.finish();
      const std::string summary = summary_text(solver, plan.notes().provenance, outcome, device);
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
