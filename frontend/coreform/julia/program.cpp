#include "frontend/coreform/julia/program.h"

#include <limits>
#include <system_error>

#include "frontend/coreform/julia/evaluator.h"
#include "frontend/coreform/julia/limits.h"
#include "ir/support/spelling.h"
#include "ir/support/thread.h"

namespace deckfn::frontend::julia {
namespace {

Value argument_value(Machine& machine, const Argument& argument) {
  Values numbers;
  for (const ir::Value number : argument.numbers) numbers.emplace_back(Number::real(number));
  return argument.rank == Rank::scalar ? numbers[0] : machine.make_vector(std::move(numbers));
}

std::vector<ir::Value> components_of(Machine& machine, const Value& result, Rank rank,
                                     const std::string& function) {
  if (rank == Rank::scalar) {
    if (!result.is_number()) refuse("{} must return a scalar, but returns {}", function, describe(result));
    return {result.number.value};
  }
  if (!result.is_collection() || !shape_of(result).is_vector())
    refuse("{} must return a vector, but returns {}", function,
           result.is_number() ? "a scalar" : describe(result));
  if (length_of(result) == 0 || length_of(result) > limits::julia_components)
    refuse("{} must return 1 to {} components, but returns {}", function, limits::julia_components,
           length_of(result));
  std::vector<ir::Value> components;
  for (const Value& item : machine.elements(result))
    components.push_back(
        number_in(machine.present(item), fmt::format("each component of {}", function)).value);
  return components;
}

std::vector<ir::Value> load_and_call(Evaluator& evaluator, const Program& program,
                                     const std::vector<Argument>& arguments, Rank rank) {
  constexpr double failed = std::numeric_limits<double>::quiet_NaN();
  static const ir::Span from_the_deck;
  Machine& machine = evaluator.machine();
  evaluator.load(program.source, program.location);
  machine.end_top_level();

  const std::string function = "the Julia function " + ir::quote(program.function_name);
  const Closure* main = evaluator.find_function(program.function_name);
  if (!main) {
    ir::fail(program.named_at, "{} is not defined{}", function,
             ir::suggestion(program.function_name, evaluator.function_names()));
  }
  Values values;
  for (const Argument& argument : arguments) values.push_back(argument_value(machine, argument));
  machine.move_to(from_the_deck);
  const Value result = evaluator.run_closure(*main, {values});
  if (!machine.paths().live()) {
    if (rank == Rank::scalar) return {failed};
    refuse("{} throws an error on every path, so it has no components", function);
  }
  std::vector<ir::Value> components = components_of(machine, machine.present(result), rank, function);
  // As a factor, the NaN reaches the derivatives too.
  const ir::Value factor = select(machine.failed(), failed, 1);
  if (factor.constant() == 1) return components;
  for (ir::Value& component : components) component = component * factor;
  return components;
}

}  // namespace

std::vector<ir::Value> run_program(const Program& program, ir::Graph& graph,
                                   const std::vector<Argument>& arguments, Rank result) {
  std::vector<ir::Value> components;
  const auto run = [&] {
    Evaluator evaluator(graph);
    try {
      components = load_and_call(evaluator, program, arguments, result);
    } catch (const OutOfSteps&) {
      throw evaluator.out_of_steps();
    } catch (ir::Error& error) {
      evaluator.explain(error);
      error.locate(program.named_at);
      throw;
    }
  };
  // The evaluator recurses as the program does, and the host's thread may have a very small stack.
  ir::Thread thread(run, limits::julia_stack_bytes);
  if (thread.start_error() != 0) {
    ir::fail(ir::Fault::unsupported, "cannot start the thread that reads Julia: {}",
             std::generic_category().message(thread.start_error()));
  }
  thread.finish();
  return components;
}

}  // namespace deckfn::frontend::julia
