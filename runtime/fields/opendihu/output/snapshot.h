#pragma once

#include "runtime/fields/opendihu/field.h"

namespace deckfn::opendihu {

/// The step and time that an output file says it is of.
struct Stamp {
  std::int64_t step = 0;
  double time = 0;
};

/// The values that a writer sees: those of this rank's nodes of a plain mesh, or after `gather` those of all.
class Snapshot {
 public:
  Snapshot(const Mesh& mesh, const std::vector<Field>& fields) : mesh_(mesh), fields_(fields) {}

  /// Ranks do not communicate. Each leaves its values in a file whose name starts with `meeting_place`, and
  /// the last to arrive takes them all: only that one gets true. None waits for another.
  [[nodiscard]] bool gather(const std::string& meeting_place);

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] const std::vector<Field>& fields() const { return fields_; }
  /// The components of a node's dofs, interleaved.
  [[nodiscard]] const double* at(std::size_t field, std::size_t part, const Triple& node) const;

 private:
  void take(std::size_t field, std::span<const std::int64_t> dofs, std::span<const double> values);
  void take_file(const std::string& path);
  void leave_file(const std::string& path) const;

  const Mesh& mesh_;
  const std::vector<Field>& fields_;
  Box owned_ = mesh_.parts()[0].owned();
  /// By global natural number.
  std::vector<std::vector<double>> gathered_;
};

}  // namespace deckfn::opendihu
