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

/// Links an object from `compile` into this process, and finds `symbol` in it. Any thread may call it.
[[nodiscard]] LoadedCode load_object(std::string_view object, const std::string& symbol);

}  // namespace deckfn::codegen
