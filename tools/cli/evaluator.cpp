#include "tools/cli/evaluator.h"

#include <fmt/core.h>

#include "ir/support/spelling.h"
#include "tools/cli/console.h"

namespace deckfn::cli {
namespace {

/// One --at often serves several functions, so a spare coordinate or time is no slip.
void warn_of_stray_axis(const deckfn_function_info& function, const std::string& name) {
  if (takes_input(function, name) || name == "x" || name == "y" || name == "z" || name == "t") return;
  const std::vector<std::string> inputs(function.inputs, function.inputs + function.input_count);
  print_message(fmt::format("warning: {} has no input {}, so it is ignored{}", ir::printable(function.name),
                            ir::quote(name), ir::suggestion(name, inputs)));
}

}  // namespace

Evaluator::Evaluator(const deckfn_deck& deck, const deckfn_function_info& function,
                     const std::string& derivative, std::span<const std::string> columns,
                     std::vector<Axis> axes)
    : axes_(std::move(axes)), names_(columns.begin(), columns.end()) {
  std::vector<std::string> entries;
  for (const std::string& column : columns) entries.push_back(column + "[]");
  for (const Axis& axis : axes_) {
    names_.push_back(axis.name);
    entries.push_back(axis.name + (axis.swept ? "[]" : ""));
  }
  deckfn_kernel* kernel = nullptr;
  require_ok(deckfn_compile(&deck, function.name, ir::join(entries).c_str(), output_list(derivative).c_str(),
                            &kernel));
  kernel_.reset(kernel);
  print_messages(deckfn_kernel_warnings(kernel));
  for (const Axis& axis : axes_) warn_of_stray_axis(function, axis.name);
  inputs_.resize(names_.size());
  outputs_.resize(deckfn_kernel_output_count(kernel));
}

void Evaluator::add_point(std::span<const double> columns, std::size_t grid_point) {
  for (std::vector<double>& values : inputs_) values.resize(size_ + 1);
  for (std::size_t i = 0; i < columns.size(); ++i) inputs_[i][size_] = columns[i];
  for (std::size_t i = axes_.size(); i-- > 0;) {
    inputs_[columns.size() + i][size_] = axes_[i].at(grid_point % axes_[i].count);
    grid_point /= axes_[i].count;
  }
  ++size_;
}

deckfn_status Evaluator::evaluate() {
  std::vector<deckfn_input> inputs;
  std::vector<deckfn_output> outputs;
  inputs.reserve(inputs_.size());
  for (const std::vector<double>& values : inputs_) inputs.push_back({values.data(), 1});
  for (std::vector<double>& values : outputs_) {
    values.resize(size_);
    outputs.push_back({values.data(), 1});
  }
  return deckfn_eval(kernel_.get(), size_, inputs.data(), inputs.size(), outputs.data(), outputs.size());
}

bool takes_input(const deckfn_function_info& function, std::string_view name) {
  if (function.takes_any_inputs != 0 && name.size() > 1 && name[0] == 'v' &&
      std::ranges::all_of(name.substr(1), ir::is_digit))
    return true;
  return std::any_of(function.inputs, function.inputs + function.input_count,
                     [&](const char* input) { return name == input; });
}

std::string last_errors() {
  std::vector<std::string> errors;
  for (deckfn_diagnostics found = deckfn_last_diagnostics(); *found; ++found) {
    if ((*found)->severity == DECKFN_SEVERITY_ERROR) errors.emplace_back((*found)->text);
  }
  return errors.empty() ? deckfn_last_error() : ir::join(errors, "\n");
}

}  // namespace deckfn::cli
