#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace deckfn::ir {

/// Describes outside code that a graph calls. It is plain data: nothing is loaded until the runtime binds it.
/// The code must give the same results for the same arguments, since equal calls are merged and hoisted.
struct External {
  /// Chooses the runtime's binder, which gives the texts and numbers their meaning.
  std::string kind;
  /// What messages call it.
  std::string description;
  std::vector<std::string> texts;
  std::vector<double> numbers;
  std::size_t argument_count = 0;
  std::size_t result_count = 0;
  /// The highest order of derivative that the binder offers.
  std::size_t highest_order = 0;
  /// How often it has been differentiated. Each time, result r becomes the results
  /// r * argument_count + a: its derivatives by each argument a.
  std::size_t order = 0;

  bool operator==(const External&) const = default;
};

}  // namespace deckfn::ir
