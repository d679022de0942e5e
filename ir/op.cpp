#include "ir/op.h"

#include <array>

namespace deckfn::ir {
namespace {

// In the order of Op. The names are part of the text format.
constexpr auto op_table = std::to_array<OpInfo>({
    {"constant", 0, OpKind::leaf},     {"input", 0, OpKind::leaf},        {"add", 2, OpKind::exact},
    {"sub", 2, OpKind::exact},         {"mul", 2, OpKind::exact},         {"div", 2, OpKind::exact},
    {"neg", 1, OpKind::exact},         {"abs", 1, OpKind::exact},         {"sqrt", 1, OpKind::exact},
    {"fma", 3, OpKind::exact},         {"copysign", 2, OpKind::exact},    {"floor", 1, OpKind::exact},
    {"ceil", 1, OpKind::exact},        {"trunc", 1, OpKind::exact},       {"round", 1, OpKind::exact},
    {"fmod", 2, OpKind::exact},        {"less", 2, OpKind::test},         {"less_equal", 2, OpKind::test},
    {"equal", 2, OpKind::test},        {"not_equal", 2, OpKind::test},    {"logical_and", 2, OpKind::test},
    {"logical_or", 2, OpKind::test},   {"logical_not", 1, OpKind::test},  {"select", 3, OpKind::exact},
    {"sin", 1, OpKind::inlined},       {"cos", 1, OpKind::inlined},       {"tan", 1, OpKind::inlined},
    {"asin", 1, OpKind::inlined},      {"acos", 1, OpKind::inlined},      {"atan", 1, OpKind::inlined},
    {"atan2", 2, OpKind::inlined},     {"sinh", 1, OpKind::inlined},      {"cosh", 1, OpKind::inlined},
    {"tanh", 1, OpKind::inlined},      {"exp", 1, OpKind::inlined},       {"log", 1, OpKind::inlined},
    {"log2", 1, OpKind::inlined},      {"log10", 1, OpKind::inlined},     {"pow", 2, OpKind::inlined},
    {"cbrt", 1, OpKind::library},      {"expm1", 1, OpKind::library},     {"log1p", 1, OpKind::library},
    {"asinh", 1, OpKind::library},     {"acosh", 1, OpKind::library},     {"atanh", 1, OpKind::library},
    {"erf", 1, OpKind::library},       {"erfc", 1, OpKind::library},      {"hypot", 2, OpKind::inlined},
    {"count_below", 1, OpKind::table}, {"count_up_to", 1, OpKind::table}, {"lookup", 1, OpKind::table},
    {"callee", 0, OpKind::external},   {"argument", 2, OpKind::external}, {"result", 1, OpKind::external},
});
static_assert(op_table.size() == static_cast<std::size_t>(Op::result) + 1);

}  // namespace

const OpInfo& info(Op op) { return op_table[static_cast<std::size_t>(op)]; }

std::optional<Op> op_named(std::string_view name) {
  for (std::size_t i = 0; i < op_table.size(); ++i) {
    if (op_table[i].name == name) return static_cast<Op>(i);
  }
  return std::nullopt;
}

}  // namespace deckfn::ir
