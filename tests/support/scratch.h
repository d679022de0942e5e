#pragma once

#include <string>
#include <string_view>

namespace deckfn::testing {

struct CommandResult {
  int exit_code = 0;
  std::string out;
  std::string err;
};

/// A temporary folder that goes with the object.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] std::string path(std::string_view name = "") const;
  /// Writes a file, with any folders that it needs, and returns its path.
  std::string write(std::string_view name, std::string_view content) const;

  /// Runs a shell command in the folder, with the built `deckfn` on the PATH.
  [[nodiscard]] CommandResult run(const std::string& command) const;

 private:
  std::string folder_;
};

[[nodiscard]] std::string read_file(const std::string& path);

/// The path of a file of the checkout, such as "examples/pulse.dat".
[[nodiscard]] std::string source_path(std::string_view name);

}  // namespace deckfn::testing
