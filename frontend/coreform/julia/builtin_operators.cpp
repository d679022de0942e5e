#include <numbers>

#include "frontend/coreform/julia/algebra.h"
#include "frontend/coreform/julia/builtins.h"

namespace deckfn::frontend::julia {
namespace {

void add_constants(Library& library) {
  library.constant("pi", Number::real(std::numbers::pi));
  library.alias("π", "pi");
  library.constant("ℯ", Number::real(std::numbers::e));
  library.constant("Inf", Number::real(std::numeric_limits<double>::infinity()));
  library.constant("NaN", Number::real(std::numeric_limits<double>::quiet_NaN()));
  library.constant("true", Number::boolean(1));
  library.constant("false", Number::boolean(0));
  library.constant("nothing", {});
  library.constant("I", {Number::boolean(1), Kind::scaling});
}

void add_arithmetic(Library& library) {
  using Operation = Value (*)(Machine&, const Value&, const Value&);
  const auto folding = [](Operation operation) {
    return [operation](const Call& call) {
      Value result = call[0];
      for (std::size_t i = 1; i < call.size(); ++i) result = operation(call.machine, result, call[i]);
      return result;
    };
  };
  library.function("+", 1, Builtin::many, folding(plus));
  library.function("*", 1, Builtin::many, folding(times));
  library.function("/", 2, 2, folding(over));
  library.alias("//", "/");
  library.function("\\", 2, 2, folding(solve));
  library.function("^", 2, 2, folding(raised));
  library.function("cross", 2, 2, folding(cross_product));
  library.alias("×", "cross");
  library.function("-", 1, 2, [](const Call& call) {
    return call.size() == 1 ? negative(call.machine, call[0]) : minus(call.machine, call[0], call[1]);
  });
  library.function("muladd", 3, 3, [](const Call& call) {
    return plus(call.machine, times(call.machine, call[0], call[1]), call[2]);
  });
}

void add_tests(Library& library) {
  const auto comparison = [&](std::string_view name, ir::Op op, std::size_t left) {
    library.function(name, 2, 2, [op, left](const Call& call) {
      const bool orders = op == ir::Op::less || op == ir::Op::less_equal;
      if (orders || (call[0].kind != Kind::nothing && call[1].kind != Kind::nothing))
        return compare(op, call.number(left), call.number(1 - left));
      return Number::boolean((describe(call[0]) == describe(call[1])) == (op == ir::Op::equal) ? 1 : 0);
    });
  };
  comparison("<", ir::Op::less, 0);
  comparison("<=", ir::Op::less_equal, 0);
  comparison(">", ir::Op::less, 1);
  comparison(">=", ir::Op::less_equal, 1);
  comparison("==", ir::Op::equal, 0);
  comparison("!=", ir::Op::not_equal, 0);

  const auto logic = [&](std::string_view name, ir::Op op, std::size_t count) {
    library.function(name, count, count,
                     [op, what = fmt::format("an operand of '{}'", name)](const Call& call) {
                       return Number::boolean(
                           apply(op, condition_in(call[0], what), condition_in(call.arguments.back(), what)));
                     });
  };
  logic("!", ir::Op::logical_not, 1);
  logic("&", ir::Op::logical_and, 2);
  logic("|", ir::Op::logical_or, 2);
  // With a dot these two cannot cut anything short.
  logic("&&", ir::Op::logical_and, 2);
  logic("||", ir::Op::logical_or, 2);

  library.function("ifelse", 3, 3, [](const Call& call) {
    return call.machine.merge(condition_in(call[0], "the condition of 'ifelse'"), call[1], call[2]);
  });
  for (const std::string_view name : {"error", "throw"}) {
    library
        .function(name, 0, Builtin::many,
                  [](const Call& call) -> Value {
                    call.machine.paths().abandon();
                    throw PathEnded();
                  })
        .throws = true;
  }
}

Number norm_of(const Call& call) {
  const double order = call.size() == 1 ? 2 : static_number_in(call[1], "the order of a norm");
  if (!(order > 0)) refuse("the order of a norm must be above 0, not {}", order);
  return norm(call.machine, call[0], order);
}

void add_linear_algebra(Library& library) {
  library.function("transpose", 1, 1, [](const Call& call) { return transposed(call.machine, call[0]); });
  library.function("inv", 1, 1, [](const Call& call) { return inverse(call.machine, call[0]); });
  library.function("det", 1, 1, [](const Call& call) { return determinant(call.machine, call[0]); });
  library.function("tr", 1, 1, [](const Call& call) { return trace(call.machine, call[0]); });
  library.function("dot", 2, 2, [](const Call& call) { return dot_product(call.machine, call[0], call[1]); });
  library.alias("⋅", "dot");
  library.function("norm", 1, 2, norm_of);
  library.function("normalize", 1, 2,
                   [](const Call& call) { return over(call.machine, call[0], norm_of(call)); });
}

}  // namespace

void add_operators(Library& library) {
  add_constants(library);
  add_arithmetic(library);
  add_tests(library);
  add_linear_algebra(library);
}

}  // namespace deckfn::frontend::julia
