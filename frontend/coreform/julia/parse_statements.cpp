#include <algorithm>

#include "frontend/coreform/julia/parser.h"
#include "ir/support/diagnostic.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

/// Does what `@.` does.
void add_dots(Syntax& syntax) {
  if (syntax.form == Form::definition) return;
  if (syntax.form == Form::call || syntax.form == Form::assignment) syntax.dotted = true;
  const bool has_operators =
      syntax.form == Form::chain || syntax.form == Form::comparison || syntax.form == Form::logic;
  for (std::size_t i = 0; i < syntax.size(); ++i) {
    if (has_operators && i % 2 == 1) syntax.children[i].dotted = true;
    add_dots(syntax.children[i]);
  }
}

Syntax make_parameter(Syntax written, const std::string& constraints) {
  Syntax parameter{Form::parameter, written.span};
  parameter.after_semicolon = written.after_semicolon;
  if (written.form == Form::pair) {
    parameter.children = std::move(written.children);
  } else {
    parameter.children.push_back(std::move(written));
  }
  const Syntax& pattern = parameter[0];
  if (pattern.form == Form::annotated && pattern.text != "Any") parameter.text = pattern.text + constraints;
  return parameter;
}

}  // namespace

Syntax Parser::program() {
  Syntax all = statements(true);
  if (peek().kind != Token::Kind::end) unexpected("a statement");
  return all;
}

Syntax Parser::statements(bool top_level) {
  Syntax all{Form::block, span_of(*taken_)};
  while (true) {
    while (peek().kind == Token::Kind::line_end || peek().is(";")) take();
    if (at_statement_end()) return all;
    if (top_level && peek().kind == Token::Kind::string) {
      take();
    } else if (top_level && (accept("using") || accept("import"))) {
      import_list();
    } else {
      // An inner function may have a docstring too.
      if (all.size() > 0 && all.children.back().form == Form::string) all.children.pop_back();
      all.children.push_back(statement());
      if (!at_statement_end()) unexpected("an operator or the end of the statement");
    }
  }
}

Syntax Parser::block() {
  return within({}, [&] { return statements(false); });
}

void Parser::import_list() {
  bool lists_names = false;
  do {
    skip_line_ends();
    const Token& first = peek();
    while (!at_statement_end() && !peek().is(",") && !peek().is(":")) take();
    if (&first == &peek()) unexpected("a name");
    if (!lists_names &&
        !is_among(first.text, {"LinearAlgebra", "StaticArrays", "SpecialFunctions", "Base"})) {
      ir::fail(span_from(first),
               "the package {} is outside the Julia subset, which has LinearAlgebra, StaticArrays and "
               "SpecialFunctions",
               ir::quote(span_from(first).text()));
    }
    lists_names = lists_names || peek().is(":");
  } while (accept(",") || accept(":"));
}

Syntax Parser::keyword_form() {
  if (!is_among(peek().text, {"begin", "break", "const", "continue", "for", "function", "global", "if", "let",
                              "local", "return", "while"})) {
    unexpected("a value");
  }
  const Token& keyword = take();
  if (keyword.is("break")) return node(Form::break_loop, keyword);
  if (keyword.is("continue")) return node(Form::continue_loop, keyword);
  if (keyword.is("const")) return statement();
  if (keyword.is("local")) return node(Form::local, keyword, statement());
  if (keyword.is("global")) return skipped(keyword);
  if (keyword.is("return")) {
    if (at_statement_end() || peek().is(":")) return node(Form::return_value, keyword);
    return node(Form::return_value, keyword, statement());
  }
  const Mode outer = std::exchange(mode_, {});
  Syntax whole;
  if (keyword.is("begin")) whole = block();
  if (keyword.is("if")) whole = branch(keyword);
  if (keyword.is("for")) whole = loop(keyword);
  if (keyword.is("let")) whole = let_bindings(keyword);
  if (keyword.is("function")) whole = long_function(keyword);
  if (keyword.is("while")) whole = skipped(keyword);
  close("end", keyword);
  mode_ = outer;
  return whole;
}

/// A file may serve several entries, so a construct is refused only when a function gets to it.
Syntax Parser::skipped(const Token& keyword) {
  if (keyword.kind != Token::Kind::macro) {
    statement();
  } else if (adjoins("(")) {
    arguments();
  } else {
    while (!at_statement_end() && !peek().is("]") && !peek().is(",")) statement();
  }
  if (keyword.is("while")) block();
  return {Form::unsupported, span_of(keyword)};
}

Syntax Parser::branch(const Token& keyword) {
  Syntax all = node(Form::branch, keyword);
  do {
    all.children.push_back(item());
    all.children.push_back(block());
  } while (accept("elseif"));
  if (accept("else")) {
    if (peek().is("if")) ir::fail(span_of(peek()), "Julia has no 'else if'; write 'elseif'");
    all.children.push_back(block());
  }
  return all;
}

void Parser::iteration(Syntax& clause) {
  skip_line_ends();
  clause.children.push_back(within(mode_, [&] { return postfix(); }));
  if (!peek().is("in") && !peek().is_plain_assignment()) unexpected("'in'");
  take();
  skip_line_ends();
  clause.children.push_back(within(mode_, [&] { return conditional(); }));
}

Syntax Parser::loop(const Token& keyword) {
  Syntax all{Form::loop};
  do {
    descend();
    all.children.push_back(node(Form::clause, keyword));
    iteration(all.children.back());
  } while (accept(","));
  all.span = span_from(keyword);
  all.children.push_back(block());
  return all;
}

/// Each binding has a scope of its own, inside that of the one before.
Syntax Parser::let_bindings(const Token& keyword) {
  if (at_statement_end()) return node(Form::let, keyword, block());
  descend();
  Syntax binding = item();
  if (binding.form != Form::assignment || binding.size() != 2 || binding.dotted)
    ir::fail(binding.span, "'let' needs 'name = value' here");
  binding.form = Form::let;
  if (accept(",")) {
    skip_line_ends();
    binding.children.push_back(let_bindings(keyword));
  } else {
    binding.children.push_back(block());
  }
  return binding;
}

std::string Parser::where_clauses() {
  std::string text;
  while (accept("where")) {
    if (peek().is("{")) {
      const Token& brace = peek();
      skip_braces();
      text += span_from(brace).text();
    } else {
      text += annotation();
      while (accept("<:") || accept(">:")) text += "<:" + annotation();
    }
  }
  std::erase_if(text, [](char c) { return ir::is_blank(c) || c == '{' || c == '}'; });
  return text;
}

Syntax Parser::long_function(const Token& keyword) {
  const Token* name = peek().kind == Token::Kind::name ? &take() : nullptr;
  if (!peek().is("(")) unexpected("'('");
  Syntax signature = arguments();
  signature.span = span_from(name ? *name : keyword);
  if (name) {
    signature.form = Form::call;
    signature.children.insert(signature.children.begin(), name_of(*name));
  }
  if (accept("::")) annotation();
  const std::string constraints = where_clauses();
  return make_function(std::move(signature), block(), constraints);
}

/// A `call` as the signature gives a definition, and a `tuple` an anonymous function.
Syntax Parser::make_function(Syntax signature, Syntax body, const std::string& constraints) {
  const bool named = signature.form == Form::call;
  if (named && signature[0].form != Form::name) ir::fail(signature[0].span, "a function needs a plain name");
  Syntax function{Form::function, signature.span, {}, named ? signature[0].text : "(anonymous)"};
  bool has_default = false;
  for (std::size_t i = named ? 1 : 0; i < signature.size(); ++i) {
    Syntax parameter = make_parameter(std::move(signature.children[i]), constraints);
    if (has_default && parameter.size() == 1 && !parameter.after_semicolon)
      ir::fail(parameter.span, "a parameter needs a default if the one before it has one");
    has_default = parameter.size() == 2;
    function.children.push_back(std::move(parameter));
  }
  function.children.push_back(std::move(body));
  if (!named) return function;
  signature.form = Form::definition;
  signature.children.resize(1);
  signature.children.push_back(std::move(function));
  return signature;
}

Syntax Parser::macro() {
  const Token& name = take();
  const bool asserts = name.text == "@assert";
  if (!asserts &&
      !is_among(name.text, {"@.", "@inline", "@inbounds", "@fastmath", "@simd", "@SVector", "@SMatrix"}))
    return skipped(name);
  if (name.text == "@inline" && at_statement_end()) return node(Form::block, name);
  const bool bracketed = adjoins("(") || adjoins("[");
  Syntax operand = bracketed ? primary() : statement();
  if (name.text == "@.") add_dots(operand);
  if (!asserts) return operand;
  if (bracketed && operand.form == Form::tuple && operand.size() > 0)
    return node(Form::assertion, name, std::move(operand.children[0]));
  if (!bracketed && !at_statement_end()) statement();
  return node(Form::assertion, name, std::move(operand));
}

}  // namespace deckfn::frontend::julia
