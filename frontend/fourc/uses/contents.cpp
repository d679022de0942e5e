#include "frontend/fourc/uses/contents.h"

#include <algorithm>

#include "frontend/fourc/words.h"
#include "frontend/shared/survey.h"
#include "ir/support/limits.h"

namespace deckfn::frontend::fourc::uses {
namespace {

bool is_mesh(std::string_view name) {
  return name == "NODE COORDS" || name.ends_with("-NODE TOPOLOGY") || name.ends_with(" ELEMENTS");
}

bool is_of_interest(std::string_view name) {
  return !is_mesh(name) && !fits("(TITLE|RESULT DESCRIPTION|PARTICLES|* KNOTVECTORS)", name);
}

/// The lines of a section whose whole file had to be parsed.
std::string joined_lines(const Section& section) {
  std::string text;
  for (const Tree& line : section.parse().children) text.append(line.text).append("\n");
  return text;
}

}  // namespace

Contents::Contents(std::span<const DeckFile> files) {
  for (const DeckFile& file : files) {
    files_.push_back(file.open());
    for (Section& section :
         find_sections(files_.back(), file.legacy, {is_of_interest, is_mesh, "", limits::section_bytes})) {
      if (!section.meant.empty()) continue;
      if (is_mesh(section.name) && section.parse) section.bytes = joined_.emplace_back(joined_lines(section));
      if (!section.parse) {
        section.parse = []() -> Tree {
          ir::fail(ir::Fault::deck, "it is longer than the limit of {} bytes", limits::section_bytes);
        };
      }
      (is_mesh(section.name) ? mesh_ : sections_).push_back(std::move(section));
    }
  }
}

std::vector<std::string_view> Contents::mesh(std::string_view name) const {
  std::vector<std::string_view> parts;
  for (const Section& section : mesh_) {
    if (section.name == name) parts.push_back(section.bytes);
  }
  return parts;
}

bool Contents::has(std::string_view section) const {
  return std::ranges::find(sections_, section, &Section::name) != sections_.end();
}

const Tree* Contents::parameters(std::string_view section) const {
  const auto [known, is_new] = parameters_.try_emplace(std::string(section));
  const auto found = is_new ? std::ranges::find(sections_, section, &Section::name) : sections_.end();
  if (found != sections_.end()) ir::Diagnostics().attempt([&] { known->second = found->parameters(); });
  return known->second ? &*known->second : nullptr;
}

const Tree* Contents::parameter(std::string_view path) const {
  std::size_t colon = path.find(':');
  const Tree* value = parameters(path.substr(0, colon));
  while (value && colon != std::string_view::npos) {
    path.remove_prefix(colon + 1);
    colon = path.find(':');
    value = value->given(path.substr(0, colon));
  }
  return value;
}

std::string Contents::word(std::string_view path) const {
  const Tree* value = parameter(path);
  return value ? std::string(WordCutter(*value).peek()) : "";
}

}  // namespace deckfn::frontend::fourc::uses
