#include <algorithm>
#include <span>

#include "frontend/coreform/julia/parser.h"

namespace deckfn::frontend::julia {
namespace {

/// Does what `@.` does.
void add_dots(Syntax& syntax) {
  if (syntax.form == Form::definition) return add_dots(syntax.children[1].children.back());
  if (syntax.form == Form::call || syntax.form == Form::assignment) syntax.dotted = true;
  const bool has_operators =
      syntax.form == Form::chain || syntax.form == Form::comparison || syntax.form == Form::logic;
  for (std::size_t i = 0; i < syntax.size(); ++i) {
    if (has_operators && i % 2 == 1) syntax.children[i].dotted = true;
    add_dots(syntax.children[i]);
  }
}

/// Does what `@views` does.
void add_views(Syntax& syntax) {
  if (syntax.form == Form::index) syntax.form = Form::view;
  for (Syntax& child : syntax.children) add_views(child);
  if (syntax.form != Form::assignment) return;
  Syntax& target = syntax.children[0];
  for (Syntax& part : target.form == Form::tuple ? std::span(target.children) : std::span(&target, 1)) {
    if (part.form == Form::view) part.form = Form::index;
  }
}

bool is_hint(std::string_view name) {
  return is_among(name, {"inline",    "noinline", "inbounds",     "boundscheck", "propagate_inbounds",
                         "fastmath",  "simd",     "nospecialize", "specialize",  "assume_effects",
                         "constprop", "pure",     "static",       "time",        "SVector",
                         "SMatrix",   "SArray",   "MVector",      "MMatrix",     "MArray"});
}

bool takes_settings(std::string_view hint) {
  return is_among(hint, {"simd", "time", "assume_effects", "constprop", "nospecialize", "specialize"});
}

Syntax call_of(const ir::Span& span, const std::string& function, std::vector<Syntax> arguments) {
  arguments.insert(arguments.begin(), {Form::field, span, {{Form::name, span, {}, "Base"}}, function});
  return {Form::call, span, std::move(arguments)};
}

/// What an unknown macro defines is refused only where it is used.
Syntax unknown_macro(const ir::Span& span, std::vector<Syntax> arguments) {
  Syntax refusal = outside_subset(span);
  if (arguments.empty()) return refusal;
  Syntax& last = arguments.back();
  if (last.form == Form::opaque) return std::move(last);
  if (last.form == Form::extension) {
    last.children[1].children.back() = std::move(refusal);
    return std::move(last);
  }
  if (last.form != Form::definition) return refusal;
  return {Form::opaque, last.span, {std::move(last.children[0]), std::move(refusal)}};
}

Syntax expand(std::string_view name, const ir::Span& span, std::vector<Syntax> arguments) {
  if (name == "__DIR__" || name == "__FILE__") return {Form::name, span, {}, "@" + std::string(name)};
  if (name == "debug" || (is_hint(name) && arguments.empty())) return {Form::block, span};
  if (arguments.empty()) return outside_subset(span);
  if (is_among(name, {"info", "warn", "error", "printf", "sprintf"})) {
    for (Syntax& argument : arguments) {
      if (argument.form == Form::assignment) argument = Syntax(std::move(argument.children[1]));
    }
    return {name == "sprintf" ? Form::interpolation : Form::printing, span, std::move(arguments)};
  }
  if (name == "show") return {Form::block, span, std::move(arguments)};
  if (name == "assert") return {Form::assertion, span, {std::move(arguments[0])}};
  if (name == "evalpoly") {
    Syntax coefficients{Form::tuple, span};
    std::move(arguments.begin() + 1, arguments.end(), std::back_inserter(coefficients.children));
    return call_of(span, "evalpoly", {std::move(arguments[0]), std::move(coefficients)});
  }
  Syntax& last = arguments.back();
  if (name == "doc")
    return last.form == Form::definition || last.form == Form::opaque ? std::move(last) : Syntax();
  if ((name == "." || name == "__dot__") && arguments.size() == 1) {
    add_dots(last);
  } else if (name == "views" && arguments.size() == 1) {
    add_views(last);
  } else if (name == "view" && last.form == Form::index) {
    last.form = Form::view;
  } else if (!is_hint(name) || (arguments.size() > 1 && !takes_settings(name))) {
    return unknown_macro(span, std::move(arguments));
  }
  return std::move(last);
}

}  // namespace

Syntax Parser::macro() {
  const Token& token = take();
  std::string_view name = token.text.substr(1);
  if (name != ".") name.remove_prefix(name.rfind('.') + 1);
  return expand(name, span_of(token), macro_arguments(token).children);
}

Syntax Parser::macro_arguments(const Token& name) {
  if (adjoins("(")) {
    bool has_comma = false;
    Syntax list = round_list(has_comma);
    if (peek().is("do")) list.children.insert(list.children.begin(), do_block());
    return list;
  }
  if (adjoins("[") || adjoins("{")) return node(Form::tuple, name, within(mode_, [&] { return primary(); }));
  // The arguments end with their line, even inside brackets.
  Mode mode = mode_;
  mode.lines_count = mode.commas_make_tuples = mode.spaces_separate = true;
  return within(mode, [&] {
    Syntax list{Form::tuple};
    const auto has_ended = [&] {
      if (peek().is("for")) return mode.bracketed && list.size() > 0;
      if (peek().is(":")) return mode.awaits_colon && peek_further().spaced;
      return peek().is("end") ? !mode.in_index : at_statement_end();
    };
    while (!has_ended()) list.children.push_back(assignment());
    return list;
  });
}

}  // namespace deckfn::frontend::julia
