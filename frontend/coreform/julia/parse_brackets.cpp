#include "frontend/coreform/julia/parser.h"

namespace deckfn::frontend::julia {
namespace {

/// In a list, `name = value` assigns nothing.
Syntax with_pairs(Syntax list) {
  for (Syntax& member : list.children) {
    if (member.form == Form::assignment && member.size() == 2 && !member.dotted) member.form = Form::pair;
  }
  return list;
}

}  // namespace

Syntax Parser::generator(Syntax element, const Token& first) {
  return within(
      {.lines_count = false, .commas_make_tuples = false, .in_index = mode_.in_index, .bracketed = true},
      [&] {
        Syntax all{Form::generator};
        while (peek().is("for") || peek().is("if")) {
          descend();
          const Token& keyword = take();
          if (keyword.is("if")) {
            all.children.push_back(node(Form::filter, keyword, assignment()));
            continue;
          }
          all.children.push_back(node(Form::clause, keyword));
          do {
            iteration(all.children.back());
          } while (accept(","));
        }
        all.children.push_back(std::move(element));
        all.span = span_from(first);
        return all;
      });
}

Syntax Parser::round_list(bool& has_comma) {
  const Token& opener = take();
  return within(
      {.lines_count = false, .commas_make_tuples = false, .in_index = mode_.in_index, .bracketed = true},
      [&] {
        Syntax list{Form::tuple};
        bool after_semicolon = false;
        while (true) {
          while (accept(";")) after_semicolon = true;
          if (peek().is(")") || peek().kind == Token::Kind::end) break;
          const Token& first = peek();
          Syntax member = assignment();
          if (peek().is("for")) member = generator(std::move(member), first);
          member.after_semicolon = after_semicolon;
          list.children.push_back(std::move(member));
          if (accept(",")) {
            has_comma = true;
          } else if (!peek().is(";")) {
            break;
          }
        }
        close(")", opener);
        list.span = span_from(opener);
        return list;
      });
}

Syntax Parser::arguments() {
  bool has_comma = false;
  return with_pairs(round_list(has_comma));
}

Syntax Parser::parenthesised() {
  bool has_comma = false;
  Syntax list = round_list(has_comma);
  if (has_comma || list.size() == 0 || list[0].after_semicolon || list[0].form == Form::splat ||
      peek().is("->"))
    return with_pairs(std::move(list));
  // An assignment stays in a block, which keeps `f((a = 1))` from being a keyword argument.
  if (list.size() == 1 && list[0].form != Form::assignment) return std::move(list.children[0]);
  list.form = Form::block;
  return list;
}

Syntax Parser::square_list(bool in_index) {
  const Token& opener = take();
  const std::string_view closer = opener.is("[") ? "]" : "}";
  const Mode mode{.commas_make_tuples = false,
                  .spaces_separate = true,
                  .in_index = in_index || mode_.in_index,
                  .bracketed = true};
  return within(mode, [&] {
    skip_line_ends();
    if (peek().is(closer) || peek().is(";")) {
      Syntax empty = comma_list({}, opener);
      close(closer, opener);
      empty.span = span_from(opener);
      return empty;
    }
    Syntax first_item = assignment();
    const bool line_ends = peek().kind == Token::Kind::line_end;
    const std::size_t after_item = at_;
    skip_line_ends();
    Syntax list;
    if (peek().is("for")) {
      list = generator(std::move(first_item), opener);
      list.form = Form::comprehension;
    } else if (peek().is(",") || (peek().is(closer) && (in_index || !line_ends))) {
      list = comma_list(std::move(first_item), opener);
    } else {
      at_ = after_item;
      list = rows(std::move(first_item), opener);
    }
    close(closer, opener);
    list.span = span_from(opener);
    return list;
  });
}

Syntax Parser::comma_list(std::optional<Syntax> first_item, const Token& opener) {
  mode_.lines_count = false;
  mode_.spaces_separate = false;
  Syntax list = node(Form::vector, opener);
  if (first_item) list.children.push_back(std::move(*first_item));
  bool has_semicolon = false;
  while (peek().is(",") || peek().is(";")) {
    if (take().is(";")) has_semicolon = true;
    if (is_closer(peek()) && !peek().is("end")) continue;
    list.children.push_back(assignment());
    if (peek().is("for")) list.children.back() = generator(std::move(list.children.back()), opener);
  }
  if (has_semicolon) return {Form::unsupported, {}, {}, "this use of ';' is outside the Julia subset"};
  return list;
}

Syntax Parser::rows(Syntax first_item, const Token& opener) {
  Syntax all = node(Form::rows, opener, node(Form::row, opener, std::move(first_item)));
  bool further_dimension = false;
  while (true) {
    bool row_ends = false;
    for (; peek().kind == Token::Kind::line_end || peek().is(";"); row_ends = true) {
      if (take().is(";") && adjoins(";")) further_dimension = true;
    }
    if (peek().is("]") || peek().is("}") || peek().kind == Token::Kind::end) break;
    if (!row_ends && !peek().spaced) unexpected("a space, ';' or ']'");
    if (row_ends) all.children.push_back({Form::row, span_of(peek())});
    all.children.back().children.push_back(assignment());
  }
  if (further_dimension) return {Form::unsupported, {}, {}, "';;' is outside the Julia subset"};
  return all;
}

}  // namespace deckfn::frontend::julia
