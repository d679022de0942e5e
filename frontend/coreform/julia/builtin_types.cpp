#include <algorithm>

#include "frontend/coreform/julia/algebra.h"
#include "frontend/coreform/julia/arrays.h"
#include "frontend/coreform/julia/builtins.h"

namespace deckfn::frontend::julia {
namespace {

using Admits = Fit (*)(const Value&);

Fit surely(bool holds) { return holds ? Fit::yes : Fit::no; }
Fit perhaps_if(bool holds) { return holds ? Fit::perhaps : Fit::no; }

/// A `zip` is no array to Julia.
bool has_rank(const Value& value, std::size_t rank) {
  return value.is_array() && value.kind != Kind::zip && shape_of(value).is_vector() == (rank == 1);
}

bool is_text(const Value& value, Form sort) { return value.as<Text>() && value.as<Text>()->sort == sort; }
bool is_type(const Value& value) { return value.as<Builtin>() && value.as<Builtin>()->admits; }

Fit some_number(const Value& value) { return perhaps_if(value.is_number()); }
Fit some_vector(const Value& value) { return perhaps_if(has_rank(value, 1)); }
Fit some_matrix(const Value& value) { return perhaps_if(has_rank(value, 2)); }
Fit some_array(const Value& value) { return perhaps_if(value.is_array()); }
Fit never(const Value&) { return Fit::no; }

Value with_parameters(std::string_view name, Values parameters) {
  Builtin type = *Library::get().find(name).as<Builtin>();
  type.parameters = std::move(parameters);
  return box(std::move(type));
}

Value no_constructor(const Call& call) { refuse("making a {} is outside the Julia subset", call.name); }

void add_abstract_types(Library& library) {
  const auto add = [&](std::initializer_list<std::string_view> names, Admits admits) {
    for (const std::string_view name : names)
      library.function(name, 0, Builtin::many, no_constructor).admits = admits;
  };
  add({"Any"}, [](const Value&) { return Fit::yes; });
  add({"Union"}, [](const Value&) { return Fit::perhaps; });
  add({"Number", "Real"}, [](const Value& value) { return surely(value.is_number()); });
  add({"AbstractFloat", "Integer", "Signed"}, some_number);
  add({"AbstractVector"}, [](const Value& value) { return surely(has_rank(value, 1)); });
  add({"AbstractMatrix"}, [](const Value& value) { return surely(has_rank(value, 2)); });
  add({"AbstractArray"}, [](const Value& value) { return surely(has_rank(value, 1) || has_rank(value, 2)); });
  add({"AbstractRange", "UnitRange", "StaticVector"}, some_vector);
  add({"NamedTuple"}, [](const Value& value) { return perhaps_if(value.kind == Kind::tuple); });
  add({"String", "AbstractString"}, [](const Value& value) { return surely(is_text(value, Form::string)); });
  add({"Symbol"}, [](const Value& value) { return surely(is_text(value, Form::symbol)); });
  add({"Char"}, [](const Value& value) { return surely(is_text(value, Form::character)); });
  add({"Nothing"}, [](const Value& value) { return surely(value.kind == Kind::nothing); });
  add({"Function"}, [](const Value& value) { return surely(value.is_function() && !is_type(value)); });
  add({"Type"}, [](const Value& value) { return perhaps_if(is_type(value)); });
  add({"IO", "Complex", "AbstractDict", "Missing"}, never);
}

Number converted(const Call& call, NumberType type, const Number& number) {
  if (type < number.type) {
    const ir::Value x = number.value;
    call.machine.require(type == NumberType::boolean ? equal(x, 0) || equal(x, 1) : equal(x - trunc(x), 0));
  }
  return convert(type, number);
}

void add_number_types(Library& library) {
  for (const auto& [name, type] : {std::pair{"Float64", NumberType::real},
                                   {"Int", NumberType::integer},
                                   {"Bool", NumberType::boolean}}) {
    Builtin& builtin = library.function(
        name, 1, 1, [type = type](const Call& call) { return converted(call, type, call.number(0)); });
    builtin.type = type;
    builtin.admits = some_number;
  }
  library.alias("Int64", "Int");
  using Limits = std::numeric_limits<double>;
  for (const auto& [name, value] : {std::pair{"floatmax", Limits::max()},
                                    {"floatmin", Limits::min()},
                                    {"typemax", Limits::infinity()},
                                    {"typemin", -Limits::infinity()}}) {
    library.function(name, 0, 1, [value = value](const Call& call) {
      if (call.size() == 0 || call.type(0) == NumberType::real) return Number::real(value);
      if (call.type(0) != NumberType::integer) refuse("'{}' is for Float64 and Int", call.name);
      return Number::integer(value > 0 ? INT64_MAX : INT64_MIN);
    });
  }
}

Value dense_array(const Call& call) {
  if (call.size() == 0) return call.machine.make_vector({});
  if (call[0].kind == Kind::undef)
    return unwritten(call.machine, call.shape(1), call.parameters.empty() ? Value() : call.parameters[0]);
  if (call[0].kind == Kind::scaling)
    return scaled_identity(call.machine, call.shape(1), call[0].number.widened(NumberType::real));
  if (call.size() > 1) refuse("'{}' needs 'undef' or 'I' before the sizes", call.name);
  Shape shape = shape_of(call[0]);
  if (!shape.is_vector()) shape.layout = Shape::Layout::matrix;
  return call.machine.make_array(shape, call.machine.elements(call[0]));
}

Value static_array(const Call& call) {
  // `typeof` gives these types for every array.
  if (call.size() > 1 && call[0].kind == Kind::undef)
    return unwritten(call.machine, call.shape(1), type_of(Number()));
  Builtin type{call.name, 0, 0, {}};
  type.parameters = {call.parameters.begin(), call.parameters.end()};
  if (call.size() == 1 && call[0].kind == Kind::undef)
    return unwritten(call.machine, static_shape(type), type_of(Number()));
  if (call.size() == 1 && call[0].kind == Kind::scaling)
    return scaled_identity(call.machine, static_shape(type), call[0].number);
  const bool converts = call.size() == 1 && call[0].is_collection();
  Values items =
      converts ? call.machine.elements(call[0]) : Values(call.arguments.begin(), call.arguments.end());
  if (call.name.ends_with("Vector")) return call.machine.make_vector(std::move(items));
  const Shape shape = converts && call.parameters.empty() ? shape_of(call[0]) : static_shape(type);
  call.machine.reserve(shape);
  if (shape.size() != items.size())
    refuse("a {}×{} matrix cannot be made of {} values", shape.rows, shape.columns, items.size());
  return call.machine.make_array(shape, std::move(items));
}

void add_collection_types(Library& library) {
  for (const auto& [name, admits] :
       {std::pair{"Vector", &some_vector}, {"Matrix", &some_matrix}, {"Array", &some_array}})
    library.function(name, 0, 3, dense_array).admits = admits;
  for (const auto& [name, admits] : {std::pair{"SVector", &some_vector},
                                     {"MVector", &some_vector},
                                     {"SMatrix", &some_matrix},
                                     {"MMatrix", &some_matrix}})
    library.function(name, 0, Builtin::many, static_array).admits = admits;
  library.alias("SA", "SVector");
  library.alias("SA_F64", "Float64");
  for (const std::string_view name : {"Tuple", "NTuple"}) {
    library.function(name, 1, 1, [](const Call& call) { return box(Tuple{call.machine.elements(call[0])}); })
        .admits = [](const Value& value) {
      return surely(value.as<Tuple>() && value.as<Tuple>()->names.empty());
    };
  }
  library
      .function("Val", 0, 1,
                [](const Call& call) {
                  const std::span<const Value> given = call.size() == 1 ? call.arguments : call.parameters;
                  return with_parameters("Val", {given.begin(), given.end()});
                })
      .admits = [](const Value& value) { return perhaps_if(is_type(value)); };
  // To a broadcast, a tuple of one is what a Ref is.
  library.function("Ref", 1, 1, [](const Call& call) { return box(Tuple{{call[0]}}); });
}

Value converted_to(Machine& machine, const Value& type, const Value& value) {
  const auto* builtin = type.as<Builtin>();
  if (!is_type(type)) refuse("'convert' needs a type, not {}", describe(type));
  if (fit_of(*builtin, value) == Fit::yes) return value;
  Value result = machine.call(type, {value});
  // Julia gives the array itself if it has that very type, and else a copy. Here either may be so.
  if (value.as<Array>() && result.as<Array>()) {
    value.as<Array>()->frozen = result.as<Array>()->frozen =
        "after 'convert', Julia may keep two arrays in one storage, so neither can be changed";
    if (value.as<Array>()->base || value.as<Array>()->yes)
      refuse("'convert' of a view, or of an array that a condition chose, needs a 'copy' of it");
  }
  return result;
}

Value floating(const Call& call) {
  Value real = Library::get().find("Float64");
  if (is_type(call[0])) return real;
  if (call[0].as<Array>() && length_of(call[0]) > 0) {
    const Value first = call.machine.element(call[0], 0);
    if (first.is_number() && first.number.type == NumberType::real) return call[0];
  }
  return broadcast(call.machine, real, {call.arguments});
}

Number is_of_type(const Value& value, const Value& type) {
  if (const auto* optional = value.as<Optional>())
    return pick(optional->present, is_of_type(optional->value, type), is_of_type({}, type));
  if (!is_type(type)) refuse("'isa' needs a type, not {}", describe(type));
  const std::string what = describe(value);
  const Fit fit = fit_of(*type.as<Builtin>(), value);
  if (fit == Fit::perhaps)
    refuse("deckfn does not know the exact type of {}, so it cannot tell whether it is a {}", what,
           type.as<Builtin>()->name);
  return Number::boolean(fit == Fit::yes ? 1 : 0);
}

Value zero_like(const Call& call, const Value& model) {
  if (const auto* type = model.as<Builtin>()) {
    if (type->type || type->admits == some_number)
      return Number::of(type->type.value_or(NumberType::real), 0);
    return filled(call.machine, static_shape(*type), Number::real(0));
  }
  if (!model.is_array())
    return Number::of(std::max(number_in(model, "the argument of 'zero'").type, NumberType::integer), 0);
  Values items = call.machine.elements(model);
  for (Value& item : items) item = zero_like(call, item);
  return call.machine.make_array(shape_of(model), std::move(items));
}

void add_type_functions(Library& library) {
  library.function("float", 1, 1, floating);
  library.function("convert", 2, 2,
                   [](const Call& call) { return converted_to(call.machine, call[0], call[1]); });
  library.function("oftype", 2, 2,
                   [](const Call& call) { return converted_to(call.machine, type_of(call[0]), call[1]); });
  library.function("typeof", 1, 1, [](const Call& call) { return type_of(call[0]); });
  library.function("eltype", 1, 1, [](const Call& call) { return element_type_of(call.machine, call[0]); });
  library.function("promote_type", 1, Builtin::many, [](const Call& call) {
    std::size_t widest = 0;
    for (std::size_t i = 0; i < call.size(); ++i) widest = call.type(i) > call.type(widest) ? i : widest;
    return call[widest];
  });
  library.function("promote", 1, Builtin::many, [](const Call& call) {
    for (std::size_t i = 0; i < call.size(); ++i) static_cast<void>(call.number(i));
    return box(Tuple{
        call.machine.elements(call.machine.make_vector({call.arguments.begin(), call.arguments.end()}))});
  });
  library.function("isa", 2, 2, [](const Call& call) { return is_of_type(call[0], call[1]); }).role =
      Builtin::Role::passes_on;
  library.function("zero", 1, 1, [](const Call& call) { return zero_like(call, call[0]); });
  library.function("one", 1, 1, [](const Call& call) -> Value {
    const auto* type = call[0].as<Builtin>();
    if (type && type->type) return Number::of(*type->type, 1);
    if (!type && !has_rank(call[0], 2)) return Number::of(call.number(0).type, 1);
    return scaled_identity(call.machine, type ? static_shape(*type) : shape_of(call[0]), Number::real(1));
  });
  library.alias("oneunit", "one");
}

}  // namespace

Fit fit_of(const Builtin& type, const Value& value) {
  return std::min(type.admits(value), type.parameters.empty() ? Fit::yes : Fit::perhaps);
}

Value type_of(const Value& value) {
  if (value.is_number()) return Library::get().find("Float64");
  if (!value.is_array()) return Library::get().find("Union");
  const Shape shape = shape_of(value);
  if (shape.is_vector()) return with_parameters("SVector", {Number::count(shape.rows)});
  return with_parameters("SMatrix", {Number::count(shape.rows), Number::count(shape.columns)});
}

Value element_type_of(Machine& machine, const Value& collection) {
  if (!collection.is_collection() || length_of(collection) == 0) return type_of(Number());
  return type_of(machine.element(collection, 0));
}

Shape static_shape(const Builtin& type) {
  const bool is_vector = type.name == "SVector" || type.name == "MVector";
  const bool is_matrix = type.name == "SMatrix" || type.name == "MMatrix";
  if ((!is_vector && !is_matrix) || type.parameters.size() < (is_vector ? 1 : 2))
    refuse("a type with a size, such as SVector{{3}}, is needed here, not '{}'", type.name);
  const std::size_t rows = count_in(type.parameters[0], "the size of an array");
  return is_vector ? Shape{rows} : Shape::matrix(rows, count_in(type.parameters[1], "the size of an array"));
}

Value unwritten(Machine& machine, const Shape& shape, const Value& element_type) {
  const bool holds_numbers =
      element_type.as<Builtin>() && element_type.as<Builtin>()->type == NumberType::real;
  return filled(machine, shape,
                holds_numbers ? Number::real(std::numeric_limits<double>::quiet_NaN()) : Value());
}

void add_types(Library& library) {
  add_abstract_types(library);
  add_number_types(library);
  add_collection_types(library);
  add_type_functions(library);
}

}  // namespace deckfn::frontend::julia
