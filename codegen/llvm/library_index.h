#pragma once

#include <optional>
#include <string>
#include <vector>

#include "codegen/data.h"

namespace deckfn::codegen {

/// An exported routine that needs no deckfn library: it chooses the instruction set, and guards the
/// floating-point modes, itself. Each slot named here is the first of one for each instruction set, and those
/// of a point entry are followed by those of its quiet entry.
struct DirectSymbol {
  enum class Kind : std::uint8_t {
    point,           ///< int (const double inputs[], double outputs[])
    batch,           ///< int (size_t count, const input[], const output[], size_t* failed_point)
    truchas_scalar,  ///< double (const double v[], const double p[])
    truchas_vector,  ///< void (const double v[], const double p[], double r[])
  };
  /// A batch entry that serves where these inputs have stride 0.
  struct Shortcut {
    std::vector<std::size_t> uniform;
    std::size_t slot = 0;
  };

  Kind kind = Kind::point;
  std::string name;
  std::size_t slot = 0;
  /// A later one is preferred.
  std::vector<Shortcut> shortcuts = {};
  /// For Truchas: the place in `v` of each input that is read.
  std::vector<std::optional<std::size_t>> positions = {};
  std::size_t output_count = 0;
  /// For Truchas: a format for printf, of the inputs that are read. It tells of the first point that fails.
  std::string complaint = {};
};

/// What a direct symbol returns on a CPU that the library has no code for.
inline constexpr int cpu_unsupported = 7;

struct LibrarySlot {
  /// Empty for a quiet entry that could not be made.
  std::string symbol;
  /// Slots that hold the same pointer to an array share it in the library too.
  KernelData data;
};

/// What makes a shared library of the objects that hold its entries.
struct LibraryIndex {
  /// A whole ELF note.
  std::string note;
  /// The exported array with two addresses for each slot: of its entry, and of its context.
  std::string table_symbol;
  std::vector<LibrarySlot> slots;
  /// Sorted.
  std::vector<const Target*> targets;
  std::vector<DirectSymbol> direct_symbols;
};

/// An object, whose code runs on any CPU of the targets' architecture.
[[nodiscard]] std::string compile_index(const LibraryIndex& index);

}  // namespace deckfn::codegen
