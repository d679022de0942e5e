#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string_view>
#include <vector>

#include "frontend/fourc/sections.h"

namespace deckfn::frontend::fourc::named {

/// An entry of MATERIALS. Its numbers are checked only when a function asks for them.
struct Material {
  Tree id;
  Tree kind;
  Tree values;

  [[nodiscard]] double real(std::string_view key) const;
  /// Reports that the value of `key` breaks `rule`, such as "must be positive".
  [[noreturn]] void refuse(std::string_view key, std::string_view rule) const;
};

/// A deck's MATERIALS, parsed once, when a function first needs one. Threads may share it.
class Materials {
 public:
  explicit Materials(std::vector<Section> sections) : sections_(std::move(sections)) {}

  /// The material that `id`, the value of `parameter`, refers to. It must be of that kind.
  [[nodiscard]] const Material& with_id(const Tree& id, std::string_view parameter,
                                        std::string_view kind) const;
  /// The one of that kind with the lowest id, or null.
  [[nodiscard]] const Material* first_of(std::string_view kind) const;

 private:
  struct Index {
    std::multimap<long long, Material> by_id;
    std::map<std::string, long long, std::less<>> lowest_id;
    /// Those whose id is not a whole number.
    std::vector<Material> unnumbered;
  };

  [[nodiscard]] const Index& index() const;
  [[nodiscard]] const Material* find(long long id) const;

  std::vector<Section> sections_;
  mutable std::mutex mutex_;
  mutable std::optional<Index> index_;
};

}  // namespace deckfn::frontend::fourc::named
