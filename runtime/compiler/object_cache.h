#pragma once

#include <string>

#include "codegen/program.h"
#include "runtime/core/options.h"

namespace deckfn::runtime {

/// A folder of compiled objects that any number of processes and machines may share, with no lock.
class ObjectCache {
 public:
  /// It is off unless the options or the environment name a folder.
  explicit ObjectCache(const Options& options);

  /// The object of `program`, whose shape_key is `shape`: from the folder if it is there and whole, else
  /// compiled and put there. No fault of the folder's is an error.
  [[nodiscard]] std::string object_for(const codegen::Program& program, std::string_view shape,
                                       const codegen::Target& target) const;
  /// Empty if the cache is off.
  [[nodiscard]] const std::string& folder() const { return folder_; }

 private:
  std::string folder_;
};

}  // namespace deckfn::runtime
