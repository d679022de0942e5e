#pragma once

#include "runtime/fields/opendihu/output/cloud.h"

namespace deckfn::opendihu {

/// VTK XML files, as OpenDiHu's `Paraview` writer lays them out.
struct VtkFiles {
  bool binary = true;
  bool fixed_format = true;

  /// A rank's nodes and ghosts in one part of a mesh: a `.vtr` for a regular mesh, and else a `.vts`.
  [[nodiscard]] std::string piece(const Snapshot& snapshot, std::size_t part, int rank) const;
  /// The `.pvtr` or `.pvts` that lists each rank's file.
  [[nodiscard]] static std::string list_of_pieces(const Snapshot& snapshot, std::size_t part,
                                                  std::span<const std::string> names);
  /// A `.vtp` if `has_only_lines`, and else a `.vtu`.
  [[nodiscard]] std::string combined(const Cloud& cloud, double time) const;
  [[nodiscard]] static bool has_only_lines(const Cloud& cloud);

 private:
  template <class Number>
  [[nodiscard]] std::string array(std::string_view name, std::size_t width,
                                  const std::vector<Number>& numbers,
                                  std::string_view more_attributes = "") const;
  [[nodiscard]] std::string point_data(const Cloud& cloud) const;
  [[nodiscard]] std::string points(const Cloud& cloud) const;
  [[nodiscard]] std::string coordinates(const Grid& grid, const Box& nodes) const;
};

}  // namespace deckfn::opendihu
