#pragma once

#include "runtime/fields/opendihu/output/python_file.h"
#include "runtime/fields/opendihu/output/vtk.h"
#include "runtime/fields/opendihu/setting.h"

namespace deckfn::opendihu {

/// One entry of an `OutputWriter` list: when it writes, and under which names.
class Writer {
 public:
  /// What a writer of `MultipleInstances` needs beyond a block's.
  struct Scope {
    /// Among all that have an instance. Their meshes are combined into one file.
    std::optional<Rank> rank;
    /// Whether there are several meshes, so that a file has its mesh in its name.
    bool names_meshes = false;
  };

  /// `tag` tells its ranks' temporary files from those of any other writer or run.
  Writer(const Setting& options, bool paraview, std::size_t tag, Scope scope);

  /// Called after each step; writes if it is time to.
  void offer(std::span<const WrittenMesh> meshes, Stamp stamp);

 private:
  /// The names of the files of one part of a mesh at one step.
  struct Names;

  /// `combined` takes what goes into the one file of all instances.
  void write_mesh(const WrittenMesh& written, const std::string& stem, Stamp stamp, Parcel& combined);
  void write_python_files(const Snapshot& snapshot, std::size_t part, const Names& names, Stamp stamp) const;
  void write_vtk_files(const Snapshot& snapshot, std::size_t part, const Names& names, double time) const;
  void write_instances(Parcel own, const std::string& stem, double time);
  /// Every rank follows the series, and the one that has written the step's files adds to it.
  void extend_series(const Names& names, double time, bool write);

  bool paraview_;
  std::size_t tag_;
  Scope scope_;
  std::string base_;
  std::int64_t interval_;
  bool number_by_call_;
  bool combine_;
  VtkFiles vtk_;
  PythonFileStyle python_style_;

  std::int64_t calls_ = 0;
  /// By the name of the part, where the next entry of its series goes.
  std::map<std::string, std::size_t> series_ends_;
};

[[nodiscard]] std::vector<Writer> read_writers(const Setting& list, std::size_t fingerprint,
                                               Writer::Scope scope);

}  // namespace deckfn::opendihu
