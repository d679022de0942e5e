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

Writer::Writer(const Setting& options, bool paraview, std::size_t tag, Scope scope)
    : paraview_(paraview),
      tag_(tag),
      scope_(scope),
      base_(options["filename"].text("out")),
      interval_(options["outputInterval"].whole(1, 1)),
      number_by_call_(numbers_by_call(options["fileNumbering"])),
      combine_(paraview && options["combineFiles"].flag(false)),
      vtk_{options["binary"].flag(true), options["fixedFormat"].flag(true)},
      python_style_{options["binary"].flag(false), options["onlyNodalValues"].flag(true)} {}

void Writer::offer(std::span<const WrittenMesh> meshes, Stamp stamp) {
  if (++calls_ % interval_ != 0) return;
  const std::string stem =
      fmt::format("{}_{:07}", base_, number_by_call_ ? calls_ : (calls_ / interval_) - 1);
  Parcel combined;
  for (const WrittenMesh& written : meshes) {
    if (!written.mesh->has_hosts_dofs()) write_mesh(written, stem, stamp, combined);
  }
  if (combine_ && scope_.rank) write_instances(std::move(combined), stem, stamp.time);
}

void Writer::write_mesh(const WrittenMesh& written, const std::string& stem, Stamp stamp, Parcel& combined) {
  const std::vector<Grid>& parts = written.mesh->parts();
  const bool composite = parts.size() > 1;
  Snapshot snapshot(written);
  // Ghost nodes, and a composite's shared ones, may be another rank's.
  const bool writes =
      !(paraview_ || composite) ||
      snapshot.gather(fmt::format("{}.{:x}", stem, tag_ ^ std::hash<std::string>()(written.name)));
  for (std::size_t part = 0; part < parts.size(); ++part) {
    const Grid& grid = parts[part];
    if (combine_ && scope_.rank) {
      if (!writes) return;
      combined.put(std::array{written.order});
      Cloud::of_mesh(snapshot, part).put_into(combined);
      continue;
    }
    Names names{stem, composite || scope_.names_meshes ? "_" + (composite ? grid.name : written.name) : "",
                std::string(paraview_ ? vtk_extension(grid, combine_) : "py"), grid.rank.count,
                paraview_ && !combine_ && grid.rank.count > 1};
    std::ranges::replace(names.part, '/', '_');
    if (writes && paraview_) write_vtk_files(snapshot, part, names, stamp.time);
    if (writes && !paraview_) write_python_files(snapshot, part, names, stamp);
    if (combine_ || names.has_pieces) extend_series(names, stamp.time, writes);
  }
}

void Writer::write_instances(Parcel own, const std::string& stem, double time) {
  std::multimap<std::vector<std::size_t>, Cloud> clouds;
  const bool is_last = meet(fmt::format("{}.{:x}", stem, tag_), scope_.rank.value_or(Rank()), std::move(own),
                            [&](Parcel& parcel) {
                              while (!parcel.is_used_up()) {
                                auto order = parcel.take<std::vector<std::size_t>>();
                                clouds.emplace(std::move(order), Cloud::take_from(parcel));
                              }
                            });
  Cloud all;
  for (const auto& [order, cloud] : clouds) all.append(cloud);
  const Names names{stem, "", VtkFiles::has_only_lines(all) ? "vtp" : "vtu"};
  if (is_last && clouds.empty()) return;
  if (is_last) write_output(names.of_all(), vtk_.combined(all, time));
  extend_series(names, time, is_last);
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
  if (combine_) return write_output(names.of_all(), vtk_.combined(Cloud::of_mesh(snapshot, part), time));
  std::vector<std::string> pieces;
  for (int rank = 0; rank < names.rank_count; ++rank) {
    write_output(names.of_rank(rank), vtk_.piece(snapshot, part, rank));
    pieces.push_back(ir::file_name(names.of_rank(rank)));
  }
  if (names.has_pieces) write_output(names.of_all(), VtkFiles::list_of_pieces(snapshot, part, pieces));
}

void Writer::extend_series(const Names& names, double time, bool write) {
  std::size_t& end = series_ends_[names.part];
  const std::string entry = fmt::format("{}\n  {{\"name\": {}, \"time\": {}}}",
                                        end == 0 ? R"({"file-series-version": "1.0", "files": [)" : ",",
                                        ir::json_string(ir::file_name(names.of_all())), json_real(time));
  if (write) write_output(base_ + names.ending_of_all() + ".series", entry + "\n]}\n", end);
  end += entry.size();
}

std::vector<Writer> read_writers(const Setting& list, std::size_t fingerprint, Writer::Scope scope) {
  if (list.given() && !list.is(cpython::Kind::list)) list.expected("a list of dicts");
  std::vector<Writer> writers;
  for (std::size_t i = 0; i < list.size(); ++i) {
    const Setting options = list.at(i);
    const Setting format = options["format"];
    const std::string name = format.text();
    if (name == "Paraview" || name == "PythonFile") {
      writers.emplace_back(options, name == "Paraview", fingerprint + i, scope);
    } else if (format.given()) {
      format.warn(
          fmt::format("the writer {} is skipped: deckfn has 'Paraview' and 'PythonFile'", ir::quote(name)));
    }
  }
  return writers;
}

}  // namespace deckfn::opendihu
