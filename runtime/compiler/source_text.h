#pragma once

#include "codegen/source/source.h"
#include "runtime/compiler/exports.h"
#include "runtime/image/emit_options.h"

namespace deckfn::runtime::emit {

/// Gathers the forms of a deck's functions, to write them as source. It stands where a FormCompiler does.
class SourceText {
 public:
  SourceText(const deckfn_emit_options& options, bool fast);

  /// Fails with the reason if the function cannot be written.
  void require_writable(const ir::Function& function) const;
  /// Adds the form of `function` that is differentiated `by` those inputs.
  void add(const ir::Function& function, const image::Indices& by);

  [[nodiscard]] bool is_empty() const { return routines_.empty(); }
  [[nodiscard]] std::string text() const { return codegen::source::write(language_, prefix_, routines_); }

 private:
  codegen::source::Language language_;
  std::string prefix_;
  bool fast_;
  NameTable names_;
  std::vector<codegen::source::Routine> routines_;
};

}  // namespace deckfn::runtime::emit
