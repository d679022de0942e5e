#include "frontend/fourc/uses/mesh.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc::uses {
namespace {

/// Goes from one marker word to the next, past comments, at the speed of memchr.
class RecordScanner {
 public:
  RecordScanner(std::string_view text, std::string_view marker)
      : text_(text), marker_(marker), hash_(text.find('#')), slashes_(text.find("//")) {}

  bool next() {
    while ((at_ = text_.find(marker_, at_)) != std::string_view::npos) {
      const std::size_t comment = std::min(hash_, slashes_);
      if (at_ < comment) {
        found_ = at_;
        at_ += marker_.size();
        return true;
      }
      const std::size_t line_end = text_.find('\n', comment);
      at_ = std::max(at_, line_end);
      if (hash_ < line_end) hash_ = text_.find('#', line_end);
      if (slashes_ < line_end) slashes_ = text_.find("//", line_end);
    }
    return false;
  }

  [[nodiscard]] double done() const {
    return static_cast<double>(found_) / static_cast<double>(text_.size());
  }

  /// The whole number before the marker, or 0.
  [[nodiscard]] long long number_before() const {
    std::size_t end = found_;
    while (end > 0 && is_gap(text_[end - 1])) --end;
    std::size_t begin = end;
    while (begin > 0 && ir::is_digit(text_[begin - 1])) --begin;
    long long number = 0;
    std::from_chars(text_.data() + begin, text_.data() + end, number);
    return number;
  }

  template <class Number>
  bool read(Number& number) {
    while (at_ < text_.size() && (is_gap(text_[at_]) || text_[at_] == '+')) ++at_;
    const auto [end, error] = std::from_chars(text_.data() + at_, text_.data() + text_.size(), number);
    at_ = static_cast<std::size_t>(end - text_.data());
    return error == std::errc();
  }

  void skip_word() {
    while (at_ < text_.size() && is_gap(text_[at_])) ++at_;
    while (at_ < text_.size() && ir::is_letter(text_[at_])) ++at_;
  }

 private:
  /// YAML may fold a record over lines, with backslashes.
  static bool is_gap(char c) { return ir::is_blank(c) || c == '\\'; }

  std::string_view text_;
  std::string_view marker_;
  /// Where the next comment of each kind starts.
  std::size_t hash_;
  std::size_t slashes_;
  std::size_t at_ = 0;
  std::size_t found_ = 0;
};

void sort_and_thin(std::vector<long long>& ids) {
  if (!std::ranges::is_sorted(ids)) std::ranges::sort(ids);
  ids.erase(std::ranges::unique(ids).begin(), ids.end());
}

/// The first of `nodes` whose id is at least `id`. Ids mostly come in order, so it is mostly at `last` or the
/// next.
std::size_t place_of_node(const std::vector<MeshNode>& nodes, long long id, std::size_t last) {
  for (std::size_t place = last; place <= std::min(last + 1, nodes.size()); ++place) {
    if ((place == 0 || nodes[place - 1].id < id) && (place == nodes.size() || id <= nodes[place].id))
      return place;
  }
  return static_cast<std::size_t>(std::ranges::lower_bound(nodes, id, {}, &MeshNode::id) - nodes.begin());
}

}  // namespace

MeshNodes::MeshNodes(const Contents& contents, const std::set<NodeSet>& sets,
                     const std::function<void(double)>& progress) {
  std::set<std::string_view> topologies;
  for (const NodeSet& set : sets) {
    members_[set];
    topologies.insert(set.topology);
  }
  for (const std::string_view topology : topologies) {
    for (const std::string_view text : contents.mesh(topology)) read_topology(topology, text);
  }
  std::vector<long long> all;
  for (auto& [set, ids] : members_) {
    sort_and_thin(ids);
    all.insert(all.end(), ids.begin(), ids.end());
  }
  if (members_.size() > 1) sort_and_thin(all);
  if (all.empty()) return;
  nodes_.reserve(all.size());
  for (const long long id : all) nodes_.push_back({id, {NAN, 0, 0}});
  for (const std::string_view text : contents.mesh("NODE COORDS")) read_positions(text, progress);
}

void MeshNodes::read_topology(std::string_view topology, std::string_view text) {
  long long last_set = 0;
  auto members = members_.find({topology, last_set});
  for (RecordScanner records(text, "NODE"); records.next();) {
    long long id = 0;
    long long set = 0;
    if (!records.read(id)) continue;
    records.skip_word();
    if (!records.read(set)) continue;
    if (std::exchange(last_set, set) != set) members = members_.find({topology, set});
    if (members != members_.end()) members->second.push_back(id);
  }
}

void MeshNodes::read_positions(std::string_view text, const std::function<void(double)>& progress) {
  constexpr std::size_t records_between_reports = 1 << 16;
  std::size_t place = 0;
  std::size_t count = 0;
  for (RecordScanner records(text, "COORD"); records.next();) {
    if (++count % records_between_reports == 0) progress(records.done());
    const long long id = records.number_before();
    place = place_of_node(nodes_, id, place);
    if (place == nodes_.size() || nodes_[place].id != id) continue;
    std::array<double, 3> position{};
    if (std::ranges::all_of(position,
                            [&](double& part) { return records.read(part) && std::isfinite(part); }))
      nodes_[place].position = position;
  }
}

std::vector<MeshNode> MeshNodes::of(const NodeSet& set) const {
  const std::vector<long long>& ids = members_.at(set);
  std::vector<MeshNode> found;
  found.reserve(ids.size());
  std::size_t place = 0;
  for (const long long id : ids) {
    place = place_of_node(nodes_, id, place);
    if (!std::isnan(nodes_[place].position[0])) found.push_back(nodes_[place]);
  }
  return found;
}

}  // namespace deckfn::frontend::fourc::uses
