#include "frontend/truchas/library.h"

#include <algorithm>
#include <limits>
#include <set>

#include "frontend/truchas/limits.h"
#include "frontend/truchas/values.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

/// At least 1, so that a caller who offers none is told that v1 is missing.
std::size_t offered_variable_count(std::span<const std::string> offered) {
  std::set<long long> numbers;
  for (const std::string& name : offered) {
    if (name.size() < 2 || name[0] != 'v' || name[1] < '1' || name[1] > '9') continue;
    if (const auto number = ir::parse_integer(std::string_view(name).substr(1))) numbers.insert(*number);
  }
  long long expected = 1;
  for (const long long number : numbers) {
    if (number != expected) {
      ir::fail(ir::Fault::request,
               "a library function takes v1 ... vn with no gap, but v{} is given and v{} is not", number,
               expected);
    }
    ++expected;
  }
  if (numbers.size() > limits::library_values) {
    ir::fail(ir::Fault::request, "{} variables are given, and the limit for a library function is {}",
             numbers.size(), limits::library_values);
  }
  return std::max<std::size_t>(1, numbers.size());
}

}  // namespace

Lowered lower_library(const Namelist& namelist, std::span<const std::string> offered_inputs) {
  const GroupKind kind = namelist.group().kind;
  const bool is_vector = kind == GroupKind::vfunction || kind == GroupKind::complex_vfunction;
  const bool is_complex = kind == GroupKind::complex_function || kind == GroupKind::complex_vfunction;
  namelist.require({"library_path", "library_symbol"});
  const std::size_t dim = is_vector ? namelist.count("dim", limits::library_values) : 1;

  ir::External routine;
  routine.kind = "library";
  routine.description = "the library function " + ir::quote(namelist.group().name);
  routine.texts = {namelist.text("library_path"), namelist.text("library_symbol"),
                   kind == GroupKind::function ? "returns" : "stores"};
  const Setting& parameters = namelist["parameters"];
  for (std::size_t i = 0; i < parameters.elements.size(); ++i)
    routine.numbers.push_back(parameters.has(i) ? parameters.at(i) : std::numeric_limits<double>::max());
  routine.argument_count = offered_variable_count(offered_inputs);
  routine.result_count = is_complex ? 2 * dim : dim;

  Lowered lowered;
  ir::Function& function = lowered.function;
  std::vector<ir::NodeId> arguments;
  for (const ir::Value& variable : add_variables(function, routine.argument_count))
    arguments.push_back(variable.in(function.graph));
  function.outputs = function.graph.call(routine, arguments);
  lowered.takes_any_inputs = true;
  for (std::size_t k = 1; is_complex && k <= dim; ++k) {
    for (const std::string_view part : {"re", "im"})
      lowered.component_names.push_back(is_vector ? fmt::format("{}{}", part, k) : std::string(part));
  }
  return lowered;
}

}  // namespace deckfn::frontend::truchas
