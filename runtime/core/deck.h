#pragma once

#include <mutex>
#include <unordered_map>

#include "runtime/core/catalogue.h"

namespace deckfn::runtime {

/// A Description in the form that the C ABI hands out.
class FunctionInfo {
 public:
  explicit FunctionInfo(Description description);
  FunctionInfo(const FunctionInfo&) = delete;
  FunctionInfo& operator=(const FunctionInfo&) = delete;

  [[nodiscard]] const deckfn_function_info* get() const { return &view_; }

 private:
  Description description_;
  DiagnosticList diagnostics_;
  std::vector<const char*> inputs_;
  std::vector<int> input_used_;
  std::vector<const char*> component_names_;
  deckfn_function_info view_{};
};

/// A copy of `text` for deckfn_free.
[[nodiscard]] char* handed_over(const std::string& text);

}  // namespace deckfn::runtime

struct deckfn_deck {
  explicit deckfn_deck(std::unique_ptr<const deckfn::runtime::Catalogue> opened);

  /// The function's number in the catalogue, or an error with the nearest name.
  [[nodiscard]] std::size_t find(const std::string& name) const;

  std::unique_ptr<const deckfn::runtime::Catalogue> catalogue;
  std::vector<std::string> names;
  std::unordered_map<std::string_view, std::size_t> numbers;
  deckfn::runtime::DiagnosticList diagnostics;

  mutable std::mutex infos_mutex;
  mutable std::unordered_map<std::size_t, deckfn::runtime::FunctionInfo> infos;
};
