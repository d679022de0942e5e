#include "frontend/coreform/json5.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "ir/support/diagnostic.h"
#include "ir/support/encoding.h"
#include "ir/support/limits.h"
#include "ir/support/look_alikes.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::coreform {
namespace {

constexpr std::size_t not_found = std::string_view::npos;

/// The length of the blank outside ASCII that `text` starts with, or 0.
std::size_t wide_blank(std::string_view text) {
  constexpr auto blanks = std::to_array<std::string_view>(
      {"\u00A0", "\u1680", "\u2028", "\u2029", "\u202F", "\u205F", "\u3000", "\uFEFF"});
  if (text.empty() || static_cast<unsigned char>(text[0]) < 0x80) return 0;
  for (const std::string_view blank : blanks) {
    if (text.starts_with(blank)) return blank.size();
  }
  const std::string_view start = text.substr(0, 3);
  return start >= "\u2000" && start <= "\u200A" ? start.size() : 0;
}

/// The end of the bare key, number or word at `at`.
std::size_t word_end(std::string_view text, std::size_t at) {
  for (; at < text.size(); ++at) {
    const char c = text[at];
    const bool wide = static_cast<unsigned char>(c) >= 0x80 && wide_blank(text.substr(at)) == 0;
    if (!ir::is_name_character(c) && !wide && std::string_view("$+-.\\").find(c) == not_found) break;
  }
  return at;
}

/// The position of the quote that closes the one at `at`, or of the end of its line.
std::size_t string_end(std::string_view text, std::size_t at) {
  const char quote = text[at];
  for (++at; at < text.size() && text[at] != quote && text[at] != '\n'; ++at) {
    if (text[at] == '\\') at += text.substr(at + 1).starts_with("\r\n") ? 2 : 1;
  }
  return std::min(at, text.size());
}

/// JSON5's word for a number as ir::parse_real reads it, or nothing.
std::optional<std::string> decimal_of(std::string_view word) {
  const std::string sign = word.starts_with('-') ? "-" : "";
  const std::string_view digits = word.substr(word.starts_with('-') || word.starts_with('+') ? 1 : 0);
  if (digits == "Infinity" || digits == "NaN") return std::string(word);
  if (digits.empty() || (!ir::is_digit(digits[0]) && digits[0] != '.')) return {};
  if (digits.starts_with("0x") || digits.starts_with("0X")) {
    double value = 0;
    if (digits.size() == 2 || digits.find_first_not_of("0123456789abcdefABCDEF", 2) != not_found) return {};
    const auto result =
        std::from_chars(digits.data() + 2, digits.data() + digits.size(), value, std::chars_format::hex);
    return sign + (result.ec == std::errc() ? fmt::format("{}", value) : "Infinity");
  }
  if (digits.size() > 1 && digits[0] == '0' && ir::is_digit(digits[1])) return {};
  return ir::parse_real(word) ? std::optional(std::string(word)) : std::nullopt;
}

class Json5Parser {
 public:
  explicit Json5Parser(const ir::SourcePtr& source) : source_(source), text_(source->text()) {}

  std::optional<Tree> member_named(std::string_view wanted) {
    const bool braced = next() == '{';
    std::optional<Tree> found;
    each_item(braced ? '}' : '\0', [&] {
      const Tree name = key();
      keeping_ = name.text == wanted;
      if (keeping_ && found) ir::fail(name.span, "{} is given twice", wanted);
      Tree content = value(1);
      if (keeping_) found = std::move(content);
    });
    next();
    if (at_ < text_.size()) expected("the end of the file");
    return found;
  }

 private:
  /// Moves to the next token and gives its first character.
  char next() {
    at_ = skip_json5_space(text_, at_);
    if (text_.substr(at_).starts_with("/*")) ir::fail({source_, at_, 2}, "this comment has no '*/'");
    return at_ < text_.size() ? text_[at_] : '\0';
  }

  [[noreturn]] void expected(std::string_view wanted) const {
    if (at_ >= text_.size())
      ir::fail({source_, text_.find_last_not_of(" \t\n"), 1}, "expected {} after this, but the file ends",
               wanted);
    const ir::Span found{source_, at_, std::max<std::size_t>(word_end(text_, at_) - at_, 1)};
    ir::fail(found, "expected {}, not {}{}", wanted, ir::quote(found.text()),
             ir::number_advice(found.text()));
  }

  /// Reads a comma list, with its brackets unless `closer` is 0.
  template <class Item>
  void each_item(char closer, const Item& item) {
    const std::size_t opener = at_;
    if (closer != '\0') ++at_;
    while (next() != closer && at_ < text_.size()) {
      item();
      if (next() == closer || at_ >= text_.size()) break;
      if (text_[at_] != ',') expected(closer == '\0' ? "','" : fmt::format("',' or '{}'", closer));
      ++at_;
    }
    if (closer == '\0') return;
    if (at_ >= text_.size()) ir::fail({source_, opener, 1}, "this '{}' has no '{}'", text_[opener], closer);
    ++at_;
  }

  Tree key() {
    const char first = next();
    Tree name;
    if (first == '"' || first == '\'') {
      name = string();
    } else {
      const ir::Span span{source_, at_, word_end(text_, at_) - at_};
      if (span.length == 0 || ir::is_digit(first) || span.text().find_first_of("+-.") != not_found)
        expected("a key");
      name = {Tree::Kind::scalar, false, unescaped(span), span};
      at_ += span.length;
    }
    if (next() != ':') expected("':'");
    ++at_;
    return name;
  }

  Tree value(std::size_t depth) {
    const char first = next();
    if (first == '"' || first == '\'') return string();
    if (first != '{' && first != '[') return word();
    Tree tree{first == '{' ? Tree::Kind::map : Tree::Kind::list, false, {}, {source_, at_, 1}};
    if (depth >= limits::nesting)
      ir::fail(tree.span, "values are nested deeper than the limit of {}", limits::nesting);
    each_item(first == '{' ? '}' : ']', [&] {
      if (first == '{') keep(tree, key());
      keep(tree, value(depth + 1));
    });
    return tree;
  }

  void keep(Tree& parent, Tree&& child) {
    if (!keeping_) return;
    if (++kept_ > limits::section_values)
      ir::fail(child.span, "the functions hold more than the limit of {} values", limits::section_values);
    parent.children.push_back(std::move(child));
  }

  Tree word() {
    Tree tree = Tree::scalar({source_, at_, word_end(text_, at_) - at_});
    if (tree.text == "null") {
      tree.kind = Tree::Kind::null;
    } else if (auto number = decimal_of(tree.text)) {
      tree.text = std::move(*number);
    } else if (tree.text != "true" && tree.text != "false") {
      expected("a value");
    }
    at_ += tree.span.length;
    return tree;
  }

  Tree string() {
    const std::size_t end = string_end(text_, at_);
    if (end == text_.size() || text_[end] == '\n') {
      ir::fail(
          {source_, end, 0},
          R"(the string has no closing quote on this line; to go on with a new line of text, end this one with \n\)");
    }
    const ir::Span content{source_, at_ + 1, end - at_ - 1};
    at_ = end + 1;
    return {Tree::Kind::scalar, true, unescaped(content), content};
  }

  /// The character of the `\xHH` or `\uHHHH` at `at`, which moves to its last digit.
  static char32_t coded_character(const ir::Span& span, std::size_t& at) {
    const std::size_t count = span.text()[at + 1] == 'x' ? 2 : 4;
    const std::string_view digits = span.text().substr(at + 2, count);
    std::uint32_t code = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), code, 16).ptr != digits.data() + count)
      ir::fail(span.part(at, 2), "this escape needs {} hexadecimal digits", count);
    at += 1 + count;
    return code;
  }

  /// As above, but joins a surrogate pair.
  static char32_t whole_character(const ir::Span& span, std::size_t& at) {
    const char32_t code = coded_character(span, at);
    std::size_t after = at + 1;
    if (!ir::is_high_surrogate(code) || !span.text().substr(after).starts_with("\\u")) return code;
    const auto whole = ir::join_surrogates(code, coded_character(span, after));
    if (whole) at = after;
    return whole.value_or(code);
  }

  static std::string unescaped(const ir::Span& span) {
    constexpr std::string_view letters = "bfnrtv0";
    constexpr std::string_view meanings("\b\f\n\r\t\v\0", letters.size());
    const std::string_view written = span.text();
    std::string text;
    for (std::size_t at = 0; at < written.size(); ++at) {
      const std::string_view rest = written.substr(at + 1);
      if (written[at] != '\\' || rest.empty()) {
        text += written[at];
      } else if (rest[0] == 'x' || rest[0] == 'u') {
        ir::append_utf8(text, whole_character(span, at));
      } else if (ir::is_digit(rest[0]) && (rest[0] != '0' || (rest.size() > 1 && ir::is_digit(rest[1])))) {
        ir::fail(span.part(at, 2), "JSON5 has no escapes of digits");
      } else if (rest.starts_with("\u2028") || rest.starts_with("\u2029")) {
        at += 3;
      } else {
        const std::size_t letter = letters.find(rest[0]);
        if (rest[0] != '\n') text += letter == not_found ? rest[0] : meanings[letter];
        ++at;
      }
    }
    return text;
  }

  ir::SourcePtr source_;
  std::string_view text_;
  std::size_t at_ = 0;
  bool keeping_ = false;
  std::size_t kept_ = 0;
};

}  // namespace

std::size_t skip_json5_space(std::string_view text, std::size_t at) {
  while (at < text.size()) {
    const std::string_view rest = text.substr(at);
    if (ir::is_blank(rest[0]) || rest[0] == '\v' || rest[0] == '\f') {
      ++at;
    } else if (rest.starts_with("//")) {
      at += std::min(rest.find('\n'), rest.size());
    } else if (const std::size_t close = rest.starts_with("/*") ? rest.find("*/", 2) : not_found;
               close != not_found) {
      at += close + 2;
    } else if (const std::size_t length = wide_blank(rest)) {
      at += length;
    } else {
      return at;
    }
  }
  return text.size();
}

bool has_json5_list(std::string_view text, std::string_view key) {
  std::size_t at = skip_json5_space(text, 0);
  std::ptrdiff_t depth = text.substr(at).starts_with('{') ? -1 : 0;
  std::array<std::string_view, 2> before;
  while (at < text.size() && !text.substr(at).starts_with("/*")) {
    const char c = text[at];
    if (c == '[' && depth == 0 && before[0] == key && before[1] == ":") return true;
    if (c == '{' || c == '[') ++depth;
    if (c == '}' || c == ']') --depth;
    const bool quoted = c == '"' || c == '\'';
    const std::size_t begin = quoted ? at + 1 : at;
    const std::size_t end = quoted ? string_end(text, at) : std::max(word_end(text, at), at + 1);
    before = {before[1], text.substr(begin, end - begin)};
    at = skip_json5_space(text, quoted ? end + 1 : end);
  }
  return false;
}

std::optional<Tree> parse_json5_member(const ir::SourcePtr& source, std::string_view key) {
  return Json5Parser(source).member_named(key);
}

}  // namespace deckfn::frontend::coreform
