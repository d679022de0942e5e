#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "frontend/shared/tree.h"
#include "frontend/shared/yaml_members.h"
#include "ir/support/raw_file.h"

namespace deckfn::frontend::fourc {

inline constexpr std::string_view materials_name = "MATERIALS";
inline constexpr std::string_view electrochemistry_name = "ELCH CONTROL";

struct Section {
  std::string name;
  ir::Span span;
  /// Parses its value. A legacy section is a list of its lines.
  std::function<Tree()> parse;
  /// The absolute path of the file that holds it.
  std::string file = {};
  bool legacy = false;
  /// The section as it is written. It lasts only as long as its RawFile.
  std::string_view bytes = {};
  /// Its first YAML alias, if it has one.
  ir::Span alias = {};
  /// If 4C skips the section for a slip in its name or its place: the name that was meant.
  std::string meant = {};
  bool nested = false;

  /// The items of a section that is a list. A legacy line is a scalar, in either format.
  [[nodiscard]] std::vector<Tree> items() const;
  /// The map of a section of parameters. In a legacy line, all that follows the key is its value.
  [[nodiscard]] Tree parameters() const;
};

/// A file of a deck, for reading more of it later.
struct DeckFile {
  std::function<ir::RawFile()> open;
  bool legacy = false;
};

struct Sections {
  std::vector<Section> sections;
  std::vector<DeckFile> files;
};

/// The one section of `same_name`, which is not empty. Sections never merge, so two are an error.
[[nodiscard]] const Section& the_only(std::span<const Section> same_name);

/// n for `FUNCT<n>`.
[[nodiscard]] std::optional<long long> function_number(std::string_view section_name);

[[nodiscard]] bool has_known_section(std::string_view text);

/// The sections that functions need, from `file` and from all that it includes.
[[nodiscard]] Sections collect_sections(const ir::RawFile& file);

/// The sections of one file that the search picks. One that is skimmed has no `parse` if it has `bytes`.
[[nodiscard]] std::vector<Section> find_sections(const ir::RawFile& file, bool legacy,
                                                 const YamlSearch& search);

}  // namespace deckfn::frontend::fourc
