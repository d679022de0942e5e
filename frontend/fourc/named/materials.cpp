#include "frontend/fourc/named/materials.h"

#include "frontend/fourc/words.h"
#include "ir/support/diagnostic.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc::named {
namespace {

/// A line is not always made of pairs, so every word that is not a number counts as a key.
std::optional<Material> legacy_material(const Tree& line) {
  const std::vector<Tree> words = split_words(line);
  if (words.size() < 3 || words[0].text != "MAT") return {};
  Material material{words[1], words[2], map_at(words[2])};
  for (std::size_t i = 3; i < words.size(); ++i) {
    if (ir::parse_real(words[i].text)) continue;
    material.values.add(words[i], i + 1 < words.size() ? words[i + 1] : nothing_at(words[i]));
  }
  return material;
}

std::optional<Material> yaml_material(const Tree& item) {
  const Tree* id = item.find("MAT");
  for (std::size_t i = 0; id && i < item.member_count(); ++i) {
    if (item.key(i).text != "MAT") return Material{*id, item.key(i), item.value(i)};
  }
  return {};
}

}  // namespace

double Material::real(std::string_view key) const {
  const Tree* value = values.find(key);
  if (!value) ir::fail(kind.span, "material {} ({}) lacks {}", id.text, kind.text, key);
  for (std::size_t i = 0; i < values.member_count(); ++i) {
    if (values.key(i).text == key && &values.value(i) != value)
      ir::fail(values.key(i).span, "material {} gives {} twice", id.text, key);
  }
  return value->as_real(fmt::format("{} of material {}", key, id.text));
}

void Material::refuse(std::string_view key, std::string_view rule) const {
  ir::fail(values.at(key).span, "{} of material {} {}, not {}", key, id.text, rule, real(key));
}

const Materials::Index& Materials::index() const {
  const std::lock_guard lock(mutex_);
  if (index_) return *index_;
  Index index;
  if (!sections_.empty()) {
    for (const Tree& item : the_only(sections_).items()) {
      auto material = item.kind == Tree::Kind::scalar ? legacy_material(item) : yaml_material(item);
      if (!material) continue;
      if (const auto id = ir::parse_integer(material->id.text)) {
        index.by_id.emplace(*id, std::move(*material));
      } else {
        index.unnumbered.push_back(std::move(*material));
      }
    }
  }
  for (const auto& [id, material] : index.by_id) index.lowest_id.try_emplace(material.kind.text, id);
  return index_.emplace(std::move(index));
}

const Material* Materials::find(long long id) const {
  const auto [first, end] = index().by_id.equal_range(id);
  if (first == end) return nullptr;
  if (const auto second = std::next(first); second != end) {
    ir::Error error(ir::Fault::deck, second->second.id.span, fmt::format("material {} is defined twice", id));
    throw ir::Error(error.note(first->second.id.span, "the first is here"));
  }
  return &first->second;
}

const Material& Materials::with_id(const Tree& id, std::string_view parameter, std::string_view kind) const {
  const long long number = id.as_integer(parameter);
  if (number <= 0) ir::fail(id.span, "{} {} names no material: ids start at 1", parameter, number);
  const Material* material = find(number);
  if (!material) {
    ir::fail(id.span, "{} {} names no material: {}", parameter, number,
             sections_.empty() ? "the deck has no MATERIALS section" : "MATERIALS has no such id");
  }
  if (material->kind.text != kind) {
    ir::Error error(ir::Fault::deck, id.span,
                    fmt::format("{} {} must be a {}, but is a {}", parameter, number, kind,
                                ir::quote(material->kind.text)));
    throw ir::Error(error.note(material->kind.span, "the material is here"));
  }
  return *material;
}

const Material* Materials::first_of(std::string_view kind) const {
  // One whose id cannot be read might be the first.
  for (const Material& material : index().unnumbered) {
    if (material.kind.text == kind) static_cast<void>(material.id.as_integer("MAT"));
  }
  const auto lowest = index().lowest_id.find(kind);
  return lowest == index().lowest_id.end() ? nullptr : find(lowest->second);
}

}  // namespace deckfn::frontend::fourc::named
