#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ir/support/source.h"
#include "ir/value.h"

/// Turns a numeric subset of Julia into IR, by running it with the inputs unknown.
namespace deckfn::frontend::julia {

struct Program {
  ir::SourcePtr source;
  /// The file from whose folder `include` starts.
  std::string location;
  std::string function_name;
  /// Where the deck gives that name.
  ir::Span named_at;
};

enum class Rank : std::uint8_t { scalar, vector };

struct Argument {
  Rank rank = Rank::scalar;
  std::vector<ir::Value> numbers;
};

/// The components of what the program's function gives for `arguments`, which are in `graph`.
/// Each call runs the whole program afresh, so no two share a name.
[[nodiscard]] std::vector<ir::Value> run_program(const Program& program, ir::Graph& graph,
                                                 const std::vector<Argument>& arguments, Rank result);

}  // namespace deckfn::frontend::julia
