#pragma once

#include <deque>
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
  undef,
  package,
  text,
  tuple,
  range,
  zip,
  array,
  generator,
  builtin,
  closure,
  unset,  ///< in a variable before its first assignment
  opaque,
  partial,
  optional,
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
  /// A range or a `zip` counts as a vector.
  [[nodiscard]] bool is_array() const {
    return kind == Kind::array || kind == Kind::range || kind == Kind::zip;
  }
  [[nodiscard]] bool is_function() const { return kind == Kind::builtin || kind == Kind::closure; }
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

struct Text {
  static constexpr Kind kind = Kind::text;
  /// Form::string, Form::symbol or Form::character.
  Form sort = Form::string;
  /// Nothing for a string that values were printed into.
  std::optional<std::string> text = {};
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

/// Reads its collections only when it is read itself.
struct Zip {
  static constexpr Kind kind = Kind::zip;
  Values collections;
  std::size_t count = 0;
};

/// Read and changed only through the Machine.
struct Array {
  static constexpr Kind kind = Kind::array;
  /// In `positions`, an element that is always 0.
  static constexpr std::size_t zero = SIZE_MAX;

  /// What `push!` has added. Paths may differ in it, so the length is merged like any variable.
  struct Growth {
    Cell length;
    std::deque<Cell> cells = {};
  };

  /// As it was made.
  Shape shape;
  /// Down the columns.
  std::vector<Cell> cells = {};
  std::uint64_t born = 0;
  /// Made by a top-level statement.
  bool global = false;
  /// Why it may not be changed.
  const char* frozen = nullptr;
  std::unique_ptr<Growth> growth = {};

  /// A view has no cells. It stands for these positions of `base`, which is no view.
  std::shared_ptr<Array> base = {};
  std::vector<std::size_t> positions = {};

  /// An array that a dynamic condition chose stands for both candidates, which may still change. Its own
  /// cells only cache what they held at the time `cached`.
  ir::Value condition = {};
  std::shared_ptr<Array> yes = {};
  std::shared_ptr<Array> no = {};
  std::uint64_t cached = 0;
  bool is_candidate = false;
  /// Whether a candidate has grown, so that its shape is only a guess until it is first read.
  bool unverified = false;

  [[nodiscard]] Cell& cell(std::size_t position) {
    return position < cells.size() ? cells[position] : growth->cells[position - cells.size()];
  }
  /// On the current path.
  [[nodiscard]] Shape current_shape() const;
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

/// Runs anew whenever it is consumed, and sees its variables as they are then.
struct Generator {
  static constexpr Kind kind = Kind::generator;
  const Syntax* syntax;
  std::shared_ptr<Scope> scope;
  std::size_t last_index;
  /// Those of its first `for`, which Julia evaluates at once.
  Values collections;
};

/// In a global that a struct or an unknown macro defines. Reading it is an error.
struct Opaque {
  static constexpr Kind kind = Kind::opaque;
  const Syntax* definition;
};

/// In a variable that only some paths have assigned.
struct Partial {
  static constexpr Kind kind = Kind::partial;
  Value value;
  ir::Value assigned;
};

/// A value on some paths, and `nothing` on the others, as an `if` without `else` gives.
struct Optional {
  static constexpr Kind kind = Kind::optional;
  Value value;
  ir::Value present;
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
[[nodiscard]] const std::string& text_in(const Value& value, std::string_view what);
/// A static whole number that is not negative.
[[nodiscard]] std::size_t count_in(const Value& value, std::string_view what);

[[nodiscard]] inline Value make_string(std::string text) { return box(Text{Form::string, std::move(text)}); }
[[nodiscard]] Value make_range(ir::Graph& graph, const Value& first, const Value& step, const Value& last);
/// `1:count`.
[[nodiscard]] Value make_indices(std::size_t count);

}  // namespace deckfn::frontend::julia
