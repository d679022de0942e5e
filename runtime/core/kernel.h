#pragma once

#include <deckfn.h>

#include <functional>
#include <memory>
#include <mutex>

#include "codegen/kernel_abi.h"
#include "runtime/core/diagnostic_list.h"
#include "runtime/core/request.h"

namespace deckfn::runtime {

template <class Function>
struct Callable {
  Function function = nullptr;
  const void* context = nullptr;
  /// Keeps the code and the context alive.
  std::shared_ptr<const void> owner;
};

/// What to say when a check fails.
struct CheckText {
  std::string message;
  ir::Place place;

  auto operator<=>(const CheckText&) const = default;
};

}  // namespace deckfn::runtime

/// Where its code came from, the JIT or an emitted file, makes no difference to a kernel.
struct deckfn_kernel {
  deckfn::runtime::Callable<deckfn::codegen::BatchEntry> batch;
  std::vector<deckfn::runtime::InputEntry> inputs;
  std::size_t output_count = 0;
  bool require_finite = false;
  bool thread_safe = true;
  const deckfn::codegen::Target* target = nullptr;
  std::string function_name;
  std::vector<deckfn::runtime::CheckText> checks;
  deckfn::runtime::DiagnosticList warnings;

  /// Most hosts never ask for the point function, so it is made at the first request.
  std::function<deckfn::runtime::Callable<deckfn::codegen::PointEntry>()> make_point;
  mutable std::mutex point_mutex;
  mutable deckfn::runtime::Callable<deckfn::codegen::PointEntry> point;
};
