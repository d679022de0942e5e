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

std::size_t padded_width(const Field& field) { return field.components == 2 ? 3 : field.components; }

std::string declared_array(std::string_view type, std::string_view name, std::size_t width) {
  return fmt::format("<PDataArray type=\"{}\" Name=\"{}\" NumberOfComponents=\"{}\"/>\n", type,
                     ir::xml_escaped(name), width);
}

/// The corners of the linear cells between neighbouring nodes, in VTK's order.
std::vector<std::int32_t> cell_corners(const Box& nodes, std::size_t dimension) {
  constexpr std::array<Triple, 8> corners = {
      {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}};
  Box cells = nodes;
  for (std::size_t axis = 0; axis < dimension; ++axis) --cells.end[axis];
  std::vector<std::int32_t> numbers;
  cells.for_each([&](const Triple& cell) {
    for (const Triple& corner : std::span(corners).first(std::size_t{1} << dimension))
      numbers.push_back(static_cast<std::int32_t>(nodes.offset_of(cell) + nodes.offset_of(corner)));
  });
  return numbers;
}

}  // namespace

template <class Number>
std::string VtkFiles::array(std::string_view name, std::size_t width, const std::vector<Number>& numbers,
                            std::string_view more_attributes) const {
  std::string text = fmt::format(
      "<DataArray type=\"{}\" Name=\"{}\" NumberOfComponents=\"{}\"{} format=\"{}\">\n", vtk_type<Number>,
      ir::xml_escaped(name), width, more_attributes, style_.binary ? "binary" : "ascii");
  if (style_.binary) {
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
      } else if (style_.fixed_format) {
        text += fmt::format("{:16.6e}", number);
      } else {
        text += fmt::format("{:g} ", number);
      }
    }
  }
  text += "\n</DataArray>\n";
  return text;
}

std::string_view VtkFiles::structured_type() const {
  return grid_.regular ? "RectilinearGrid" : "StructuredGrid";
}

std::string VtkFiles::active_arrays() const {
  std::string attributes;
  for (const std::size_t width : {1U, 3U}) {
    const auto first = std::ranges::find(snapshot_.fields(), width, padded_width);
    if (first != snapshot_.fields().end())
      attributes +=
          fmt::format(" {}=\"{}\"", width == 1 ? "Scalars" : "Vectors", ir::xml_escaped(first->name));
  }
  return attributes;
}

std::string VtkFiles::point_data(const Box& nodes, std::optional<int> rank) const {
  std::string text = fmt::format("<PointData{}>\n", active_arrays());
  for (std::size_t number = 0; number < snapshot_.fields().size(); ++number) {
    const Field& field = snapshot_.fields()[number];
    std::vector<float> values;
    nodes.for_each([&](const Triple& node) {
      const double* components = snapshot_.at(number, part_, node);
      for (std::size_t c = 0; c < padded_width(field); ++c)
        values.push_back(c < field.components ? static_cast<float>(components[c]) : 0);
    });
    text += array(field.name, padded_width(field), values);
  }
  std::vector<std::int32_t> ranks;
  nodes.for_each([&](const Triple& node) { ranks.push_back(rank ? *rank : grid_.owner_of(node)); });
  text += array("partitioning", 1, ranks) + "</PointData>\n<CellData>\n</CellData>\n";
  return text;
}

std::string VtkFiles::points(const Box& nodes) const {
  std::vector<float> xyz;
  nodes.for_each([&](const Triple& node) {
    for (const double coordinate : grid_.position(node)) xyz.push_back(static_cast<float>(coordinate));
  });
  return "<Points>\n" + array("geometry", 3, xyz) + "</Points>\n";
}

std::string VtkFiles::coordinates(const Box& nodes) const {
  std::string text = "<Coordinates>\n";
  for (std::size_t axis = 0; axis < 3; ++axis) {
    std::vector<float> ticks;
    for (Triple node = nodes.begin; node[axis] < nodes.end[axis]; ++node[axis])
      ticks.push_back(static_cast<float>(grid_.position(node)[axis]));
    text += array(std::string_view("xyz").substr(axis, 1), 1, ticks);
  }
  return text + "</Coordinates>\n";
}

std::string VtkFiles::piece(int rank) const {
  const Box nodes = grid_.seen_by(rank);
  return vtk_document(
      structured_type(), fmt::format(" WholeExtent=\"{}\"", extent_of(grid_.all_nodes())),
      fmt::format("<Piece Extent=\"{}\">\n{}{}</Piece>\n", extent_of(nodes), point_data(nodes, rank),
                  grid_.regular ? coordinates(nodes) : points(nodes)));
}

std::string VtkFiles::list_of_pieces(std::span<const std::string> names) const {
  std::string body = fmt::format("<PPointData{}>\n", active_arrays());
  for (const Field& field : snapshot_.fields())
    body += declared_array(vtk_type<float>, field.name, padded_width(field));
  body += declared_array(vtk_type<std::int32_t>, "partitioning", 1) + "</PPointData>\n";
  if (grid_.regular) {
    body += "<PCoordinates>\n";
    for (const char* axis : {"x", "y", "z"}) body += declared_array(vtk_type<float>, axis, 1);
    body += "</PCoordinates>\n";
  } else {
    body += "<PPoints>\n" + declared_array(vtk_type<float>, "geometry", 3) + "</PPoints>\n";
  }
  for (std::size_t rank = 0; rank < names.size(); ++rank) {
    body += fmt::format("<Piece Extent=\"{}\" Source=\"{}\"/>\n",
                        extent_of(grid_.seen_by(static_cast<int>(rank))), ir::xml_escaped(names[rank]));
  }
  return vtk_document(fmt::format("P{}", structured_type()),
                      fmt::format(R"( WholeExtent="{}" GhostLevel="0")", extent_of(grid_.all_nodes())), body);
}

std::string VtkFiles::combined(double time) const {
  constexpr std::uint8_t quadrilateral = 9;
  constexpr std::uint8_t hexahedron = 12;
  const Box nodes = grid_.all_nodes();
  const bool lines = grid_.dimension == 1;
  const std::vector<std::int32_t> corners = cell_corners(nodes, grid_.dimension);
  if (corners.size() > INT32_MAX) ir::fail(ir::Fault::deck, "the mesh has too many cells for 'combineFiles'");
  std::vector<std::int32_t> ends(corners.size() >> grid_.dimension);
  for (std::size_t cell = 0; cell < ends.size(); ++cell)
    ends[cell] = static_cast<std::int32_t>((cell + 1) << grid_.dimension);
  std::string cells = array("connectivity", 1, corners) + array("offsets", 1, ends);
  if (!lines)
    cells += array("types", 1, std::vector(ends.size(), grid_.dimension == 2 ? quadrilateral : hexahedron));
  return vtk_document(
      lines ? "PolyData" : "UnstructuredGrid", "",
      fmt::format("<FieldData>\n{0}</FieldData>\n<Piece NumberOfPoints=\"{1}\" NumberOf{2}=\"{3}\">\n"
                  "{4}{5}<{2}>\n{6}</{2}>\n</Piece>\n",
                  array("Time", 1, std::vector{time}, R"( NumberOfTuples="1")"), nodes.size(),
                  lines ? "Lines" : "Cells", ends.size(), point_data(nodes, std::nullopt), points(nodes),
                  cells));
}

}  // namespace deckfn::opendihu
