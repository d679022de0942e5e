#include "runtime/fields/binders.h"

std::span<const deckfn::runtime::Binder> deckfn::runtime::binders() {
  static constexpr std::array all = {Binder{"library", true, bind_library, nullptr},
                                     Binder{"exodus", false, bind_exodus, verify_exodus}};
  return all;
}
