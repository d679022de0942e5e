#include <numbers>
#include <ranges>

#include "frontend/coreform/julia/algebra.h"
#include "frontend/coreform/julia/builtins.h"
#include "frontend/coreform/julia/packages.h"
#include "ir/support/files.h"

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
  library.constant("undef", Kind::undef);
  library.constant("PROGRAM_FILE", make_string(""));
  for (const std::string_view package : known_packages) library.constant(package, Kind::package);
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

Value composed(const Call& call) {
  return call.machine.call(call.parameters[0],
                           {call.machine.call(call.parameters[1], Arguments{call.arguments})});
}

void add_control(Library& library) {
  using Role = Builtin::Role;
  const auto passing = [&](std::string_view name, std::size_t fewest, std::size_t most, Builtin::Body body) {
    library.function(name, fewest, most, std::move(body)).role = Role::passes_on;
  };
  passing("ifelse", 3, 3, [](const Call& call) {
    return call.machine.merge(condition_in(call.machine.present(call[0]), "the condition of 'ifelse'"),
                              call[1], call[2]);
  });
  passing("identity", 1, 1, [](const Call& call) { return call[0]; });
  passing("tuple", 0, Builtin::many,
          [](const Call& call) { return box(Tuple{{call.arguments.begin(), call.arguments.end()}}); });
  passing("=>", 2, 2, [](const Call& call) { return box(Tuple{{call[0], call[1]}, {"first", "second"}}); });
  passing("|>", 2, 2, [](const Call& call) { return call.machine.call(call[1], {call[0]}); });
  passing("∘", 2, 2, [](const Call& call) { return make_function_of("∘", {call[0], call[1]}, composed); });
  passing("something", 1, Builtin::many, [](const Call& call) {
    Value result;
    for (const Value& value : call.arguments | std::views::reverse) {
      if (const auto* optional = value.as<Optional>()) {
        result = call.machine.merge(optional->present, optional->value, result);
      } else if (value.kind != Kind::nothing) {
        result = value;
      }
    }
    return call.machine.present(result);
  });
  for (const std::string_view name : {"error", "throw"}) {
    library
        .function(name, 0, Builtin::many,
                  [](const Call& call) -> Value {
                    call.machine.paths().abandon();
                    throw PathEnded();
                  })
        .role = Role::throws;
  }
  library.function("include", 1, 1, [](const Call&) -> Value { refuse("'include' must be called directly"); })
      .role = Role::includes;
}

void add_text(Library& library) {
  for (const std::string_view name : {"print", "println", "printstyled", "display", "show", "flush"})
    library.function(name, 0, Builtin::many, [](const Call&) { return Value(); }).role =
        Builtin::Role::prints;
  library.function("string", 0, Builtin::many, [](const Call&) { return box(Text{}); }).role =
      Builtin::Role::prints;
  library.function("joinpath", 1, Builtin::many, [](const Call& call) {
    std::string path;
    for (const Value& part : call.arguments) {
      const std::string& text = text_in(part, "a path");
      call.machine.spend(path.size() + text.size());
      if (text.starts_with('/')) path.clear();
      path += path.empty() || path.ends_with('/') ? text : "/" + text;
    }
    return make_string(std::move(path));
  });
  library.function("dirname", 1, 1, [](const Call& call) {
    const std::string& path = text_in(call[0], "a path");
    const std::size_t slash = path.rfind('/');
    return make_string(slash == std::string::npos ? "" : path.substr(0, std::max<std::size_t>(slash, 1)));
  });
  library.function("abspath", 1, 1, [](const Call& call) {
    const std::string& path = text_in(call[0], "a path");
    return make_string(ir::absolute_path(path.empty() ? "." : path));
  });
}

Number norm_of(const Call& call) {
  const double order = call.size() == 1 ? 2 : static_number_in(call[1], "the order of a norm");
  if (!(order > 0)) refuse("the order of a norm must be above 0, not {}", order);
  return norm(call.machine, call[0], order);
}

void add_linear_algebra(Library& library) {
  library.function("transpose", 1, 1, [](const Call& call) { return transposed(call.machine, call[0]); });
  library.alias("adjoint", "transpose");
  library.function("permutedims", 1, 1, [](const Call& call) {
    const Value flipped = transposed(call.machine, call[0]);
    return call.machine.make_array(Shape::matrix(shape_of(flipped).rows, shape_of(flipped).columns),
                                   call.machine.elements(flipped));
  });
  library.function("inv", 1, 1, [](const Call& call) { return inverse(call.machine, call[0]); });
  library.function("kron", 2, 2,
                   [](const Call& call) { return kronecker_product(call.machine, call[0], call[1]); });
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
  add_control(library);
  add_text(library);
  add_linear_algebra(library);
}

}  // namespace deckfn::frontend::julia
