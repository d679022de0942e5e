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
  std::span<const Value> parameters;

  [[nodiscard]] const Value& operator[](std::size_t i) const { return arguments[i]; }
  [[nodiscard]] std::size_t size() const { return arguments.size(); }
  [[nodiscard]] const Number& number(std::size_t i) const;
  [[nodiscard]] ir::Value real(std::size_t i) const { return number(i).value; }
  /// The argument must be a type of numbers, such as `Float64`.
  [[nodiscard]] NumberType type(std::size_t i) const;
  /// Null if it is not given.
  [[nodiscard]] const Value* keyword(std::string_view wanted) const;
  /// The arguments from `first` on, as `n`, `m, n`, or a tuple of either.
  [[nodiscard]] Shape shape(std::size_t first) const;
};

/// Whether a value is of a type.
enum class Fit : std::uint8_t { no, perhaps, yes };

struct Builtin {
  static constexpr Kind kind = Kind::builtin;
  static constexpr std::size_t many = std::numeric_limits<std::size_t>::max();
  using Body = std::function<Value(const Call&)>;

  enum class Role : std::uint8_t {
    computes,
    iterates,   ///< takes a generator as it is
    passes_on,  ///< takes that too, and a value that is `nothing` at some points
    throws,     ///< ends its path, without looking at the arguments
    prints,     ///< needs no arguments, so they run only for their effects
    includes,
  };

  std::string_view name;
  std::size_t fewest = 0;
  std::size_t most = 0;
  Body body;
  /// Set for a type of numbers.
  std::optional<NumberType> type = {};
  /// Set for any type.
  Fit (*admits)(const Value& value) = nullptr;
  Role role = Role::computes;
  std::vector<std::string_view> keywords = {};
  /// What a type has in `{ }`, or what a function such as `f ∘ g` is made of.
  Values parameters = {};
};

class Library {
 public:
  /// Built once, and never changed.
  [[nodiscard]] static const Library& get();

  /// Kind::unset if there is no such name.
  [[nodiscard]] Value find(std::string_view name) const;
  /// The same after the name of a package, which adds a few.
  [[nodiscard]] Value member(std::string_view name) const;
  [[nodiscard]] std::vector<std::string> names() const;

  Builtin& function(std::string_view name, std::size_t fewest, std::size_t most, Builtin::Body body);
  void constant(std::string_view name, Value value) { values_[name] = std::move(value); }
  void alias(std::string_view name, std::string_view original) { constant(name, find(original)); }

 private:
  std::map<std::string_view, Value> values_;
};

void add_operators(Library& library);
void add_mathematics(Library& library);
void add_types(Library& library);
void add_collections(Library& library);
void add_shared_storage(Library& library);
void add_reductions(Library& library);
void add_tests(Library& library);

[[nodiscard]] Fit fit_of(const Builtin& type, const Value& value);
/// As `typeof` and `eltype` give them, which take every number as a Float64.
[[nodiscard]] Value type_of(const Value& value);
[[nodiscard]] Value element_type_of(Machine& machine, const Value& collection);
/// Of a type such as `SVector{3}`.
[[nodiscard]] Shape static_shape(const Builtin& type);
/// An array from `undef`. Its numbers are NaN.
[[nodiscard]] Value unwritten(Machine& machine, const Shape& shape, const Value& element_type);

/// A function of one or more arguments, whose body finds `parts` as the call's parameters.
[[nodiscard]] Value make_function_of(std::string_view name, Values parts, Builtin::Body body);

[[nodiscard]] Value call_builtin(Machine& machine, const Builtin& builtin, const Arguments& arguments);

/// `f takes 1 to 3 arguments, not 4`.
[[noreturn]] void wrong_argument_count(std::string_view name, std::string_view takes, std::size_t given);
[[nodiscard]] std::string count_range(std::size_t fewest, std::size_t most);

}  // namespace deckfn::frontend::julia
