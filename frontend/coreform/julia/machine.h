#pragma once

#include <functional>
#include <span>

#include "frontend/coreform/julia/value.h"

namespace deckfn::frontend::julia {

/// Thrown when the budget is spent. The evaluator knows which loop or function to blame.
struct OutOfSteps {};

struct Keyword {
  std::string_view name;
  Value value;
};

struct Arguments {
  std::span<const Value> positional;
  std::span<const Keyword> keywords = {};
};

/// The state of a running program: its paths, its arrays and its budget.
class Machine {
 public:
  using ClosureRunner = std::function<Value(const Closure&, const Arguments&)>;

  /// What making a tuple or a closure costs besides its parts.
  static constexpr std::size_t steps_to_allocate = 6;

  /// Must be made near the start of a stack of limits::julia_stack_bytes.
  Machine(ir::Graph& graph, ClosureRunner run_closure);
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

  Value call(const Value& function, const Arguments& arguments);
  Value call(const Value& function, std::initializer_list<Value> arguments) {
    return call(function, Arguments{{arguments.begin(), arguments.size()}});
  }

  /// Promotes numbers to their widest type.
  [[nodiscard]] Value make_array(const Shape& shape, Values items);
  [[nodiscard]] Value make_vector(Values items);
  [[nodiscard]] std::shared_ptr<Scope> make_scope(std::shared_ptr<Scope> parent, std::size_t variables);
  /// Notes that a closure refers to `scope`, and so perhaps the scope to itself.
  void capture(const std::shared_ptr<Scope>& scope);

  /// `position` counts from 0, down the columns, and must exist.
  [[nodiscard]] Value element(const Value& collection, std::size_t position);
  [[nodiscard]] Values elements(const Value& collection);
  void store(const Value& array, std::size_t position, const Value& value);

  /// `yes` where the condition holds, else `no`.
  [[nodiscard]] Value merge(ir::Value condition, const Value& yes, const Value& no);
  /// Whether a dynamic condition chose `array` among some that include `candidate`.
  [[nodiscard]] bool may_be(const Array& array, const Array& candidate);

 private:
  Value merge_variables(ir::Value condition, const Value& yes, const Value& no);
  Value merge_arrays(ir::Value condition, const Value& yes, const Value& no);
  void refresh(Array& array);
  void refresh_from_candidates(Array& array);
  bool owns_candidates(const Array& array);
  void store_where(ir::Value condition, const std::shared_ptr<Array>& array, std::size_t position,
                   const Value& value);

  ir::Graph& graph_;
  ClosureRunner run_closure_;
  Branching<Value> paths_;
  std::size_t steps_ = 0;
  std::uintptr_t stack_start_;
  const ir::Span* place_ = nullptr;
  bool at_top_level_ = true;
  /// Caches of chosen arrays last until a candidate is first changed; after that, for one read.
  std::uint64_t cache_time_ = 1;
  bool candidate_changed_ = false;
  /// Every cycle of references goes through one of these.
  std::vector<std::weak_ptr<std::vector<Cell>>> may_cycle_;
};

}  // namespace deckfn::frontend::julia
