#pragma once

#include <deckfn.h>

#include <memory>
#include <span>
#include <string>

#include "ir/support/diagnostic.h"
#include "runtime/fields/opendihu/mesh.h"

namespace deckfn::opendihu {

/// A function of another deck, evaluated at the nodes of a mesh.
class NodalFunction {
 public:
  NodalFunction(const deckfn_deck& deck, const std::string& function, const std::string& inputs,
                const Mesh& mesh, std::size_t components);

  /// Follows a change of the mesh's dofs.
  void place(const Mesh& mesh);
  /// Returns what to say about a node outside the function's domain, and then leaves the rest of `values`.
  [[nodiscard]] std::vector<ir::Diagnostic> evaluate(double time, std::span<double> values);

 private:
  /// The dofs of one kind: the values, or one Hermite derivative.
  struct Derivative {
    std::shared_ptr<deckfn_kernel> kernel;
    std::vector<std::size_t> dofs;
    std::array<std::vector<double>, 3> positions;
    /// From derivatives by x, y and z to those by an element's own coordinates.
    std::vector<double> scales;
  };

  std::size_t components_;
  std::vector<Derivative> derivatives_;
  std::vector<double> results_;
};

}  // namespace deckfn::opendihu
