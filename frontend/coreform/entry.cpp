#include "frontend/coreform/entry.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "frontend/coreform/julia/program.h"
#include "ir/support/encoding.h"
#include "ir/support/limits.h"
#include "ir/support/raw_file.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::coreform {
namespace {

using ir::Value;

struct Member {
  const Tree& key;
  const Tree& value;

  [[nodiscard]] const std::string& name() const { return key.text; }
};

/// A misspelt key explains most other faults, so the whole entry is searched for one first.
void refuse_unknown_keys(const Tree& object, std::string_view name) {
  if (name == "constant") {
    object.allow_only({"value", "vector_value"}, name);
  } else if (name == "piecewise_linear") {
    object.allow_only({"abscissa", "ordinate", "vector_valued_ordinate"}, name);
  } else if (name == "custom_julia") {
    object.allow_only({"return_type", "julia_file", "julia_function"}, name);
  } else if (name == "exodus_file") {
    object.allow_only({"file_name", "block", "variable", "time_step", "julia_file"}, name);
  } else if (name == "julia_file" || name == "julia_function") {
    object.allow_only({"function_name", name == "julia_file" ? "file_name" : "function_body"}, name);
  } else {
    return;
  }
  for (std::size_t i = 0; i < object.member_count(); ++i)
    refuse_unknown_keys(object.value(i), object.key(i).text);
}

Member one_of(const Tree& object, std::string_view what, const std::vector<std::string>& names) {
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < object.member_count(); ++i) {
    if (std::ranges::find(names, object.key(i).text) == names.end()) continue;
    if (found) {
      ir::fail(object.key(i).span, "{} has both {} and {}, and may have only one", what,
               object.key(*found).text, object.key(i).text);
    }
    found = i;
  }
  if (!found) ir::fail(object.span, "{} needs {}", what, ir::join(names, " or "));
  return {object.key(*found), object.value(*found)};
}

double real_of(const Tree& value, std::string_view what) {
  if (value.quoted) ir::fail(value.span, "{} needs a number, not the string {}", what, ir::quote(value.text));
  return value.as_real(what);
}

ir::Table reals_of(const Tree& list, std::string_view what) {
  ir::Table numbers;
  for (const Tree& item : list.as_list(what)) numbers.push_back(real_of(item, what));
  return numbers;
}

ir::Table components_of(const Tree& list, std::string_view what) {
  ir::Table numbers = reals_of(list, what);
  if (numbers.empty() || numbers.size() > limits::components)
    ir::fail(list.span, "{} needs 1 to {} components, not {}", what, limits::components, numbers.size());
  return numbers;
}

ir::Table times_of(const Tree& abscissa) {
  ir::Table times = reals_of(abscissa, "abscissa");
  if (times.size() < 2) ir::fail(abscissa.span, "abscissa needs 2 or more times, not {}", times.size());
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i] < times[i - 1])
      ir::fail(abscissa.children[i].span, "abscissa must not decrease, but {} follows {}", times[i],
               times[i - 1]);
  }
  return times;
}

/// A table for each component.
std::vector<ir::Table> columns_of(const Member& ordinate) {
  if (ordinate.name() == "ordinate") return {reals_of(ordinate.value, ordinate.name())};
  std::vector<ir::Table> columns;
  for (const Tree& written : ordinate.value.as_list(ordinate.name())) {
    const ir::Table row = components_of(written, "each row of " + ordinate.name());
    if (columns.empty()) columns.resize(row.size());
    if (row.size() != columns.size()) {
      ir::fail(written.span, "this row of {} has {}, but the first has {}", ordinate.name(),
               ir::counted(row.size(), "component"), columns.size());
    }
    for (std::size_t i = 0; i < row.size(); ++i) columns[i].push_back(row[i]);
  }
  return columns;
}

/// Segment 0 is before the first time, and segment n from the last time on.
Value segment_start(ir::Graph& graph, ir::Table knots, Value segment) {
  knots.insert(knots.begin(), double{knots.front()});
  return lookup(graph, std::move(knots), segment);
}

Value segment_change(ir::Graph& graph, const ir::Table& knots, double outside, Value segment) {
  ir::Table changes(knots.size() + 1, outside);
  for (std::size_t i = 1; i < knots.size(); ++i) changes[i] = knots[i] - knots[i - 1];
  return lookup(graph, std::move(changes), segment);
}

class EntryLowerer {
 public:
  EntryLowerer(const Context& context, std::string label)
      : context_(context),
        label_(std::move(label)),
        point_{function().add_input("x"), function().add_input("y"), function().add_input("z")},
        time_(function().add_input("t")) {}

  Lowered lower(const Member& kind) && {
    lowered_.kind = kind.name();
    if (kind.name() == "constant") constant(kind.value);
    if (kind.name() == "piecewise_linear") piecewise_linear(kind.value);
    if (kind.name() == "custom_julia") custom_julia(kind.value);
    if (kind.name() == "exodus_file") exodus_file(kind.value);
    return std::move(lowered_);
  }

 private:
  ir::Function& function() { return lowered_.function; }

  [[nodiscard]] const std::string& text_at(const Tree& object, std::string_view key) const {
    return context_.text_of(object.at(key), key);
  }

  [[nodiscard]] std::string path_in(const Tree& object) const {
    return ir::resolve_path(context_.location, text_at(object, "file_name"));
  }

  void constant(const Tree& object) {
    const Member given = one_of(object, "constant", {"value", "vector_value"});
    const ir::Table numbers = given.name() == "value" ? ir::Table{real_of(given.value, given.name())}
                                                      : components_of(given.value, given.name());
    for (const double number : numbers) function().add_output(number);
  }

  void piecewise_linear(const Tree& object) {
    const ir::Table times = times_of(object.at("abscissa"));
    const Member ordinate = one_of(object, "piecewise_linear", {"ordinate", "vector_valued_ordinate"});
    const std::vector<ir::Table> columns = columns_of(ordinate);
    if (ordinate.value.children.size() != times.size()) {
      ir::fail(ordinate.value.span, "{} has {}, but abscissa has {}", ordinate.name(),
               ir::counted(ordinate.value.children.size(), "item"), times.size());
    }
    ir::Graph& graph = function().graph;
    const Value segment = count_up_to(graph, times, time_);
    const Value outside = time_ < times.front() || time_ >= times.back();
    const Value elapsed = select(outside, 0, time_ - segment_start(graph, times, segment));
    const Value duration = segment_change(graph, times, 1, segment);
    for (const ir::Table& column : columns) {
      function().add_output(segment_start(graph, column, segment) +
                            segment_change(graph, column, 0, segment) * elapsed / duration);
    }
    lowered_.extent = {"t", times.front(), times.back()};
  }

  void add_julia_outputs(const Member& code, julia::Argument first, julia::Rank result) {
    julia::Program program{nullptr, context_.location, text_at(code.value, "function_name"),
                           code.value.at("function_name").span};
    const bool in_deck = code.name() == "julia_function";
    if (in_deck) {
      // Lines count within the text, so it goes by a name of its own.
      program.source =
          std::make_shared<const ir::Source>(fmt::format("{}[{}]", code.key.span.source->path(), label_),
                                             ir::normalise_text(text_at(code.value, "function_body")));
    } else {
      program.location = path_in(code.value);
      program.source = ir::read_source(program.location, code.value.at("file_name").span);
    }
    try {
      for (const Value component :
           run_program(program, function().graph, {std::move(first), {julia::Rank::scalar, {time_}}}, result))
        function().add_output(component);
    } catch (ir::Error& error) {
      if (in_deck && error.diagnostics()[0].file == program.source->path())
        error.note(code.value.at("function_body").span.part(0, 1), "the Julia text starts here");
      throw;
    }
  }

  void custom_julia(const Tree& object) {
    const std::string& type = text_at(object, "return_type");
    if (type != "scalar" && type != "vector")
      ir::fail(object.at("return_type").span, "return_type must be 'scalar' or 'vector', not {}",
               ir::quote(type));
    add_julia_outputs(one_of(object, "custom_julia", {"julia_file", "julia_function"}),
                      {julia::Rank::vector, point_},
                      type == "scalar" ? julia::Rank::scalar : julia::Rank::vector);
  }

  void exodus_file(const Tree& object) {
    const std::string& block = text_at(object, "block");
    const double step = real_of(object.at("time_step"), "time_step");
    if (step < 1 || step != std::trunc(step))
      ir::fail(object.at("time_step").span, "time_step must be a whole number from 1 up, not {}", step);
    const ir::External field{.kind = "exodus",
                             .description = fmt::format("the Exodus field of {}", ir::quote(label_)),
                             .texts = {path_in(object), block, text_at(object, "variable")},
                             .numbers = {step},
                             .argument_count = 3,
                             .result_count = 2,
                             .highest_order = 2};
    ir::Graph& graph = function().graph;
    const std::array arguments = {point_[0].in(graph), point_[1].in(graph), point_[2].in(graph)};
    const std::vector<ir::NodeId> results = graph.call(field, arguments);
    const Value value(graph, results[0]);
    const Value inside(graph, results[1]);
    const Value folded = !inside && equal(value, value);
    function().require(
        inside || folded,
        fmt::format("the point is outside the block {}, by more than DECKFN_EXODUS_TOLERANCE allows",
                    ir::quote(block)),
        object.at("block").span);
    function().require(!folded,
                       fmt::format("the point is in a tangled element of the block {}", ir::quote(block)),
                       object.at("block").span);
    if (object.find("julia_file")) {
      add_julia_outputs(one_of(object, "exodus_file", {"julia_file"}), {julia::Rank::scalar, {value}},
                        julia::Rank::scalar);
    } else {
      function().add_output(value);
    }
  }

  const Context& context_;
  std::string label_;
  Lowered lowered_;
  std::vector<Value> point_;
  Value time_;
};

}  // namespace

const std::string& Context::text_of(const Tree& value, std::string_view what) const {
  const std::string& text = value.as_text(what);
  if (quotes_text && !value.quoted) ir::fail(value.span, "{} needs a string, not {}", what, ir::quote(text));
  return text;
}

void check_keys(const Tree& entry) {
  entry.allow_only({"label", "constant", "piecewise_linear", "custom_julia", "exodus_file"}, "a function");
  for (std::size_t i = 0; i < entry.member_count(); ++i)
    refuse_unknown_keys(entry.value(i), entry.key(i).text);
}

Lowered lower_entry(const Tree& entry, const Context& context) {
  check_keys(entry);
  const Member kind =
      one_of(entry, "the function", {"constant", "piecewise_linear", "custom_julia", "exodus_file"});
  return EntryLowerer(context, entry.at("label").text).lower(kind);
}

}  // namespace deckfn::frontend::coreform
