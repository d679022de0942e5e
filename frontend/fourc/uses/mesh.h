#pragma once

#include <array>
#include <functional>
#include <map>
#include <set>
#include <vector>

#include "frontend/fourc/uses/contents.h"
#include "frontend/fourc/uses/sites.h"

namespace deckfn::frontend::fourc::uses {

struct MeshNode {
  long long id = 0;
  std::array<double, 3> position = {};
};

/// The nodes of some sets, picked from the mesh's bytes without a parser: the records are the same words in
/// every format. A record that cannot be read is left out.
class MeshNodes {
 public:
  /// `progress` hears how much is read, from 0 to 1.
  MeshNodes(const Contents& contents, const std::set<NodeSet>& sets,
            const std::function<void(double)>& progress);

  [[nodiscard]] std::vector<MeshNode> of(const NodeSet& set) const;

 private:
  void read_topology(std::string_view topology, std::string_view text);
  void read_positions(std::string_view text, const std::function<void(double)>& progress);

  std::map<NodeSet, std::vector<long long>> members_;
  /// Of all the sets, by id. The x of one that has no record is NaN.
  std::vector<MeshNode> nodes_;
};

}  // namespace deckfn::frontend::fourc::uses
