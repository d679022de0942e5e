#include "runtime/fields/opendihu/output/vtk.h"

#include <algorithm>

#include "ir/support/escaping.h"
#include "ir/support/spelling.h"

namespace deckfn::opendihu {
namespace {

template <class Number>
constexpr std::string_view vtk_type = "Int32";
template <>
constexpr std::string_view vtk_type<float> = "Float32";
template <>
constexpr std::string_view vtk_type<double> = "Float64";
template <>
constexpr std::string_view vtk_type<std::uint8_t> = "UInt8";

std::string vtk_document(std::string_view type, std::string_view attributes, std::string_view body) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"{0}\" version=\"1.0\" byte_order=\"LittleEndian\">\n"
      "<{0}{1}>\n{2}</{0}>\n</VTKFile>\n",
      type, attributes, body);
}

std::string extent_of(const Box& box) {
  return fmt::format("{} {} {} {} {} {}", box.begin[0], box.end[0] - 1, box.begin[1], box.end[1] - 1,
                     box.begin[2], box.end[2] - 1);
}

std::string declared_array(std::string_view type, std::string_view name, std::size_t width) {
  return fmt::format("<PDataArray type=\"{}\" Name=\"{}\" NumberOfComponents=\"{}\"/>\n", type,
                     ir::xml_escaped(name), width);
}

std::string_view structured_type(const Grid& grid) {
  return grid.regular ? "RectilinearGrid" : "StructuredGrid";
}

std::string active_arrays(const Cloud& cloud) {
  std::string attributes;
  for (const std::size_t width : {1U, 3U}) {
    const auto first = std::ranges::find(cloud.arrays, width, &Cloud::Array::width);
    if (first != cloud.arrays.end())
      attributes +=
          fmt::format(" {}=\"{}\"", width == 1 ? "Scalars" : "Vectors", ir::xml_escaped(first->name));
  }
  return attributes;
}

}  // namespace

template <class Number>
std::string VtkFiles::array(std::string_view name, std::size_t width, const std::vector<Number>& numbers,
                            std::string_view more_attributes) const {
  std::string text = fmt::format(
      "<DataArray type=\"{}\" Name=\"{}\" NumberOfComponents=\"{}\"{} format=\"{}\">\n", vtk_type<Number>,
      ir::xml_escaped(name), width, more_attributes, binary ? "binary" : "ascii");
  if (binary) {
    if (numbers.size() * sizeof(Number) > UINT32_MAX)
      ir::fail(ir::Fault::deck, "{} is past the limit of 4 GB on a VTK array", ir::quote(name));
    const auto size = static_cast<std::uint32_t>(numbers.size() * sizeof(Number));
    std::string bytes(reinterpret_cast<const char*>(&size), sizeof size);
    if (size > 0) bytes.append(reinterpret_cast<const char*>(numbers.data()), size);
    text += ir::base64(bytes);
  } else {
    for (const Number number : numbers) {
      if constexpr (!std::is_same_v<Number, float>) {
        text += fmt::format("{} ", number);
      } else if (fixed_format) {
        text += fmt::format("{:16.6e}", number);
      } else {
        text += fmt::format("{:g} ", number);
      }
    }
  }
  text += "\n</DataArray>\n";
  return text;
}

std::string VtkFiles::point_data(const Cloud& cloud) const {
  std::string text = fmt::format("<PointData{}>\n", active_arrays(cloud));
  for (const Cloud::Array& field : cloud.arrays) text += array(field.name, field.width, field.values);
  return text + array("partitioning", 1, cloud.ranks) + "</PointData>\n<CellData>\n</CellData>\n";
}

std::string VtkFiles::points(const Cloud& cloud) const {
  return "<Points>\n" + array("geometry", 3, cloud.points) + "</Points>\n";
}

std::string VtkFiles::coordinates(const Grid& grid, const Box& nodes) const {
  std::string text = "<Coordinates>\n";
  for (std::size_t axis = 0; axis < 3; ++axis) {
    std::vector<float> ticks;
    for (Triple node = nodes.begin; node[axis] < nodes.end[axis]; ++node[axis])
      ticks.push_back(static_cast<float>(grid.position(node)[axis]));
    text += array(std::string_view("xyz").substr(axis, 1), 1, ticks);
  }
  return text + "</Coordinates>\n";
}

std::string VtkFiles::piece(const Snapshot& snapshot, std::size_t part, int rank) const {
  const Grid& grid = snapshot.mesh().parts()[part];
  const Box nodes = grid.seen_by(rank);
  const Cloud cloud = Cloud::of_nodes(snapshot, part, nodes, rank);
  return vtk_document(
      structured_type(grid), fmt::format(" WholeExtent=\"{}\"", extent_of(grid.all_nodes())),
      fmt::format("<Piece Extent=\"{}\">\n{}{}</Piece>\n", extent_of(nodes), point_data(cloud),
                  grid.regular ? coordinates(grid, nodes) : points(cloud)));
}

std::string VtkFiles::list_of_pieces(const Snapshot& snapshot, std::size_t part,
                                     std::span<const std::string> names) {
  const Grid& grid = snapshot.mesh().parts()[part];
  const Cloud empty = Cloud::of_nodes(snapshot, part, {.end = {0, 0, 0}}, std::nullopt);
  std::string body = fmt::format("<PPointData{}>\n", active_arrays(empty));
  for (const Cloud::Array& field : empty.arrays)
    body += declared_array(vtk_type<float>, field.name, field.width);
  body += declared_array(vtk_type<std::int32_t>, "partitioning", 1) + "</PPointData>\n";
  if (grid.regular) {
    body += "<PCoordinates>\n";
    for (const char* axis : {"x", "y", "z"}) body += declared_array(vtk_type<float>, axis, 1);
    body += "</PCoordinates>\n";
  } else {
    body += "<PPoints>\n" + declared_array(vtk_type<float>, "geometry", 3) + "</PPoints>\n";
  }
  for (std::size_t rank = 0; rank < names.size(); ++rank) {
    body += fmt::format("<Piece Extent=\"{}\" Source=\"{}\"/>\n",
                        extent_of(grid.seen_by(static_cast<int>(rank))), ir::xml_escaped(names[rank]));
  }
  return vtk_document(fmt::format("P{}", structured_type(grid)),
                      fmt::format(R"( WholeExtent="{}" GhostLevel="0")", extent_of(grid.all_nodes())), body);
}

bool VtkFiles::has_only_lines(const Cloud& cloud) {
  return std::ranges::all_of(cloud.corner_counts, [](std::uint8_t count) { return count == 2; });
}

std::string VtkFiles::combined(const Cloud& cloud, double time) const {
  constexpr std::uint8_t line = 3;
  constexpr std::uint8_t quadrilateral = 9;
  constexpr std::uint8_t hexahedron = 12;
  const bool lines = has_only_lines(cloud);
  std::vector<std::int32_t> ends;
  std::vector<std::uint8_t> types;
  for (const std::uint8_t count : cloud.corner_counts) {
    ends.push_back((ends.empty() ? 0 : ends.back()) + count);
    const std::uint8_t solid = count == 4 ? quadrilateral : hexahedron;
    types.push_back(count == 2 ? line : solid);
  }
  std::string cells = array("connectivity", 1, cloud.corners) + array("offsets", 1, ends);
  if (!lines) cells += array("types", 1, types);
  return vtk_document(
      lines ? "PolyData" : "UnstructuredGrid", "",
      fmt::format("<FieldData>\n{0}</FieldData>\n<Piece NumberOfPoints=\"{1}\" NumberOf{2}=\"{3}\">\n"
                  "{4}{5}<{2}>\n{6}</{2}>\n</Piece>\n",
                  array("Time", 1, std::vector{time}, R"( NumberOfTuples="1")"), cloud.ranks.size(),
                  lines ? "Lines" : "Cells", ends.size(), point_data(cloud), points(cloud), cells));
}

}  // namespace deckfn::opendihu
