#include "tests/runtime/exodus/model.h"

#include <fmt/core.h>
#include <netcdf.h>

#include <map>
#include <sstream>
#include <utility>

namespace deckfn::testing {
namespace {

struct Cutting {
  /// The corners of each element, as corners of the cell, whose centre is 9.
  std::string elements;
  /// The nodes of an element, each the mean of some of its corners.
  std::string nodes;
};

const Cutting& cutting_of(const std::string& type) {
  const std::string tets = "1237 1347 1487 1857 1567 1627";
  const std::string hex20 = "1 2 3 4 5 6 7 8 12 23 34 41 15 26 37 48 56 67 78 85";
  static const std::map<std::string, Cutting> cuttings = {
      {"QUAD4", {"1234", "1 2 3 4"}},
      {"QUAD8", {"1234", "1 2 3 4 12 23 34 41"}},
      {"QUAD9", {"1234", "1 2 3 4 12 23 34 41 1234"}},
      {"TRI6", {"123 134", "1 2 3 12 23 31"}},
      {"PYRAMID5", {"12349 15629 14859 58769 26739 37849", "1 2 3 4 5"}},
      {"HEX mirrored", {"56781234", "1 2 3 4 5 6 7 8"}},
      {"triangle", {"123 134", "1 2 3"}},
      {"hex8", {"12345678", "1 2 3 4 5 6 7 8"}},
      {"HEX20", {"12345678", hex20}},
      {"HEX27", {"12345678", hex20 + " 12345678 1234 5678 1458 2367 1256 3478"}},
      {"TETRA", {tets, "1 2 3 4"}},
      {"TETRA10", {tets, "1 2 3 4 12 23 31 14 24 34"}},
      {"WEDGE6", {"123567 134578", "1 2 3 4 5 6"}},
      {"HEX collapsed", {"12335677 13445788", "1 2 3 4 5 6 7 8"}},
  };
  return cuttings.at(type);
}

std::vector<std::string> words_of(const std::string& text) {
  std::vector<std::string> words;
  std::istringstream stream(text);
  for (std::string word; stream >> word;) words.push_back(word);
  return words;
}

class ModelFile {
 public:
  ModelFile(const std::string& path, int format) { succeed(nc_create(path.c_str(), format, &file_)); }
  ModelFile(const ModelFile&) = delete;
  ModelFile& operator=(const ModelFile&) = delete;
  ~ModelFile() { nc_close(file_); }

  int dimension(const std::string& name, std::size_t length) const {
    int id = 0;
    succeed(nc_def_dim(file_, name.c_str(), length, &id));
    return id;
  }

  void array(const std::string& name, nc_type type, const std::vector<int>& dimensions, const Numbers& values,
             const std::string& elem_type = "") const {
    std::vector<std::size_t> counts(dimensions.size());
    std::size_t row = 1;
    for (std::size_t i = 1; i < counts.size(); ++i) {
      succeed(nc_inq_dimlen(file_, dimensions[i], &counts[i]));
      row *= counts[i];
    }
    counts[0] = values.size() / row;
    const int id = define(name, type, dimensions);
    if (!elem_type.empty())
      succeed(nc_put_att_text(file_, id, "elem_type", elem_type.size(), elem_type.data()));
    succeed(nc_enddef(file_));
    succeed(nc_put_vara_double(file_, id, std::vector<std::size_t>(3).data(), counts.data(), values.data()));
    succeed(nc_redef(file_));
  }

  /// Each name is followed by a blank, a NUL and rubbish.
  template <class Named>
  void names(const std::string& name, const std::vector<int>& dimensions,
             const std::vector<Named>& all) const {
    std::string text;
    for (const Named& named : all) text += fmt::format("{:#<33}", named.name + " " + '\0');
    const int id = define(name, NC_CHAR, dimensions);
    succeed(nc_enddef(file_));
    succeed(nc_put_var_text(file_, id, text.data()));
    succeed(nc_redef(file_));
  }

 private:
  static void succeed(int status) {
    if (status != NC_NOERR) throw std::runtime_error(nc_strerror(status));
  }

  [[nodiscard]] int define(const std::string& name, nc_type type, const std::vector<int>& dimensions) const {
    int id = 0;
    succeed(
        nc_def_var(file_, name.c_str(), type, static_cast<int>(dimensions.size()), dimensions.data(), &id));
    return id;
  }

  int file_ = 0;
};

Numbers over_two_steps(Numbers values) {
  for (std::size_t i = 0, count = values.size(); i < count; ++i) values.push_back(2 * values[i]);
  return values;
}

}  // namespace

void Model::add_block(const std::string& name, int id, const std::string& type, int cells, const Warp& warp) {
  const std::array<Place, 9> corners = {{{0, 0, 0},
                                         {1, 0, 0},
                                         {1, 1, 0},
                                         {0, 1, 0},
                                         {0, 0, 1},
                                         {1, 0, 1},
                                         {1, 1, 1},
                                         {0, 1, 1},
                                         {0.5, 0.5, 0.5}}};
  const std::vector<std::string> means = words_of(cutting_of(type).nodes);
  const std::vector<std::string> elements = words_of(cutting_of(type).elements);
  ModelBlock block{name, id, type, means.size(), {}};
  for (int cell = 0; cell < cells * cells * (dimension == 3 ? cells : 1); ++cell) {
    const std::array index = {cell % cells, cell / cells % cells, cell / cells / cells};
    for (const std::string& element : elements) {
      for (const std::string& mean : means) {
        Place place{};
        for (std::size_t axis = 0; axis < 3; ++axis) {
          for (const char corner : mean) place[axis] += corners[element[corner - '1'] - '1'][axis];
          place[axis] = (index[axis] + (place[axis] / static_cast<double>(mean.size()))) / cells;
        }
        nodes.push_back(warp(place));
        block.connectivity.push_back(static_cast<long long>(nodes.size()));
      }
    }
  }
  blocks.push_back(block);
}

std::string Model::write(const std::string& path) const {
  const ModelFile file(path, format);
  const nc_type real = single_precision ? NC_FLOAT : NC_DOUBLE;
  const nc_type integer = format == NC_NETCDF4 || format == NC_64BIT_DATA ? NC_INT64 : NC_INT;
  const int steps = file.dimension("time_step", NC_UNLIMITED);
  const int axes = file.dimension("num_dim", dimension);
  const int all_nodes = file.dimension("num_nodes", nodes.size());
  const int letters = file.dimension("len_name", 33);
  const int all_blocks = file.dimension("num_el_blk", blocks.size());
  const int all_nodal = file.dimension("num_nod_var", nodal.size());
  file.names("eb_names", {all_blocks, letters}, blocks);
  file.names("name_nod_var", {all_nodal, letters}, nodal);

  Numbers ids;
  int elements = 0;
  for (const ModelBlock& block : blocks) {
    ids.push_back(block.id);
    if (block.connectivity.empty()) continue;
    elements = file.dimension(fmt::format("num_el_in_blk{}", ids.size()),
                              block.connectivity.size() / block.element_nodes);
    file.array(fmt::format("connect{}", ids.size()), integer,
               {elements, file.dimension(fmt::format("num_nod_per_el{}", ids.size()), block.element_nodes)},
               Numbers(block.connectivity.begin(), block.connectivity.end()), block.type);
  }
  file.array("eb_prop1", integer, {all_blocks}, ids);

  Numbers values;
  for (std::size_t axis = 0; axis < dimension; ++axis) {
    for (const Place& node : nodes) values.push_back(node[axis]);
    if (!older_layout)
      file.array(std::string("coord") + "xyz" [axis], real, { all_nodes }, std::exchange(values, {}));
  }
  if (older_layout) file.array("coord", real, {axes, all_nodes}, std::exchange(values, {}));
  for (std::size_t v = 0; v < nodal.size(); ++v) {
    for (const Place& node : nodes) values.push_back(nodal[v].formula(node));
    if (older_layout) continue;
    file.array(fmt::format("vals_nod_var{}", v + 1), real, {steps, all_nodes},
               over_two_steps(std::exchange(values, {})));
  }
  if (older_layout) file.array("vals_nod_var", real, {steps, all_nodal, all_nodes}, over_two_steps(values));

  if (elemental.empty()) return path;
  file.names("name_elem_var", {file.dimension("num_elem_var", elemental.size()), letters}, elemental);
  const ModelBlock& last = blocks.back();
  for (std::size_t v = 0; v < elemental.size(); ++v) {
    values.clear();
    for (std::size_t i = 0; i < last.connectivity.size(); i += last.element_nodes)
      values.push_back(elemental[v].formula(nodes[last.connectivity[i] - 1]));
    file.array(fmt::format("vals_elem_var{}eb{}", v + 1, blocks.size()), real, {steps, elements},
               over_two_steps(values));
  }
  return path;
}

Model simple_model(const std::string& type, int cells, const Warp& warp, const Formula& u) {
  Model model;
  model.dimension = type.starts_with("QUAD") || type == "triangle" || type == "TRI6" ? 2 : 3;
  model.add_block("body", 1, type, cells, warp);
  model.nodal = {{"u", u}};
  return model;
}

std::string field_text(const std::string& path, const std::string& block, const std::string& variable,
                       const std::string& step) {
  return fmt::format(R"(deckfn-ir 1
function "field"
  inputs [ "x" "y" "z" ]
  external $0 "exodus" "the field" texts [ "{}" "{}" "{}" ] numbers [ {} ] arguments 3 results 2 order 0 of 2
  %x = input "x"
  %y = input "y"
  %z = input "z"
  %0 = callee $0
  %1 = argument %0 %x
  %2 = argument %1 %y
  %3 = argument %2 %z
  %value = result 0 %3
  %inside = result 1 %3
  output %value
  output %inside
end
)",
                     path, block, variable, step);
}

Kernel field_kernel(const std::string& text, const std::string& outputs) {
  return Deck::of_text(text, "field.ir").compile("field", "x[], y[], z[]", outputs);
}

}  // namespace deckfn::testing
