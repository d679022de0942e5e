#include "frontend/coreform/julia/parser.h"

#include <algorithm>

#include "ir/support/diagnostic.h"
#include "ir/support/limits.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {

Syntax parse(const ir::SourcePtr& source) { return Parser(source).program(); }

Syntax outside_subset(const ir::Span& span) {
  return {Form::unsupported, span, {}, ir::quote(span.text()) + " is outside the Julia subset"};
}

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

bool is_closer(const Token& token) {
  if (token.kind == Token::Kind::keyword)
    return is_among(token.text, {"end", "else", "elseif", "catch", "finally"});
  if (token.kind == Token::Kind::symbol) return is_among(token.text, {",", ";", ")", "]", "}"});
  return token.kind == Token::Kind::line_end || token.kind == Token::Kind::end;
}

const Token& Parser::peek() {
  if (!mode_.lines_count) skip_line_ends();
  return tokens_[at_];
}

const Token& Parser::take() {
  taken_ = &peek();
  if (taken_->kind != Token::Kind::end) ++at_;
  return *taken_;
}

bool Parser::accept(std::string_view word) {
  if (!peek().is(word) || peek().dotted) return false;
  take();
  return true;
}

void Parser::expect(std::string_view word) {
  if (!accept(word)) unexpected(ir::quote(word));
}

void Parser::close(std::string_view closer, const Token& opener) {
  if (peek().kind == Token::Kind::end)
    ir::fail(span_of(opener), "this '{}' has no '{}'", opener.text, closer);
  expect(closer);
}

bool Parser::adjoins(std::string_view symbol) { return peek().is(symbol) && !peek().spaced; }

void Parser::skip_line_ends() {
  while (tokens_[at_].kind == Token::Kind::line_end) ++at_;
}

const Token& Parser::peek_further() {
  const Token& next = peek();
  return next.kind == Token::Kind::end ? next : tokens_[at_ + 1];
}

bool Parser::at_statement_end() { return is_closer(peek()); }

void Parser::descend() {
  if (++depth_ > limits::nesting)
    ir::fail(span_of(tokens_[at_]), "the code is nested deeper than the limit of {}", limits::nesting);
}

ir::Span Parser::span_of(const Token& token) const { return {source_, token.offset, token.length}; }

ir::Span Parser::span_from(const Token& first) const {
  return {source_, first.offset, std::max(taken_->offset + taken_->length, first.offset) - first.offset};
}

Syntax Parser::name_of(const Token& token) const {
  return {Form::name, span_of(token), {}, canonical_name(token.text), token.dotted};
}

void Parser::unexpected(std::string_view wanted) {
  const Token& found = peek();
  const ir::Span span = span_of(found);
  if (found.is("**")) ir::fail(span, "Julia has no '**'; a power is written with '^'");
  if (found.kind == Token::Kind::end)
    ir::fail(span_of(*taken_), "expected {} after this, but the text ends", wanted);
  ir::fail(span, "expected {}, not {}", wanted,
           found.kind == Token::Kind::line_end ? "the end of the line" : ir::quote(span.text()));
}

}  // namespace deckfn::frontend::julia
