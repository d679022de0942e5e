#pragma once

#include <map>
#include <string>
#include <unordered_map>

#include "ir/function.h"

namespace deckfn::frontend::formula {

/// What the caller defines.
using Constants = std::map<std::string, double, std::less<>>;

/// The meaning of each name at the place that the parser has reached.
class Names {
 public:
  Names(ir::Function& function, const Constants& constants) : function_(function), constants_(constants) {}

  [[nodiscard]] bool is_constant(std::string_view name) const;
  [[nodiscard]] bool is_defined(std::string_view name) const {
    return is_constant(name) || locals_.contains(name);
  }

  /// A name that has no other meaning becomes an input. The text must outlive this object.
  ir::Value read(std::string_view name);
  void assign(std::string_view name, ir::Value value) { set(name, {1, value}); }

  // An assignment in a branch of `?:` holds only where that branch is taken.
  void begin_branches() { branches_.emplace_back(); }
  void begin_second_branch();
  void end_branches(ir::Value condition);

 private:
  struct Local {
    /// Where this is 0, the name has the meaning that it had before any assignment.
    ir::Value is_set = 0;
    ir::Value value = 0;
  };
  /// Ordered, so that the graph does not depend on a hash.
  using Locals = std::map<std::string_view, Local>;
  struct Branches {
    /// Of the names that either branch assigns.
    Locals before;
    Locals after_first;
  };

  void set(std::string_view name, const Local& local);
  ir::Value unassigned(std::string_view name);

  ir::Function& function_;
  const Constants& constants_;
  Locals locals_;
  std::unordered_map<std::string_view, ir::Value> inputs_;
  std::vector<Branches> branches_;
  std::size_t merged_ = 0;
};

}  // namespace deckfn::frontend::formula
