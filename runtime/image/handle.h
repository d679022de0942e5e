#pragma once

#include <string>
#include <vector>

#include "runtime/core/diagnostic_list.h"

namespace deckfn::runtime::image {

inline constexpr std::size_t longest_truchas_path = 128;

/// A symbol that Truchas can load.
struct TruchasGroup {
  std::string name;
  std::string symbol;
  /// A VFUNCTION's components, or 0 for a FUNCTION.
  std::size_t dim = 0;
  /// Counts the functions that have symbols.
  std::size_t function = 0;
};

}  // namespace deckfn::runtime::image

struct deckfn_image {
  std::string bytes;
  bool is_source = false;
  deckfn::runtime::DiagnosticList warnings;
  /// Empty unless symbols were asked for.
  std::string header;
  std::vector<deckfn::runtime::image::TruchasGroup> truchas_groups;
};
