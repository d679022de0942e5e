#pragma once

#include "runtime/fields/opendihu/output/python_file.h"
#include "runtime/fields/opendihu/output/vtk.h"
#include "runtime/fields/opendihu/setting.h"

namespace deckfn::opendihu {

/// One entry of a block's `OutputWriter` list: when it writes, and under which names.
class Writer {
 public:
  /// `tag` tells its ranks' temporary files from those of any other writer or run.
  Writer(const Setting& options, bool paraview, std::size_t tag);

  /// Called after each step; writes if it is time to.
  void offer(const Mesh& mesh, const std::vector<Field>& fields, Stamp stamp);

 private:
  /// The names of the files of one part of the mesh at one step.
  struct Names;

  void write_python_files(const Snapshot& snapshot, std::size_t part, const Names& names, Stamp stamp) const;
  void write_vtk_files(const Snapshot& snapshot, std::size_t part, const Names& names, double time) const;
  /// Every rank follows the series, and the one that has written the step's files adds to it.
  void extend_series(std::size_t part, const Names& names, double time, bool write);

  bool paraview_;
  std::size_t tag_;
  std::string base_;
  std::int64_t interval_;
  bool number_by_call_;
  bool combine_;
  VtkStyle vtk_style_;
  PythonFileStyle python_style_;

  std::int64_t calls_ = 0;
  /// For each part, where the next entry of its series goes.
  std::vector<std::size_t> series_ends_;
};

[[nodiscard]] std::vector<Writer> read_writers(const Setting& list, std::size_t fingerprint);

}  // namespace deckfn::opendihu
