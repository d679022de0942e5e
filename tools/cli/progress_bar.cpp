#include "tools/cli/progress_bar.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

namespace deckfn::cli {
namespace {

bool stderr_can_redraw() {
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && !(terminal && std::string_view(terminal) == "dumb");
}

}  // namespace

ProgressBar::ProgressBar(bool wanted, std::chrono::seconds delay)
    : enabled_(wanted && stderr_can_redraw()), delay_(delay) {}

void ProgressBar::show(double done, std::string_view state) {
  constexpr std::size_t width = 30;
  if (!enabled_) return;
  const Clock::time_point now = Clock::now();
  if (now - started_ < delay_ || (drawn_ && now - last_drawn_ < std::chrono::milliseconds(100))) return;
  const double elapsed = std::chrono::duration<double>(now - started_).count();
  const std::string line = fmt::format("\r[{:<{}}] {:3.0f}%  {}  {:.0f} s left\033[K",
                                       std::string(static_cast<std::size_t>(done * width), '#'), width,
                                       100 * done, state, done > 0 ? elapsed * (1 - done) / done : 0);
  std::fputs(line.c_str(), stderr);
  drawn_ = true;
  last_drawn_ = now;
}

void ProgressBar::erase() {
  if (drawn_) std::fputs("\r\033[K", stderr);
  drawn_ = false;
}

}  // namespace deckfn::cli
