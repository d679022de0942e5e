#pragma once

#include "ir/function.h"
#include "runtime/image/contents.h"

namespace deckfn::runtime::emit {

/// Compiles the forms of a library's functions, and keeps their objects. A form is a function's value or one
/// of its derivatives. The caller's lists are not known yet, so each form gets several entries:
///
///     form ─► one for a point, one for any batch, one for each set of uniform inputs that it reads
///          ─► each for every target ─► an object for each target
///
/// A slot is an entry's place in the file's table of addresses. The slots of one entry for the several
/// targets are neighbours, so a direct symbol adds the CPU's choice to the first.
class FormCompiler {
 public:
  FormCompiler(std::vector<const codegen::Target*> targets,
               std::vector<std::vector<std::string>> uniform_sets, bool fast);

  /// Adds to `record` the form of `function` that is differentiated `by` those inputs.
  void add(image::Function& record, const ir::Function& function, const image::Indices& by);

  [[nodiscard]] const std::vector<std::string>& entry_symbols() const { return entry_symbols_; }
  [[nodiscard]] std::vector<std::string> take_objects() { return std::move(objects_); }

 private:
  [[nodiscard]] std::vector<image::Indices> uniform_choices(const Signature& signature,
                                                            const std::vector<bool>& read) const;

  std::vector<const codegen::Target*> targets_;
  std::vector<std::vector<std::string>> uniform_sets_;
  bool fast_;
  std::vector<std::string> entry_symbols_;
  std::vector<std::string> objects_;
  std::size_t object_bytes_ = 0;
};

}  // namespace deckfn::runtime::emit
