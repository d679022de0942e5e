#pragma once

#include "runtime/fields/opendihu/output/meeting.h"
#include "runtime/fields/opendihu/output/snapshot.h"

namespace deckfn::opendihu {

/// Nodes and their values as VTK stores them, from one mesh or from several.
struct Cloud {
  struct Array {
    std::string name;
    std::size_t width = 1;
    std::vector<float> values;
  };

  /// Some nodes of one part of a mesh, without cells. `rank` overrides their owners.
  static Cloud of_nodes(const Snapshot& snapshot, std::size_t part, const Box& nodes,
                        std::optional<int> rank);
  /// All its nodes, and the linear cells between them.
  static Cloud of_mesh(const Snapshot& snapshot, std::size_t part);
  static Cloud take_from(Parcel& parcel);
  void put_into(Parcel& parcel) const;
  /// An array that only one of the two has is 0 at the other's nodes.
  void append(const Cloud& other);

  std::vector<float> points;
  std::vector<std::int32_t> ranks;
  std::vector<Array> arrays;
  /// Of all cells, in VTK's order; and how many each cell has.
  std::vector<std::int32_t> corners;
  std::vector<std::uint8_t> corner_counts;
};

/// VTK shows two components as a vector only if there are three.
[[nodiscard]] inline std::size_t padded_width(const Field& field) {
  return field.components == 2 ? 3 : field.components;
}

}  // namespace deckfn::opendihu
