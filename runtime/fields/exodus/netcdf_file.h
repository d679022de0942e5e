#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ir/support/descriptor.h"
#include "runtime/fields/exodus/netcdf/calls.h"

namespace deckfn::exodus {

/// Differs between two files, and between two states of one if the first had settled.
using FileIdentity = std::array<std::int64_t, 5>;

/// Part of a variable: `leading` fixes its first indices, and the next one runs over `count` rows from
/// `first`.
struct Rows {
  Variable variable;
  std::vector<std::size_t> leading;
  std::size_t first = 0;
  std::size_t count = 0;
};

/// A netCDF file, open for reading. Its errors do not name it. Only one thread may use netCDF at a time.
class NetcdfFile {
 public:
  explicit NetcdfFile(const char* path);

  [[nodiscard]] const FileIdentity& identity() const { return identity_; }
  /// Whether its last change is so long ago that the next will get another time.
  [[nodiscard]] bool has_settled() const { return has_settled_; }
  /// Steps past this count are cut short, as the last one of a running solver may be.
  [[nodiscard]] std::size_t whole_steps() const { return whole_steps_; }
  /// 0 if there is no such dimension.
  [[nodiscard]] std::size_t dimension(const char* name) const { return calls_->dimension(name); }
  [[nodiscard]] std::optional<Variable> find(const std::string& name) const { return calls_->find(name); }
  /// Empty if there is no such attribute.
  [[nodiscard]] std::string attribute(const Variable& variable, const char* name) const;
  /// The rows of a table of characters, or none if there is no such variable.
  [[nodiscard]] std::vector<std::string> names(const std::string& table) const;

  /// These hand over whole rows, a slab at a time, so that a damaged file is refused before it fills the
  /// memory.
  void read_reals(const Rows& rows, const std::function<void(std::span<const double>)>& take) const;
  void read_integers(const Rows& rows, const std::function<void(std::span<const long long>)>& take) const;

 private:
  ir::Descriptor file_;
  std::unique_ptr<NetcdfCalls> calls_;
  FileIdentity identity_{};
  bool has_settled_ = false;
  std::size_t whole_steps_ = SIZE_MAX;
};

}  // namespace deckfn::exodus
