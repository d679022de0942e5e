#include "frontend/shared/tree.h"

#include <algorithm>
#include <cmath>

#include "ir/support/diagnostic.h"
#include "ir/support/look_alikes.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend {
namespace {

[[noreturn]] void wrong_type(const Tree& tree, std::string_view what, std::string_view wanted,
                             std::string_view advice = "") {
  std::string found = ir::quote(tree.text);
  if (tree.kind == Tree::Kind::null && tree.text.empty()) found = "nothing";
  if (tree.kind == Tree::Kind::list) found = "a list";
  if (tree.kind == Tree::Kind::map) found = "a map";
  ir::fail(tree.span, "{} needs {}, not {}{}", what, wanted, found, advice);
}

}  // namespace

void Tree::add(Tree key, Tree value) {
  children.push_back(std::move(key));
  children.push_back(std::move(value));
}

const Tree* Tree::find(std::string_view name) const {
  for (std::size_t i = 0; i < member_count(); ++i) {
    if (key(i).text == name) return &value(i);
  }
  return nullptr;
}

const Tree* Tree::given(std::string_view name) const {
  const Tree* member = find(name);
  return member && member->kind != Kind::null ? member : nullptr;
}

const Tree& Tree::at(std::string_view name) const {
  const Tree* member = find(name);
  if (!member) ir::fail(span, "{} is missing", name);
  return *member;
}

void Tree::allow_only(std::span<const std::string_view> names, std::string_view what) const {
  if (kind != Kind::map) wrong_type(*this, what, "a map", ir::look_alike_advice(text));
  for (std::size_t i = 0; i < member_count(); ++i) {
    const Tree& name = key(i);
    if (std::ranges::find(names, name.text) == names.end()) {
      const std::vector<std::string> known(names.begin(), names.end());
      ir::fail(name.span, "{} has no key {}{}", what, ir::quote(name.text), ir::suggestion(name.text, known));
    }
    if (find(name.text) != &value(i)) ir::fail(name.span, "{} is given twice", name.text);
  }
}

const std::string& Tree::as_text(std::string_view what) const {
  if (kind != Kind::scalar) wrong_type(*this, what, "text");
  return text;
}

double Tree::as_real(std::string_view what) const {
  const auto number = kind == Kind::scalar ? ir::parse_real(text) : std::nullopt;
  if (!number) wrong_type(*this, what, "a number", ir::number_advice(text));
  if (!std::isfinite(*number)) wrong_type(*this, what, "a finite number");
  return *number;
}

long long Tree::as_integer(std::string_view what) const {
  const auto number = kind == Kind::scalar ? ir::parse_integer(text) : std::nullopt;
  if (!number) wrong_type(*this, what, "a whole number", ir::look_alike_advice(text));
  return *number;
}

const std::vector<Tree>& Tree::as_list(std::string_view what) const {
  if (kind != Kind::list) wrong_type(*this, what, "a list", ir::look_alike_advice(text));
  return children;
}

std::vector<double> Tree::as_reals(std::string_view what) const {
  std::vector<double> numbers;
  for (const Tree& item : as_list(what)) numbers.push_back(item.as_real(what));
  return numbers;
}

ir::Span Tree::span_of(std::size_t offset, std::size_t length) const {
  const std::string_view written = span.text();
  if (written == text) return span.part(offset, length);
  // Folding and escapes change only blanks and add characters, so the others can be matched in order.
  std::size_t at = 0;
  for (std::size_t i = 0; i <= offset && i < text.size(); ++i) {
    if (ir::is_blank(text[i])) continue;
    at = written.find(text[i], at);
    if (at == std::string_view::npos) return span;
    if (i < offset) ++at;
  }
  return span.part(at, length);
}

}  // namespace deckfn::frontend
