#pragma once

#include <optional>

#include "frontend/fourc/named/catalogue.h"
#include "frontend/shared/tree.h"
#include "ir/support/diagnostic.h"

namespace deckfn::frontend::fourc::named {

/// A keyword with its parameters, from either format.
struct Entry {
  const Keyword* keyword = nullptr;
  ir::Span span;
  /// A map under today's spellings. Each value has its parameter's type, and no required one is missing.
  Tree arguments;
  /// The NUMPARAMS of a porous-media law.
  std::optional<long long> stated_count;
};

/// The word that names a built-in function, if the item is one. After a family key it may be any word.
[[nodiscard]] std::optional<Tree> keyword_in(const Tree& item);

/// The keyword that `word`, from `keyword_in(item)`, spells. It must suit the item's family key.
[[nodiscard]] const Keyword& resolve_keyword(const Tree& item, const Tree& word);

/// Throws every fault of the item's parameters.
[[nodiscard]] Entry read_entry(const Tree& item, const Keyword& keyword, const ir::Span& span);

}  // namespace deckfn::frontend::fourc::named
