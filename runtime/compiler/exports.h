#pragma once

#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "codegen/llvm/library_index.h"
#include "runtime/image/contents.h"
#include "runtime/image/handle.h"

namespace deckfn::runtime::emit {

/// Fortran's limit on a name, and within Truchas's on a symbol.
inline constexpr std::size_t longest_symbol = 63;

/// Names that are unique.
class NameTable {
 public:
  NameTable(std::size_t longest, bool ignores_case) : longest_(longest), ignores_case_(ignores_case) {}

  /// `wanted`, cut to length, with a number added if that is taken.
  [[nodiscard]] std::string claim(const std::string& wanted);

 private:
  std::size_t longest_;
  bool ignores_case_;
  std::unordered_set<std::string> taken_;
};

/// The symbols that a program calls with no deckfn library, and what declares them to it.
/// Adding a function that cannot have them throws, and changes nothing.
class Exports {
 public:
  Exports();

  /// Keeps a function's own name from the groups that other functions get.
  void reserve_group(const std::string& function);

  void add_for_header(const image::Function& function, const std::string& prefix);
  /// These come after all others, so that they take no name from them.
  void add_joint_for_header(const image::Function& function, const std::string& prefix);
  /// `order` names the elements of `v`.
  void add_for_truchas(const image::Function& function, const std::vector<std::string>& order);

  [[nodiscard]] const std::vector<codegen::DirectSymbol>& symbols() const { return symbols_; }
  [[nodiscard]] const std::vector<image::TruchasGroup>& truchas_groups() const { return groups_; }
  [[nodiscard]] std::string header() const;

 private:
  void declare(const image::Function& function, const image::Indices& forms, const image::Code& code,
               const std::string& prefix);

  NameTable symbol_names_;
  NameTable group_names_;
  std::unordered_map<std::string, std::string> own_groups_;
  std::vector<codegen::DirectSymbol> symbols_;
  std::vector<image::TruchasGroup> groups_;
  std::string declarations_;
};

}  // namespace deckfn::runtime::emit
