#include "runtime/fields/opendihu/output/writer.h"

#include <algorithm>

#include "ir/support/escaping.h"
#include "ir/support/files.h"
#include "ir/support/spelling.h"
#include "runtime/fields/opendihu/output/files.h"

namespace deckfn::opendihu {
namespace {

std::string_view vtk_extension(const Grid& grid, bool combined) {
  if (combined) return grid.dimension == 1 ? "vtp" : "vtu";
  return grid.regular ? "vtr" : "vts";
}

bool numbers_by_call(const Setting& numbering) {
  const std::string word = numbering.text("incremental");
  if (word != "incremental" && word != "timeStepIndex")
    numbering.warn(
        fmt::format("'fileNumbering' is 'incremental' or 'timeStepIndex', not {}", ir::quote(word)));
  return word == "timeStepIndex";
}

}  // namespace

struct Writer::Names {
  std::string stem;
  /// `_` and the mesh's name, in a composite.
  std::string part;
  std::string extension;
  int rank_count = 1;
  bool has_pieces = false;

  [[nodiscard]] std::string of_rank(int rank) const {
    if (rank_count == 1) return of_all();
    return fmt::format("{}.{:0{}}{}.{}", stem, rank, std::to_string(rank_count).size(), part, extension);
  }
  [[nodiscard]] std::string ending_of_all() const {
    return fmt::format("{}.{}{}", part, has_pieces ? "p" : "", extension);
  }
  [[nodiscard]] std::string of_all() const { return stem + ending_of_all(); }
};

Writer::Writer(const Setting& options, bool paraview, std::size_t tag)
    : paraview_(paraview),
      tag_(tag),
      base_(options["filename"].text("out")),
      interval_(options["outputInterval"].whole(1, 1)),
      number_by_call_(numbers_by_call(options["fileNumbering"])),
      combine_(paraview && options["combineFiles"].flag(false)),
      vtk_style_{options["binary"].flag(true), options["fixedFormat"].flag(true)},
      python_style_{options["binary"].flag(false), options["onlyNodalValues"].flag(true)} {}

void Writer::offer(const Mesh& mesh, const std::vector<Field>& fields, Stamp stamp) {
  if (++calls_ % interval_ != 0) return;
  const std::string stem =
      fmt::format("{}_{:07}", base_, number_by_call_ ? calls_ : (calls_ / interval_) - 1);
  const bool composite = mesh.parts().size() > 1;
  Snapshot snapshot(mesh, fields);
  // Ghost nodes, and a composite's shared ones, may be another rank's.
  const bool writes = !(paraview_ || composite) || snapshot.gather(fmt::format("{}.{:x}", stem, tag_));
  series_ends_.resize(mesh.parts().size());
  for (std::size_t part = 0; part < mesh.parts().size(); ++part) {
    const Grid& grid = mesh.parts()[part];
    Names names{stem, composite ? "_" + grid.name : "",
                std::string(paraview_ ? vtk_extension(grid, combine_) : "py"), grid.rank.count,
                paraview_ && !combine_ && grid.rank.count > 1};
    std::ranges::replace(names.part, '/', '_');
    if (writes && paraview_) write_vtk_files(snapshot, part, names, stamp.time);
    if (writes && !paraview_) write_python_files(snapshot, part, names, stamp);
    if (combine_ || names.has_pieces) extend_series(part, names, stamp.time, writes);
  }
}

void Writer::write_python_files(const Snapshot& snapshot, std::size_t part, const Names& names,
                                Stamp stamp) const {
  const std::vector<Grid>& parts = snapshot.mesh().parts();
  for (int rank = 0; rank < names.rank_count; ++rank) {
    if (parts.size() > 1 || rank == parts[0].rank.own)
      write_output(names.of_rank(rank), python_file(snapshot, part, rank, stamp, python_style_));
  }
}

void Writer::write_vtk_files(const Snapshot& snapshot, std::size_t part, const Names& names,
                             double time) const {
  const VtkFiles files(snapshot, part, vtk_style_);
  if (combine_) return write_output(names.of_all(), files.combined(time));
  std::vector<std::string> pieces;
  for (int rank = 0; rank < names.rank_count; ++rank) {
    write_output(names.of_rank(rank), files.piece(rank));
    pieces.push_back(ir::file_name(names.of_rank(rank)));
  }
  if (names.has_pieces) write_output(names.of_all(), files.list_of_pieces(pieces));
}

void Writer::extend_series(std::size_t part, const Names& names, double time, bool write) {
  std::size_t& end = series_ends_[part];
  const std::string entry = fmt::format("{}\n  {{\"name\": {}, \"time\": {}}}",
                                        end == 0 ? R"({"file-series-version": "1.0", "files": [)" : ",",
                                        ir::json_string(ir::file_name(names.of_all())), json_real(time));
  if (write) write_output(base_ + names.ending_of_all() + ".series", entry + "\n]}\n", end);
  end += entry.size();
}

std::vector<Writer> read_writers(const Setting& list, std::size_t fingerprint) {
  if (list.given() && !list.is(cpython::Kind::list)) list.expected("a list of dicts");
  std::vector<Writer> writers;
  for (std::size_t i = 0; i < list.size(); ++i) {
    const Setting options = list.at(i);
    const Setting format = options["format"];
    const std::string name = format.text();
    if (name == "Paraview" || name == "PythonFile") {
      writers.emplace_back(options, name == "Paraview", fingerprint + i);
    } else if (format.given()) {
      format.warn(
          fmt::format("the writer {} is skipped: deckfn has 'Paraview' and 'PythonFile'", ir::quote(name)));
    }
  }
  return writers;
}

}  // namespace deckfn::opendihu
