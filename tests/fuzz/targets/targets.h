#pragma once

#include <cstddef>
#include <span>
#include <string_view>

namespace deckfn::fuzz {

/// A reader under test.
struct Target {
  std::string_view name;
  /// What follows an input's first form feed is written to a file of this name, for the rest to include.
  std::string_view second_file;
  /// Returns how many functions or rows were read.
  std::size_t (*read)(std::string_view input);
};

[[nodiscard]] std::span<const Target> targets();

/// Gives the input to the target, with the working folder as scratch space. Returns what `read` does, or 0
/// if the reader refuses the input as it should. Any exception is a finding.
std::size_t run(const Target& target, std::string_view input);

}  // namespace deckfn::fuzz
