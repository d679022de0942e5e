#pragma once

#include <deckfn.h>

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "codegen/kernel_abi.h"
#include "runtime/core/request.h"

/// deckfn.h has the meaning of each member.
struct deckfn_emit_options {
  std::vector<std::string> functions;
  std::vector<std::vector<std::string>> derivatives;
  /// Sorted. Empty for all.
  std::vector<const deckfn::codegen::Target*> targets;
  std::vector<std::vector<std::string>> uniform_sets;
  std::size_t library_inputs = 0;
  bool first_derivatives = false;
  bool keep_going = false;
  std::optional<std::vector<std::string>> truchas;
  /// In place of `truchas`, a list for each function. The C ABI does not set it.
  std::vector<std::vector<std::string>> truchas_orders;
  std::string prefix;
  /// Empty for machine code.
  std::string source;
  deckfn_progress progress = nullptr;
  void* progress_context = nullptr;

  [[nodiscard]] bool has_symbols() const { return truchas || !truchas_orders.empty() || !prefix.empty(); }
  /// Whether it is an error, and not a warning, to leave out a function or a part of one.
  [[nodiscard]] bool needs_each_function() const { return !functions.empty() && !keep_going; }
};

namespace deckfn::runtime::image {

/// The sorted places of `names` among a function's inputs, unless it lacks one of them.
[[nodiscard]] std::optional<std::vector<std::size_t>> inputs_named(const std::vector<std::string>& names,
                                                                   const Signature& signature);

/// The derivatives that the options ask of a function, each as the sorted places of its inputs.
[[nodiscard]] std::set<std::vector<std::size_t>> derivatives_for(const deckfn_emit_options& options,
                                                                 const Signature& signature);

}  // namespace deckfn::runtime::image
