#pragma once

#include <memory>
#include <span>
#include <vector>

#include "codegen/kernel_abi.h"
#include "ir/external.h"
#include "ir/support/diagnostic.h"
#include "runtime/core/options.h"

namespace deckfn::runtime {

/// What a binder makes of an External.
struct Binding {
  codegen::BoundExternal bound{};
  /// Keeps the state and the code alive.
  std::shared_ptr<const void> owner;
  std::vector<ir::Diagnostic> warnings = {};
};

/// Serves one kind of External.
struct Binder {
  std::string_view kind;
  /// Whether the deck chooses the code. Such code is not taken to be thread-safe.
  bool runs_code;
  /// It must check all of the External, which may come from IR text or an emitted file.
  Binding (*bind)(const ir::External& external);
  /// May be null.
  void (*verify)(const ir::External& external);
};

/// The library that links this core defines it, in runtime/fields/binders.cpp.
[[nodiscard]] std::span<const Binder> binders();

/// A function's externals, loaded and ready to call.
class Bindings {
 public:
  /// This is where a deck's code is loaded, and the one place that asks the options whether it may be.
  Bindings(std::span<const ir::External> externals, const Options& options);

  /// Each of `wanted` must be among those that were bound.
  [[nodiscard]] std::vector<codegen::BoundExternal> find(std::span<const ir::External> wanted) const;
  /// The context of an entry with those externals: its `words`, with the first ones filled in.
  [[nodiscard]] std::vector<std::uint64_t> context(std::span<const ir::External> wanted,
                                                   std::span<const std::uint64_t> words) const;
  [[nodiscard]] bool thread_safe() const { return thread_safe_; }
  [[nodiscard]] const std::vector<ir::Diagnostic>& warnings() const { return warnings_; }

 private:
  std::vector<ir::External> externals_;
  std::vector<codegen::BoundExternal> table_;
  std::vector<std::shared_ptr<const void>> owners_;
  std::vector<ir::Diagnostic> warnings_;
  bool thread_safe_ = true;
};

/// Whether binding it loads code that the deck chose.
[[nodiscard]] bool runs_code(const ir::External& external);

/// Throws for the faults that show without running the deck's code, or reading much.
void verify(const ir::External& external);

}  // namespace deckfn::runtime
