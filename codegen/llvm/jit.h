#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace deckfn::codegen {

struct LoadedCode {
  void* address = nullptr;
  /// The code's memory is freed with the last copy of this.
  std::shared_ptr<const void> owner;
};

/// How debuggers and profilers learn of code.
struct Label {
  std::string name;
  /// Such code is never freed, since perf's map has only one name for an address.
  bool is_for_perf = false;
};

/// Links an object from `compile` into this process, and finds `symbol` in it. Any thread may call it.
[[nodiscard]] LoadedCode load_object(std::string_view object, const std::string& symbol, const Label& label);

}  // namespace deckfn::codegen
