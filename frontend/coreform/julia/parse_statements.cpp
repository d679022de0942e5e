#include "frontend/coreform/julia/parser.h"
#include "ir/support/diagnostic.h"

namespace deckfn::frontend::julia {

Syntax Parser::program() {
  Syntax all = statements();
  if (peek().kind != Token::Kind::end) unexpected("a statement");
  return all;
}

Syntax Parser::statements() {
  Syntax all{Form::block, span_of(*taken_)};
  while (true) {
    while (peek().kind == Token::Kind::line_end || peek().is(";")) take();
    if (at_statement_end()) return all;
    const bool publishes =
        peek().is_name("public") && peek_further().spaced &&
        (peek_further().kind == Token::Kind::name || peek_further().kind == Token::Kind::macro);
    Syntax next = publishes ? imports(take()) : statement();
    const bool is_text = next.form == Form::string || next.form == Form::interpolation;
    const bool documents = depth_ == 0 && peek().kind == Token::Kind::line_end && !is_closer(peek_further());
    if (is_text && (documents || !at_statement_end())) {
      skip_line_ends();
      next = statement();
      // What a docstring stands before may be a bare name or signature, which is not run.
      if (next.form == Form::name || next.form == Form::call || next.form == Form::where) next = {};
    }
    if (!at_statement_end()) unexpected("an operator or the end of the statement");
    all.children.push_back(std::move(next));
  }
}

Syntax Parser::block() {
  return within({}, [&] { return statements(); });
}

Syntax Parser::keyword_form() {
  if (is_closer(peek()) || peek().is("do")) unexpected("a value");
  if (peek().is("struct")) return type_definition();
  const Token& keyword = take();
  if (keyword.is("break")) return node(Form::break_loop, keyword);
  if (keyword.is("continue")) return node(Form::continue_loop, keyword);
  if (keyword.is("const")) return statement();
  if (keyword.is("local")) return node(Form::local, keyword, statement());
  if (keyword.is("global")) return node(Form::global, keyword, statement());
  if (is_among(keyword.text, {"using", "import", "export"})) return imports(keyword);
  if (keyword.is("return")) {
    if (at_statement_end() || (peek().is(":") && peek_further().spaced))
      return node(Form::return_value, keyword);
    return node(Form::return_value, keyword, statement());
  }
  const Mode outer = std::exchange(mode_, {});
  Syntax whole = block_form(keyword);
  close("end", keyword);
  mode_ = outer;
  return whole;
}

/// What is between `keyword` and its `end`.
Syntax Parser::block_form(const Token& keyword) {
  if (keyword.is("begin")) return block();
  if (keyword.is("if")) return branch(keyword);
  if (keyword.is("for")) return loop(keyword);
  if (keyword.is("let")) return let_bindings(keyword);
  if (keyword.is("function")) return long_function(keyword);
  if (keyword.is("try")) return try_blocks(keyword);
  if (keyword.is("while")) {
    Syntax whole = node(Form::while_loop, keyword, item());
    whole.children.push_back(block());
    return whole;
  }
  if (!keyword.is("quote")) within(mode_, [&] { return suffixed(); });
  block();
  // A macro matters only where it is used.
  return keyword.is("macro") ? node(Form::block, keyword) : outside_subset(span_of(keyword));
}

Syntax Parser::branch(const Token& keyword) {
  Syntax all = node(Form::branch, keyword);
  do {
    skip_line_ends();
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
  const Token& first = peek();
  const Token& second = peek_further();
  const bool outer = first.is_name("outer") && second.spaced && second.precedence == Precedence::none &&
                     second.kind != Token::Kind::assignment;
  if (outer) take();
  clause.children.push_back(within(mode_, [&] { return postfix(); }));
  if (outer) clause.children.back() = outside_subset(span_of(first));
  if (!peek().is("in") && !peek().is_name("in") && !peek().is_plain_assignment()) unexpected("'in'");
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
  const bool more = accept(",");
  if (more) skip_line_ends();
  Syntax body = more ? let_bindings(keyword) : block();
  if (binding.form != Form::assignment || binding.size() != 2 || binding.dotted) {
    return node(Form::let, keyword,
                node(Form::block, keyword, node(Form::local, keyword, std::move(binding)), std::move(body)));
  }
  binding.form = Form::let;
  binding.children.push_back(std::move(body));
  return binding;
}

Syntax Parser::try_blocks(const Token& keyword) {
  block();
  while (accept("catch") || accept("else") || accept("finally")) {
    if (taken_->is("catch") && (peek().kind == Token::Kind::name || peek().is("$")))
      within(mode_, [&] { return suffixed(); });
    block();
  }
  return outside_subset(span_of(keyword));
}

}  // namespace deckfn::frontend::julia
