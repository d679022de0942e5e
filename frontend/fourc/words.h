#pragma once

#include <limits>
#include <string_view>
#include <vector>

#include "frontend/shared/tree.h"

namespace deckfn::frontend::fourc {

inline constexpr std::string_view no_break_space = "\u00A0";

/// The first `most` words of a legacy line, each with its place.
[[nodiscard]] std::vector<Tree> split_words(const Tree& line,
                                            std::size_t most = std::numeric_limits<std::size_t>::max());

/// Empty values that stand where `word` does.
[[nodiscard]] inline Tree map_at(const Tree& word) { return {Tree::Kind::map, false, {}, word.span}; }
[[nodiscard]] inline Tree list_at(const Tree& word) { return {Tree::Kind::list, false, {}, word.span}; }
[[nodiscard]] inline Tree nothing_at(const Tree& word) { return {Tree::Kind::null, false, {}, word.span}; }

/// Walks the words of a line that defines a function.
class Words {
 public:
  explicit Words(const Tree& line);

  [[nodiscard]] bool done() const { return next_ == words_.size(); }
  /// Empty at the end of the line.
  [[nodiscard]] std::string_view peek() const { return done() ? std::string_view() : words_[next_].text; }
  Tree take() { return std::move(words_[next_++]); }
  /// The word that `keyword` needs after it.
  Tree value_of(const Tree& keyword);
  /// Takes the keyword `name`, which belongs to the word `owner`.
  Tree expect(std::string_view name, const Tree& owner);

 private:
  std::vector<Tree> words_;
  std::size_t next_ = 0;
};

}  // namespace deckfn::frontend::fourc
