#include "frontend/fourc/keywords.h"

#include <algorithm>

#include "frontend/fourc/named/catalogue.h"
#include "ir/support/diagnostic.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc::keyword {
namespace {

constexpr std::array kinds = {space_time, time, free_names, polynomial, spline, arrhenius, scatra, variable};

}  // namespace

std::string_view kind_named(std::string_view word) {
  if (std::ranges::find(space_time_spellings, word) != space_time_spellings.end()) return space_time;
  const auto* found = std::ranges::find(kinds, word);
  return found == kinds.end() ? std::string_view() : *found;
}

std::vector<std::string> known_words() {
  std::vector<std::string> known(kinds.begin(), kinds.end());
  known.emplace_back(space_time_spellings[1]);
  for (const named::Keyword& built_in : named::catalogue()) {
    known.emplace_back(built_in.name);
    if (!built_in.family.empty()) known.emplace_back(built_in.family);
  }
  return known;
}

bool is_unsupported(std::string_view word) { return word == "FUNCT" || word == "EXPR"; }

void refuse_unknown(const Tree& word) {
  if (is_unsupported(word.text)) {
    ir::fail(word.span, "the old form 'FUNCT n ... EXPR ...' is not supported; write {} and the expression",
             space_time);
  }
  std::vector<std::string> known = known_words();
  known.emplace_back(component);
  ir::fail(word.span, "unknown keyword {}{}", ir::quote(word.text),
           word.text.starts_with('#') ? "; a comment starts with '//'" : ir::suggestion(word.text, known));
}

}  // namespace deckfn::frontend::fourc::keyword
