#pragma once

#include <dlfcn.h>

#include <atomic>
#include <csignal>
#include <initializer_list>

#ifdef __linux__
#pragma weak dlsym  // Before glibc 2.34, a program would otherwise need -ldl.
#endif

namespace ismbox::app::detail {

/// Set by a signal handler, which can reach nothing but a global.
inline std::atomic<bool> stop_requested = false;

/// Whether the program was started with SIGHUP ignored. UCX, on which many MPIs are built, takes
/// that signal over as it is loaded, so it must first give it back.
inline bool ignores_hangup() {
  const auto handler = [] {
    struct sigaction present{};
    sigaction(SIGHUP, nullptr, &present);
    return present.sa_handler;
  };
  auto* const volatile look_up = &dlsym;  // Null where it is not linked.
  if (handler() != SIG_IGN && handler() != SIG_DFL && look_up) {
    if (void* give_back = look_up(RTLD_DEFAULT, "ucs_debug_disable_signal")) {
      reinterpret_cast<void (*)(int)>(give_back)(SIGHUP);
    }
  }
  return handler() == SIG_IGN;
}

/// From now on, SIGTERM, SIGINT, SIGUSR1, SIGXCPU and SIGHUP only ask the run to stop.
inline void catch_signals(bool under_nohup) {
  struct sigaction action{};
  action.sa_handler = [](int /*signal*/) { stop_requested = true; };
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGTERM, SIGINT, SIGUSR1, SIGXCPU}) sigaction(signal, &action, nullptr);
  // Under nohup, the run is meant to outlive its terminal.
  if (under_nohup) action.sa_handler = SIG_IGN;
  sigaction(SIGHUP, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);  // A closed log must not end the run.
  std::signal(SIGXFSZ, SIG_IGN);  // A write past the limit on file size then fails with a message.
}

}  // namespace ismbox::app::detail
