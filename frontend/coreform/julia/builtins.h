#pragma once

#include <limits>
#include <map>

#include "frontend/coreform/julia/machine.h"

/// The names that every program has, operators included.
namespace deckfn::frontend::julia {

/// What a built-in function is called with.
struct Call {
  Machine& machine;
  std::string_view name;
  std::span<const Value> arguments;
  std::span<const Keyword> keywords;

  [[nodiscard]] const Value& operator[](std::size_t i) const { return arguments[i]; }
  [[nodiscard]] std::size_t size() const { return arguments.size(); }
  [[nodiscard]] const Number& number(std::size_t i) const;
  [[nodiscard]] ir::Value real(std::size_t i) const { return number(i).value; }
  /// The argument must be a type of numbers, such as `Float64`.
  [[nodiscard]] NumberType type(std::size_t i) const;
};

struct Builtin {
  static constexpr Kind kind = Kind::builtin;
  static constexpr std::size_t many = std::numeric_limits<std::size_t>::max();
  using Body = std::function<Value(const Call&)>;

  std::string_view name;
  std::size_t fewest = 0;
  std::size_t most = 0;
  Body body;
  /// Set for a type of numbers.
  std::optional<NumberType> type = {};
  /// Whether `name[a, b]` is an array.
  bool prefixes_arrays = false;
  bool takes_keywords = false;
  /// Whether a call ends its path, without looking at the arguments.
  bool throws = false;
};

class Library {
 public:
  /// Built once, and never changed.
  [[nodiscard]] static const Library& get();

  /// Kind::unset if there is no such name.
  [[nodiscard]] Value find(std::string_view name) const;
  [[nodiscard]] std::vector<std::string> names() const;

  Builtin& function(std::string_view name, std::size_t fewest, std::size_t most, Builtin::Body body);
  void constant(std::string_view name, Value value) { values_[name] = std::move(value); }
  void alias(std::string_view name, std::string_view original) { constant(name, find(original)); }

 private:
  std::map<std::string_view, Value> values_;
};

void add_operators(Library& library);
void add_mathematics(Library& library);
void add_collections(Library& library);

[[nodiscard]] Value call_builtin(Machine& machine, const Builtin& builtin, const Arguments& arguments);

/// `f takes 1 to 3 arguments, not 4`.
[[noreturn]] void wrong_argument_count(std::string_view name, std::string_view takes, std::size_t given);
[[nodiscard]] std::string count_range(std::size_t fewest, std::size_t most);

}  // namespace deckfn::frontend::julia
