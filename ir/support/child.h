#pragma once

#include <sys/types.h>

#include <array>
#include <string>
#include <vector>

namespace deckfn::ir {

/// Another program. It is started without a shell or a fork, which is safe in a large host with many threads.
class Child {
 public:
  /// Its stdin, stdout and stderr. `discarded` stands for /dev/null.
  using Streams = std::array<int, 3>;
  static constexpr int discarded = -1;

  /// `command` starts with the program, which is looked for on the PATH unless it has a slash.
  Child(std::vector<std::string> command, const Streams& streams);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() { wait(); }

  /// The errno of a failed start, or 0.
  [[nodiscard]] int start_error() const { return start_error_; }
  /// Waits for its end, and gives the status. That is 0 also if a host that reaps every child has taken it.
  int wait();

 private:
  pid_t process_ = 0;
  int start_error_ = 0;
};

}  // namespace deckfn::ir
