#include "frontend/truchas/namelist.h"

#include <algorithm>
#include <utility>

#include "frontend/truchas/assignments.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {

bool Setting::has(std::size_t row, std::size_t column) const {
  return index(row, column) < elements.size() && elements[index(row, column)].length > 0;
}

ir::Span Setting::span(std::size_t row, std::size_t column) const {
  const Element& element = elements[index(row, column)];
  return {place.source, element.offset, element.length};
}

std::size_t Setting::column_count() const {
  return (elements.size() + variable->extents[0] - 1) / variable->extents[0];
}

std::size_t Setting::row_count(std::size_t columns) const {
  std::size_t rows = 0;
  for (std::size_t column = 0; column < columns; ++column) {
    for (std::size_t row = rows; row < variable->extents[0]; ++row) {
      if (has(row, column)) rows = row + 1;
    }
  }
  return rows;
}

void Setting::require_block(std::size_t rows, std::size_t columns, std::string_view advice) const {
  for (std::size_t k = 0; k < rows * columns; ++k) {
    if (has(k % rows, k / rows)) continue;
    // The element before the gap is where the user would add it.
    const ir::Span near = k == 0 ? place : span((k - 1) % rows, (k - 1) / rows);
    if (variable->rank == 1) ir::fail(near, "{}({}) is not set{}", variable->name, k + 1, advice);
    ir::fail(near, "{}({},{}) is not set{}", variable->name, (k % rows) + 1, (k / rows) + 1, advice);
  }
}

Namelist::Namelist(const Group& group) : group_(group), settings_(read_assignments(group)) {}

const Setting& Namelist::operator[](std::string_view name) const {
  for (const Setting& setting : settings_) {
    if (setting.variable->name == name) return setting;
  }
  ir::fail(ir::Fault::internal, "{} has no variable {}", keyword_of(group_.kind), name);
}

void Namelist::require(std::initializer_list<std::string_view> names) const {
  std::vector<std::string> missing;
  for (const std::string_view name : names) {
    if (!(*this)[name].given()) missing.emplace_back(name);
  }
  if (!missing.empty())
    ir::fail((*this)[missing[0]].place, "{} {} missing", ir::join(missing),
             missing.size() == 1 ? "is" : "are");
}

bool Namelist::has_first_of(std::string_view first, std::string_view second) const {
  const bool has_first = (*this)[first].given();
  if (has_first != (*this)[second].given()) return has_first;
  if (has_first) ir::fail((*this)[second].place, "{} and {} exclude each other", first, second);
  ir::fail(group_.header, "one of {} and {} is needed", first, second);
}

double Namelist::real(std::string_view name) const {
  require({name});
  return (*this)[name].at();
}

double Namelist::real(std::string_view name, double otherwise) const {
  return (*this)[name].given() ? real(name) : otherwise;
}

std::size_t Namelist::count(std::string_view name, std::size_t most) const {
  const auto value = static_cast<int>(real(name));
  if (value < 1) ir::fail((*this)[name].span(), "{} must be at least 1, not {}", name, value);
  if (std::cmp_greater(value, most))
    ir::fail((*this)[name].span(), "{} is {}, and the limit is {}", name, value, most);
  return static_cast<std::size_t>(value);
}

Triple Namelist::triple(std::string_view name) const {
  require({name});
  const Setting& setting = (*this)[name];
  setting.require_block(3, 1, "; it needs all three numbers");
  return {setting.at(0), setting.at(1), setting.at(2)};
}

Triple Namelist::direction(std::string_view name) const {
  const Triple value = triple(name);
  if (value == Triple{}) ir::fail((*this)[name].place, "{} must not be zero", name);
  return value;
}

const std::string& Namelist::text(std::string_view name) const {
  require({name});
  const Setting& setting = (*this)[name];
  if (setting.text.empty()) ir::fail(setting.span(), "{} must not be blank", name);
  return setting.text;
}

void Namelist::refuse(std::string_view name, const std::vector<std::string>& allowed) const {
  std::vector<std::string> quoted(allowed.size());
  std::ranges::transform(allowed, quoted.begin(), ir::quote);
  const Setting& setting = (*this)[name];
  ir::fail(setting.span(), "a {} cannot have {} = {}, only {}{}", keyword_of(group_.kind), name,
           ir::quote(setting.text), ir::join(quoted), ir::suggestion(setting.text, allowed));
}

}  // namespace deckfn::frontend::truchas
