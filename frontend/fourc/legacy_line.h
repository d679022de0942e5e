#pragma once

#include "frontend/shared/tree.h"

namespace deckfn::frontend::fourc {

/// The words of a legacy line, each with its place.
class Words {
 public:
  explicit Words(const Tree& line);

  [[nodiscard]] bool done() const { return next_ == words_.size(); }
  /// Empty at the end of the line.
  [[nodiscard]] std::string_view peek() const { return done() ? std::string_view() : words_[next_].text; }
  Tree take() { return words_[next_++]; }
  /// The word that `keyword` needs after it.
  Tree value_of(const Tree& keyword);

 private:
  std::vector<Tree> words_;
  std::size_t next_ = 0;
};

/// Turns a legacy line into the map that YAML has for it, so that one reader serves both formats.
[[nodiscard]] Tree parse_legacy_line(const Tree& line);

}  // namespace deckfn::frontend::fourc
