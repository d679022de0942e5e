#pragma once

#include <memory>
#include <string>
#include <vector>

#include "frontend/coreform/julia/number.h"
#include "frontend/coreform/julia/syntax.h"
#include "frontend/shared/branching.h"
#include "ir/support/diagnostic.h"

/// What a Julia expression can be. Its numbers may depend on the inputs; its kind and size never do.
namespace deckfn::frontend::julia {

enum class Kind : std::uint8_t {
  nothing,
  number,
  scaling,  ///< a multiple of `I`
  colon,
  tuple,
  range,
  array,
  filtered,
  builtin,
  closure,
  unset,  ///< in a variable before its first assignment
  partial,
  mismatch,
};

/// The base of what values refer to.
struct Object {
  Object() = default;
  Object(const Object&) = delete;
  Object& operator=(const Object&) = delete;
  virtual ~Object() = default;

  /// Deletes without recursion, since a program can make chains of any length.
  static void release(Object* object);

 private:
  Object* next_to_delete_ = nullptr;
};

template <class T>
struct Boxed final : Object {
  explicit Boxed(T initial) : content(std::move(initial)) {}
  T content;
};

template <class T>
std::shared_ptr<T> box(T content) {
  const std::shared_ptr<Boxed<T>> boxed(new Boxed<T>(std::move(content)), Object::release);
  return {boxed, &boxed->content};
}

struct Value {
  Value(Kind plain = Kind::nothing) : kind(plain) {}
  Value(const Number& scalar, Kind as_kind = Kind::number) : kind(as_kind), number(scalar) {}
  template <class T>
  Value(std::shared_ptr<T> content) : kind(T::kind), object(std::move(content)) {}

  /// Null for a value of another kind.
  template <class T>
  [[nodiscard]] T* as() const {
    return kind == T::kind ? static_cast<T*>(object.get()) : nullptr;
  }
  [[nodiscard]] bool is_number() const { return kind == Kind::number; }
  /// A range counts as a vector.
  [[nodiscard]] bool is_array() const { return kind == Kind::array || kind == Kind::range; }
  [[nodiscard]] bool is_collection() const { return is_array() || kind == Kind::tuple; }

  Kind kind;
  Number number;
  std::shared_ptr<void> object;
};

using Values = std::vector<Value>;
using Cell = Branching<Value>::Cell;

struct Shape {
  /// A `row` is a transposed vector, whose product with a vector is a number.
  enum class Layout : std::uint8_t { vector, row, matrix };

  std::size_t rows = 0;
  std::size_t columns = 1;
  Layout layout = Layout::vector;

  [[nodiscard]] static Shape matrix(std::size_t rows, std::size_t columns) {
    return {rows, columns, Layout::matrix};
  }
  [[nodiscard]] std::size_t size() const { return rows * columns; }
  [[nodiscard]] bool is_vector() const { return layout == Layout::vector; }
  [[nodiscard]] bool fits(const Shape& other) const { return rows == other.rows && columns == other.columns; }
};

struct Tuple {
  static constexpr Kind kind = Kind::tuple;
  Values items;
  /// Empty, or one for each item.
  std::vector<std::string> names = {};
};

struct Range {
  static constexpr Kind kind = Kind::range;
  Number first;
  Number step;
  std::size_t count = 0;
};

/// Read and changed only through the Machine.
struct Array {
  static constexpr Kind kind = Kind::array;
  Shape shape;
  /// Down the columns.
  std::vector<Cell> cells = {};
  /// Made by a top-level statement.
  bool global = false;

  /// An array that a dynamic condition chose stands for both candidates, which may still change. Its own
  /// cells only cache what they held at the time `cached`.
  ir::Value condition = {};
  std::shared_ptr<Array> yes = {};
  std::shared_ptr<Array> no = {};
  std::uint64_t cached = 0;
  bool is_candidate = false;
};

/// A generator with a dynamic filter, which only a reduction can take.
struct Filtered {
  static constexpr Kind kind = Kind::filtered;
  Values items;
  std::vector<ir::Value> kept;
};

struct Scope {
  std::shared_ptr<Scope> parent;
  std::vector<Cell> variables;
  bool captured = false;
};

struct Closure {
  static constexpr Kind kind = Kind::closure;
  struct Method {
    const Syntax* function;
    std::shared_ptr<Scope> scope;
  };
  /// The latest last.
  std::vector<Method> methods;
};

/// In a variable that only some paths have assigned.
struct Partial {
  static constexpr Kind kind = Kind::partial;
  Value value;
  ir::Value assigned;
};

/// What is left where paths meet with values that do not fit together. Only its use is an error.
struct Mismatch {
  static constexpr Kind kind = Kind::mismatch;
  Value yes;
  Value no;
  const ir::Span* place;
};

/// Reports a fault of the operation in progress. The evaluator adds the place.
template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> format, Args&&... args) {
  ir::fail(ir::Fault::deck, format, std::forward<Args>(args)...);
}

/// `a vector of 3`, for an error about a value. For a Mismatch, throws the error that it stands for.
[[nodiscard]] std::string describe(const Value& value);

/// Of a collection, or of a number, which Julia takes as a collection of one.
[[nodiscard]] Shape shape_of(const Value& value);
[[nodiscard]] inline std::size_t length_of(const Value& value) { return shape_of(value).size(); }

/// These name the value as `what` if it is not what they need.
[[nodiscard]] const Number& number_in(const Value& value, std::string_view what);
[[nodiscard]] ir::Value condition_in(const Value& value, std::string_view what);
[[nodiscard]] double static_number_in(const Value& value, std::string_view what);
/// A static whole number that is not negative.
[[nodiscard]] std::size_t count_in(const Value& value, std::string_view what);

[[nodiscard]] Value make_range(const Value& first, const Value& step, const Value& last);
/// `1:count`.
[[nodiscard]] Value make_indices(std::size_t count);

}  // namespace deckfn::frontend::julia
