#include "frontend/truchas/path_commands.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "ir/support/encoding.h"
#include "ir/support/look_alikes.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

constexpr int highest_flag = 31;

/// JSON has no `1.`, `.5`, `+1`, `01` or `inf`.
bool is_json_number(std::string_view word) {
  const auto skip = [&](std::string_view any_of) {
    const bool found = !word.empty() && any_of.find(word[0]) != std::string_view::npos;
    if (found) word.remove_prefix(1);
    return found;
  };
  const auto skip_digits = [&] {
    const std::size_t before = word.size();
    while (!word.empty() && ir::is_digit(word[0])) word.remove_prefix(1);
    return word.size() < before;
  };
  skip("-");
  if (!skip("0") && !skip_digits()) return false;
  if (skip(".") && !skip_digits()) return false;
  if (skip("eE")) {
    skip("+-");
    if (!skip_digits()) return false;
  }
  return word.empty();
}

/// Resolves `\uXXXX`, the only escape that can spell a command.
std::string unescaped(std::string_view text) {
  constexpr std::size_t escape_length = 6;
  std::string result;
  while (!text.empty()) {
    unsigned code = 0;
    const bool is_escape = text.starts_with("\\u") && text.size() >= escape_length &&
                           std::from_chars(&text[2], &text[2] + 4, code, 16).ptr == &text[2] + 4;
    if (is_escape) {
      ir::append_utf8(result, code);
    } else {
      result += text[0];
    }
    text.remove_prefix(is_escape ? escape_length : 1);
  }
  return result;
}

class CommandReader {
 public:
  explicit CommandReader(const PathText& path) : path_(path), text_(path.text) {}

  void read(const std::function<void(const PathCommand&)>& take) {
    expect('[', "'[' to start the list of commands");
    if (!accept(']')) {
      do {
        expect('[', "a command, such as [\"dwell\", 1]");
        const std::size_t start = at_ - 1;
        const PathCommand next = command();
        try {
          take(next);
        } catch (ir::Error& error) {
          error.locate(path_.locate(start, at_ - start));
          throw;
        }
      } while (accept(','));
      expect(']', "',' or ']' after a command");
    }
    skip_blanks();
    if (at_ < text_.size()) expected("nothing after the list of commands");
  }

 private:
  void skip_blanks() {
    while (at_ < text_.size()) {
      if (ir::is_blank(text_[at_])) {
        ++at_;
        continue;
      }
      if (text_[at_] != '/') return;
      const std::string_view opening = text_.substr(at_, 2);
      if (opening != "//" && opening != "/*") return;
      if (!path_.allows_comments)
        ir::fail(path_.locate(at_, 2), "command_string cannot hold comments; only a command_file can");
      const std::string_view closing = opening == "//" ? "\n" : "*/";
      const std::size_t end = text_.find(closing, at_ + 2);
      if (end == std::string_view::npos && opening == "/*")
        ir::fail(path_.locate(at_, 2), "this comment never ends");
      at_ = end == std::string_view::npos ? text_.size() : end + closing.size();
    }
  }

  bool accept(char symbol) {
    skip_blanks();
    const bool found = at_ < text_.size() && text_[at_] == symbol;
    if (found) ++at_;
    return found;
  }

  void expect(char symbol, std::string_view what) {
    if (!accept(symbol)) expected(what);
  }

  /// What stands next, up to any punctuation.
  std::string_view word() {
    skip_blanks();
    const auto ends_word = [](char c) {
      return ir::is_blank(c) || c == ',' || c == '[' || c == ']' || c == '/';
    };
    std::size_t end = at_;
    while (end < text_.size() && !ends_word(text_[end])) ++end;
    return text_.substr(at_, std::max<std::size_t>(1, end - at_));
  }

  [[noreturn]] void expected(std::string_view what) {
    const std::string_view found = word();
    ir::fail(
        path_.locate(at_, found.size()), "expected {}, but {}", what,
        found.empty() ? "the commands end here" : "found " + ir::quote(found) + ir::number_advice(found));
  }

  double number(std::string_view what, bool positive) {
    const std::string_view found = word();
    if (!is_json_number(found)) expected(fmt::format("{} as a JSON number", what));
    const double value = *ir::parse_real(found);
    if (!std::isfinite(value)) expected(fmt::format("{} that a double can hold", what));
    if (positive && value <= 0) expected(fmt::format("{} above 0", what));
    at_ += found.size();
    return value;
  }

  double next_number(std::string_view what, bool positive) {
    if (!accept(',')) expected(fmt::format("',' and {}", what));
    return number(what, positive);
  }

  PathCommand::Kind command_kind() {
    const std::string_view found = word();
    if (found.size() < 2 || !found.starts_with('"') || !found.ends_with('"'))
      expected("a command's name in double quotes");
    static const std::vector<std::string> names = {"dwell", "moverel", "setflag", "clrflag"};
    const std::string name = unescaped(found.substr(1, found.size() - 2));
    const auto known = std::ranges::find(names, name);
    if (known == names.end()) {
      ir::fail(path_.locate(at_, found.size()), "there is no command {}, only {}{}", ir::quote(name),
               ir::join(names), ir::suggestion(name, names));
    }
    at_ += found.size();
    return static_cast<PathCommand::Kind>(known - names.begin());
  }

  void read_move(PathCommand& move) {
    expect(',', "',' and a displacement [dx, dy, dz]");
    expect('[', "a displacement [dx, dy, dz]");
    move.displacement = {number("dx", false), next_number("dy", false), next_number("dz", false)};
    expect(']', "']' after dz");
    move.speed = next_number("a speed", true);
    if (!accept(',')) return;
    move.acceleration = number("an acceleration", true);
    move.deceleration = accept(',') ? number("a deceleration", true) : move.acceleration;
  }

  std::uint32_t flag_bits() {
    expect(',', "',' and a flag");
    std::uint32_t bits = 0;
    do {
      const std::string_view found = word();
      const long long flag = is_json_number(found) ? ir::parse_integer(found).value_or(-1) : -1;
      if (flag < 0 || flag > highest_flag)
        expected(fmt::format("a flag, an integer from 0 to {}", highest_flag));
      at_ += found.size();
      bits |= std::uint32_t{1} << flag;
    } while (accept(','));
    return bits;
  }

  PathCommand command() {
    PathCommand result{command_kind()};
    if (result.kind == PathCommand::Kind::dwell) {
      result.dwell_time = next_number("a time", true);
    } else if (result.kind == PathCommand::Kind::move) {
      read_move(result);
    } else {
      result.flags = flag_bits();
    }
    expect(']', "']' to end the command");
    return result;
  }

  const PathText& path_;
  std::string_view text_;
  std::size_t at_ = 0;
};

}  // namespace

void read_commands(const PathText& path, const std::function<void(const PathCommand&)>& take) {
  CommandReader(path).read(take);
}

}  // namespace deckfn::frontend::truchas
