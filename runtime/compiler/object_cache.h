#pragma once

#include <string>

#include "codegen/plan.h"
#include "runtime/core/options.h"

namespace deckfn::runtime {

/// A folder of compiled objects that any number of processes and machines may share, with no lock.
class ObjectCache {
 public:
  /// It is off unless the options or the environment name a folder.
  explicit ObjectCache(const Options& options);

  /// The object of `spec`: from the folder if it is there and whole, else compiled and put there.
  /// No fault of the folder's is an error.
  [[nodiscard]] std::string object_for(const codegen::KernelSpec& spec, const codegen::Target& target) const;

 private:
  std::string folder_;
  bool fast_;
};

}  // namespace deckfn::runtime
