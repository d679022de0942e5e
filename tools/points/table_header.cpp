#include "tools/points/table_header.h"

#include <algorithm>
#include <tuple>

#include "ir/support/spelling.h"

namespace deckfn::points {
namespace {

/// Of two that do equally well, the first is taken. So a single column may have decimal commas.
constexpr std::string_view usual_separators = ";\t,| ";

/// For a header whose names are lined up with runs of tabs.
constexpr std::string_view aligned_separators = ";,| \t";

/// Excel's `sep=;`.
std::optional<char> declared_separator(std::string_view line) {
  if (line.starts_with('"')) line.remove_prefix(1);
  const bool declares =
      line.size() > 4 && ir::lower_case(line.substr(0, 4)) == "sep=" && is_empty_line(line.substr(5));
  return declares ? std::optional(line[4]) : std::nullopt;
}

/// Whether a comma or semicolon stands outside any quotes and brackets, so that blanks are part of the names.
bool has_bare_separator(std::string_view line) {
  bool quoted = false;
  int depth = 0;
  for (const char c : line) {
    if (c == '"') quoted = !quoted;
    if (quoted) continue;
    if (c == '(' || c == '[') ++depth;
    if (c == ')' || c == ']') --depth;
    if (depth == 0 && (c == ',' || c == ';')) return true;
  }
  return false;
}

struct HeaderGuess {
  TableLayout layout;
  Cells headings;
  /// Which headings name inputs.
  std::vector<std::size_t> inputs;
  bool is_comment = false;

  [[nodiscard]] auto merit() const {
    return std::tuple(inputs.size(), !is_comment, inputs.empty() ? headings.size() : 0);
  }

  [[nodiscard]] bool suits(std::string_view line) const {
    Cells row;
    if (!split_cells(line, layout.separator, row) || !fits_header(row, headings)) return false;
    const auto is_number = [](std::string_view cell) { return read_cell_number(cell).has_value(); };
    if (inputs.empty()) return std::ranges::any_of(row, is_number);
    return std::ranges::all_of(inputs, [&](std::size_t column) { return is_number(row[column]); });
  }
};

class HeaderSearch {
 public:
  HeaderSearch(const std::deque<TextLine>& lines, const HeadingTest& names_input)
      : lines_(lines), names_input_(names_input) {
    if (const auto declared = declared_separator(lines[0].text)) {
      separators_ = std::string(1, *declared);
      first_ = 1;
    }
  }

  /// The best guess that the row under it bears out, or failing that the best of all.
  std::optional<HeaderGuess> run(bool needs_inputs) {
    std::optional<HeaderGuess> best;
    std::vector<HeaderGuess> waiting;
    for (std::size_t i = first_; i < lines_.size(); ++i) {
      if (is_empty_line(lines_[i].text)) continue;
      if (!is_comment_line(lines_[i].text)) {
        if (auto confirmed = borne_out(waiting, lines_[i].text)) return confirmed;
        waiting.clear();
      }
      for (HeaderGuess& guess : guesses_at(i)) {
        if (needs_inputs && guess.inputs.empty()) continue;
        if (!best || best->merit() < guess.merit()) best = guess;
        waiting.push_back(std::move(guess));
      }
    }
    return best;
  }

 private:
  /// Of equals, the line nearest the row.
  static std::optional<HeaderGuess> borne_out(const std::vector<HeaderGuess>& guesses, std::string_view row) {
    const auto rank = [](const HeaderGuess& guess) { return std::pair(guess.merit(), guess.layout.header); };
    const HeaderGuess* best = nullptr;
    for (const HeaderGuess& guess : guesses) {
      if ((!best || rank(*best) < rank(guess)) && guess.suits(row)) best = &guess;
    }
    return best ? std::optional(*best) : std::nullopt;
  }

  /// One for each separator that makes the line name the most inputs. A line of numbers is no header.
  [[nodiscard]] std::vector<HeaderGuess> guesses_at(std::size_t index) const {
    const std::string_view line = lines_[index].text;
    std::vector<HeaderGuess> guesses;
    const bool aligned = separators_.size() > 1 && ir::trim(line).find("\t\t") != std::string_view::npos;
    for (const char separator : aligned ? aligned_separators : std::string_view(separators_)) {
      if (separator == blank_separator && !guesses.empty() && has_bare_separator(line)) continue;
      HeaderGuess guess{{index, separator}, {}, {}, is_comment_line(line)};
      split_header(line, separator, guess.headings);
      bool has_number = false;
      for (std::size_t i = 0; i < guess.headings.size(); ++i) {
        if (names_input_(guess.headings[i])) guess.inputs.push_back(i);
        has_number = has_number || read_cell_number(guess.headings[i]);
      }
      if (has_number && guess.inputs.empty()) guess.headings.clear();
      if (!guesses.empty() && guesses[0].inputs.size() < guess.inputs.size()) guesses.clear();
      if (guesses.empty() || guesses[0].inputs.size() == guess.inputs.size())
        guesses.push_back(std::move(guess));
    }
    if (std::ranges::any_of(guesses, [](const HeaderGuess& guess) { return guess.headings.empty(); }))
      guesses.clear();
    return guesses;
  }

  const std::deque<TextLine>& lines_;
  const HeadingTest& names_input_;
  std::string separators_{usual_separators};
  std::size_t first_ = 0;
};

}  // namespace

std::optional<TableLayout> find_layout(const std::deque<TextLine>& lines, const HeadingTest& names_input) {
  if (lines.empty()) return {};
  HeaderSearch search(lines, names_input);
  // A function may need none of the columns.
  for (const bool needs_inputs : {true, false}) {
    if (const auto found = search.run(needs_inputs)) return found->layout;
  }
  return {};
}

bool split_header(std::string_view line, char separator, Cells& headings) {
  if (is_comment_line(line)) line.remove_prefix(std::min(line.find_first_not_of("#% "), line.size()));
  return split_cells(line, separator, headings);
}

bool fits_header(const Cells& row, const Cells& headings) {
  const Cells& longer = row.size() > headings.size() ? row : headings;
  return std::all_of(longer.begin() + std::min(std::ssize(row), std::ssize(headings)), longer.end(),
                     [](std::string_view cell) { return cell.empty(); });
}

}  // namespace deckfn::points
