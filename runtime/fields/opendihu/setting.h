#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/fields/opendihu/script.h"

namespace deckfn::opendihu {

/// An object under a script's `config`, read by OpenDiHu's lenient rules. `None` counts as missing, and
/// whatever is asked of a missing setting gives the default.
class Setting {
 public:
  explicit Setting(Script& script) : Setting(script, script.config(), "config") {}

  [[nodiscard]] bool is(cpython::Kind kind) const { return reply_.kind == kind; }
  [[nodiscard]] bool given() const { return !is(cpython::Kind::missing); }
  /// Whether the key `PrescribedValues` is anywhere below it.
  [[nodiscard]] bool holds_block() const { return reply_.weight > 0; }
  [[nodiscard]] std::int64_t handle() const { return reply_.object; }
  /// Its key, or that of the list that it is in.
  [[nodiscard]] const std::string& key() const { return key_; }

  [[nodiscard]] Setting operator[](std::string_view key) const;
  /// The entries of a list, or the values of a dict. Anything else is a list of itself.
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] Setting at(std::size_t index) const;
  /// The key of a dict's entry.
  [[nodiscard]] Setting key_at(std::size_t index) const;
  /// What the script makes of this setting when another rank runs it.
  [[nodiscard]] Setting on_rank(int rank) const;

  /// Whether a solver below it, other than a block, has this string in its settings.
  [[nodiscard]] bool mentions(std::string_view word) const;

  [[nodiscard]] double real(double fallback) const;
  /// A number that is not above 0 gives a warning, and the fallback.
  [[nodiscard]] double positive_real(double fallback) const;
  /// Cut toward zero. One below `least` gives a warning, and the fallback.
  [[nodiscard]] std::int64_t whole(std::int64_t fallback, std::int64_t least) const;
  [[nodiscard]] bool flag(bool fallback) const;
  [[nodiscard]] std::string text(std::string_view fallback = "") const;
  /// x, y and z of `count` nodes, from any form of `nodePositions`. A flat list has `width` numbers a node.
  [[nodiscard]] std::vector<double> positions(std::int64_t count, std::int64_t width) const;

  /// Where the script most likely spells it. Finding that is slow, so it is for messages.
  [[nodiscard]] ir::Span span() const;
  void warn(std::string message) const { script_->warn(span(), std::move(message)); }
  [[noreturn]] void expected(std::string_view what) const;

 private:
  Setting(Script& script, const cpython::Reply& reply, std::string key);
  [[nodiscard]] Setting ask(cpython::Request request, std::string key) const;
  [[nodiscard]] Setting scalar() const;

  Script* script_;
  cpython::Reply reply_;
  std::string text_;
  std::string key_;
};

}  // namespace deckfn::opendihu
