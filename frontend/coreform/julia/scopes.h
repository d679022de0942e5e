#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "frontend/coreform/julia/syntax.h"

namespace deckfn::frontend::julia {

/// The global names of a program and of the files that it includes, each with its slot.
class GlobalNames {
 public:
  std::uint32_t slot_of(const std::string& name);
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

 private:
  std::vector<std::string> names_;
  std::unordered_map<std::string, std::uint32_t> slots_;
};

/// Ties each name to its variable. As in Julia this goes by the text alone: a name that is assigned
/// anywhere in a scope is local to all of it. A `break` or `return` that has nowhere to go
/// becomes an error for when it is reached.
void resolve_names(Syntax& program, GlobalNames& globals);

}  // namespace deckfn::frontend::julia
