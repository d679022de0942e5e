#include "runtime/fields/exodus/folds.h"

#include "runtime/fields/exodus/element.h"

namespace deckfn::exodus {
namespace {

/// Tests the Jacobian of elements at fixed places.
class JacobianProbe {
 public:
  /// The places are `part` of the way from the centre to each node.
  JacobianProbe(const Shape& shape, double part) : flat_(shape.dimension == 2) {
    for (const Point& node : shape.nodes.first(shape.node_count)) {
      PerNode<FirstOrder> slopes;
      shape.slopes(part == 1 ? node : between(shape.centre(), node, part), slopes);
      std::array<std::vector<Term>, 3>& axes = places_.emplace_back();
      for (std::size_t axis = 0; axis < shape.dimension; ++axis) {
        // The first node's offset is 0.
        for (std::size_t i = 1; i < shape.node_count; ++i) {
          if (slopes[i].slope[axis] != 0) axes[axis].push_back({i, slopes[i].slope[axis]});
        }
      }
    }
  }

  /// Whether it is clearly positive at one place and clearly negative at another.
  [[nodiscard]] bool finds_both_signs(const Element& element) const {
    constexpr double least_sine = 1e-5;
    bool positive = false;
    bool negative = false;
    for (const auto& terms : places_) {
      const Point a = axis_from(terms[0], element);
      const Point b = axis_from(terms[1], element);
      const Point c = flat_ ? Point{0, 0, 1} : axis_from(terms[2], element);
      const double volume = dot(a, cross(b, c));
      if (volume * volume > least_sine * least_sine * dot(a, a) * dot(b, b) * dot(c, c))
        (volume > 0 ? positive : negative) = true;
    }
    return positive && negative;
  }

 private:
  struct Term {
    std::size_t node;
    double slope;
  };

  static Point axis_from(const std::vector<Term>& terms, const Element& element) {
    Point axis{};
    for (const auto& [node, slope] : terms) axis = plus(axis, scaled(slope, element.offset(node)));
    return axis;
  }

  bool flat_;
  std::vector<std::array<std::vector<Term>, 3>> places_;
};

}  // namespace

std::vector<bool> find_folds(const Block& block) {
  std::vector<bool> folded(block.element_count());
  if (block.shape->is_affine()) return folded;
  // At a node most slopes are 0, so that test is quick. But there the Jacobian of a quarter-point element is
  // only rounding, so a fold must also show a little way inside.
  const JacobianProbe at_nodes(*block.shape, 1);
  const JacobianProbe inside(*block.shape, 0.98);
  for (std::size_t i = 0; i < folded.size(); ++i) {
    const Element element(block, i);
    folded[i] = at_nodes.finds_both_signs(element) && inside.finds_both_signs(element);
  }
  return folded;
}

}  // namespace deckfn::exodus
