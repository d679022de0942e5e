#pragma once

#include <deque>
#include <memory>

#include "runtime/fields/opendihu/block.h"

namespace deckfn::opendihu {

/// A field, as the end of a connection.
struct Slot {
  Block* block = nullptr;
  std::size_t field = 0;
};

struct Connection {
  Slot from;
  Slot to;
};

/// A block, or something that encloses blocks. Whatever has no block on this rank is a `Dummy`: a null child.
struct Scheme {
  enum class Kind : std::uint8_t {
    block,
    /// Hands its span, or each of its steps, to each child.
    sequence,
    /// The same, but the children's slots run side by side.
    instances,
    coupling,
    strang,
  };

  Kind kind = Kind::sequence;
  Block* block = nullptr;
  std::vector<Scheme*> children;
  std::optional<Stepping> stepping;
  /// What moves after a coupling's first term has run, and after its second.
  std::array<std::vector<Connection>, 2> connections;
  /// For each of its slots, the field of each instance.
  std::vector<std::vector<Slot>> slots;
  /// Whether a solver that deckfn does not have is below it.
  bool skips_solver = false;
  /// Those of `MultipleInstances`.
  std::vector<Writer> writers;
  std::vector<WrittenMesh> written_meshes;

  [[nodiscard]] bool is_coupling() const { return kind == Kind::coupling || kind == Kind::strang; }
};

/// All that a script's `config` describes.
struct Schemes {
  std::vector<std::unique_ptr<Block>> blocks;
  std::vector<Slot> fields;
  std::deque<Scheme> schemes;
  Scheme* root = nullptr;
};

[[nodiscard]] std::unique_ptr<Schemes> read_schemes(Script& script, const Setup& setup);

}  // namespace deckfn::opendihu
