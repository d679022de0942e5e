#include <algorithm>
#include <cmath>
#include <numbers>

#include "frontend/coreform/julia/builtins.h"
#include "frontend/coreform/julia/domains.h"

namespace deckfn::frontend::julia {
namespace {

using Real = ir::Value;
using RealFunction = std::function<Real(Real)>;
using NumberFunction = Number (*)(const Number&, const Number&);
using std::numbers::pi;

/// What a maths function costs to fold, in steps.
constexpr std::size_t function_steps = 4;

/// A unit of angle, with its size in radians to twice a double's precision.
struct AngleUnit {
  double half_turn;
  double radians;
  double radians_rest;
};

constexpr AngleUnit degrees{180, pi / 180, 2.9486522708701687e-19};
constexpr AngleUnit half_turns{1, pi, 1.2246467991473532e-16};

Real is_odd(Real whole) { return not_equal(floor(whole / 2) * 2, whole); }

/// Reduces the angle in its own unit, so that `sind(180)` and `cospi(0.5)` are exactly 0.
Real sine_in(const AngleUnit& unit, Real angle, bool cosine = false) {
  const Real turns = apply(ir::Op::round, angle / unit.half_turn);
  Real rest = angle - turns * unit.half_turn;
  if (cosine) rest = unit.half_turn / 2 - abs(rest);
  const Real radians = rest * unit.radians;
  const Real lost = apply(ir::Op::fma, rest, unit.radians, -radians) + rest * unit.radians_rest;
  const Real sine = sin(radians) + lost * (1 - square(radians) / 2);
  return select(is_odd(turns), 0 - sine, sine);
}

Real cosine_in(const AngleUnit& unit, Real angle) { return sine_in(unit, angle, true); }

Real in_degrees(Real radians) { return radians * (180 / pi); }

Real sinc(Real x) {
  const Real angle = pi * x;
  const Real series = 1 + square(angle) * (square(angle) / 120 - 1.0 / 6);
  const Real far = select(abs(x) > std::numeric_limits<double>::max(), 0, sine_in(half_turns, x) / angle);
  return select(abs(x) < 1e-3, series, far);
}

Real arc_tangent(const Call& call) {
  return call.size() == 1 ? apply(ir::Op::atan, call.real(0)) : atan2(call.real(0), call.real(1));
}

Value pair_of(const Number& first, const Number& second) { return box(Tuple{{first, second}}); }

void add_real(Library& library, std::string_view name, RealFunction function,
              std::size_t steps = function_steps) {
  library.function(name, 1, 1, [function = std::move(function), steps](const Call& call) {
    call.machine.spend(steps);
    require_domain(call.machine, call.name, call.real(0));
    return Number::real(function(call.real(0)));
  });
}

void add_elementary(Library& library) {
  for (const std::string_view name :
       {"sqrt", "cbrt", "exp",  "expm1", "log2", "log10", "log1p", "sin",   "cos", "tan",
        "asin", "acos", "sinh", "cosh",  "tanh", "asinh", "acosh", "atanh", "erf", "erfc"}) {
    add_real(library, name, [op = *ir::op_named(name)](Real x) { return apply(op, x); });
  }
  library.alias("√", "sqrt");
  library.alias("∛", "cbrt");
  for (const auto& [name, op] : {std::pair{"sec", ir::Op::cos},
                                 {"csc", ir::Op::sin},
                                 {"cot", ir::Op::tan},
                                 {"sech", ir::Op::cosh},
                                 {"csch", ir::Op::sinh},
                                 {"coth", ir::Op::tanh}}) {
    add_real(library, name, [op = op](Real x) { return 1 / apply(op, x); });
  }
  add_real(library, "exp2", [](Real x) { return pow(2, x); });
  add_real(library, "exp10", [](Real x) { return pow(10, x); });
  add_real(library, "acot", [](Real x) { return apply(ir::Op::atan, 1 / x); });
  library.function("log", 1, 2, [](const Call& call) {
    for (std::size_t i = 0; i < call.size(); ++i) require_domain(call.machine, call.name, call.real(i));
    return Number::real(call.size() == 1 ? log(call.real(0)) : log(call.real(1)) / log(call.real(0)));
  });
  library.function("hypot", 1, Builtin::many, [](const Call& call) {
    Real length = call.size() == 1 ? abs(call.real(0)) : call.real(0);
    for (std::size_t i = 1; i < call.size(); ++i) length = apply(ir::Op::hypot, length, call.real(i));
    return Number::real(length);
  });
  library.function("fma", 3, 3, [](const Call& call) {
    return Number::real(apply(ir::Op::fma, call.real(0), call.real(1), call.real(2)));
  });
  library.function("evalpoly", 2, 2, [](const Call& call) {
    const Values coefficients = call.machine.elements(call[1]);
    if (coefficients.empty()) refuse("'evalpoly' needs at least one coefficient");
    Number sum = number_in(coefficients.back(), "a coefficient");
    for (std::size_t i = coefficients.size() - 1; i-- > 0;)
      sum = add(multiply(call.number(0), sum), number_in(coefficients[i], "a coefficient"));
    return sum;
  });
}

void add_angles(Library& library) {
  constexpr std::size_t steps = 10 * function_steps;
  add_real(library, "sind", [](Real x) { return sine_in(degrees, x); }, steps);
  add_real(library, "cosd", [](Real x) { return cosine_in(degrees, x); }, steps);
  add_real(library, "tand", [](Real x) { return sine_in(degrees, x) / cosine_in(degrees, x); }, 2 * steps);
  add_real(library, "cotd", [](Real x) { return cosine_in(degrees, x) / sine_in(degrees, x); }, 2 * steps);
  add_real(library, "secd", [](Real x) { return 1 / cosine_in(degrees, x); }, steps);
  add_real(library, "cscd", [](Real x) { return 1 / sine_in(degrees, x); }, steps);
  add_real(library, "sinpi", [](Real x) { return sine_in(half_turns, x); }, steps);
  add_real(library, "cospi", [](Real x) { return cosine_in(half_turns, x); }, steps);
  add_real(library, "sinc", sinc, 2 * steps);
  add_real(library, "asind", [](Real x) { return in_degrees(apply(ir::Op::asin, x)); });
  add_real(library, "acosd", [](Real x) { return in_degrees(apply(ir::Op::acos, x)); });
  add_real(library, "rad2deg", in_degrees);
  add_real(library, "deg2rad", [](Real x) { return x * degrees.radians; });
  add_real(library, "mod2pi", [](Real x) { return modulus(Number::real(x), Number::real(2 * pi)).value; });
  library.function("atan", 1, 2, [](const Call& call) { return Number::real(arc_tangent(call)); });
  library.function("atand", 1, 2,
                   [](const Call& call) { return Number::real(in_degrees(arc_tangent(call))); });
  for (const std::string_view name : {"sincos", "sincosd", "sincospi"}) {
    const std::string unit(name.substr(std::string_view("sincos").size()));
    library.function(
        name, 1, 1,
        [sine = library.find("sin" + unit), cosine = library.find("cos" + unit)](const Call& call) {
          return pair_of(call.machine.call(sine, {call.number(0)}).number,
                         call.machine.call(cosine, {call[0]}).number);
        });
  }
}

void add_division(Library& library) {
  const auto binary = [&](std::string_view name, NumberFunction function, std::size_t most = 2) {
    const bool divides = name != "min" && name != "max" && name != "copysign";
    library.function(name, 2, most, [function, divides](const Call& call) {
      Number result = call.number(0);
      for (std::size_t i = 1; i < call.size(); ++i) {
        call.machine.spend(result.exact && call.number(i).exact ? 1 : 2 * function_steps);
        if (divides) require_divisor(call.machine, result, call.number(i));
        result = function(result, call.number(i));
      }
      return result;
    });
  };
  binary("rem", remainder_of);
  library.alias("%", "rem");
  binary("mod", modulus);
  binary("mod1", [](const Number& a, const Number& b) {
    const Number rest = modulus(a, b);
    return pick(equal(rest.value, 0), b, rest);
  });
  binary("div", [](const Number& a, const Number& b) { return quotient(a, b, remainder_of(a, b)); });
  library.alias("÷", "div");
  binary("fld", [](const Number& a, const Number& b) { return quotient(a, b, modulus(a, b)); });
  binary("cld", [](const Number& a, const Number& b) { return quotient(a, b, modulus(a, negate(b))); });
  library.function("divrem", 2, 2, [](const Call& call) {
    require_divisor(call.machine, call.number(0), call.number(1));
    const Number rest = remainder_of(call.number(0), call.number(1));
    return pair_of(quotient(call.number(0), call.number(1), rest), rest);
  });
  binary("min", smaller, Builtin::many);
  binary("max", larger, Builtin::many);
  library.function("minmax", 2, 2, [](const Call& call) {
    return pair_of(smaller(call.number(0), call.number(1)), larger(call.number(0), call.number(1)));
  });
  library.function("flipsign", 2, 2, [](const Call& call) {
    return pick(apply(ir::Op::copysign, 1, call.real(1)) < 0, negate(call.number(0)), call.number(0));
  });
  library.function("modf", 1, 1, [](const Call& call) {
    const Real x = call.real(0);
    const Real part = select(equal(x, trunc(x)), apply(ir::Op::copysign, 0, x), x - trunc(x));
    return pair_of(Number::real(part), Number::real(trunc(x)));
  });
  library.function("fldmod", 2, 2, [](const Call& call) {
    require_divisor(call.machine, call.number(0), call.number(1));
    const Number rest = modulus(call.number(0), call.number(1));
    return pair_of(quotient(call.number(0), call.number(1), rest), rest);
  });
  binary("copysign", [](const Number& a, const Number& b) {
    return convert(a.type, Number::real(apply(ir::Op::copysign, a.value, b.value)));
  });
}

Number binomial(const Call& call) {
  const double top = static_number_in(call[0], "an argument of 'binomial'");
  double count = static_number_in(call[1], "an argument of 'binomial'");
  if (top >= 0) count = std::min(count, top - count);
  Number result = Number::integer(count < 0 ? 0 : 1);
  for (std::size_t k = 0; static_cast<double>(k) < count; ++k) {
    call.machine.spend(function_steps);
    const Number product = multiply(result, subtract(call.number(0), Number::count(k)));
    result = product.exact ? Number::integer(*product.exact / static_cast<std::int64_t>(k + 1))
                           : divide(product, Number::count(k + 1));
  }
  return result;
}

/// To a multiple of 10^-digits.
Real rounded_to_digits(ir::Op op, Real x, double digits) {
  const double scale = std::pow(10, std::abs(digits));
  const Real rounded = digits < 0 ? apply(op, x / scale) * scale : apply(op, x * scale) / scale;
  return select(abs(rounded) <= std::numeric_limits<double>::max(), rounded, x);
}

Number rounded(const Call& call, ir::Op op) {
  const Number& number = call.number(call.size() - 1);
  if (const Value* digits = call.keyword("digits"))
    return Number::real(
        rounded_to_digits(op, number.value, static_number_in(*digits, "the number of digits")));
  const NumberType type = call.size() == 2 ? call.type(0) : number.type;
  if (type == NumberType::real) return Number::real(apply(op, number.value));
  if (number.type == NumberType::real) call.machine.require(abs(number.value) <= 0x1p63);
  return round_to_integer(op, number);
}

Number shifted(const Call& call) {
  const Number scale =
      power(Number::integer(2), Number::count(std::min<std::size_t>(count_in(call[1], "a shift"), 62)));
  if (call.number(0).type == NumberType::real || call.real(1).constant() > 62)
    refuse("'{}' needs an Int, and a shift of at most 62", call.name);
  return call.name == "<<" ? multiply(call.number(0), scale)
                           : quotient(call.number(0), scale, modulus(call.number(0), scale));
}

void add_whole_numbers(Library& library) {
  for (const std::string_view name : {"floor", "ceil", "trunc", "round"}) {
    library.function(name, 1, 2, [op = *ir::op_named(name)](const Call& call) { return rounded(call, op); })
        .keywords = {"digits"};
  }
  library.function("<<", 2, 2, shifted);
  library.function(">>", 2, 2, shifted);
  library.function("factorial", 1, 1, [](const Call& call) {
    Number product = Number::integer(1);
    for (std::size_t k = count_in(call[0], "the argument of 'factorial'"); k > 1; --k) {
      call.machine.spend();
      product = multiply(product, Number::count(k));
    }
    return product;
  });
  library.function("binomial", 2, 2, binomial);
  library.function("gamma", 1, 1, [](const Call& call) {
    const double value = std::tgamma(static_number_in(call[0], "the argument of 'gamma'"));
    call.machine.require(std::isnan(value) ? 0 : 1);
    return Number::real(value);
  });
}

/// The factor is just over half a unit in the last place, so the sum rounds to the neighbour.
Real next_above(Real x) {
  using Limits = std::numeric_limits<double>;
  const Real next = select(abs(x) < 2 * Limits::min(), x + Limits::denorm_min(),
                           apply(ir::Op::fma, abs(x), 0x1.0000000000001p-53, x));
  return select(x < Limits::lowest(), Limits::lowest(), next);
}

void add_neighbours(Library& library) {
  add_real(library, "nextfloat", next_above);
  add_real(library, "prevfloat", [](Real x) { return -next_above(-x); });
  library.function("eps", 0, 1, [](const Call& call) {
    if (call.size() == 1 && call[0].is_number()) {
      const Real size = abs(call.real(0));
      return Number::real(
          select(equal(size, std::numeric_limits<double>::max()), 0x1p971, next_above(size) - size));
    }
    if (call.size() == 1 && call.type(0) != NumberType::real) refuse("'eps' is for Float64");
    return Number::real(std::numeric_limits<double>::epsilon());
  });
}

void add_properties(Library& library) {
  const auto unary = [&](std::string_view name, Number (*function)(const Number&)) {
    library.function(name, 1, 1, [function](const Call& call) {
      call.machine.spend(function_steps);
      return function(call.number(0));
    });
  };
  unary("abs", magnitude);
  unary("abs2", [](const Number& a) { return multiply(a, a); });
  unary("sign", [](const Number& a) {
    return Number::of(a.type, select(a.value < 0, -1, select(a.value > 0, 1, a.value * 0)));
  });
  unary("isodd", [](const Number& a) {
    return Number::boolean(a.exact ? Real(*a.exact % 2 != 0 ? 1 : 0)
                                   : equal(a.value - 2 * floor(a.value / 2), 1));
  });
  unary("iseven", [](const Number& a) {
    return Number::boolean(a.exact ? Real(*a.exact % 2 == 0 ? 1 : 0)
                                   : equal(a.value - 2 * floor(a.value / 2), 0));
  });
  unary("iszero", [](const Number& a) { return Number::boolean(equal(a.value, 0)); });
  unary("isone", [](const Number& a) { return Number::boolean(equal(a.value, 1)); });
  unary("isinteger", [](const Number& a) { return Number::boolean(equal(a.value - trunc(a.value), 0)); });
  unary("isinf",
        [](const Number& a) { return Number::boolean(abs(a.value) > std::numeric_limits<double>::max()); });
  unary("signbit", [](const Number& a) { return Number::boolean(apply(ir::Op::copysign, 1, a.value) < 0); });
  unary("real", [](const Number& a) { return a; });
  library.alias("conj", "real");
  unary("isnan", [](const Number& a) { return Number::boolean(not_equal(a.value, a.value)); });
  unary("isfinite",
        [](const Number& a) { return Number::boolean(abs(a.value) <= std::numeric_limits<double>::max()); });
  library.function("clamp", 3, 3, [](const Call& call) {
    const Number raised_to_low = pick(call.real(0) < call.real(1), call.number(1), call.number(0));
    return pick(call.real(0) > call.real(2), call.number(2), raised_to_low);
  });
}

}  // namespace

void add_mathematics(Library& library) {
  add_elementary(library);
  add_angles(library);
  add_division(library);
  add_whole_numbers(library);
  add_neighbours(library);
  add_properties(library);
}

}  // namespace deckfn::frontend::julia
