#pragma once

#include <optional>
#include <string>
#include <vector>

#include "frontend/shared/deck.h"
#include "frontend/truchas/outline.h"
#include "frontend/truchas/uses.h"

/// Whether a function suits a place that uses it.
namespace deckfn::frontend::truchas {

/// Of a function without a fault.
struct Needs {
  /// The inputs that it depends on. None for a library, which may read any.
  std::vector<std::string> inputs;
  std::size_t components = 0;
  /// Whether that is a single one, which answers for any number.
  bool repeats_component = false;
  /// Whether the solver can read its group and run it. If not, `deckfn prepare` writes what takes its place.
  bool is_native = false;
  /// What it is, if the solver cannot scale it, or cannot integrate it.
  std::string unscalable;
  std::string unintegrable;

  /// The one of those two that stands in the way.
  [[nodiscard]] std::string obstacle(Handling handling) const {
    if (handling == Handling::calls) return "";
    return handling == Handling::scales ? unscalable : unintegrable;
  }
};

/// Of a function of any dialect.
[[nodiscard]] Needs needs_of(const Lowered& lowered);
[[nodiscard]] Needs needs_of(const Lowered& lowered, const Group& group, const Outline& outline);

/// Where `input` stands in `v`: by its name or, as `v1`, `v2`, ..., by its number. `c` is a lone species too.
/// Without `arguments`, only numbers tell.
[[nodiscard]] std::optional<std::size_t> place_in_v(const std::string& input,
                                                    std::span<const std::string> arguments);

/// Why the site cannot call the function, as the end of a sentence about the site. Empty if it can.
[[nodiscard]] std::string misfit(const Needs& needs, const UseSite& site);

}  // namespace deckfn::frontend::truchas
