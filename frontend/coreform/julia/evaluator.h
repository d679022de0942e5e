#pragma once

#include <deque>
#include <unordered_set>

#include "frontend/coreform/julia/builtins.h"
#include "frontend/coreform/julia/scopes.h"

namespace deckfn::frontend::julia {

/// Walks the syntax of one program. Its parts are in evaluator.cpp (files, names and errors), and in
/// evaluate_*.cpp. After an exception only `explain` may be called.
class Evaluator final : public Runner {
 public:
  explicit Evaluator(ir::Graph& graph);

  /// Runs the top-level statements. `include` starts from the folder of the file `location`.
  void load(const ir::SourcePtr& source, const std::string& location);
  /// A function that the program defines, or null.
  [[nodiscard]] const Closure* find_function(const std::string& name);
  [[nodiscard]] std::vector<std::string> function_names() const;

  Value run_closure(const Closure& closure, const Arguments& arguments) override;
  void run_generator(const Generator& generator, const Visit& visit) override;
  Value collect(const Generator& generator) override;
  void require_own_method(const Builtin& builtin, const Arguments& arguments) override;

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

  /// A method that the program adds to a built-in function.
  struct Extension {
    std::string_view name;
    const Syntax* function;
  };

  enum class Filters : std::uint8_t { any, only_static };

  using Step = std::function<Value()>;
  using Pass = std::function<void(const Frame&)>;

  Value include(const Syntax& call, const Frame& frame);
  Value import(const Syntax& syntax);
  [[nodiscard]] Value read(const Syntax& name, const Frame& frame);
  [[nodiscard]] const Value& variable(const Syntax& name, const Frame& frame) const;
  void write(const Syntax& name, Value value, const Frame& frame);
  [[noreturn]] void undefined(const Syntax& name) const;
  [[nodiscard]] Frame enter(const Syntax& owner, const Frame& outer);

  /// The path may have ended when this returns.
  Value run(const Syntax& syntax, const Frame& frame);
  /// Returns only if the path goes on.
  Value held(const Syntax& syntax, const Frame& frame);
  /// The same for a value that is computed with, and not merely passed on.
  Value value_of(const Syntax& syntax, const Frame& frame);
  Value run_statement(const Syntax& syntax, const Frame& frame);
  /// Runs only what could change a variable or an array, since nothing is printed.
  void run_for_effects(std::span<const Syntax> list, const Frame& frame);
  [[nodiscard]] bool may_have_effect(const Syntax& syntax);
  Value apply_operator(const Syntax& sign, const Value& a, const Value& b, bool dotted, const Frame& frame);
  Value chain(const Syntax& syntax, const Frame& frame);
  Value comparison(const Syntax& syntax, const Frame& frame);
  Value range(const Syntax& syntax, const Frame& frame);
  Values items(std::span<const Syntax> list, const Frame& frame, std::vector<Keyword>* keywords = nullptr);
  Values indices(const Syntax& index, const Value& collection, const Frame& frame);
  Value index(const Syntax& syntax, const Frame& frame);
  Value with_parameters(const Syntax& syntax, const Frame& frame);
  Value with_element_type(const Value& type, const Value& array);
  Value tuple(const Syntax& syntax, const Frame& frame);
  Value rows(const Syntax& syntax, const Frame& frame);

  Value assignment(const Syntax& syntax, const Frame& frame);
  void assign(const Syntax& pattern, const Value& value, const Frame& frame);
  void take_apart(const Syntax& pattern, const Value& value, const Frame& frame);
  void require_one_name(const Value& array, const Frame& frame);

  Value call(const Syntax& syntax, const Frame& frame);
  Value closure(const Syntax& function, const Frame& frame, const Closure* earlier = nullptr);
  Value definition(const Syntax& syntax, const Frame& frame);
  Value extend(const Syntax& definition, const Value& function);
  void bind_parameters(const Syntax& function, const Arguments& arguments, const Frame& frame);
  void bind_parameter(const Syntax& pattern, const Value& value, const Frame& frame);

  const Closure::Method& method_for(const Closure& closure, std::span<const Value> arguments);
  [[nodiscard]] bool may_take(const Syntax& function, std::span<const Value> arguments);
  [[nodiscard]] bool is_preferred(const Syntax& function, const Syntax& other,
                                  std::span<const Value> arguments);
  [[nodiscard]] Fit fit(const Syntax& type, const Value& value, const Syntax& function);
  void bind_type_variables(const Syntax& type, const Value& value, const Frame& frame);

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
  Value while_loop(const Syntax& syntax, const Frame& frame);
  void run_pass(const Syntax& body, const Frame& frame);
  Value generator(const Syntax& syntax, const Frame& frame);
  void generate(const Generator& generator, Filters filters, const Visit& visit);
  void gather(const Syntax& syntax, std::size_t part, const Frame& frame, Filters filters,
              const Visit& visit);

  std::deque<Syntax> files_;
  /// Each as it was named, and as the one path of its file.
  std::vector<std::pair<std::string, std::string>> open_files_;
  std::size_t source_bytes_ = 0;
  Machine machine_;
  GlobalNames global_names_;
  /// Only top-level statements assign these, and their conditions are all static.
  Values globals_;
  std::unordered_set<std::uint32_t> imported_;
  std::vector<Extension> extensions_;
  std::vector<Activity> activities_;
  std::size_t open_calls_ = 0;
  std::size_t open_branches_ = 0;
  std::size_t dynamic_conditions_ = 0;
};

}  // namespace deckfn::frontend::julia
