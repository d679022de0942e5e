#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// The input and output lists of deckfn_compile, and how they meet a function.
namespace deckfn::runtime {

struct InputEntry {
  /// The function's name for it, and the caller's.
  std::string name;
  std::string alias;
  bool varying = false;
};

struct OutputEntry {
  /// The inputs to differentiate by; none for `f`.
  std::vector<std::string> by;
  std::optional<std::size_t> component_count;
  std::optional<std::size_t> component;
};

struct Request {
  std::vector<InputEntry> inputs;
  std::vector<OutputEntry> outputs;
};

[[nodiscard]] std::vector<InputEntry> parse_inputs(std::string_view list);
[[nodiscard]] std::vector<OutputEntry> parse_outputs(std::string_view list);

/// What a request needs to know of a function.
struct Signature {
  std::string name;
  std::vector<std::string> inputs;
  std::size_t component_count = 0;
  bool repeats_component = false;
};

/// One array that a kernel writes.
struct Column {
  /// The function's inputs to differentiate by, sorted, since the order does not change a derivative.
  std::vector<std::size_t> by;
  std::size_t component = 0;
  /// It is differentiated by a listed name that the function lacks.
  bool is_zero = false;
};

[[nodiscard]] std::vector<Column> resolve_outputs(const Request& request, const Signature& signature);

/// Where each of the function's inputs stands in the input list. It is an error if a `needed` one does not.
[[nodiscard]] std::vector<std::optional<std::size_t>> resolve_inputs(const Request& request,
                                                                     const Signature& signature,
                                                                     const std::vector<bool>& needed);

}  // namespace deckfn::runtime
