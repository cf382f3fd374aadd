#pragma once

#include <atomic>
#include <csignal>
#include <initializer_list>

namespace ismbox::app::detail {

/// Set by a signal handler, which can reach nothing but a global.
inline std::atomic<bool> stop_requested = false;

/// From now on, SIGTERM, SIGINT, SIGUSR1, SIGXCPU and SIGHUP only ask the run to stop.
inline void catch_signals() {
  struct sigaction action{};
  action.sa_handler = [](int /*signal*/) { stop_requested = true; };
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGTERM, SIGINT, SIGUSR1, SIGXCPU}) sigaction(signal, &action, nullptr);
  // Under nohup, the run is meant to outlive its terminal.
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) sigaction(SIGHUP, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);  // A closed log must not end the run.
  std::signal(SIGXFSZ, SIG_IGN);  // A write past the limit on file size then fails with a message.
}

}  // namespace ismbox::app::detail
