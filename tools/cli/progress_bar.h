#pragma once

#include <chrono>

namespace deckfn::cli {

/// A line on stderr that redraws itself. It shows only on a terminal.
class ProgressBar {
 public:
  explicit ProgressBar(bool wanted);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  /// `done` runs from 0 to 1.
  void show(double done, double simulated_time);
  /// Makes room for a message.
  void erase();

 private:
  using Clock = std::chrono::steady_clock;

  bool enabled_;
  bool drawn_ = false;
  Clock::time_point started_ = Clock::now();
  Clock::time_point last_drawn_;
};

}  // namespace deckfn::cli
