#pragma once

#include "runtime/compiler/routine.h"
#include "runtime/core/kernel.h"

namespace deckfn::runtime {

/// The routines that the cursors of one kernel share. The function is cut in two:
///
///     bare inputs ─► outer ─► a cursor's memory ─► inner, for a point or a batch ─► outputs
///                                 varying inputs ─┘
class CursorRoutines {
 public:
  /// Null if there is too much to remember.
  [[nodiscard]] static std::unique_ptr<const CursorRoutines> of(const codegen::KernelSpec& spec,
                                                                const KernelSetting& setting);
  CursorRoutines(codegen::KernelSpec outer, codegen::KernelSpec inner, const KernelSetting& setting);

  /// It refers to this object.
  [[nodiscard]] std::unique_ptr<CursorCode> make_code() const;

 private:
  class Code;

  const KernelSetting& setting_;
  codegen::KernelSpec outer_spec_;
  codegen::KernelSpec inner_spec_;
  std::optional<Routine> outer_;
  Routine point_;
  Routine batch_;
};

}  // namespace deckfn::runtime
