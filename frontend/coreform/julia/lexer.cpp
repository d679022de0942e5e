#include "frontend/coreform/julia/lexer.h"

#include <algorithm>
#include <array>

#include "ir/support/diagnostic.h"
#include "ir/support/look_alikes.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

struct Spelling {
  std::string_view written;
  std::string_view meaning = written;
};

// Each comes before those that it starts with. Some are here only for an error to name them whole.
constexpr auto symbol_spellings = std::to_array<Spelling>({
    {","},  {"("},       {")"},       {"["},       {"]"},       {"..."},    {"==="},    {"!=="},
    {"=="}, {"!="},      {"<="},      {">="},      {"&&"},      {"||"},     {"->"},     {"::"},
    {"//"}, {"**"},      {"<:"},      {">:"},      {"=>"},      {"|>"},     {"<<"},     {">>"},
    {"+"},  {"-"},       {"*"},       {"/"},       {"\\"},      {"^"},      {"%"},      {"&"},
    {"|"},  {"!"},       {"<"},       {">"},       {"="},       {"?"},      {":"},      {";"},
    {"{"},  {"}"},       {"'"},       {"."},       {"÷"},       {"×"},      {"⋅"},      {"√"},
    {"∛"},  {"≤", "<="}, {"≥", ">="}, {"≠", "!="}, {"∈", "in"}, {"−", "-"}, {"·", "⋅"},
});

constexpr auto updating_operators =
    std::to_array<std::string_view>({"+", "-", "*", "/", "^", "÷", "%", "&", "|"});

constexpr auto reserved_words = std::to_array<std::string_view>(
    {"baremodule", "begin",   "break", "catch",    "const",  "continue", "do",     "else",  "elseif", "end",
     "export",     "finally", "for",   "function", "global", "if",       "import", "in",    "let",    "local",
     "macro",      "module",  "quote", "return",   "struct", "try",      "using",  "where", "while"});

const Spelling* symbol_starting(std::string_view text) {
  for (const Spelling& spelling : symbol_spellings) {
    if (text.starts_with(spelling.written)) return &spelling;
  }
  return nullptr;
}

bool starts_with_letter(std::string_view text) {
  if (text.empty()) return false;
  if (static_cast<unsigned char>(text[0]) < 0x80) return ir::is_letter(text[0]) || text[0] == '_';
  return !symbol_starting(text) && !text.starts_with(ir::no_break_space);
}

class Lexer {
 public:
  explicit Lexer(const ir::SourcePtr& source) : source_(source), text_(source->text()) {}

  Token next() {
    const std::size_t before = at_;
    skip_blanks();
    Token token{Token::Kind::end, at_ > before || at_ == 0 || text_[at_ - 1] == '\n', false, {}, at_};
    if (at_ < text_.size()) read(token);
    token.length = at_ - token.offset;
    return token;
  }

 private:
  [[nodiscard]] char ahead(std::size_t count = 0) const {
    return at_ + count < text_.size() ? text_[at_ + count] : '\0';
  }
  [[nodiscard]] std::string_view rest() const { return text_.substr(std::min(at_, text_.size())); }

  bool skip(std::string_view word) {
    if (ahead() != word[0] || !rest().starts_with(word)) return false;
    at_ += word.size();
    return true;
  }

  void skip_blanks() {
    while (true) {
      if (ahead() == '#' && ahead(1) == '=') {
        skip_block_comment();
      } else if (ahead() == '#') {
        at_ = std::min(text_.find('\n', at_), text_.size());
      } else if (ahead() != '\n' && ir::is_blank(ahead())) {
        ++at_;
      } else if (!skip(ir::no_break_space)) {
        return;
      }
    }
  }

  void skip_block_comment() {
    const std::size_t start = at_;
    std::size_t depth = 0;
    do {
      if (at_ >= text_.size()) ir::fail({source_, start, 2}, "this comment has no '=#'");
      if (skip("#=")) {
        ++depth;
      } else if (skip("=#")) {
        --depth;
      } else {
        ++at_;
      }
    } while (depth > 0);
  }

  void read(Token& token) {
    if (skip("\n")) {
      token.kind = Token::Kind::line_end;
    } else if (ir::is_digit(ahead()) || (ahead() == '.' && ir::is_digit(ahead(1)))) {
      token.kind = Token::Kind::number;
      skip_number();
    } else if (ahead() == '"') {
      token.kind = Token::Kind::string;
      skip_string();
    } else if (skip("@")) {
      token.kind = Token::Kind::macro;
      if (!skip(".")) skip_name();
    } else if (starts_with_letter(rest())) {
      token.kind = Token::Kind::name;
      skip_name();
    } else {
      read_symbol(token);
      return;
    }
    token.text = text_.substr(token.offset, at_ - token.offset);
    if (token.kind == Token::Kind::name && std::ranges::binary_search(reserved_words, token.text))
      token.kind = Token::Kind::keyword;
  }

  void skip_digits() {
    while (ir::is_digit(ahead()) || (ahead() == '_' && ir::is_digit(ahead(1)))) ++at_;
  }

  void skip_number() {
    skip_digits();
    if (ahead() == '.' && ahead(1) != '.') {
      ++at_;
      skip_digits();
    }
    const std::size_t digit = ahead(1) == '+' || ahead(1) == '-' ? 2 : 1;
    if ((ahead() == 'e' || ahead() == 'E' || ahead() == 'f') && ir::is_digit(ahead(digit))) {
      at_ += digit;
      skip_digits();
    }
  }

  void skip_name() {
    while (ir::is_digit(ahead()) || starts_with_letter(rest()) || (ahead() == '!' && ahead(1) != '=')) ++at_;
  }

  /// A string may hold `$( )`, and that may hold strings.
  void skip_string() {
    const std::size_t start = at_;
    std::vector<std::string_view> closers;
    do {
      if (at_ >= text_.size()) ir::fail({source_, start, 1}, "this string never ends");
      const bool in_text = !closers.empty() && closers.back() != ")";
      if (!closers.empty() && skip(closers.back())) {
        closers.pop_back();
      } else if (skip(in_text ? "$(" : "(")) {
        closers.emplace_back(")");
      } else if (!in_text && ahead() == '"') {
        closers.emplace_back(rest().starts_with(R"(""")") ? R"(""")" : "\"");
        at_ += closers.back().size();
      } else {
        at_ += in_text && ahead() == '\\' ? 2 : 1;
      }
    } while (!closers.empty());
  }

  void read_symbol(Token& token) {
    if (ahead() == '.' && std::string_view(".(").find(ahead(1)) == std::string_view::npos &&
        symbol_starting(rest().substr(1))) {
      token.dotted = true;
      ++at_;
    }
    const Spelling* spelling = symbol_starting(rest());
    if (!spelling)
      ir::fail({source_, at_, 1}, "{} is outside the Julia subset", ir::quote(rest().substr(0, 1)));
    at_ += spelling->written.size();
    token.kind = Token::Kind::symbol;
    token.text = spelling->meaning;
    if (token.text == "=") {
      token.kind = Token::Kind::assignment;
      token.text = {};
    } else if (std::ranges::find(updating_operators, token.text) != updating_operators.end() && skip("=")) {
      token.kind = Token::Kind::assignment;
    }
  }

  ir::SourcePtr source_;
  std::string_view text_;
  std::size_t at_ = 0;
};

}  // namespace

std::vector<Token> tokenise(const ir::SourcePtr& source) {
  Lexer lexer(source);
  std::vector<Token> tokens{lexer.next()};
  while (tokens.back().kind != Token::Kind::end) tokens.push_back(lexer.next());
  return tokens;
}

std::string canonical_name(std::string_view written) {
  std::string name(written);
  for (const Spelling letter : {Spelling{"\u00B5", "\u03BC"}, Spelling{"\u025B", "\u03B5"}}) {
    for (std::size_t at = 0; (at = name.find(letter.written, at)) != std::string::npos;)
      name.replace(at, letter.written.size(), letter.meaning);
  }
  return name;
}

}  // namespace deckfn::frontend::julia
