#pragma once

#include "runtime/fields/opendihu/output/snapshot.h"

namespace deckfn::opendihu {

struct VtkStyle {
  bool binary = true;
  bool fixed_format = true;
};

/// The VTK XML files of one part of a mesh, as OpenDiHu's `Paraview` writer lays them out.
class VtkFiles {
 public:
  VtkFiles(const Snapshot& snapshot, std::size_t part, VtkStyle style)
      : snapshot_(snapshot), part_(part), grid_(snapshot.mesh().parts()[part]), style_(style) {}

  /// A rank's nodes and ghosts: a `.vtr` for a regular mesh, and else a `.vts`.
  [[nodiscard]] std::string piece(int rank) const;
  /// The `.pvtr` or `.pvts` that lists each rank's file.
  [[nodiscard]] std::string list_of_pieces(std::span<const std::string> names) const;
  /// The whole mesh: a `.vtp` in 1D, and else a `.vtu`.
  [[nodiscard]] std::string combined(double time) const;

 private:
  template <class Number>
  [[nodiscard]] std::string array(std::string_view name, std::size_t width,
                                  const std::vector<Number>& numbers,
                                  std::string_view more_attributes = "") const;
  [[nodiscard]] std::string_view structured_type() const;
  [[nodiscard]] std::string active_arrays() const;
  [[nodiscard]] std::string point_data(const Box& nodes, std::optional<int> rank) const;
  [[nodiscard]] std::string points(const Box& nodes) const;
  [[nodiscard]] std::string coordinates(const Box& nodes) const;

  const Snapshot& snapshot_;
  std::size_t part_;
  const Grid& grid_;
  VtkStyle style_;
};

}  // namespace deckfn::opendihu
