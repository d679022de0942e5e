#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "frontend/shared/tree.h"
#include "ir/support/raw_file.h"

namespace deckfn::frontend::fourc {

inline constexpr std::string_view materials_name = "MATERIALS";

struct Section {
  std::string name;
  ir::Span span;
  /// The absolute path of the file that holds it.
  std::string file;
  /// Parses its items. A legacy line is a scalar, in either format.
  std::function<std::vector<Tree>()> items;
  /// If 4C skips the section for a slip in its name, such as the letter case: the name that was meant.
  std::string meant = {};
};

/// The one section of `same_name`, which is not empty. Sections never merge, so two are an error.
[[nodiscard]] const Section& the_only(std::span<const Section> same_name);

/// n for `FUNCT<n>`.
[[nodiscard]] std::optional<long long> function_number(std::string_view section_name);

[[nodiscard]] bool has_known_section(std::string_view text);

/// The sections that deckfn reads, from `file` and from all that it includes.
[[nodiscard]] std::vector<Section> collect_sections(const ir::RawFile& file);

}  // namespace deckfn::frontend::fourc
