#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <unordered_map>
#include <vector>

#include "frontend/shared/tree.h"
#include "ir/function.h"
#include "ir/support/diagnostic.h"

namespace deckfn::frontend::fourc {

/// Which derivative of a^b is 0 at a = 0, where the true one is infinite. 4C gives that 0, and runs that
/// start from a plastic strain of 0 rely on it. The order depends on the kind of function.
enum class FlatPower : std::uint8_t { never, first_derivative, second_derivative };

/// The names that an expression may use.
class Scope {
 public:
  /// An unknown name leaves an error, whose message ends with `rule`, in `diagnostics`. Parsing goes on.
  static Scope closed(ir::Function& function, std::string_view rule, ir::Diagnostics& diagnostics) {
    return {function, rule, &diagnostics};
  }
  /// An unknown name becomes a new input. Warnings go to `diagnostics`, if there are any.
  static Scope open(ir::Function& function, ir::Diagnostics* diagnostics = nullptr) {
    return {function, "", diagnostics};
  }

  /// The first meaning of a name stays. Returns whether this was the first.
  bool define(const std::string& name, ir::Value value);
  ir::Value resolve(const std::string& name, const std::function<ir::Span()>& span);
  /// Whether an expression has had the name.
  [[nodiscard]] bool was_used(const std::string& name) const { return values_.at(name).used; }
  void warn(const ir::Span& span, std::string_view message) const;
  [[nodiscard]] ir::Graph& graph() const { return function_->graph; }

 private:
  struct Meaning {
    ir::Value value;
    bool used = false;
  };

  Scope(ir::Function& function, std::string_view rule, ir::Diagnostics* diagnostics);

  ir::Function* function_;
  std::string rule_;
  ir::Diagnostics* diagnostics_;
  std::unordered_map<std::string, Meaning> values_;
  std::vector<std::string> names_;
};

/// Parses the text of a scalar, and builds its nodes.
[[nodiscard]] ir::Value lower_expression(const Tree& scalar, Scope& scope, FlatPower flat = FlatPower::never);

}  // namespace deckfn::frontend::fourc
