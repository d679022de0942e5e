#include "frontend/fourc/expression_lexer.h"

#include <array>

#include "frontend/shared/notation.h"
#include "ir/support/diagnostic.h"
#include "ir/support/look_alikes.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc {
namespace {

constexpr std::array<std::string_view, 16> symbols = {"||", "&&", "==", "!=", "<=", ">=", "<", ">",
                                                      "+",  "-",  "*",  "/",  "^",  "!",  "(", ")"};

}  // namespace

Token ExpressionLexer::take() {
  const Token taken = next_;
  std::size_t begin = next_.offset + next_.text.size();
  while (ir::is_blank(at(begin))) ++begin;
  std::size_t end = begin;
  Token::Kind kind = Token::Kind::end;
  if (ir::is_digit(at(begin))) {
    kind = Token::Kind::number;
    end = end_of_number(begin);
  } else if (ir::is_name_character(at(begin))) {
    kind = Token::Kind::name;
    while (ir::is_name_character(at(end))) ++end;
  } else if (begin < text_.size()) {
    kind = Token::Kind::symbol;
    end = end_of_symbol(begin);
  }
  next_ = {kind, text_.substr(begin, end - begin), begin};
  return taken;
}

std::size_t ExpressionLexer::after_digits(std::size_t offset) const {
  while (ir::is_digit(at(offset))) ++offset;
  return offset;
}

std::size_t ExpressionLexer::end_of_number(std::size_t begin) const {
  std::size_t end = after_digits(begin);
  if (at(end) == '.') {
    if (!ir::is_digit(at(end + 1)))
      refuse(begin, end + 1, "write " + ir::quote(std::string(text_.substr(begin, end - begin)) + ".0"));
    end = after_digits(end + 1);
  }
  const std::size_t digits = end + (at(end + 1) == '+' || at(end + 1) == '-' ? 2 : 1);
  if ((at(end) == 'd' || at(end) == 'D') && ir::is_digit(at(digits)))
    refuse(begin, after_digits(digits), "write the exponent with 'e'");
  if (at(end) != 'e' && at(end) != 'E') return end;
  if (!ir::is_digit(at(digits))) refuse(begin, end + 1, "an exponent needs digits, and a product needs '*'");
  return after_digits(digits);
}

std::size_t ExpressionLexer::end_of_symbol(std::size_t begin) const {
  const std::string_view rest = text_.substr(begin);
  for (const std::string_view symbol : symbols) {
    if (rest[0] == symbol[0] && rest.starts_with(symbol) && !rest.starts_with("**"))
      return begin + symbol.size();
  }
  if (const Misspelling* slip = misspelling_at(rest)) refuse(begin, begin + slip->text.size(), slip->advice);
  if (rest[0] == ',') return begin + 1;
  if (rest[0] == '=' || rest[0] == '&' || rest[0] == '|')
    refuse(begin, begin + 1, fmt::format("write '{0}{0}'", rest[0]));
  if (rest[0] == '.' && ir::is_digit(at(begin + 1))) {
    const std::size_t end = after_digits(begin + 1);
    refuse(begin, end, "write " + ir::quote("0" + std::string(text_.substr(begin, end - begin))));
  }
  std::size_t end = begin + 1;
  while (ir::continues_character(at(end))) ++end;
  const std::string_view character = text_.substr(begin, end - begin);
  refuse(begin, end, "4C knows no such character" + ir::look_alike_advice(character));
}

void ExpressionLexer::refuse(std::size_t begin, std::size_t end, std::string_view advice) const {
  ir::fail(scalar_.span_of(begin, end - begin), "{} cannot stand in an expression: {}",
           ir::quote(text_.substr(begin, end - begin)), advice);
}

}  // namespace deckfn::frontend::fourc
