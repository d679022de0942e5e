#include <algorithm>

#include "frontend/coreform/julia/parser.h"
#include "ir/support/diagnostic.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

bool is_root(const Token& token) { return token.is("√") || token.is("∛") || token.is("∜"); }

bool is_prefix(const Token& token) {
  return token.kind == Token::Kind::symbol &&
         (is_among(token.text, {"+", "-", "!", "~", "¬", "±", "∓", "⋆", "&", "<:", ">:"}) || is_root(token));
}

bool names_function(const Token& token) {
  return token.kind == Token::Kind::symbol && (token.precedence != Precedence::none || is_prefix(token));
}

bool is_juxtaposed(const Token& before, const Token& next) {
  if (next.spaced) return false;
  const bool starts_factor =
      (next.kind == Token::Kind::name && next.precedence == Precedence::none && next.text != "where") ||
      is_root(next);
  if (before.kind == Token::Kind::number)
    return starts_factor || next.is("(") || next.kind == Token::Kind::other_literal;
  return starts_factor &&
         (before.is(")") || before.is("]") || before.is("'") || before.kind == Token::Kind::name);
}

Syntax dotted_as_callee(Syntax call) {
  call.dotted = call.dotted || std::exchange(call.children[0].dotted, false);
  return call;
}

/// Also puts `a ⊕ b` into the form `⊕(a, b)`.
bool becomes_signature(Syntax& syntax) {
  if (syntax.form == Form::where) return becomes_signature(syntax.children[0]);
  if ((syntax.form == Form::chain || syntax.form == Form::comparison) && syntax.size() == 3 &&
      !syntax[1].dotted && syntax[0].form != Form::literal) {
    syntax.form = Form::call;
    std::swap(syntax.children[0], syntax.children[1]);
  }
  return (syntax.form == Form::annotated ? syntax[0] : syntax).form == Form::call;
}

Form form_of(Precedence precedence) {
  if (precedence == Precedence::either || precedence == Precedence::both) return Form::logic;
  return precedence == Precedence::comparison ? Form::comparison : Form::chain;
}

/// Nothing for text whose value takes more to work out: with a `$`, a line end or a numbered character.
std::optional<std::string> unescaped(std::string_view written) {
  constexpr std::string_view escapes = "ntr\\\"'$";
  constexpr std::string_view meanings = "\n\t\r\\\"'$";
  std::string text;
  for (std::size_t i = 0; i < written.size(); ++i) {
    if (written[i] == '$' || written[i] == '\n') return {};
    if (written[i] != '\\') {
      text += written[i];
      continue;
    }
    const std::size_t escape = ++i < written.size() ? escapes.find(written[i]) : std::string_view::npos;
    if (escape == std::string_view::npos) return {};
    text += meanings[escape];
  }
  return text;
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
  if (peek().kind != Token::Kind::assignment) return left;
  const Token& sign = take();
  skip_line_ends();
  Syntax right = (this->*right_side)();
  if (sign.text == ":") return outside_subset(span_of(sign));
  if (sign.is_plain_assignment() && becomes_signature(left))
    return make_function(std::move(left), std::move(right));
  Syntax whole = node(Form::assignment, first, std::move(left), std::move(right));
  whole.dotted = sign.dotted;
  if (!sign.text.empty()) whole.children.push_back(name_of(sign));
  return whole;
}

Syntax Parser::bare_tuple() {
  const Token& first = peek();
  Syntax value = spread();
  if (!mode_.commas_make_tuples || !peek().is(",")) return value;
  Syntax tuple = node(Form::tuple, first, std::move(value));
  while (accept(",") && !peek().is_plain_assignment()) {
    skip_line_ends();
    if (peek().is(")") || peek().is("]")) break;
    tuple.children.push_back(spread());
  }
  tuple.span = span_from(first);
  return tuple;
}

Syntax Parser::spread() {
  const Token& first = peek();
  Syntax value = conditional();
  const std::size_t depth = depth_;
  for (; accept("..."); descend()) value = node(Form::splat, first, std::move(value));
  depth_ = depth;
  return value;
}

Syntax Parser::conditional() {
  const Token& first = peek();
  Syntax value = binary();
  if (!peek().is("?")) return pair_from(std::move(value), first);
  Syntax all{Form::branch};
  while (accept("?")) {
    all.children.push_back(std::move(value));
    skip_line_ends();
    const bool outer = std::exchange(mode_.awaits_colon, true);
    all.children.push_back(item());
    mode_.awaits_colon = outer;
    skip_line_ends();
    if (!accept(":")) unexpected("':' with a space on each side");
    skip_line_ends();
    // The last branch takes an assignment, but a further `?` stays in this chain, to any length.
    const Token& start = peek();
    value = assigned(pair_from(binary(), start), start, &Parser::item);
  }
  all.children.push_back(std::move(value));
  all.span = span_from(first);
  return all;
}

Syntax Parser::pair_from(Syntax left, const Token& first) {
  if (next_precedence() != Precedence::pair) return left;
  Syntax sign = name_of(take());
  skip_line_ends();
  Syntax right = within(mode_, [&] { return conditional(); });
  return node(Form::chain, first, std::move(left), std::move(sign), std::move(right));
}

Precedence Parser::next_precedence() {
  const Token& next = peek();
  if (next.precedence == Precedence::none || !next.spaced) return next.precedence;
  if (next.is(":") && mode_.awaits_colon) return Precedence::none;
  const bool starts_element = mode_.spaces_separate && (next.is(":") || is_prefix(next)) &&
                              next.precedence != Precedence::comparison && !peek_further().spaced &&
                              peek_further().kind != Token::Kind::line_end;
  return starts_element ? Precedence::none : next.precedence;
}

Syntax Parser::binary(Precedence loosest) {
  const Token& first = peek();
  Syntax value = with_where(product(), first);
  const std::size_t depth = depth_;
  for (Precedence next = next_precedence(); next >= loosest; next = next_precedence()) {
    const Precedence before = next;
    value = operands_after(std::move(value), next, first);
    if (next_precedence() >= before) descend();
  }
  depth_ = depth;
  return value;
}

/// Takes the operators of one precedence that follow `operand`.
Syntax Parser::operands_after(Syntax operand, Precedence precedence, const Token& first) {
  const bool leans_right = precedence == Precedence::arrow || precedence == Precedence::pipe_left;
  const auto tighter = static_cast<Precedence>(static_cast<int>(precedence) + 1);
  Syntax all = node(peek().is(":") ? Form::range : form_of(precedence), first, std::move(operand));
  while (next_precedence() == precedence && peek().is(":") == (all.form == Form::range)) {
    if (all.form == Form::range && all.size() == 3) break;
    const Token& sign = take();
    if (all.form != Form::range) all.children.push_back(name_of(sign));
    skip_line_ends();
    all.children.push_back(leans_right ? within(mode_, [&] { return binary(precedence); }) : binary(tighter));
  }
  all.span = span_from(first);
  return all;
}

Syntax Parser::with_where(Syntax value, const Token& first) {
  if (!peek().is_name("where")) return value;
  Syntax all = node(Form::where, first, std::move(value));
  while (peek().is_name("where")) {
    take();
    skip_line_ends();
    if (peek().is("{")) {
      for (Syntax& variable : square_list(false).children) all.children.push_back(std::move(variable));
      continue;
    }
    const Token& start = peek();
    Syntax bounds = node(Form::comparison, start, within(mode_, [&] { return postfix(); }));
    while (peek().is("<:") || peek().is(">:")) {
      bounds.children.push_back(name_of(take()));
      bounds.children.push_back(within(mode_, [&] { return postfix(); }));
    }
    all.children.push_back(bounds.size() == 1 ? std::move(bounds.children[0]) : std::move(bounds));
  }
  all.span = span_from(first);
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
  if (is_prefix(first)) {
    const Token& next = peek_further();
    const bool stands_alone = (is_closer(next) && !(next.is("end") && mode_.in_index)) ||
                              next.kind == Token::Kind::assignment || next.is(".") ||
                              (next.precedence != Precedence::none && next.kind == Token::Kind::symbol &&
                               !is_prefix(next) && !next.is(":") && next.spaced);
    const bool is_called = next.is("(") && !next.spaced && (next.opens_list || tokens_[at_ + 2].is(")"));
    const bool continues_below = next.kind == Token::Kind::line_end && !mode_.lines_count;
    if ((!stands_alone || continues_below) && !is_called) {
      Syntax sign = name_of(take());
      return dotted_as_callee(
          node(Form::call, first, std::move(sign), within(mode_, [&] { return signed_power(); })));
    }
  }
  Syntax base = postfix();
  if (peek().precedence != Precedence::power) return base;
  Syntax sign = name_of(take());
  skip_line_ends();
  Syntax exponent = within(mode_, [&] { return product(); });
  return node(Form::chain, first, std::move(base), std::move(sign), std::move(exponent));
}

Syntax Parser::postfix() {
  Syntax value = suffixed();
  if (!accept("->")) return value;
  skip_line_ends();
  if (value.form == Form::call) {
    item();
    return outside_subset(value.span);
  }
  return make_function(std::move(value), item());
}

Syntax Parser::suffixed(bool takes_annotation) {
  const Token& first = peek();
  const std::size_t depth = depth_;
  Syntax value = primary();
  while (extend(value, first)) descend();
  for (; takes_annotation && accept("::"); descend()) {
    skip_line_ends();
    value = node(Form::annotated, first, std::move(value), within(mode_, [&] { return suffixed(false); }));
  }
  depth_ = depth;
  return value;
}

/// Applies the next call, index or other suffix, if there is one.
bool Parser::extend(Syntax& value, const Token& first) {
  const bool dotted_call = adjoins(".") && peek_further().is("(");
  if (dotted_call || (adjoins("(") && taken_->kind != Token::Kind::number)) {
    if (dotted_call) take();
    Syntax call = arguments();
    if (peek().is("do")) call.children.insert(call.children.begin(), do_block());
    const bool is_operator = value.form == Form::name;
    call.children.insert(call.children.begin(), std::move(value));
    value = {Form::call, span_from(first), std::move(call.children), {}, dotted_call};
    if (is_operator) value = dotted_as_callee(std::move(value));
  } else if (adjoins("[") || adjoins("{")) {
    const Form form = peek().is("[") ? Form::index : Form::curly;
    Syntax list = square_list(form == Form::index);
    if (list.form == Form::vector) {
      list.children.insert(list.children.begin(), std::move(value));
      value = {form, span_from(first), std::move(list.children)};
    } else {
      value = form == Form::index ? node(Form::typed_array, first, std::move(value), std::move(list))
                                  : outside_subset(span_from(first));
    }
  } else if (adjoins(".")) {
    take();
    value = member(std::move(value), first);
  } else if (peek().kind == Token::Kind::symbol && peek().text.starts_with('\'')) {
    value = take().is("'") ? node(Form::adjoint, first, std::move(value)) : outside_subset(span_of(*taken_));
  } else {
    return false;
  }
  return true;
}

/// What follows a `.`.
Syntax Parser::member(Syntax value, const Token& first) {
  skip_line_ends();
  if (peek().kind == Token::Kind::macro) return macro();
  const bool is_plain = peek().kind == Token::Kind::name || peek().kind == Token::Kind::keyword;
  if (!is_plain && !peek().is(":") && !peek().is("$") && peek().kind != Token::Kind::string)
    unexpected("a name");
  Syntax name = is_plain ? name_of(take()) : within(mode_, [&] { return primary(); });
  if (name.form != Form::name && name.form != Form::symbol) return outside_subset(span_from(first));
  Syntax field = node(Form::field, first, std::move(value));
  field.text = std::move(name.text);
  return field;
}

Syntax Parser::primary() {
  const Token& first = peek();
  switch (first.kind) {
    case Token::Kind::name: return at_type_definition() ? type_definition() : name_of(take());
    case Token::Kind::number: return literal();
    case Token::Kind::string:
    case Token::Kind::string_part:
    case Token::Kind::character: return string_literal();
    case Token::Kind::other_literal: return outside_subset(span_of(take()));
    case Token::Kind::macro: return macro();
    case Token::Kind::keyword:
      if (mode_.in_index && accept("end")) return node(Form::last_index, first);
      if (mode_.in_index && accept("begin"))
        return {Form::literal, span_of(first), {}, {}, false, false, 1, 1};
      return keyword_form();
    default: break;
  }
  if (first.is("(")) return parenthesised();
  if (first.is("[")) return square_list(false);
  if (first.is("{")) return outside_subset(square_list(false).span);
  if (first.is("::")) return {Form::name, span_of(first), {}, "_"};
  if (first.is(":")) return quoted();
  if (accept("$")) {
    if (!is_closer(peek())) within(mode_, [&] { return primary(); });
    return outside_subset(span_of(first));
  }
  // An operator is a value only where no operand follows, so that `a * * b` stays a slip.
  const Token& next = peek_further();
  const bool has_operand = !is_closer(next) && next.kind != Token::Kind::assignment &&
                           next.kind != Token::Kind::symbol && next.precedence == Precedence::none;
  if (!names_function(first) || (has_operand && !mode_.spaces_separate)) unexpected("a value");
  return name_of(take());
}

/// A symbol, a quoted expression, or `:` alone.
Syntax Parser::quoted() {
  const Token& colon = take();
  const Token& next = tokens_[at_];
  if (next.spaced || (is_closer(next) && next.kind != Token::Kind::keyword)) return node(Form::colon, colon);
  const bool bracketed =
      next.is("(") && tokens_[at_ + 1].kind != Token::Kind::end && tokens_[at_ + 2].is(")");
  const Token& word = tokens_[at_ + (bracketed ? 1 : 0)];
  const bool is_word = word.kind == Token::Kind::name || word.kind == Token::Kind::keyword ||
                       word.kind == Token::Kind::assignment ||
                       (word.kind == Token::Kind::symbol && !is_among(word.text, {"(", ")", "[", "{"}));
  if (!is_word) {
    within({}, [&] { return primary(); });
    return {Form::unsupported, span_from(colon), {}, "a quoted expression is outside the Julia subset"};
  }
  for (int count = bracketed ? 3 : 1; count > 0; --count) take();
  if (word.kind == Token::Kind::assignment || word.dotted) return outside_subset(span_from(colon));
  return {Form::symbol, span_from(colon), {}, canonical_name(word.text)};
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

Syntax Parser::string_literal() {
  const Token& first = peek();
  Syntax whole{Form::interpolation};
  while (take().kind == Token::Kind::string_part) whole.children.push_back(parenthesised());
  whole.span = span_from(first);
  if (std::optional<std::string> text = unescaped(first.text); text && whole.size() == 0) {
    whole.form = first.kind == Token::Kind::character ? Form::character : Form::string;
    whole.text = std::move(*text);
  }
  return whole;
}

}  // namespace deckfn::frontend::julia
