#pragma once

#include <functional>
#include <span>

#include "frontend/coreform/julia/value.h"

namespace deckfn::frontend::julia {

/// Thrown when the budget is spent. The evaluator knows which loop or function to blame.
struct OutOfSteps {};

struct Keyword {
  std::string name;
  Value value;
};

struct Arguments {
  std::span<const Value> positional;
  std::span<const Keyword> keywords = {};
};

struct Builtin;

using Visit = std::function<void(const Value&)>;

/// What the machine leaves to whoever walks the syntax.
class Runner {
 public:
  /// Leaves the machine's place at the method that ran.
  virtual Value run_closure(const Closure& closure, const Arguments& arguments) = 0;
  /// Under a dynamic filter, `visit` runs on the path that passes it.
  virtual void run_generator(const Generator& generator, const Visit& visit) = 0;
  virtual Value collect(const Generator& generator) = 0;
  /// Refuses the call if a method that the program has added might take it.
  virtual void require_own_method(const Builtin& builtin, const Arguments& arguments) = 0;

 protected:
  Runner() = default;
  ~Runner() = default;
};

/// The state of a running program: its paths, its arrays and its budget.
class Machine {
 public:
  /// What making a tuple or a closure costs besides its parts.
  static constexpr std::size_t steps_to_allocate = 6;

  /// Must be made near the start of a stack of limits::julia_stack_bytes.
  Machine(ir::Graph& graph, Runner& runner);
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;
  ~Machine();

  [[nodiscard]] ir::Graph& graph() { return graph_; }
  [[nodiscard]] Branching<Value>& paths() { return paths_; }

  /// Every loop and recursion over a program's values calls this, which also guards the stack.
  void spend(std::size_t steps = 1);
  /// Pays for an array before it is made.
  void reserve(const Shape& shape);

  /// The operation in progress, for errors.
  [[nodiscard]] const ir::Span* place() const { return place_; }
  void move_to(const ir::Span& place) { place_ = &place; }
  /// From now on the arrays made so far cannot be changed.
  void end_top_level() { at_top_level_ = false; }
  [[nodiscard]] bool at_top_level() const { return at_top_level_; }

  /// Julia throws at the points of this path where `holds` does not. The path goes on regardless.
  void require(ir::Value holds);
  /// Holds at the points where Julia would have thrown.
  [[nodiscard]] ir::Value failed() const { return unmet_ || paths_.abandoned(); }
  /// Readies a value to be computed with. Julia throws at the points where it is `nothing`.
  [[nodiscard]] Value present(Value value);

  Value call(const Value& function, const Arguments& arguments);
  Value call(const Value& function, std::initializer_list<Value> arguments) {
    return call(function, Arguments{{arguments.begin(), arguments.size()}});
  }

  /// Promotes numbers to their widest type.
  [[nodiscard]] Value make_array(const Shape& shape, Values items);
  [[nodiscard]] Value make_vector(Values items);
  /// An array that shares those positions of `collection`, each of which may also be Array::zero.
  [[nodiscard]] Value make_view(const Value& collection, const Shape& shape,
                                std::vector<std::size_t> positions);
  [[nodiscard]] std::shared_ptr<Scope> make_scope(std::shared_ptr<Scope> parent, std::size_t variables);
  /// Notes that a closure refers to `scope`, and so perhaps the scope to itself.
  void capture(const std::shared_ptr<Scope>& scope);

  /// `position` counts from 0, down the columns, and must exist.
  [[nodiscard]] Value element(const Value& collection, std::size_t position);
  [[nodiscard]] Values elements(const Value& collection);
  /// A generator as an array, and anything else as it is.
  [[nodiscard]] Value collected(Value value);
  /// Visits the elements of a collection or a generator for as long as the path goes on.
  void for_each(const Value& collection, const Visit& visit);
  void store(const Value& array, std::size_t position, const Value& value);
  void push(const Value& vector, const Value& value);

  /// `yes` where the condition holds, else `no`.
  [[nodiscard]] Value merge(ir::Value condition, const Value& yes, const Value& no);
  /// Whether a dynamic condition chose `array` among some that include `candidate`.
  [[nodiscard]] bool may_be(const Array& array, const Array& candidate);

 private:
  Value merge_variables(ir::Value condition, const Value& yes, const Value& no);
  Value merge_with_nothing(ir::Value condition, const Value& yes, const Value& no);
  Value merge_arrays(ir::Value condition, const Value& yes, const Value& no);
  void require_changeable(const Array& array) const;
  void refresh(Array& array);
  void refresh_from_candidates(Array& array);
  bool owns_candidates(const Array& array);
  void store_where(ir::Value condition, const std::shared_ptr<Array>& array, std::size_t position,
                   const Value& value);

  ir::Graph& graph_;
  Runner& runner_;
  Branching<Value> paths_;
  ir::Value unmet_ = 0;
  std::size_t steps_ = 0;
  std::uintptr_t stack_start_;
  const ir::Span* place_ = nullptr;
  bool at_top_level_ = true;
  /// Caches of chosen arrays last until a candidate is first changed; after that, for one read.
  std::uint64_t cache_time_ = 1;
  bool candidate_changed_ = false;
  /// Every cycle of references goes through one of these.
  std::vector<std::weak_ptr<Scope>> captured_scopes_;
  std::vector<std::weak_ptr<Array>> changed_containers_;
};

}  // namespace deckfn::frontend::julia
