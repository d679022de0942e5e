#pragma once

#include "ir/function.h"
#include "runtime/image/contents.h"

namespace deckfn::runtime::emit {

/// Compiles the forms of a library's functions, and keeps their objects. The slots of one routine for the
/// several instruction sets are neighbours.
class FormCompiler {
 public:
  FormCompiler(std::vector<codegen::Isa> isas, std::vector<std::vector<std::string>> uniform_sets, bool fast);

  /// Adds to `record` the form of `function` that is differentiated `by` those inputs.
  void add(image::Function& record, const ir::Function& function, const image::Indices& by);

  [[nodiscard]] const std::vector<std::string>& entry_symbols() const { return entry_symbols_; }
  [[nodiscard]] std::vector<std::string> take_objects() { return std::move(objects_); }

 private:
  [[nodiscard]] std::vector<image::Indices> uniform_choices(const Signature& signature,
                                                            const std::vector<bool>& read) const;

  std::vector<codegen::Isa> isas_;
  std::vector<std::vector<std::string>> uniform_sets_;
  bool fast_;
  std::vector<std::string> entry_symbols_;
  std::vector<std::string> objects_;
  std::size_t object_bytes_ = 0;
};

}  // namespace deckfn::runtime::emit
