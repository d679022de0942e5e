#include "frontend/fourc/uses/sites.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "frontend/fourc/words.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc::uses {
namespace {

bool is_list_entry(std::string_view word) { return word == "none" || ir::parse_real(word); }

/// A legacy condition or material as a map. Any word is a key, for the numbers after it or else the next
/// word.
Tree record_of_line(const Tree& line) {
  const std::vector<Tree> words = split_words(line);
  Tree record = map_at(line);
  for (std::size_t i = 0; i < words.size();) {
    const Tree& key = words[i++];
    Tree values = list_at(key);
    while (i < words.size() && is_list_entry(words[i].text)) values.children.push_back(words[i++]);
    if (values.children.empty() && i < words.size()) values.children.push_back(words[i]);
    record.add(key, std::move(values));
  }
  return record;
}

std::vector<Tree> entries_of(const Tree& value) {
  return value.kind == Tree::Kind::scalar ? split_words(value) : value.children;
}

/// Empty if there is none.
std::string_view entry_at(const Tree& record, std::string_view key, std::size_t place = 0) {
  const Tree* value = record.find(key);
  if (value && value->kind == Tree::Kind::scalar) return place == 0 ? WordCutter(*value).peek() : "";
  return value && place < value->children.size() ? std::string_view(value->children[place].text) : "";
}

std::optional<long long> whole_at(const Tree& record, std::string_view key, std::size_t place = 0) {
  return ir::parse_integer(entry_at(record, key, place));
}

/// `PHASES` is no key: the fluid phases are the dofs that the volume fractions leave.
std::optional<long long> argument_count(const Tree& record, std::string_view key) {
  constexpr long long most = 100;
  const auto count = whole_at(record, key == "PHASES" ? "TOTALNUMDOF" : key);
  if (key.empty() || !count || *count < 0 || *count > most) return {};
  if (key != "PHASES") return count;
  const bool has_one_dof = entry_at(record, "VOLFRAC_CLOSING_RELATION") == "blood_lung";
  return *count - ((has_one_dof ? 1 : 2) * argument_count(record, "NUMVOLFRAC").value_or(0));
}

class SiteFinder {
 public:
  SiteFinder(const Section& section, const Problem& problem, std::vector<Site>& sites)
      : section_(section), problem_(problem), sites_(sites) {
    for (const Rule& rule : rules()) {
      if (fits(rule.section, section.name)) rules_.push_back(&rule);
    }
  }

  void find() {
    if (section_.name != materials_name && !section_.name.starts_with("DESIGN ")) {
      return visit(section_.legacy ? section_.parameters() : section_.parse(), "");
    }
    for (const Tree& item : section_.items()) {
      if (item.kind != Tree::Kind::scalar) {
        visit(item, "");
        continue;
      }
      const Tree record = record_of_line(item);
      visit(record,
            section_.name == materials_name && record.member_count() > 1 ? "/" + record.key(1).text : "");
    }
  }

 private:
  void visit(const Tree& tree, const std::string& within) {
    if (tree.kind == Tree::Kind::list) {
      for (const Tree& item : tree.children) visit(item, within);
    }
    for (std::size_t i = 0; i < tree.member_count(); ++i) {
      const std::string& key = tree.key(i).text;
      const Tree& value = tree.value(i);
      if (const Rule* rule = rule_for(within, key)) apply(*rule, tree, i, within);
      if (value.kind == Tree::Kind::map ||
          (!value.children.empty() && value.children[0].kind == Tree::Kind::map))
        visit(value, fmt::format("{}/{}", within, key.substr(0, longest_key)));
    }
  }

  /// Thousands of conditions have the same few keys.
  const Rule* rule_for(const std::string& within, const std::string& key) {
    const auto [known, is_new] = chosen_.try_emplace({within, key});
    for (std::size_t i = 0; is_new && !known->second && i < rules_.size(); ++i) {
      if (fits(rules_[i]->key, key) && fits(rules_[i]->within, within)) known->second = rules_[i];
    }
    return known->second;
  }

  [[nodiscard]] bool counts(const Rule& rule, const Tree& record, std::size_t place) const {
    if (rule.places == Places::all) return true;
    if (rule.places == Places::first_three) return place < 3;
    if (rule.places == Places::first_six && place >= 6) return false;
    if (rule.places == Places::free_dofs) {
      if (problem_.most_dofs && place >= *problem_.most_dofs) return false;
      if (const auto dofs = whole_at(record, "NUMDOF"); dofs && std::cmp_greater_equal(place, *dofs))
        return false;
      if (place > 0 && ir::lower_case(entry_at(record, "TYPE")).ends_with("pressure")) return false;
    }
    if (!record.find("ONOFF")) return true;
    return whole_at(record, "ONOFF", place).value_or(0) != 0 || entry_at(record, "ONOFF", place) == "true";
  }

  [[nodiscard]] std::size_t last_component(const Rule& rule, const Tree& record, std::size_t place) const {
    switch (rule.components) {
      case Components::position: return place;
      case Components::dimension: return problem_.dimension - 1;
      case Components::vector_field:
        return entry_at(record, "FIELD") == "Velocity" ? problem_.dimension - 1 : 0;
      case Components::exactly_three: return 2;
      default: return 0;
    }
  }

  [[nodiscard]] std::optional<NodeSet> nodes_of(const Tree& record) const {
    static constexpr auto topologies =
        std::to_array<std::array<std::string_view, 2>>({{"DESIGN POINT", "DNODE-NODE TOPOLOGY"},
                                                        {"DESIGN LINE", "DLINE-NODE TOPOLOGY"},
                                                        {"DESIGN SURF", "DSURF-NODE TOPOLOGY"},
                                                        {"DESIGN VOL", "DVOL-NODE TOPOLOGY"}});
    const auto number = whole_at(record, "E");
    if (!number || !fits("(|legacy_id)", entry_at(record, "ENTITY_TYPE"))) return {};
    for (const auto& [start, topology] : topologies) {
      if (section_.name.starts_with(start)) return NodeSet{topology, *number};
    }
    return {};
  }

  [[nodiscard]] std::vector<std::string> arguments_of(const Rule& rule, const Tree& record) const {
    if (rule.kind == Kind::space_time) return {"x", "y", "z", "t"};
    if (rule.kind == Kind::time && rule.arguments.empty()) return {"t"};
    const bool may_be_porous = fits("(|*poro*)", ir::lower_case(problem_.type));
    std::vector<std::string> names;
    for (const Tree& word : split_words({Tree::Kind::scalar, false, std::string(rule.arguments)})) {
      if (word.text == "|" && !may_be_porous) break;
      const std::size_t mark = word.text.find('#');
      const auto count =
          mark == std::string::npos ? std::nullopt : argument_count(record, word.text.substr(mark + 1));
      if (!count && word.text != "|")
        names.push_back(mark == std::string::npos ? word.text : word.text.substr(0, mark + 1));
      for (long long i = 1; i <= count.value_or(0); ++i)
        names.push_back(word.text.substr(0, mark) + std::to_string(i));
    }
    return names;
  }

  void apply(const Rule& rule, const Tree& record, std::size_t member, const std::string& within) {
    if (!rule.switch_key.empty() &&
        !fits(rule.switch_values, ir::lower_case(entry_at(record, rule.switch_key))))
      return;
    const std::vector<Tree> entries = entries_of(record.value(member));
    for (std::size_t place = 0; place < entries.size(); ++place) {
      // ROLE has real numbers.
      const double id = std::round(ir::parse_real(entries[place].text).value_or(0));
      if (id == 0 || !(std::abs(id) < 1e15) || (id < 0 && !rule.only_zero_is_none) ||
          !counts(rule, record, place))
        continue;
      if (sites_.size() == limits::uses)
        ir::fail(entries[place].span, "the deck has more than the limit of {} uses", limits::uses);
      const bool is_material = section_.name == materials_name && !within.empty();
      sites_.push_back({{fmt::format("FUNCT{:.0f}", id),
                         is_material ? within.substr(1, within.find('/', 1) - 1) : section_.name,
                         record.key(member).text, entries[place].span, arguments_of(rule, record)},
                        &rule,
                        last_component(rule, record, place),
                        rule.at_nodes ? nodes_of(record) : std::nullopt,
                        ir::parse_real(entry_at(record, "VAL", place)) == 0.0,
                        section_.legacy});
    }
  }

  static constexpr std::size_t longest_key = 100;

  const Section& section_;
  const Problem& problem_;
  std::vector<Site>& sites_;
  std::vector<const Rule*> rules_;
  std::map<std::pair<std::string, std::string>, const Rule*> chosen_;
};

}  // namespace

void find_sites(const Section& section, const Problem& problem, std::vector<Site>& sites) {
  SiteFinder(section, problem, sites).find();
}

}  // namespace deckfn::frontend::fourc::uses
