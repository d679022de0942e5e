#pragma once

#include <map>
#include <set>

#include "codegen/llvm/library_index.h"
#include "ir/function.h"
#include "runtime/image/contents.h"
#include "runtime/image/emit_options.h"

namespace deckfn::runtime::emit {

/// Compiles the forms of a library's functions, and keeps their objects. A form is a function's value or one
/// of its derivatives. The caller's lists are not known yet, so each form gets several entries:
///
///     form ─► one for a point, a quiet one if there are direct symbols, one for any batch,
///             and one for each set of uniform inputs that it reads
///          ─► each for every target ─► code, unless an earlier entry has the same shape; and data
///
/// A slot is an entry's place in the file's table of addresses. The slots of one entry for the several
/// targets are neighbours, so a direct symbol adds the CPU's choice to the first.
class FormCompiler {
 public:
  FormCompiler(std::vector<const codegen::Target*> targets, const deckfn_emit_options& options, bool fast);

  /// Adds to `record` the form of `function` that is differentiated `by` those inputs.
  void add(image::Function& record, const ir::Function& function, const image::Indices& by);

  /// Adds the joint forms that solvers ask for: the value with all first derivatives, and with each series of
  /// derivatives by one input, such as d(t) and d(t,t).
  void add_joint_forms(image::Function& record, const ir::Function& function);

  [[nodiscard]] std::vector<codegen::LibrarySlot> take_slots() { return std::move(slots_); }
  [[nodiscard]] std::vector<std::string> take_objects() { return std::move(objects_); }

 private:
  [[nodiscard]] std::vector<image::Indices> uniform_choices(const Signature& signature,
                                                            const std::vector<bool>& read) const;
  /// `specialised` has the components of `forms`, in turn.
  std::vector<image::Code> compile(image::Function& record, const ir::Function& specialised,
                                   const image::Indices& forms);
  void keep(std::vector<codegen::LibrarySlot> slots, std::vector<std::string> objects);

  std::vector<const codegen::Target*> targets_;
  std::vector<std::vector<std::string>> uniform_sets_;
  bool has_symbols_;
  bool fast_;
  std::vector<codegen::LibrarySlot> slots_;
  std::vector<std::string> objects_;
  /// The symbols of the code in `objects_`, each of which is named for its shape.
  std::set<std::string> symbols_;
  /// By their digests.
  std::map<std::string, std::shared_ptr<const codegen::DataArray>> arrays_;
  std::size_t bytes_ = 0;
};

}  // namespace deckfn::runtime::emit
