#include "frontend/truchas/assignments.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "frontend/truchas/constants.h"
#include "frontend/truchas/lexer.h"
#include "frontend/truchas/limits.h"
#include "frontend/truchas/section.h"
#include "ir/support/limits.h"
#include "ir/support/look_alikes.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

static_assert(3 * limits::decoded_bytes <= std::numeric_limits<std::uint32_t>::max(),
              "an element's offset must fit, even if decoding triples the text");

class AssignmentReader {
 public:
  explicit AssignmentReader(const Group& group)
      : group_(group),
        text_(group.header.source->text()),
        lexer_(text_.substr(group.header.offset + group.header.length)) {
    for (const Variable& variable : variables_of(group.kind)) settings_.push_back({&variable, group.header});
  }

  std::vector<Setting> read() && {
    ir::Diagnostics faults;
    do token_ = lexer_.next();
    while (token_.kind == Token::Kind::comma);
    while (!token_.ends_group()) {
      faults.attempt([&] { read_assignment(); });
      if (values_set_ > limits::namelist_values) faults.raise();
      while (!ends_values()) token_ = lexer_.next();
    }
    if (token_.kind == Token::Kind::cut_off) faults.attempt([&] { refuse_missing_end(); });
    faults.raise();
    return std::move(settings_);
  }

 private:
  [[nodiscard]] std::size_t offset_of(std::string_view part) const {
    return static_cast<std::size_t>(part.data() - text_.data());
  }
  [[nodiscard]] ir::Span span_of(std::string_view part) const {
    return {group_.header.source, offset_of(part), part.size()};
  }
  [[nodiscard]] bool ends_values() const {
    return token_.ends_group() || token_.kind == Token::Kind::designator;
  }

  [[noreturn]] void refuse_missing_end() const {
    ir::Error error(ir::Fault::deck, group_.header,
                    fmt::format("this {} group never ends: it needs a '/'", keyword_of(group_.kind)));
    if (!token_.text.empty()) error.note(span_of(token_.text), "it runs into this '&'");
    throw ir::Error(error);
  }

  [[noreturn]] void refuse_variable(std::string_view name) const {
    if (name.empty()) ir::fail(span_of(name), "a variable must stand before '='");
    std::vector<std::string> known;
    for (const Setting& setting : settings_) known.emplace_back(setting.variable->name);
    ir::fail(span_of(name), "{} has no variable {}{}", keyword_of(group_.kind), ir::quote(name),
             ir::suggestion(name, known));
  }

  void read_assignment() {
    const Token designator = std::exchange(token_, lexer_.next());
    if (designator.kind != Token::Kind::designator)
      ir::fail(span_of(designator.text), "expected a variable and '=', not {}{}", ir::quote(designator.text),
               ir::look_alike_advice(designator.text));
    const Variable* variable = variable_named(group_.kind, designator.text);
    if (!variable) refuse_variable(designator.text);
    Setting& setting = *std::ranges::find(settings_, variable, &Setting::variable);
    setting.place = span_of(designator.text);
    const Section section(*variable, span_of(designator.subscripts));

    std::size_t position = 0;
    for (bool after_value = false; !ends_values(); token_ = lexer_.next()) {
      const bool is_comma = token_.kind == Token::Kind::comma;
      if (is_comma && !after_value) ++position;
      after_value = !is_comma;
      if (is_comma) continue;
      const std::size_t copies = repeat_count(*variable);
      if (!token_.text.empty()) store(setting, section, position, copies);
      position += copies;
    }
  }

  [[nodiscard]] std::size_t repeat_count(const Variable& variable) const {
    if (token_.repeat.empty()) return 1;
    const int count = read_integer(token_.repeat).value_or(0);
    if (count < 1) {
      ir::fail(span_of(token_.repeat), "a repeat count in {} must be from 1 to {}", variable.name,
               std::numeric_limits<int>::max());
    }
    return static_cast<std::size_t>(count);
  }

  void store(Setting& setting, const Section& section, std::size_t position, std::size_t copies) {
    const Variable& variable = *setting.variable;
    if (token_.kind == Token::Kind::open_string) {
      ir::fail(span_of(token_.text), "the string of {} in this {} group lacks its closing quote",
               variable.name, keyword_of(group_.kind));
    }
    if (position > 0 && ir::is_letter(token_.text[0]) &&
        variable_named(group_.kind, token_.text.substr(0, token_.text.find('('))))
      ir::fail(span_of(token_.text), "the values of {} run into {}, which lacks its '='", variable.name,
               ir::quote(token_.text));
    if (position + copies > section.size()) {
      ir::fail(span_of(token_.text), "{} has too many values: there is room for {}{}", variable.name,
               section.size(), variable.rank == 0 ? "" : " here");
    }
    values_set_ += copies;
    if (values_set_ > limits::namelist_values) {
      ir::fail(span_of(token_.text), "with {}, the group sets more than the limit of {} values",
               variable.name, limits::namelist_values);
    }

    const Setting::Element element{read_value(setting), static_cast<std::uint32_t>(offset_of(token_.text)),
                                   static_cast<std::uint32_t>(token_.text.size())};
    for (std::size_t k = position; k < position + copies; ++k) {
      const std::size_t index = section.element(k);
      if (index > setting.elements.size()) setting.elements.resize(index);
      (index == setting.elements.size() ? setting.elements.emplace_back() : setting.elements[index]) =
          element;
    }
  }

  /// A string goes into the setting, and counts as 0.
  double read_value(Setting& setting) const {
    const Variable& variable = *setting.variable;
    const std::string_view word = token_.text;
    std::string_view wanted = "a string in quotes";
    switch (variable.type) {
      case ValueType::real:
        if (const auto value = read_real(word)) {
          if (std::isfinite(*value)) return *value;
          ir::fail(span_of(word), "{} in {} is too large for a double", ir::quote(word), variable.name);
        }
        wanted = "a real number";
        break;
      case ValueType::integer:
        if (const auto value = read_integer(word)) return *value;
        wanted = "an integer of 32 bits";
        break;
      case ValueType::logical:
        if (const auto value = read_logical(word)) return *value ? 1 : 0;
        wanted = "a logical, T or F";
        break;
      case ValueType::string:
      case ValueType::name:
        if (token_.kind != Token::Kind::string) break;
        if (word.find('\0') != std::string_view::npos)
          ir::fail(span_of(word), "the string of {} holds a zero byte", variable.name);
        setting.text = read_string(word, variable.type);
        return 0;
    }
    ir::fail(span_of(word), "{} takes {}, not {}", variable.name, wanted,
             token_.kind == Token::Kind::string ? "a string" : ir::quote(word) + ir::look_alike_advice(word));
  }

  const Group& group_;
  std::string_view text_;
  Lexer lexer_;
  Token token_;
  std::vector<Setting> settings_;
  std::size_t values_set_ = 0;
};

}  // namespace

std::vector<Setting> read_assignments(const Group& group) { return AssignmentReader(group).read(); }

}  // namespace deckfn::frontend::truchas
