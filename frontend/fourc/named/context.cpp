#include "frontend/fourc/named/context.h"

#include <iterator>

#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc::named {

Value polynomial(Value x, std::initializer_list<Value> coefficients) {
  auto coefficient = std::rbegin(coefficients);
  Value sum = *coefficient;
  while (++coefficient != std::rend(coefficients)) sum = sum * x + *coefficient;
  return sum;
}

double Context::positive(std::string_view name) const {
  if (real(name) <= 0) refuse(name, fmt::format("must be positive, not {}", real(name)));
  return real(name);
}

const Material& Context::first_material(std::initializer_list<std::string_view> kinds) const {
  for (const std::string_view kind : kinds) {
    if (const Material* found = materials_.first_of(kind)) return *found;
  }
  ir::fail(entry_.span, "it needs a {} in MATERIALS, and the deck has none",
           ir::join(std::vector<std::string>(kinds.begin(), kinds.end()), " or a "));
}

ir::Span Context::span_of(std::string_view name) const {
  return has(name) ? entry_.arguments.at(name).span : entry_.span;
}

void Context::refuse(std::string_view name, std::string_view rule) const {
  ir::fail(span_of(name), "{} {}", name, rule);
}

void Context::warn(std::string_view name, std::string_view remark) {
  diagnostics_.warn(span_of(name), "{}: {} {}", entry_.keyword->name, name, remark);
}

}  // namespace deckfn::frontend::fourc::named
