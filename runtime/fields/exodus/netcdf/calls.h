#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace deckfn::exodus {

struct Variable {
  int id = 0;
  std::string name;
  std::vector<std::size_t> shape;
  /// The shape of its compressed pieces; all 0 if it has none.
  std::vector<std::size_t> chunk;
  /// Its own `_FillValue`, or 0.
  double fill = 0;

  /// Whether reading gives this for a value that nobody wrote. A 0 cannot be told from data.
  [[nodiscard]] bool is_unwritten(double value) const;
};

/// A box of a variable, and what its values are converted to: char, long long or double.
struct Slab {
  enum class Type : std::uint8_t { character, integer, real };

  Type type = Type::real;
  std::vector<std::size_t> start;
  std::vector<std::size_t> counts;
};

/// The calls to netCDF that deckfn needs, on one open file. Their errors do not name it.
class NetcdfCalls {
 public:
  NetcdfCalls() = default;
  NetcdfCalls(const NetcdfCalls&) = delete;
  NetcdfCalls& operator=(const NetcdfCalls&) = delete;
  virtual ~NetcdfCalls() = default;

  /// 0 if there is no such dimension.
  virtual std::size_t dimension(const std::string& name) = 0;
  virtual std::optional<Variable> find(const std::string& name) = 0;
  /// Empty if there is no such attribute.
  virtual std::string attribute(const Variable& variable, const std::string& name) = 0;
  /// `values` has exactly the slab's size. What nobody wrote comes as a fill value.
  virtual void read(const Variable& variable, const Slab& slab, std::span<std::byte> values) = 0;
};

/// Makes the calls in this process, where only one thread may use netCDF at a time.
[[nodiscard]] std::unique_ptr<NetcdfCalls> direct_calls(int descriptor);

}  // namespace deckfn::exodus
