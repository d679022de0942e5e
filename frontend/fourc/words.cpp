#include "frontend/fourc/words.h"

#include "ir/diagnostic.h"
#include "ir/spelling.h"

namespace deckfn::frontend::fourc {

std::vector<Tree> split_words(const Tree& line, std::size_t most) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::string_view text = line.text;
  // YAML may have folded the line, so each word is looked for after the last. Escapes end the search.
  const std::string_view written = line.span.text();
  std::size_t place = 0;
  std::vector<Tree> words;
  for (std::size_t begin = text.find_first_not_of(blanks);
       begin != std::string_view::npos && words.size() < most;) {
    const std::string_view word = text.substr(begin, text.find_first_of(blanks, begin) - begin);
    place = written.find(word, place);
    const bool found = place != std::string_view::npos;
    words.push_back({Tree::Kind::scalar, false, std::string(word),
                     found ? line.span.part(place, word.size()) : line.span});
    if (found) place += word.size();
    begin = text.find_first_not_of(blanks, begin + word.size());
  }
  return words;
}

Words::Words(const Tree& line) : words_(split_words(line)) {
  if (words_.empty()) ir::fail(line.span, "the item is empty");
  if (words_.back().text.ends_with('\\'))
    ir::fail(words_.back().span, "'\\' does not continue a line; write the definition on one line");
  for (std::size_t i = 0; i < words_.size(); ++i) {
    const std::size_t at = words_[i].text.find(no_break_space);
    if (at != std::string::npos && (i == 0 || words_[i - 1].text != "CSV")) {
      ir::fail(words_[i].span_of(at, no_break_space.size()),
               "a no-break space does not separate words; write a plain blank between words, and none in an "
               "expression");
    }
  }
}

Tree Words::value_of(const Tree& keyword) {
  if (done()) ir::fail(keyword.span, "{} needs a value after it", keyword.text);
  return take();
}

Tree Words::expect(std::string_view name, const Tree& owner) {
  if (done()) ir::fail(owner.span, "{} is missing", name);
  Tree word = take();
  if (word.text != name) ir::fail(word.span, "expected {}, not {}", name, ir::quote(word.text));
  return word;
}

}  // namespace deckfn::frontend::fourc
