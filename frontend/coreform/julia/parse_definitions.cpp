#include <algorithm>

#include "frontend/coreform/julia/packages.h"
#include "frontend/coreform/julia/parser.h"
#include "ir/support/diagnostic.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

Syntax first_child(Syntax parent) { return std::move(parent.children[0]); }

Syntax make_parameter(Syntax written) {
  Syntax parameter{Form::parameter, written.span};
  parameter.after_semicolon = written.after_semicolon;
  if (written.form == Form::pair || (written.form == Form::assignment && written.size() == 2)) {
    parameter.children = std::move(written.children);
  } else {
    parameter.children.push_back(std::move(written));
  }
  return parameter;
}

/// From `T`, `T <: Upper`, `T >: Lower` or `Lower <: T <: Upper`.
Syntax make_type_variable(Syntax written) {
  Syntax variable{Form::type_variable, written.span};
  if (written.form != Form::comparison) {
    variable.children.push_back(std::move(written));
    return variable;
  }
  const std::size_t name = written.size() - 3;
  variable.children.push_back(std::move(written.children[name]));
  if (written[name + 1].text == "<:") variable.children.push_back(std::move(written.children.back()));
  return variable;
}

const Syntax& root_of(const Syntax& path) { return path.form == Form::field ? root_of(path[0]) : path; }

}  // namespace

Syntax Parser::make_function(Syntax signature, Syntax body) {
  std::vector<Syntax> variables;
  while (signature.form == Form::where ||
         (signature.form == Form::annotated &&
          (signature[0].form == Form::call || signature[0].form == Form::tuple))) {
    for (std::size_t i = 1; signature.form == Form::where && i < signature.size(); ++i)
      variables.push_back(make_type_variable(std::move(signature.children[i])));
    signature = first_child(std::move(signature));
  }
  const bool named = signature.form == Form::call;
  if (!named && signature.form != Form::tuple && signature.form != Form::block)
    signature = {Form::tuple, signature.span, {signature}};
  Syntax function{Form::function, signature.span, {}, named ? signature[0].text : "(anonymous)"};
  for (std::size_t i = named ? 1 : 0; i < signature.size(); ++i)
    function.children.push_back(make_parameter(std::move(signature.children[i])));
  for (std::size_t i = 1; i < function.size(); ++i) {
    const Syntax& parameter = function[i];
    const bool is_plain = parameter[0].form == Form::name || parameter[0].form == Form::annotated;
    if (is_plain && function[i - 1].size() == 2 && parameter.size() == 1 && !parameter.after_semicolon)
      ir::fail(parameter.span, "a parameter needs a default if the one before it has one");
  }
  std::ranges::move(variables, std::back_inserter(function.children));
  function.children.push_back(std::move(body));
  if (!named) return function;

  Syntax definition{Form::definition, function.span};
  Syntax name = first_child(std::move(signature));
  if (name.form == Form::curly) name = first_child(std::move(name));
  if (name.form == Form::field && root_of(name).text != "Main") definition.form = Form::extension;
  // Anything else makes the objects of a type callable, and there are none.
  if (name.form != Form::field && name.form != Form::name) return {Form::block, function.span};
  definition.children.push_back({Form::name, name.span, {}, name.text});
  definition.children.push_back(std::move(function));
  return definition;
}

Syntax Parser::long_function(const Token& keyword) {
  const Token& first = peek();
  Syntax signature = with_where(within(mode_, [&] { return suffixed(); }), first);
  Syntax body = block();
  if (first.is("(") || signature.form == Form::call || signature.form == Form::annotated ||
      signature.form == Form::where)
    return make_function(std::move(signature), std::move(body));
  if (body.size() > 0 && signature.form == Form::name)
    ir::fail(signature.span, "expected '(' right after the name of the function");
  return node(Form::block, keyword);
}

Syntax Parser::do_block() {
  const Token& keyword = take();
  return within({}, [&] {
    Syntax parameters = node(Form::tuple, keyword);
    if (!at_statement_end()) {
      do {
        skip_line_ends();
        parameters.children.push_back(within(mode_, [&] { return spread(); }));
      } while (accept(","));
    }
    Syntax function = make_function(std::move(parameters), block());
    close("end", keyword);
    return function;
  });
}

bool Parser::at_type_definition() {
  return (peek().is_name("mutable") && peek_further().is("struct")) ||
         ((peek().is_name("abstract") || peek().is_name("primitive")) && peek_further().is_name("type"));
}

Syntax Parser::type_definition() {
  const Token& first = take();
  const Token& keyword = first.is("struct") ? first : take();
  return within({}, [&] {
    skip_line_ends();
    const Token& name = peek();
    binary();
    block();
    close("end", keyword);
    Syntax refusal{Form::unsupported,
                   span_of(name),
                   {},
                   fmt::format("{} is a {}, which is outside the Julia subset", ir::quote(name.text),
                               keyword.is("struct") ? "struct" : "type of your own")};
    Syntax definition = node(Form::opaque, first, name_of(name), std::move(refusal));
    definition.text = "type";
    return definition;
  });
}

/// `A`, `A.b` as a field, or `.A` as a name that keeps its dots.
Syntax Parser::import_path() {
  skip_line_ends();
  const Token& first = peek();
  const auto word = [&] {
    if (at_statement_end()) unexpected("a name");
    if (peek().is("(") || peek().is("$") || peek().is(":")) return within(mode_, [&] { return primary(); });
    return name_of(take());
  };
  std::string dots;
  while ((peek().is(".") || peek().is("..") || peek().is("...")) && !is_closer(peek_further()))
    dots += take().text;
  Syntax path = word();
  path.text.insert(0, dots);
  path.span = span_from(first);
  const std::size_t depth = depth_;
  // The lexer takes the dot of `Base.+` as part of the operator.
  for (; (!peek().spaced && peek().dotted) || accept("."); descend()) {
    std::string name = word().text;
    path = node(Form::field, first, std::move(path));
    path.text = std::move(name);
  }
  depth_ = depth;
  return path;
}

/// Adds what it takes to bring in `path`, under the name that `as` may give it.
void Parser::import_one(const Syntax& path, bool is_member, Syntax& all) {
  Syntax name{Form::name, path.span, {}, path.text};
  if (peek().is_name("as")) {
    take();
    if (at_statement_end()) unexpected("a name");
    name = name_of(take());
  }
  if (!is_member && name.text == path.text) return;
  all.children.push_back({Form::import, path.span, {std::move(name)}, path.text});
}

Syntax Parser::imports(const Token& keyword) {
  const Mode outer = std::exchange(mode_, {});
  Syntax all = node(Form::block, keyword);
  const bool brings_in = keyword.is("using") || keyword.is("import");
  bool lists_names = !brings_in;
  do {
    const Syntax path = import_path();
    const Syntax& package = root_of(path);
    if (!lists_names && std::ranges::find(known_packages, package.text) == known_packages.end()) {
      all.children.push_back(
          {Form::unsupported,
           package.span,
           {},
           fmt::format("the package {} is outside the Julia subset, which has the standard "
                       "library, StaticArrays and SpecialFunctions",
                       ir::quote(package.span.text()))});
    }
    const bool is_member = lists_names || path.form == Form::field;
    if (brings_in) import_one(path, is_member, all);
    lists_names = lists_names || peek().is(":");
  } while (accept(",") || accept(":"));
  mode_ = outer;
  return all;
}

}  // namespace deckfn::frontend::julia
