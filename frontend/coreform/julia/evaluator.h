#pragma once

#include <deque>

#include "frontend/coreform/julia/machine.h"
#include "frontend/coreform/julia/scopes.h"

namespace deckfn::frontend::julia {

/// Walks the syntax of one program. Its parts are in evaluator.cpp (files, names and errors), and in
/// evaluate_*.cpp. After an exception only `explain` may be called.
class Evaluator {
 public:
  explicit Evaluator(ir::Graph& graph);

  /// Runs the top-level statements. `include` starts from the folder of the file `location`.
  void load(const ir::SourcePtr& source, const std::string& location);
  /// A function that the program defines, or null.
  [[nodiscard]] const Closure* find_function(const std::string& name);
  [[nodiscard]] std::vector<std::string> function_names() const;
  /// Leaves the machine's place at the method that ran.
  Value run_closure(const Closure& closure, const Arguments& arguments);

  [[nodiscard]] Machine& machine() { return machine_; }

  /// Adds the place, and the calls that led there.
  void explain(ir::Error& error) const;
  [[nodiscard]] ir::Error out_of_steps() const;

 private:
  using Label = Branching<Value>::Label;

  struct Frame {
    std::shared_ptr<Scope> scope;
    Label function_end = 0;
    Label loop_end = 0;
    Label pass_end = 0;
    /// What `end` means in an index.
    std::size_t last_index = 0;
  };

  /// A call or a loop that is running.
  struct Activity {
    const Syntax* syntax;
    const ir::Span* caller;
  };

  /// The elements of a comprehension, each with the dynamic filters that it must pass.
  struct Collected {
    Filtered elements = {};
    bool filtered_dynamically = false;
    std::optional<Shape> shape = {};
  };

  using Step = std::function<Value()>;
  using Pass = std::function<void(const Frame&)>;

  void include(const Syntax& call, const std::string& location);
  [[nodiscard]] Value read(const Syntax& name, const Frame& frame);
  [[nodiscard]] const Value& variable(const Syntax& name, const Frame& frame) const;
  void write(const Syntax& name, Value value, const Frame& frame);
  [[noreturn]] void undefined(const Syntax& name) const;
  [[nodiscard]] Frame enter(const Syntax& owner, const Frame& outer);

  /// The path may have ended when this returns.
  Value run(const Syntax& syntax, const Frame& frame);
  /// Returns only if the path goes on.
  Value value_of(const Syntax& syntax, const Frame& frame);
  Value apply_operator(const Syntax& sign, const Value& a, const Value& b, bool dotted);
  Value chain(const Syntax& syntax, const Frame& frame);
  Value comparison(const Syntax& syntax, const Frame& frame);
  Value range(const Syntax& syntax, const Frame& frame);
  Values items(std::span<const Syntax> list, const Frame& frame, std::vector<Keyword>* keywords = nullptr);
  Values indices(const Syntax& index, const Value& collection, const Frame& frame);
  Value index(const Syntax& syntax, const Frame& frame);
  Value with_element_type(const Value& type, const Value& array);
  Value tuple(const Syntax& syntax, const Frame& frame);
  Value rows(const Syntax& syntax, const Frame& frame);

  Value assignment(const Syntax& syntax, const Frame& frame);
  void assign(const Syntax& pattern, const Value& value, const Frame& frame);
  void require_one_name(const Value& array, const Frame& frame);

  Value call(const Syntax& syntax, const Frame& frame);
  Value closure(const Syntax& function, const Frame& frame, const Closure* earlier = nullptr);
  Value definition(const Syntax& syntax, const Frame& frame);
  void bind_parameters(const Syntax& function, const Arguments& arguments, const Frame& frame);

  Value block(const Syntax& syntax, const Frame& frame);
  Value fork(const Syntax& syntax, ir::Value condition, const Step& yes, const Step& no);
  ir::Value condition(const Syntax& syntax, const Frame& frame);
  Value branch(const Syntax& syntax, std::size_t from, const Frame& frame);
  Value logic(const Syntax& syntax, const Frame& frame);
  Value leave(const Syntax& syntax, Label label, const Frame& frame);
  Value fail_here(const Syntax& syntax);
  Value let(const Syntax& syntax, const Frame& frame);
  Values collections(const Syntax& clause, const Frame& frame);
  void iterate(const Syntax& clause, const Values& over, const Frame& frame, const Pass& pass);
  Value loop(const Syntax& syntax, const Frame& frame);
  void run_loop_from(const Syntax& syntax, std::size_t clause, const Frame& frame);
  Value comprehension(const Syntax& syntax, const Frame& frame);
  void gather(const Syntax& syntax, std::size_t part, ir::Value kept, const Frame& frame,
              Collected& collected);

  std::deque<Syntax> files_;
  std::vector<std::string> open_files_;
  std::size_t source_bytes_ = 0;
  Machine machine_;
  GlobalNames global_names_;
  /// Only top-level statements assign these, and their conditions are all static.
  Values globals_;
  std::vector<Activity> activities_;
  std::size_t open_calls_ = 0;
  std::size_t open_branches_ = 0;
};

}  // namespace deckfn::frontend::julia
