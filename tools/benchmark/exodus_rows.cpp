#include <fmt/core.h>
#include <netcdf.h>

#include <array>

#include <stdexcept>
#include <tuple>

#include "tools/benchmark/harness.h"

namespace deckfn::bench {
namespace {

void netcdf_ok(int status) {
  if (status != NC_NOERR) throw std::runtime_error(nc_strerror(status));
}

/// A cube of hexahedra with a linear field. Each node is moved, by less than could tangle an element.
class DistortedCube {
 public:
  DistortedCube(const Run& run, int cells) : path_(fmt::format("{}cube{}.exo", run.scratch, cells)) {
    const int side = cells + 1;
    const auto node_count = static_cast<std::size_t>(side) * side * side;
    for (unsigned axis = 0; axis < 3; ++axis) nodal_.push_back(Array::random(node_count, axis, -0.15, 0.15));
    nodal_.emplace_back(node_count);
    const std::array corners = {0, 1, side + 1, side};
    for (int node = 0; node < side * side * side; ++node) {
      const std::array index = {node % side, node / side % side, node / side / side};
      for (std::size_t axis = 0; axis < 3; ++axis) nodal_[axis][node] += index[axis];
      nodal_[3][node] = nodal_[0][node] + (2 * nodal_[1][node]) + (3 * nodal_[2][node]);
      if (index[0] == cells || index[1] == cells || index[2] == cells) continue;
      for (int k = 0; k < 8; ++k) connectivity_.push_back(1 + node + corners[k % 4] + (k / 4 * side * side));
    }
    write();
  }

  [[nodiscard]] std::size_t size() const { return connectivity_.size() / 8; }

  /// A random place in each element, in the mesh's order: x, y, z and the field's value.
  [[nodiscard]] std::vector<Array> points() const {
    const Array random = Array::random(3 * size(), 4, 0, 1);
    std::vector<Array> columns;
    for (const Array& at_node : nodal_) {
      const Array& column = columns.emplace_back(size());
      for (std::size_t i = 0; i < size(); ++i) {
        const auto mix = [&](std::size_t axis, double a, double b) {
          return a + (random[(3 * i) + axis] * (b - a));
        };
        const auto corner = [&](std::size_t k) { return at_node[connectivity_[(8 * i) + k] - 1]; };
        const auto face = [&](std::size_t k) {
          return mix(1, mix(0, corner(k), corner(k + 1)), mix(0, corner(k + 3), corner(k + 2)));
        };
        column[i] = mix(2, face(0), face(4));
      }
    }
    return columns;
  }

  /// What any reader must do: fetch the connectivity, the coordinates and the values into new arrays.
  void read() const {
    int file = 0;
    int id = 0;
    netcdf_ok(nc_open(path_.c_str(), NC_NOWRITE, &file));
    std::vector<int> connectivity(connectivity_.size());
    netcdf_ok(nc_inq_varid(file, "connect1", &id));
    netcdf_ok(nc_get_var_int(file, id, connectivity.data()));
    std::vector<std::vector<double>> arrays;
    for (const char* name : nodal_names) {
      netcdf_ok(nc_inq_varid(file, name, &id));
      netcdf_ok(nc_get_var_double(file, id, arrays.emplace_back(nodal_[0].size()).data()));
    }
    netcdf_ok(nc_close(file));
  }

  [[nodiscard]] Kernel kernel(const Run& run) const {
    const std::string deck = fmt::format(
        R"({{"functions": [{{"label": "u", "exodus_file":
             {{"file_name": "{}", "block": "1", "variable": "u", "time_step": 1}}}}]}})",
        path_);
    return compile(open_text(deck, "cube.iga", options_for(run)), "u", "x[], y[], z[]");
  }

 private:
  static constexpr std::array nodal_names = {"coordx", "coordy", "coordz", "vals_nod_var1"};

  void write() const {
    int file = 0;
    netcdf_ok(nc_create(path_.c_str(), NC_64BIT_OFFSET, &file));
    const auto dimension = [&](const char* name, std::size_t length) {
      int id = 0;
      netcdf_ok(nc_def_dim(file, name, length, &id));
      return id;
    };
    const auto variable = [&](const char* name, nc_type type, const std::vector<int>& dimensions) {
      int id = 0;
      netcdf_ok(nc_def_var(file, name, type, static_cast<int>(dimensions.size()), dimensions.data(), &id));
      return id;
    };
    dimension("num_dim", 3);
    const int nodes = dimension("num_nodes", nodal_[0].size());
    const int ids = variable("eb_prop1", NC_INT, {dimension("num_el_blk", 1)});
    const int names =
        variable("name_nod_var", NC_CHAR, {dimension("num_nod_var", 1), dimension("len_name", 2)});
    const int connect =
        variable("connect1", NC_INT, {dimension("num_el_in_blk1", size()), dimension("num_nod_per_el1", 8)});
    const std::array arrays = {variable(nodal_names[0], NC_DOUBLE, {nodes}),
                               variable(nodal_names[1], NC_DOUBLE, {nodes}),
                               variable(nodal_names[2], NC_DOUBLE, {nodes}),
                               variable(nodal_names[3], NC_DOUBLE, {dimension("time_step", 1), nodes})};
    netcdf_ok(nc_put_att_text(file, connect, "elem_type", 4, "HEX8"));
    netcdf_ok(nc_enddef(file));
    const int block_id = 1;
    netcdf_ok(nc_put_var_int(file, ids, &block_id));
    netcdf_ok(nc_put_var_text(file, names, "u"));
    netcdf_ok(nc_put_var_int(file, connect, connectivity_.data()));
    for (std::size_t i = 0; i < arrays.size(); ++i)
      netcdf_ok(nc_put_var_double(file, arrays[i], nodal_[i].data()));
    netcdf_ok(nc_close(file));
  }

  std::string path_;
  /// x, y, z and the field.
  std::vector<Array> nodal_;
  std::vector<int> connectivity_;
};

/// Evaluates the field once in each element, after checking the values.
std::function<void()> walk_through(const DistortedCube& cube, const Run& run) {
  const std::vector<Array> points = cube.points();
  const Array values(cube.size());
  auto walk = [points, values, kernel = cube.kernel(run)] {
    const std::array<deckfn_input, 3> in = {
        {{points[0].data(), 1}, {points[1].data(), 1}, {points[2].data(), 1}}};
    const deckfn_output out = {values.data(), 1};
    ok(deckfn_eval(kernel.get(), values.size(), in.data(), in.size(), &out, 1));
  };
  walk();
  require_same_values(values, points[3], "an Exodus field");
  return walk;
}

void exodus_rows(Run& run) {
  constexpr int rounds = 3;
  const DistortedCube large(run, 100);
  const DistortedCube small(run, 22);
  // The whole of deckfn_compile counts as indexing, with its own reading.
  const auto opening = race({[&] { std::ignore = large.kernel(run); }, [&] { large.read(); }}, rounds);
  run.report({"Exodus: reading and indexing a million hexahedra against reading them",
              opening[0] / opening[1], at_most(10), versus(opening[0], opening[1])});

  const auto walking = race({walk_through(large, run), walk_through(small, run)}, rounds);
  const double in_large = walking[0] / static_cast<double>(large.size());
  const double in_small = walking[1] / static_cast<double>(small.size());
  run.report({"Exodus: a point in a million hexahedra against ten thousand", in_large / in_small, at_most(3),
              versus(in_large, in_small) + " a point"});
}

const Group exodus_group("exodus", exodus_rows);

}  // namespace
}  // namespace deckfn::bench
