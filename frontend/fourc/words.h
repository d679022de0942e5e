#pragma once

#include <limits>
#include <string_view>
#include <vector>

#include "frontend/shared/tree.h"

namespace deckfn::frontend::fourc {

/// The first `most` words of a legacy line, each with its place.
[[nodiscard]] std::vector<Tree> split_words(const Tree& line,
                                            std::size_t most = std::numeric_limits<std::size_t>::max());

/// Empty values that stand where `word` does.
[[nodiscard]] inline Tree map_at(const Tree& word) { return {Tree::Kind::map, false, {}, word.span}; }
[[nodiscard]] inline Tree list_at(const Tree& word) { return {Tree::Kind::list, false, {}, word.span}; }
[[nodiscard]] inline Tree nothing_at(const Tree& word) { return {Tree::Kind::null, false, {}, word.span}; }

/// Cuts a line, which must outlive it, into words one at a time.
class WordCutter {
 public:
  explicit WordCutter(const Tree& line) : line_(line) { advance(); }

  [[nodiscard]] bool done() const { return word_.empty(); }
  /// Empty at the end of the line.
  [[nodiscard]] std::string_view peek() const { return word_; }
  Tree take();

 private:
  void advance();

  const Tree& line_;
  std::string_view word_;
  /// Where the search for the next word starts: in the line's text, and in the text as it is written.
  std::size_t end_ = 0;
  std::size_t written_end_ = 0;
};

/// Walks the words of a line that defines a function.
class Words : public WordCutter {
 public:
  explicit Words(const Tree& line);

  /// The word that `keyword` needs after it.
  Tree value_of(const Tree& keyword);
  /// Takes the keyword `name`, which belongs to the word `owner`.
  Tree expect(std::string_view name, const Tree& owner);
};

}  // namespace deckfn::frontend::fourc
