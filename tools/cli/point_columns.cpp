#include "tools/cli/point_columns.h"

#include <algorithm>
#include <map>

#include "ir/support/diagnostic.h"
#include "ir/support/spelling.h"
#include "tools/cli/console.h"
#include "tools/cli/evaluator.h"

namespace deckfn::cli {
namespace {

/// Where the deck's author chose the names, T may be a temperature and t the time.
bool has_free_names(const deckfn_function_info& function) {
  const std::string_view kind = function.kind;
  return kind == "VARFUNCTION" || kind == "expression" || kind == "ir";
}

[[noreturn]] void refuse_second_column(const points::PointTable& table, std::size_t first, std::size_t second,
                                       const std::string& input) {
  ir::fail(table.heading_span(second), "columns {} and {} both give {}; remove or rename one", first + 1,
           second + 1, ir::quote(input));
}

}  // namespace

PointColumns::PointColumns(const deckfn_function_info& function, std::span<const Axis> axes,
                           std::string_view derivative)
    : function_(function), inputs_(function.inputs, function.inputs + function.input_count) {
  for (const std::string& input : inputs_) by_lower_case_.emplace(ir::lower_case(input), input);
  for (const Axis& axis : axes) from_axes_.insert(axis.name);
  points::Cells names;
  points::split_cells(derivative, ',', names);
  for (const std::string_view name : names) {
    // One in another letter case is a slip, which compiling reports.
    if (!name.empty() && !by_lower_case_.contains(ir::lower_case(name))) inputs_.emplace(name);
  }
}

bool PointColumns::is_input(const std::string& name) const {
  return inputs_.contains(name) || (function_.takes_any_inputs != 0 && takes_input(function_, name));
}

bool PointColumns::names_input(std::string_view heading) const {
  const std::string lower = ir::lower_case(heading);
  return by_lower_case_.contains(lower) || is_input(lower) || is_input(std::string(heading));
}

bool PointColumns::lacks_value(const std::string& input) const {
  return !columns_.contains(input) && !from_axes_.contains(input);
}

std::string PointColumns::input_in_other_case(const points::PointTable& table, std::size_t column) const {
  const std::string heading(table.headings()[column]);
  if (is_input(heading)) return {};
  const std::string lower = ir::lower_case(heading);
  if (function_.takes_any_inputs != 0 && is_input(lower)) return lacks_value(lower) ? lower : "";
  for (auto [same, end] = by_lower_case_.equal_range(lower); same != end; ++same) {
    if (!lacks_value(same->second)) continue;
    if (!has_free_names(function_) && by_lower_case_.count(lower) == 1) return same->second;
    ir::fail(table.heading_span(column),
             "{} has no input {}, and its names are case-sensitive; did you mean {}?",
             ir::printable(function_.name), ir::quote(heading), ir::quote(same->second));
  }
  return {};
}

std::vector<std::string> PointColumns::select_in(points::PointTable& table) {
  std::map<std::size_t, std::string> chosen;
  const auto choose = [&](std::size_t column, const std::string& input) {
    const auto [earlier, is_new] = columns_.try_emplace(input, column);
    if (!is_new) refuse_second_column(table, earlier->second, column, input);
    chosen.emplace(column, input);
  };
  // An exact heading, or --at, wins over a heading in another letter case.
  for (std::size_t column = 0; column < table.headings().size(); ++column) {
    const std::string heading(table.headings()[column]);
    if (!is_input(heading)) continue;
    if (from_axes_.contains(heading))
      wrong_call(fmt::format("both --at and --points give {}", ir::quote(heading)));
    choose(column, heading);
  }
  std::map<std::size_t, std::string> inexact;
  for (std::size_t column = 0; column < table.headings().size(); ++column) {
    if (std::string input = input_in_other_case(table, column); !input.empty())
      inexact.emplace(column, std::move(input));
  }
  for (const auto& [column, input] : inexact) choose(column, input);

  std::vector<std::size_t> columns;
  std::vector<std::string> names;
  for (const auto& [column, input] : chosen) {
    columns.push_back(column);
    names.push_back(input);
  }
  table.select(std::move(columns));
  return names;
}

std::string PointColumns::explain_missing(const points::PointTable& table) const {
  for (std::size_t i = 0; i < function_.input_count; ++i) {
    const std::string input = function_.inputs[i];
    if (function_.input_used[i] == 0 || !lacks_value(input)) continue;
    const auto nearest = std::ranges::find_if(table.headings(), [&](std::string_view heading) {
      const bool has_unit = heading.starts_with(input) && heading.size() > input.size() &&
                            !ir::is_letter(heading[input.size()]);
      return !names_input(heading) &&
             (has_unit || (input.size() > 1 && !ir::suggestion(heading, {&input, 1}).empty()));
    });
    const bool found = nearest != table.headings().end();
    const auto column = static_cast<std::size_t>(found ? nearest - table.headings().begin() : 0);
    return ir::diagnose(ir::Severity::note, table.heading_span(column),
                        fmt::format("the header has no column {}; {}", ir::quote(input),
                                    found ? "if this is it, rename it" : "add one, or give it with --at"))
        .render();
  }
  return {};
}

}  // namespace deckfn::cli
