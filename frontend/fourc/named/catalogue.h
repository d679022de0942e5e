#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ir/value.h"

/// The keywords that stand for one of 4C's built-in functions.
namespace deckfn::frontend::fourc::named {

class Context;
using ir::Value;
using Values = std::vector<Value>;

inline constexpr std::string_view porous_family = "POROMULTIPHASESCATRA_FUNCTION";

struct Parameter {
  enum class Type : std::uint8_t { real, integer, pair, vector };

  std::string_view name;
  Type type = Type::real;
  /// Whether it may be left out. Its builder then has a default, or says when it is needed after all.
  bool optional = false;

  [[nodiscard]] std::size_t length() const;
};

struct Keyword {
  std::string_view name;
  /// The key whose value it is in YAML. Empty where the keyword is the key itself.
  std::string_view family;
  std::vector<Parameter> parameters;
  /// What the components mean, separated by blanks.
  std::string_view components;
  /// Adds the inputs, and returns the components.
  Values (*build)(Context& context);

  /// Knows the old spellings too. Null if there is no such parameter.
  [[nodiscard]] const Parameter* parameter(std::string_view written) const;
};

[[nodiscard]] std::span<const Keyword> catalogue();
[[nodiscard]] const Keyword* keyword_named(std::string_view name);
[[nodiscard]] bool is_family(std::string_view name);

}  // namespace deckfn::frontend::fourc::named
