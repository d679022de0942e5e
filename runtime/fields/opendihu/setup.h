#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace deckfn::opendihu {

enum class Basis : std::uint8_t { linear, quadratic, hermite };

/// A process's place among those that share some work.
struct Rank {
  int own = 0;
  int count = 1;
};

}  // namespace deckfn::opendihu

struct deckfn_fields_setup {
  /// 0 lets each mesh tell.
  std::size_t dimension = 0;
  bool regular = false;
  deckfn::opendihu::Basis basis = deckfn::opendihu::Basis::linear;
  std::array<std::size_t, 2> components = {1, 1};
  std::string engine = "auto";
  deckfn::opendihu::Rank rank;
  std::string program_name = "deckfn";
  std::vector<std::string> arguments;
  bool output = true;
};

namespace deckfn::opendihu {

using Setup = deckfn_fields_setup;

}  // namespace deckfn::opendihu
