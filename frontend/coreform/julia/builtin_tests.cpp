#include <algorithm>

#include "frontend/coreform/julia/algebra.h"
#include "frontend/coreform/julia/builtins.h"

namespace deckfn::frontend::julia {
namespace {

enum class Likeness : std::uint8_t { equal, identical };

Number truth(bool holds) { return Number::boolean(holds ? 1 : 0); }
Number both(const Number& a, const Number& b) { return pick(a.value, b, truth(false)); }
Number opposite(const Number& a) { return compare(ir::Op::equal, a, truth(false)); }

Number alike(Machine& machine, const Value& a, const Value& b, Likeness likeness);

Number alike_collections(Machine& machine, const Value& a, const Value& b, Likeness likeness) {
  if (a.is_array() != b.is_array()) return truth(false);
  if (a.kind == Kind::zip || b.kind == Kind::zip) refuse("comparing a 'zip' is outside the Julia subset");
  if (a.is_array() && likeness == Likeness::identical) {
    if (a.object != b.object) refuse("'===' between arrays is outside the Julia subset");
    return truth(true);
  }
  if (!shape_of(a).fits(shape_of(b)) || shape_of(a).is_vector() != shape_of(b).is_vector() ||
      (a.as<Tuple>() && a.as<Tuple>()->names != b.as<Tuple>()->names))
    return truth(false);
  Number all = truth(true);
  for (std::size_t i = 0; i < length_of(a); ++i)
    all = both(all, alike(machine, machine.element(a, i), machine.element(b, i), likeness));
  return all;
}

Number alike(Machine& machine, const Value& a, const Value& b, Likeness likeness) {
  if (a.is_number() && b.is_number()) {
    // An Int that has met a Float on another path is no longer known as one.
    if (likeness == Likeness::identical &&
        (a.number.type != b.number.type || a.number.type == NumberType::real))
      refuse("'===' needs the exact types of these numbers, which deckfn does not know; use '=='");
    return compare(ir::Op::equal, a.number, b.number);
  }
  machine.spend();
  if (const auto* optional = a.as<Optional>()) {
    return pick(optional->present, alike(machine, optional->value, b, likeness),
                alike(machine, {}, b, likeness));
  }
  if (b.kind == Kind::optional) return alike(machine, b, a, likeness);
  const std::string first = describe(a);
  const std::string second = describe(b);
  if (a.kind == Kind::nothing || b.kind == Kind::nothing) return truth(a.kind == b.kind);
  if (a.is_collection() && b.is_collection()) return alike_collections(machine, a, b, likeness);
  if (a.kind == Kind::text || b.kind == Kind::text)
    return truth(first == second && text_in(a, "what is compared") == text_in(b, "what is compared"));
  refuse("comparing {} with {} is outside the Julia subset", first, second);
}

Number is_in(const Call& call) {
  if (!call[1].is_collection()) refuse("'{}' needs a collection, not {}", call.name, describe(call[1]));
  Number found = truth(false);
  for (const Value& item : call.machine.elements(call[1]))
    found = pick(found.value, truth(true), alike(call.machine, call[0], item, Likeness::equal));
  return found;
}

Number is_approximately(const Call& call) {
  Machine& machine = call.machine;
  const auto tolerance = [&](std::string_view name, ir::Value otherwise) {
    return call.keyword(name) ? number_in(*call.keyword(name), "a tolerance").value : otherwise;
  };
  const auto is_whole = [&](const Value& value) {
    const Value first = length_of(value) > 0 ? machine.element(value, 0) : value;
    return first.is_number() && first.number.type != NumberType::real;
  };
  const ir::Value absolute = tolerance("atol", 0);
  const ir::Value relative =
      tolerance("rtol", is_whole(call[0]) && is_whole(call[1]) ? 0 : select(absolute > 0, 0, 0x1p-26));
  const Number size = larger(norm(machine, call[0], 2), norm(machine, call[1], 2));
  const ir::Value distance = norm(machine, minus(machine, call[0], call[1]), 2).value;
  const ir::Value near = distance <= std::numeric_limits<double>::max() &&
                         (distance <= absolute || distance <= relative * size.value);
  return Number::boolean(alike(machine, call[0], call[1], Likeness::equal).value || near);
}

/// With one argument, as in `findfirst(>(t), times)`, a relation gives a function of its left side.
template <class Test>
Builtin& add_relation(Library& library, std::string_view name, Test test) {
  return library.function(name, 1, 2, [test](const Call& call) -> Value {
    if (call.size() == 2) return test(call);
    if (!call.keywords.empty()) wrong_argument_count(call.name, "2", 1);
    return make_function_of(call.name, {Library::get().find(call.name), call[0]}, [](const Call& later) {
      if (later.size() != 1) wrong_argument_count(later.name, "1", later.size());
      return later.machine.call(later.parameters[0], {later[0], later.parameters[1]});
    });
  });
}

void add_relations(Library& library) {
  const auto order = [&](std::string_view name, ir::Op op, std::size_t left) {
    add_relation(library, name, [op, left](const Call& call) {
      return compare(op, call.number(left), call.number(1 - left));
    });
  };
  order("<", ir::Op::less, 0);
  order("<=", ir::Op::less_equal, 0);
  order(">", ir::Op::less, 1);
  order(">=", ir::Op::less_equal, 1);
  const auto equality = [&](std::string_view name, Likeness likeness) {
    add_relation(library, name, [likeness](const Call& call) {
      if (call.name == "!=" && call[0].is_number() && call[1].is_number())
        return compare(ir::Op::not_equal, call[0].number, call[1].number);
      const Number same = alike(call.machine, call[0], call[1], likeness);
      return call.name.starts_with('!') ? opposite(same) : same;
    }).role = Builtin::Role::passes_on;
  };
  equality("==", Likeness::equal);
  equality("!=", Likeness::equal);
  equality("===", Likeness::identical);
  equality("!==", Likeness::identical);
  add_relation(library, "in", is_in);
  add_relation(library, "∉", [](const Call& call) { return opposite(is_in(call)); });
  add_relation(library, "isapprox", is_approximately).keywords = {"atol", "rtol"};
  library.alias("≈", "isapprox");
  add_relation(library, "≉", [](const Call& call) { return opposite(is_approximately(call)); });
  library
      .function("isnothing", 1, 1,
                [](const Call& call) { return alike(call.machine, call[0], {}, Likeness::identical); })
      .role = Builtin::Role::passes_on;
}

Value negated(const Call& call) {
  const Value holds = call.machine.present(call.machine.call(call.parameters[0], Arguments{call.arguments}));
  return Number::boolean(!condition_in(holds, "the operand of '!'"));
}

void add_logic(Library& library) {
  library.function("!", 1, 1, [](const Call& call) -> Value {
    if (call[0].is_function()) return make_function_of("!", {call[0]}, negated);
    return Number::boolean(!condition_in(call[0], "an operand of '!'"));
  });
  // With a dot, `&&` and `||` cannot cut anything short.
  for (const auto& [name, op] : {std::pair{"&", ir::Op::logical_and},
                                 {"|", ir::Op::logical_or},
                                 {"&&", ir::Op::logical_and},
                                 {"||", ir::Op::logical_or},
                                 {"xor", ir::Op::not_equal}}) {
    library.function(name, 2, 2, [op = op, what = fmt::format("an operand of '{}'", name)](const Call& call) {
      return Number::boolean(apply(op, condition_in(call[0], what), condition_in(call[1], what)));
    });
  }
  library.alias("⊻", "xor");
}

}  // namespace

void add_tests(Library& library) {
  add_relations(library);
  add_logic(library);
}

}  // namespace deckfn::frontend::julia
