#pragma once

#include <chrono>
#include <string_view>

namespace deckfn::cli {

/// A line on stderr that redraws itself. It shows only on a terminal.
class ProgressBar {
 public:
  /// It stays hidden for the `delay`, so that short work shows nothing.
  explicit ProgressBar(bool wanted, std::chrono::seconds delay = {});
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  /// `done` runs from 0 to 1.
  void show(double done, std::string_view state);
  /// Makes room for a message.
  void erase();

 private:
  using Clock = std::chrono::steady_clock;

  bool enabled_;
  std::chrono::seconds delay_;
  bool drawn_ = false;
  Clock::time_point started_ = Clock::now();
  Clock::time_point last_drawn_;
};

}  // namespace deckfn::cli
