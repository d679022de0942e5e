#include "runtime/compiler/exports.h"

#include <algorithm>

#include "frontend/truchas/needs.h"
#include "ir/support/escaping.h"
#include "ir/support/spelling.h"
#include "runtime/image/digest.h"

namespace deckfn::runtime::emit {
namespace {

using Kind = codegen::DirectSymbol::Kind;

static_assert(codegen::cpu_unsupported == DECKFN_ERROR_UNSUPPORTED);

/// Truchas cuts a longer one.
constexpr std::size_t longest_group_name = 31;

constexpr const char* header_text = R"(/*
 * Written by deckfn emit. Link with the emitted library; no deckfn library is needed.
 *
 * Any thread may call these. They choose the CPU's best code, and never raise SIGFPE. An int result is
 * 0, 4 if a point lies outside the function's domain, or 7 if the library has no code for this CPU.
 * A _batch call then stores the lowest such point in *failed_point, unless that is NULL.
 */
#ifndef DECKFN_EMITTED_{0}
#define DECKFN_EMITTED_{0}

#include <stddef.h>

#ifndef DECKFN_DIRECT_ARRAYS
#define DECKFN_DIRECT_ARRAYS
/* Strides count doubles. An input's may be 0, for one value at every point. */
typedef struct {{
  const double* data;
  ptrdiff_t stride;
}} deckfn_direct_input;

typedef struct {{
  double* data;
  ptrdiff_t stride;
}} deckfn_direct_output;
#endif

#ifdef __cplusplus
extern "C" {{
#endif
{1}
#ifdef __cplusplus
}}
#endif

#endif
)";

std::string as_comment(std::string text) { return "\n" + ir::c_comment(std::move(text)) + "\n"; }

void require_self_contained(const image::Function& function, std::string_view symbols) {
  if (function.externals.empty()) return;
  ir::fail(ir::Fault::unsupported, "it gets no {}, since only a deckfn library can bind {}", symbols,
           ir::printable(function.externals[0].description));
}

/// A format for printf, which then takes the inputs that it names.
std::string domain_complaint(const image::Function& function, std::span<const std::string> inputs) {
  const auto literal = [](std::string_view text) {
    std::string escaped;
    for (const char c : ir::printable(text)) escaped.append(c == '%' ? 2 : 1, c);
    return escaped;
  };
  // Only the library can fill in a message's {t mod P}.
  const bool has_plain_reason =
      function.checks.size() == 1 && function.checks[0].message.find('{') == std::string::npos;
  std::vector<std::string> values;
  for (const std::string& input : inputs) values.push_back(literal(input) + " = %.17g");
  return fmt::format("deckfn: {} is not defined at {}, and gives NaN{}\n",
                     literal(function.description.signature.name),
                     inputs.empty() ? "any point" : ir::join(values),
                     has_plain_reason ? ": " + literal(function.checks[0].message) : "");
}

std::vector<codegen::DirectSymbol::Shortcut> shortcuts_of(const image::Code& code,
                                                          const std::vector<bool>& read) {
  std::vector<codegen::DirectSymbol::Shortcut> shortcuts;
  for (const image::Entry& entry : std::span(code.batches).subspan(1)) {
    shortcuts.push_back({entry.uniform, entry.slot});
    std::erase_if(shortcuts.back().uniform, [&](std::size_t input) { return !read[input]; });
  }
  std::ranges::sort(shortcuts, {},
                    [](const auto& shortcut) { return std::pair(shortcut.uniform.size(), shortcut.slot); });
  return shortcuts;
}

}  // namespace

std::string NameTable::claim(const std::string& wanted) {
  // After a few tries the number is the table's size, so that many equal names do not take quadratic time.
  constexpr std::size_t counted_tries = 10;
  for (std::size_t attempt = 1;; ++attempt) {
    const std::string suffix =
        attempt == 1 ? "" : fmt::format("_{}", attempt < counted_tries ? attempt : taken_.size() + attempt);
    std::size_t kept = std::min(wanted.size(), longest_ - suffix.size());
    while (kept > 0 && kept < wanted.size() && ir::continues_character(wanted[kept])) --kept;
    if (kept > 0 && wanted[kept - 1] == '_' && !suffix.empty()) --kept;
    std::string name = std::string(ir::trim(wanted.substr(0, kept))) + suffix;
    if (!name.empty() && taken_.insert(ignores_case_ ? ir::lower_case(name) : name).second) return name;
  }
}

// Fortran's identifiers ignore case, and Truchas's names do not.
Exports::Exports() : symbol_names_(longest_symbol, true), group_names_(longest_group_name, false) {}

void Exports::reserve_group(const std::string& function) {
  own_groups_[function] = group_names_.claim(ir::printable(function));
}

void Exports::add_for_header(const image::Function& function, const std::string& prefix) {
  require_self_contained(function, "symbol in the header");
  for (std::size_t form = 0; form < function.forms.size(); ++form) {
    if (function.forms[form].refusal.empty()) declare(function, {form}, function.forms[form].code[0], prefix);
  }
}

void Exports::add_joint_for_header(const image::Function& function, const std::string& prefix) {
  if (!function.externals.empty()) return;
  for (const image::JointForm& joint : function.joint_forms)
    declare(function, joint.forms, joint.code[0], prefix);
}

void Exports::declare(const image::Function& function, const image::Indices& forms, const image::Code& code,
                      const std::string& prefix) {
  const Signature& signature = function.description.signature;
  std::vector<std::string> outputs;
  for (const std::size_t form : forms) {
    std::vector<std::string> by;
    for (const std::size_t input : function.forms[form].by) by.push_back(signature.inputs[input]);
    outputs.push_back(by.empty() ? "f" : "d(" + ir::join(by, ",") + ")");
  }
  const std::string title = signature.name + (forms == image::Indices{0} ? "" : " " + ir::join(outputs));
  const std::string point = symbol_names_.claim(
      ir::c_identifier(prefix + "_" + title.substr(0, title.size() - (forms.back() == 0 ? 0 : 1))));
  const std::string batch = symbol_names_.claim(ir::c_identifier(point + "_batch"));
  symbols_.push_back({Kind::point, point, code.point.slot});
  symbols_.push_back(
      {Kind::batch, batch, code.batches[0].slot, shortcuts_of(code, image::inputs_read(function, forms))});
  declarations_ += as_comment(fmt::format("{}, of the inputs {}", title, ir::join(signature.inputs)));
  declarations_ += fmt::format(
      "int {0}(const double inputs[{2}], double outputs[{3}]);\n"
      "int {1}(size_t count, const deckfn_direct_input inputs[{2}],\n"
      "    const deckfn_direct_output outputs[{3}], size_t* failed_point);\n",
      point, batch, signature.inputs.empty() ? "" : std::to_string(signature.inputs.size()),
      signature.component_count * forms.size());
}

void Exports::add_for_truchas(const image::Function& function, const std::vector<std::string>& order) {
  require_self_contained(function, "symbol for Truchas");
  const Signature& signature = function.description.signature;
  const image::Form& form = function.forms[0];
  const std::vector<bool> read = image::inputs_read(function, {0});
  codegen::DirectSymbol symbol{Kind::truchas_scalar,     "", form.code[0].point.slot, {}, {},
                               signature.component_count};
  std::vector<std::string> read_inputs;
  for (std::size_t i = 0; i < read.size(); ++i) {
    if (read[i]) read_inputs.push_back(signature.inputs[i]);
    symbol.positions.push_back(read[i] ? frontend::truchas::place_in_v(signature.inputs[i], order)
                                       : std::nullopt);
    if (read[i] && !symbol.positions[i]) {
      ir::fail(ir::Fault::request,
               "it gets no symbol for Truchas, since it depends on {}, which --truchas lacks",
               ir::quote(signature.inputs[i]));
    }
  }
  declarations_ +=
      as_comment(fmt::format("{} for Truchas, with v = {} and {}; a failure gives NaN", signature.name,
                             ir::join(order), ir::counted(signature.component_count, "result")));
  if (!function.checks.empty()) symbol.complaint = domain_complaint(function, read_inputs);
  const std::string name = ir::printable(signature.name);
  const std::size_t number = groups_.empty() ? 0 : groups_.back().function + 1;
  // One component gets a group of each kind. A VFUNCTION would hide a FUNCTION of the same name.
  const bool is_vector = signature.component_count > 1 || function.description.kind.starts_with("VFUNCTION");
  const auto group_name = [&](bool is_own, const char* suffix) {
    return is_own ? own_groups_.at(signature.name) : group_names_.claim(name + suffix);
  };
  if (signature.component_count == 1) {
    symbol.name = symbol_names_.claim(ir::c_identifier("function_" + name));
    symbols_.push_back(symbol);
    groups_.push_back({group_name(!is_vector, "_scalar"), symbol.name, 0, number});
    declarations_ += fmt::format("double {}(const double v[], const double p[]);\n", symbol.name);
  }
  symbol.kind = Kind::truchas_vector;
  symbol.name = symbol_names_.claim(ir::c_identifier("vfunction_" + name));
  symbols_.push_back(symbol);
  groups_.push_back({group_name(is_vector, "_vector"), symbol.name, signature.component_count, number});
  declarations_ += fmt::format("void {}(const double v[], const double p[], double r[]);\n", symbol.name);
}

std::string Exports::header() const {
  const std::string guard = ir::hexadecimal(image::digest(std::array{std::string_view(declarations_)}));
  return fmt::format(header_text, guard, declarations_);
}

}  // namespace deckfn::runtime::emit
