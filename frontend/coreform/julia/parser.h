#pragma once

#include <utility>

#include "frontend/coreform/julia/lexer.h"
#include "frontend/coreform/julia/syntax.h"

namespace deckfn::frontend::julia {

/// Recursive descent. Its parts are in parser.cpp (tokens), and in parse_*.cpp.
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
  bool at_statement_end();
  void descend();
  [[nodiscard]] ir::Span span_of(const Token& token) const;
  [[nodiscard]] ir::Span span_from(const Token& first) const;
  [[nodiscard]] Syntax name_of(const Token& token) const;
  [[noreturn]] void unexpected(std::string_view wanted);

  Syntax statements(bool top_level);
  Syntax block();
  Syntax keyword_form();
  Syntax branch(const Token& keyword);
  Syntax loop(const Token& keyword);
  void iteration(Syntax& clause);
  Syntax let_bindings(const Token& keyword);
  Syntax long_function(const Token& keyword);
  Syntax skipped(const Token& keyword);
  void import_list();
  Syntax macro();
  std::string where_clauses();
  static Syntax make_function(Syntax signature, Syntax body, const std::string& constraints);

  /// An expression or an assignment.
  Syntax statement();
  /// The same, up to a comma.
  Syntax item();
  Syntax assignment();
  Syntax assigned(Syntax left, const Token& first, Syntax (Parser::*right_side)());
  Syntax bare_tuple();
  Syntax conditional();
  Syntax binary(int rank);
  bool at_operator(int rank);
  Syntax product();
  Syntax signed_power();
  Syntax postfix();
  bool extend(Syntax& value, const Token& first);
  std::string annotation();
  void skip_braces();
  Syntax primary();
  Syntax literal();

  Syntax list_item();
  Syntax generator(Syntax element, const Token& first);
  /// A `tuple` of what is in `( )`, with its assignments as they were written.
  Syntax round_list(bool& has_comma);
  Syntax arguments();
  Syntax parenthesised();
  Syntax square_list(bool in_index);
  Syntax comma_list(Syntax first_item, const Token& opener);
  Syntax rows(Syntax first_item, const Token& opener);

  ir::SourcePtr source_;
  std::vector<Token> tokens_;
  std::size_t at_ = 0;
  const Token* taken_ = tokens_.data();
  Mode mode_;
  std::size_t depth_ = 0;
};

}  // namespace deckfn::frontend::julia
