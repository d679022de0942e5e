#include "frontend/fourc/words.h"

#include "ir/support/diagnostic.h"
#include "ir/support/look_alikes.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc {

void WordCutter::advance() {
  const std::string_view text = line_.text;
  std::size_t begin = end_;
  while (begin < text.size() && ir::is_blank(text[begin])) ++begin;
  for (end_ = begin; end_ < text.size() && !ir::is_blank(text[end_]);) ++end_;
  word_ = text.substr(begin, end_ - begin);
}

Tree WordCutter::take() {
  // YAML may have folded the line, so each word is looked for after the last. Escapes end the search.
  const std::size_t place = line_.span.text().find(word_, written_end_);
  const bool found = place != std::string_view::npos;
  written_end_ = found ? place + word_.size() : place;
  Tree word{Tree::Kind::scalar, false, std::string(word_),
            found ? line_.span.part(place, word_.size()) : line_.span};
  advance();
  return word;
}

std::vector<Tree> split_words(const Tree& line, std::size_t most) {
  std::vector<Tree> words;
  for (WordCutter cutter(line); !cutter.done() && words.size() < most;) words.push_back(cutter.take());
  return words;
}

Words::Words(const Tree& line) : WordCutter(line) {
  if (done()) ir::fail(line.span, "the item is empty");
  const bool is_continued = ir::trim(line.text).ends_with('\\');
  if (!is_continued && line.text.find(ir::no_break_space) == std::string::npos) return;
  const std::vector<Tree> words = split_words(line);
  if (is_continued)
    ir::fail(words.back().span, "'\\' does not continue a line; write the definition on one line");
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::size_t at = words[i].text.find(ir::no_break_space);
    if (at != std::string::npos && (i == 0 || words[i - 1].text != "CSV")) {
      ir::fail(words[i].span_of(at, ir::no_break_space.size()),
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
