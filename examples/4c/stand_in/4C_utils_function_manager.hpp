#pragma once

#include <any>
#include <memory>
#include <vector>

#include "4C_utils_exceptions.hpp"

namespace FourC::Core::Utils {

/// As in 4C, each entry is a shared_ptr to exactly one of the four interfaces, and there is no count.
class FunctionManager {
 public:
  template <class Interface>
  [[nodiscard]] const Interface& function_by_id(int id) const {
    const auto place = static_cast<std::size_t>(id - 1);
    const auto* held =
        place < list_.size() ? std::any_cast<std::shared_ptr<Interface>>(&list_[place]) : nullptr;
    if (!held) throw Exception("no such function of that kind");
    return **held;
  }

  template <class Entry>
  void set_functions(const std::vector<Entry>& list) {
    list_ = list;
  }

 private:
  std::vector<std::any> list_;
};

}  // namespace FourC::Core::Utils
