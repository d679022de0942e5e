#pragma once

#include <utility>

#include "frontend/coreform/julia/lexer.h"
#include "frontend/coreform/julia/syntax.h"

namespace deckfn::frontend::julia {

/// Recursive descent over all of Julia's syntax. What deckfn cannot run becomes a Form::unsupported, so that
/// it matters only if it is reached. The parts are in parser.cpp (tokens), and in parse_*.cpp.
class Parser {
 public:
  explicit Parser(const ir::SourcePtr& source) : source_(source), tokens_(tokenise(source)) {}

  Syntax program();

 private:
  /// What tokens mean depends on the brackets around them.
  struct Mode {
    bool lines_count = true;
    bool commas_make_tuples = true;
    bool spaces_separate = false;
    bool in_index = false;
    /// Between `?` and its `:`.
    bool awaits_colon = false;
    /// Inside brackets, where `for` starts a generator.
    bool bracketed = false;
  };

  /// Runs `step` one level of nesting down.
  template <class Step>
  Syntax within(Mode mode, const Step& step) {
    const Mode outer = std::exchange(mode_, mode);
    const std::size_t depth = depth_;
    descend();
    Syntax result = step();
    depth_ = depth;
    mode_ = outer;
    return result;
  }

  /// A node from the token `first` to the last one taken.
  template <class... Children>
  Syntax node(Form form, const Token& first, Children... children) {
    Syntax made{form, span_from(first)};
    made.children.reserve(sizeof...(children));
    (made.children.push_back(std::move(children)), ...);
    return made;
  }

  const Token& peek();
  const Token& take();
  bool accept(std::string_view word);
  void expect(std::string_view word);
  /// Takes the `closer` that belongs to `opener`.
  void close(std::string_view closer, const Token& opener);
  bool adjoins(std::string_view symbol);
  void skip_line_ends();
  /// The token after the next one.
  const Token& peek_further();
  bool at_statement_end();
  void descend();
  [[nodiscard]] ir::Span span_of(const Token& token) const;
  [[nodiscard]] ir::Span span_from(const Token& first) const;
  [[nodiscard]] Syntax name_of(const Token& token) const;
  [[noreturn]] void unexpected(std::string_view wanted);

  Syntax statements();
  Syntax block();
  Syntax keyword_form();
  Syntax block_form(const Token& keyword);
  Syntax branch(const Token& keyword);
  Syntax loop(const Token& keyword);
  void iteration(Syntax& clause);
  Syntax let_bindings(const Token& keyword);
  Syntax try_blocks(const Token& keyword);

  Syntax long_function(const Token& keyword);
  Syntax do_block();
  bool at_type_definition();
  Syntax type_definition();
  Syntax imports(const Token& keyword);
  Syntax import_path();
  void import_one(const Syntax& path, bool is_member, Syntax& all);
  /// A `call` as the signature gives a definition, and anything else an anonymous function.
  static Syntax make_function(Syntax signature, Syntax body);

  Syntax macro();
  Syntax macro_arguments(const Token& name);

  /// An expression or an assignment.
  Syntax statement();
  /// The same, up to a comma.
  Syntax item();
  Syntax assignment();
  Syntax assigned(Syntax left, const Token& first, Syntax (Parser::*right_side)());
  Syntax bare_tuple();
  Syntax spread();
  Syntax conditional();
  Syntax pair_from(Syntax left, const Token& first);
  /// With operators that bind at least as tightly as `loosest`.
  Syntax binary(Precedence loosest = Precedence::arrow);
  Syntax operands_after(Syntax operand, Precedence precedence, const Token& first);
  /// Of the next token as an operator between two operands.
  Precedence next_precedence();
  Syntax with_where(Syntax value, const Token& first);
  Syntax product();
  Syntax signed_power();
  Syntax postfix();
  Syntax suffixed(bool takes_annotation = true);
  bool extend(Syntax& value, const Token& first);
  Syntax member(Syntax value, const Token& first);
  Syntax primary();
  Syntax quoted();
  Syntax literal();
  Syntax string_literal();

  Syntax generator(Syntax element, const Token& first);
  /// A `tuple` of what is in `( )`, with its assignments as they were written.
  Syntax round_list(bool& has_comma);
  Syntax arguments();
  Syntax parenthesised();
  /// What is in `[ ]` or `{ }`.
  Syntax square_list(bool in_index);
  Syntax comma_list(std::optional<Syntax> first_item, const Token& opener);
  Syntax rows(Syntax first_item, const Token& opener);

  ir::SourcePtr source_;
  std::vector<Token> tokens_;
  std::size_t at_ = 0;
  const Token* taken_ = tokens_.data();
  Mode mode_;
  std::size_t depth_ = 0;
};

[[nodiscard]] bool is_among(std::string_view word, std::initializer_list<std::string_view> words);
/// Whether nothing that is an operand can start with it.
[[nodiscard]] bool is_closer(const Token& token);

}  // namespace deckfn::frontend::julia
