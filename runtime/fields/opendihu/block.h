#pragma once

#include "runtime/fields/opendihu/field.h"
#include "runtime/fields/opendihu/output/writer.h"
#include "runtime/fields/opendihu/stepping.h"

namespace deckfn::opendihu {

/// One `PrescribedValues` of the settings. Its descriptions point into it, so it never moves.
class Block {
 public:
  /// Where a block stands among all of its script.
  struct Numbering {
    std::size_t block = 0;
    std::size_t first_field = 0;
  };

  Block(Script& script, const Setting& options, std::vector<Grid> grids, const Setup& setup,
        Numbering numbering);
  Block(const Block&) = delete;
  Block& operator=(const Block&) = delete;

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] Stepping& stepping() { return stepping_; }
  [[nodiscard]] std::vector<Field>& fields() { return fields_; }
  [[nodiscard]] const deckfn_block_info& info() const { return info_; }
  [[nodiscard]] std::size_t number() const { return number_; }

  [[nodiscard]] WrittenMesh as_written() const;

  void replace_dofs(std::span<const std::int64_t> dofs);
  /// Calls the callbacks and then the writers. What callbacks raise is added to `raised`, and stops nothing.
  void take_step(const Steps& steps, std::int64_t step, std::vector<ir::Diagnostic>& raised);

 private:
  void read_fields(const Setting& options, const Setup& setup);
  /// Sets all values to 0, and tells the script's side and the descriptions of the mesh's dofs.
  void lay_out();
  [[nodiscard]] std::vector<ir::Diagnostic> call(Field& field, std::int64_t step, double time);

  Script& script_;
  std::int64_t handle_;
  std::size_t number_;
  Mesh mesh_;
  Stepping stepping_;
  std::vector<Field> fields_;
  std::vector<Writer> writers_;
  deckfn_block_info info_ = {};
};

}  // namespace deckfn::opendihu
