#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/truchas/schema.h"
#include "ir/support/diagnostic.h"
#include "ir/support/raw_file.h"

namespace deckfn::frontend::truchas {

/// A namelist group that has been found but not read.
struct Group {
  GroupKind kind = GroupKind::function;
  /// `&FUNCTION`. The body follows it.
  ir::Span header;
  /// From the start of the header to the end of the `/`.
  std::size_t length = 0;
  /// Empty if it has none that can be read.
  std::string name = {};
  /// What it gives as `toolhead`, `toolpath` and `laser_power_func`.
  std::string toolhead = {};
  std::string toolpath = {};
  std::string power = {};

  [[nodiscard]] bool is_function() const {
    return kind != GroupKind::toolpath && kind != GroupKind::toolhead;
  }
  /// `TOOLPATH 'scan'`.
  [[nodiscard]] std::string title() const;

  /// Runs `step`, and names this group in its errors.
  template <class Step>
  auto reading(Step step) const {
    try {
      return step();
    } catch (ir::Error& error) {
      error.concerning(title());
      throw;
    }
  }
};

[[nodiscard]] bool has_group(std::string_view text);

/// The groups of a deck, and its three tables of names: of functions, toolpaths and toolheads.
class Outline {
 public:
  explicit Outline(const ir::RawFile& file);
  Outline(const Outline&) = delete;
  Outline& operator=(const Outline&) = delete;
  ~Outline() = default;

  [[nodiscard]] const ir::SourcePtr& source() const { return source_; }
  /// Absolute.
  [[nodiscard]] const std::string& deck_path() const { return deck_path_; }
  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }
  /// Of lines that would start a group, but for a look-alike of a blank.
  [[nodiscard]] const std::vector<ir::Diagnostic>& warnings() const { return warnings_; }

  /// The groups that have `name` in the table of `kind`, in the deck's order.
  [[nodiscard]] std::span<const Group* const> named(GroupKind kind, std::string_view name) const;
  /// Throws if the table of `kind` has `name` more often than it may.
  void require_unique(GroupKind kind, std::string_view name) const;
  /// The group of exactly that kind which a variable at `place` refers to.
  [[nodiscard]] const Group& resolve(GroupKind kind, std::string_view name, const ir::Span& place) const;

 private:
  using Names = std::map<std::string_view, std::vector<const Group*>, std::less<>>;

  ir::SourcePtr source_;
  std::string deck_path_;
  std::vector<Group> groups_;
  std::vector<ir::Diagnostic> warnings_;
  std::array<Names, 3> tables_;
};

}  // namespace deckfn::frontend::truchas
