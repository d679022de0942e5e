#pragma once

#include <deque>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "frontend/fourc/sections.h"

namespace deckfn::frontend::fourc::uses {

/// All the sections of a deck, read again for a survey. Those of the mesh stay bytes.
class Contents {
 public:
  explicit Contents(std::span<const DeckFile> files);

  /// But for the mesh, the title and the results to expect.
  [[nodiscard]] const std::vector<Section>& sections() const { return sections_; }
  /// The text of each part of the mesh that has this name.
  [[nodiscard]] std::vector<std::string_view> mesh(std::string_view name) const;
  [[nodiscard]] bool has(std::string_view section) const;

  /// The value at a path such as `FLUID DYNAMIC:TIMESTEP` or `section:group:key`. Null if it is left out, or
  /// its section cannot be read.
  [[nodiscard]] const Tree* parameter(std::string_view path) const;
  /// Its first word, or nothing.
  [[nodiscard]] std::string word(std::string_view path) const;
  /// Whether the deck has such a section, and it is valid.
  [[nodiscard]] bool can_read(std::string_view section) const { return parameters(section) != nullptr; }

 private:
  [[nodiscard]] const Tree* parameters(std::string_view section) const;

  std::vector<ir::RawFile> files_;
  std::deque<std::string> joined_;
  std::vector<Section> sections_;
  std::vector<Section> mesh_;
  mutable std::map<std::string, std::optional<Tree>, std::less<>> parameters_;
};

}  // namespace deckfn::frontend::fourc::uses
