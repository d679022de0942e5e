#pragma once

#include <string>
#include <vector>

#include "ir/function.h"
#include "ir/support/source.h"

/// The IR's text form, which docs/ir.md specifies.
namespace deckfn::ir {

inline constexpr int text_version = 1;
inline constexpr std::string_view text_signature = "deckfn-ir";

/// Prints one function under the format's header. Such texts may be concatenated.
/// Where `varying` is given, a comment marks each node that is computed once a call.
[[nodiscard]] std::string to_text(const Function& function, const std::vector<bool>& varying = {});

struct ParsedFunction {
  Function function;
  Span span;
};

[[nodiscard]] std::vector<ParsedFunction> parse_text(const SourcePtr& source);

/// The graph in Graphviz's language.
[[nodiscard]] std::string to_dot(const Function& function, const std::vector<bool>& varying = {});

}  // namespace deckfn::ir
