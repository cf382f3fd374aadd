#pragma once

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <string>
#include <utility>

#include "ismbox/core/error.hpp"
#include "ismbox/io/number_text.hpp"

namespace ismbox::app::detail {

using namespace ismbox::detail;

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Without an exponent, where that stays short.
inline std::string rounded_text(double value, int digits) {
  return to_text(parse_number(to_text(value, digits)).value_or(value), 9);
}

/// As H:MM:SS.
inline std::string clock_text(double seconds) {
  const auto whole = std::llround(std::min(seconds, 1e12));
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "%lld:%02lld:%02lld", whole / 3600, whole / 60 % 60,
                whole % 60);
  return text.data();
}

/// What the user sees. Only the first rank speaks.
class Console {
 public:
  Console(std::string program, bool speaks) : program_{std::move(program)}, speaks_{speaks} {}

  void say(const std::string& lines) {
    if (!speaks_) return;
    clear();
    std::cout << lines << (lines.ends_with('\n') ? "" : "\n") << std::flush;
  }

  void warn(const std::string& text) {
    if (!speaks_) return;
    clear();
    std::cerr << program_ + ": warning: " + text + "\n";
  }

  /// A bar on a terminal. In a log, a line for each twentieth of the work, or each minute.
  /// `describe()` gives the state of the run, and `done` is a share of the work.
  template <class Describe>
  void show_progress(double done, const Describe& describe) {
    const double now = clock_.seconds();
    if (done == 0) started_at_ = shown_at_ = now;
    const double wait = done - shown_done_ >= 0.05 ? 1 : 60;
    if (!speaks_ || done <= 0 || now - shown_at_ < (terminal_ ? 0.2 : wait)) return;
    shown_at_ = now;
    shown_done_ = done = std::min(done, 1.0);
    const std::string text = std::to_string(static_cast<int>(100 * done)) + "%  " +
                             clock_text((now - started_at_) * (1 - done) / done) + " left  " +
                             describe();
    if (!terminal_) {
      say(text);
      return;
    }
    constexpr int cells = 20;
    const auto filled = static_cast<int>(cells * done);
    const std::string line =
        "[" + std::string(filled, '#') + std::string(cells - filled, '.') + "] " + text;
    std::cout << '\r' << line.substr(0, columns() - 1) << "\033[K" << std::flush;
    bar_shown_ = true;
  }

  /// Takes the bar away.
  void clear() {
    if (std::exchange(bar_shown_, false)) std::cout << "\r\033[K" << std::flush;
  }

 private:
  static std::size_t columns() {
    winsize size{};
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
  }
  /// mpirun gives its ranks a terminal even when it writes to a log, but one without a size.
  static bool is_terminal() {
    winsize size{};
    const bool sized = ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return isatty(STDOUT_FILENO) != 0 && (sized || std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr);
  }

  std::string program_;
  bool speaks_;
  bool terminal_ = is_terminal();
  bool bar_shown_ = false;
  Stopwatch clock_;
  double started_at_ = 0;
  double shown_at_ = 0;
  double shown_done_ = 0;
};

}  // namespace ismbox::app::detail
