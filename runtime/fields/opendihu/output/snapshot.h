#pragma once

#include "runtime/fields/opendihu/field.h"

namespace deckfn::opendihu {

/// The step and time that an output file says it is of.
struct Stamp {
  std::int64_t step = 0;
  double time = 0;
};

/// A mesh, and the fields of all blocks on it that one writer sees.
struct WrittenMesh {
  const Mesh* mesh = nullptr;
  std::vector<const Field*> fields;
  std::string name;
  /// Its place among the meshes of all ranks.
  std::size_t order = 0;
};

/// The values that a writer sees: those of this rank's nodes of a plain mesh, or after `gather` those of all.
class Snapshot {
 public:
  explicit Snapshot(const WrittenMesh& written) : mesh_(*written.mesh), fields_(written.fields) {}

  /// Only the last of the mesh's ranks to arrive gets true: see `meet`.
  [[nodiscard]] bool gather(const std::string& meeting_place);

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] const std::vector<const Field*>& fields() const { return fields_; }
  /// Fields of different blocks are told apart by a number.
  [[nodiscard]] std::string name_of(std::size_t field) const;
  /// The components of a node's dofs, interleaved.
  [[nodiscard]] const double* at(std::size_t field, std::size_t part, const Triple& node) const;

 private:
  const Mesh& mesh_;
  const std::vector<const Field*>& fields_;
  Box owned_ = mesh_.parts()[0].owned();
  /// By global natural number.
  std::vector<std::vector<double>> gathered_;
};

}  // namespace deckfn::opendihu
