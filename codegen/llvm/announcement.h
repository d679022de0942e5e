#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace deckfn::codegen {

/// Where the JIT has put an object.
struct LinkedCode {
  struct Routine {
    std::string name;
    std::uint64_t address = 0;
    std::uint64_t size = 0;
  };

  std::vector<Routine> routines;
  /// The section .eh_frame, in place.
  std::string_view frames;
};

/// Makes code known to the C++ runtime's unwinder, which backtrace uses, and to debuggers, while it lives.
/// Only one thread at a time may make or destroy one.
class Announcement {
 public:
  explicit Announcement(const LinkedCode& code);
  Announcement(const Announcement&) = delete;
  Announcement& operator=(const Announcement&) = delete;
  ~Announcement();

  /// As gdb's interface for a JIT lays it out.
  struct Entry {
    Entry* next = nullptr;
    Entry* previous = nullptr;
    const char* file = nullptr;
    std::uint64_t file_size = 0;
  };

 private:
  const void* frames_;
  std::string symbol_file_;
  Entry entry_;
  /// The unwinder's record, which takes 6 words today.
  std::array<std::uintptr_t, 16> record_{};
};

/// Adds the routines to /tmp/perf-PID.map. A failure costs only their names, and is not reported.
void add_to_perf_map(const LinkedCode& code);

}  // namespace deckfn::codegen
