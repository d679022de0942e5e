#include <algorithm>
#include <array>

#include "frontend/coreform/julia/parser.h"
#include "ir/support/diagnostic.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

struct Precedence {
  Form form;
  std::array<std::string_view, 8> operators;
};

/// The loosest first.
constexpr std::array precedences = {
    Precedence{Form::logic, {"||"}},
    Precedence{Form::logic, {"&&"}},
    Precedence{Form::comparison, {"<", "<=", ">", ">=", "==", "!="}},
    Precedence{Form::range, {":"}},
    Precedence{Form::chain, {"+", "-", "|"}},
    Precedence{Form::chain, {"*", "/", "÷", "%", "\\", "&", "⋅", "×"}},
    Precedence{Form::chain, {"//"}},
};

bool has_rank(const Token& token, const Precedence& rank) {
  return token.kind == Token::Kind::symbol &&
         std::ranges::find(rank.operators, token.text) != rank.operators.end();
}

bool is_root(const Token& token) { return token.is("√") || token.is("∛"); }

bool is_prefix(const Token& token) {
  return token.is("+") || token.is("-") || token.is("!") || is_root(token);
}

bool names_function(const Token& token) {
  return is_prefix(token) || token.is("^") || std::ranges::any_of(precedences, [&](const Precedence& rank) {
           return (rank.form == Form::chain || rank.form == Form::comparison) && has_rank(token, rank);
         });
}

bool is_juxtaposed(const Token& before, const Token& next) {
  if (next.spaced) return false;
  if (before.kind == Token::Kind::number)
    return next.kind == Token::Kind::name || next.is("(") || is_root(next);
  return (before.is(")") || before.is("]") || before.is("'")) && next.kind == Token::Kind::name;
}

Syntax dotted_as_callee(Syntax call) {
  call.dotted = call[0].dotted;
  return call;
}

}  // namespace

Syntax Parser::statement() {
  return within(mode_, [&] { return assignment(); });
}

Syntax Parser::item() {
  Mode mode = mode_;
  mode.commas_make_tuples = false;
  return within(mode, [&] { return assignment(); });
}

Syntax Parser::assignment() {
  const Token& first = peek();
  return assigned(bare_tuple(), first, &Parser::statement);
}

/// Gives `left`, or the assignment or short definition that it starts.
Syntax Parser::assigned(Syntax left, const Token& first, Syntax (Parser::*right_side)()) {
  const std::string constraints = where_clauses();
  if (peek().kind != Token::Kind::assignment) return left;
  const Token& sign = take();
  skip_line_ends();
  Syntax right = (this->*right_side)();
  Syntax& signature = left.form == Form::annotated ? left.children[0] : left;
  if (signature.form == Form::call && sign.is_plain_assignment())
    return make_function(std::move(signature), std::move(right), constraints);
  Syntax whole = node(Form::assignment, first, std::move(left), std::move(right));
  whole.dotted = sign.dotted;
  if (!sign.text.empty()) whole.children.push_back(name_of(sign));
  return whole;
}

Syntax Parser::bare_tuple() {
  const Token& first = peek();
  Syntax value = conditional();
  if (!mode_.commas_make_tuples || !peek().is(",")) return value;
  Syntax tuple = node(Form::tuple, first, std::move(value));
  while (accept(",") && !peek().is_plain_assignment()) {
    skip_line_ends();
    tuple.children.push_back(conditional());
  }
  tuple.span = span_from(first);
  return tuple;
}

Syntax Parser::conditional() {
  const Token& first = peek();
  Syntax value = binary(0);
  if (!peek().is("?")) return value;
  Syntax all{Form::branch};
  while (accept("?")) {
    all.children.push_back(std::move(value));
    skip_line_ends();
    const bool outer = std::exchange(mode_.awaits_colon, true);
    all.children.push_back(item());
    mode_.awaits_colon = outer;
    if (!accept(":")) unexpected("':' with a space on each side");
    skip_line_ends();
    // The last branch takes an assignment, but a further `?` stays in this chain, to any length.
    const Token& start = peek();
    value = assigned(binary(0), start, &Parser::item);
  }
  all.children.push_back(std::move(value));
  all.span = span_from(first);
  return all;
}

bool Parser::at_operator(int rank) {
  const Token& next = peek();
  if (!has_rank(next, precedences[rank])) return false;
  if (next.is(":")) return !mode_.awaits_colon || !next.spaced;
  const bool starts_element = is_prefix(next) && next.spaced && !tokens_[at_ + 1].spaced &&
                              tokens_[at_ + 1].kind != Token::Kind::line_end;
  return !mode_.spaces_separate || !starts_element;
}

Syntax Parser::binary(int rank) {
  if (rank == std::ssize(precedences)) return product();
  const Token& first = peek();
  Syntax operand = binary(rank + 1);
  if (!at_operator(rank)) return operand;
  Syntax all = node(precedences[rank].form, first, std::move(operand));
  while (at_operator(rank)) {
    const Token& sign = take();
    if (all.form != Form::range) all.children.push_back(name_of(sign));
    skip_line_ends();
    all.children.push_back(binary(rank + 1));
  }
  all.span = span_from(first);
  if (all.form == Form::range && all.size() > 3)
    ir::fail(all.span, "a range is 'first:last' or 'first:step:last'");
  return all;
}

Syntax Parser::product() {
  const Token& first = peek();
  Syntax factor = signed_power();
  if (!is_juxtaposed(*taken_, peek())) return factor;
  Syntax all = node(Form::chain, first, std::move(factor));
  while (is_juxtaposed(*taken_, peek())) {
    all.children.push_back({Form::name, span_of(peek()), {}, "*"});
    all.children.push_back(signed_power());
  }
  all.span = span_from(first);
  return all;
}

Syntax Parser::signed_power() {
  const Token& first = peek();
  if (names_function(first)) {
    if (tokens_[at_ + 1].is(",") || tokens_[at_ + 1].is(")")) return name_of(take());
    if (!is_prefix(first)) unexpected("a value");
    Syntax sign = name_of(take());
    return dotted_as_callee(
        node(Form::call, first, std::move(sign), within(mode_, [&] { return signed_power(); })));
  }
  Syntax base = postfix();
  if (!peek().is("^")) return base;
  Syntax sign = name_of(take());
  skip_line_ends();
  Syntax exponent = within(mode_, [&] { return product(); });
  return node(Form::chain, first, std::move(base), std::move(sign), std::move(exponent));
}

Syntax Parser::postfix() {
  const Token& first = peek();
  const std::size_t depth = depth_;
  Syntax value = primary();
  while (extend(value, first)) descend();
  depth_ = depth;
  if (!accept("->")) return value;
  skip_line_ends();
  if (value.form != Form::tuple) value = node(Form::tuple, first, std::move(value));
  return make_function(std::move(value), item(), "");
}

/// Applies the next call, index or other suffix, if there is one.
bool Parser::extend(Syntax& value, const Token& first) {
  const bool dotted_call = adjoins(".") && tokens_[at_ + 1].is("(");
  if (dotted_call || (adjoins("(") && taken_->kind != Token::Kind::number)) {
    if (dotted_call) take();
    Syntax call = arguments();
    call.children.insert(call.children.begin(), std::move(value));
    value = {Form::call, span_from(first), std::move(call.children), {}, dotted_call};
  } else if (adjoins("[")) {
    Syntax list = square_list(true);
    if (list.form == Form::vector) {
      list.children.insert(list.children.begin(), std::move(value));
      value = {Form::index, span_from(first), std::move(list.children)};
    } else {
      value = node(Form::typed_array, first, std::move(value), std::move(list));
    }
  } else if (adjoins(".")) {
    take();
    if (peek().kind == Token::Kind::macro) {
      value = macro();
      return false;
    }
    if (peek().kind != Token::Kind::name) unexpected("a name");
    const Token& name = take();
    value = node(Form::field, first, std::move(value));
    value.text = canonical_name(name.text);
  } else if (adjoins("'")) {
    take();
    value = node(Form::adjoint, first, std::move(value));
  } else if (adjoins("{")) {
    skip_braces();
  } else if (accept("::")) {
    std::string type = annotation();
    value = node(Form::annotated, first, std::move(value));
    value.text = std::move(type);
  } else {
    return false;
  }
  return true;
}

std::string Parser::annotation() {
  const Token& first = peek();
  do {
    if (peek().kind != Token::Kind::name) unexpected("a type");
    take();
  } while (adjoins(".") && accept("."));
  if (adjoins("{")) skip_braces();
  if (adjoins("(")) arguments();
  std::string text(span_from(first).text());
  std::erase_if(text, ir::is_blank);
  return text;
}

void Parser::skip_braces() {
  const Token& opener = take();
  for (std::size_t open = 1; open > 0; take()) {
    if (peek().kind == Token::Kind::end) close("}", opener);
    if (peek().is("{")) ++open;
    if (peek().is("}")) --open;
  }
}

Syntax Parser::primary() {
  const Token& first = peek();
  if (first.kind == Token::Kind::name) return name_of(take());
  if (first.kind == Token::Kind::number) return literal();
  if (first.kind == Token::Kind::string) return node(Form::string, take());
  if (first.kind == Token::Kind::macro) return macro();
  if (first.is("(")) return parenthesised();
  if (first.is("[")) return square_list(false);
  if (first.is("::")) return {Form::name, span_of(first), {}, "_"};
  if (mode_.in_index) {
    if (accept(":")) return node(Form::colon, first);
    if (accept("end")) return node(Form::last_index, first);
    if (accept("begin")) return {Form::literal, span_of(first), {}, {}, false, false, 1, 1};
  }
  if (first.kind != Token::Kind::keyword) unexpected("a value");
  return keyword_form();
}

Syntax Parser::literal() {
  const Token& token = take();
  std::string digits(token.text);
  std::erase(digits, '_');
  const std::size_t single = digits.find('f');
  if (single != std::string::npos) digits[single] = 'e';
  Syntax number = node(Form::literal, token);
  number.integer = ir::parse_integer(digits);
  number.real = *ir::parse_real(digits);
  if (single != std::string::npos) number.real = static_cast<float>(number.real);
  return number;
}

}  // namespace deckfn::frontend::julia
