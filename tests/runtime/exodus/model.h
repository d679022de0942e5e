#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "tests/support/handles.h"

/// Writes Exodus files, and opens their fields.
namespace deckfn::testing {

using Place = std::array<double, 3>;
using Formula = std::function<double(const Place&)>;
using Warp = std::function<Place(const Place&)>;

struct ModelBlock {
  std::string name;
  int id = 0;
  std::string type;
  std::size_t element_nodes = 0;
  std::vector<long long> connectivity;
};

struct ModelVariable {
  std::string name;
  Formula formula;
};

/// A nodal variable is its formula times the step. An element variable, which only the last block has, is its
/// formula at the element's first node.
struct Model {
  std::size_t dimension = 3;
  std::vector<Place> nodes;
  std::vector<ModelBlock> blocks;
  std::vector<ModelVariable> nodal;
  std::vector<ModelVariable> elemental;
  /// As nc_create takes it.
  int format = 0;
  bool older_layout = false;
  bool single_precision = false;

  /// Adds the unit cube or square, cut into `cells` along each axis and then warped.
  void add_block(const std::string& name, int id, const std::string& type, int cells, const Warp& warp);
  /// Writes two steps, and returns the path.
  std::string write(const std::string& path) const;
};

/// One block `body`, with the nodal variable `u`.
[[nodiscard]] Model simple_model(const std::string& type, int cells, const Warp& warp, const Formula& u);

[[nodiscard]] inline Place unwarped(const Place& p) { return p; }

/// IR text with the function `field`, which gives the value and whether the point is in the block.
[[nodiscard]] std::string field_text(const std::string& path, const std::string& block = "body",
                                     const std::string& variable = "u", const std::string& step = "1");
[[nodiscard]] Kernel field_kernel(const std::string& text, const std::string& outputs = "f");

}  // namespace deckfn::testing
