#pragma once

#include <deckfn.h>

#include <atomic>
#include <memory>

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

/// What a routine needs around it in a host that traps, or reads its sticky flags.
enum class Guard : std::uint8_t {
  none,     ///< a quiet entry with quiet arithmetic, unless the host flushes to zero
  vectors,  ///< any other quiet entry: only the vector unit's modes and flags
  all,
};

/// One cursor's routines. The engine may replace any of them within a call.
struct CursorCode {
  CursorCode() = default;
  CursorCode(const CursorCode&) = delete;
  CursorCode& operator=(const CursorCode&) = delete;
  virtual ~CursorCode() = default;

  struct Step {
    codegen::PointEntry function = nullptr;
    const void* context = nullptr;
    Guard guard = Guard::all;
  };
  /// Computes `memory` from the bare inputs. It has no function if there is nothing to remember.
  Step refresh;
  double* memory = nullptr;
  /// These two read `memory`.
  Step point;
  Callable<codegen::BatchEntry> batch;
};

struct SamplerCode;

/// Where a kernel's code comes from. Threads may share it.
class Engine {
 public:
  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  /// As deckfn_kernel_engine.
  [[nodiscard]] virtual const char* name() const = 0;
  /// What these two give lasts as long as the engine.
  [[nodiscard]] virtual Callable<codegen::PointEntry> point_function() const = 0;
  /// Null leaves the cursor to call the kernel's own batch entry.
  [[nodiscard]] virtual std::unique_ptr<CursorCode> cursor_code() const = 0;
  /// For a sampler of `count` points, of which there is at least one. It lasts as long as the engine. Null
  /// leaves the sampler to copy the points and call `kernel`, which is the engine's own.
  [[nodiscard]] virtual const SamplerCode* sampler_code(const deckfn_kernel& /*kernel*/,
                                                        std::size_t /*count*/) const {
    return nullptr;
  }
};

/// What to say when a check fails.
struct CheckText {
  std::string message;
  ir::Place place;

  auto operator<=>(const CheckText&) const = default;
};

}  // namespace deckfn::runtime

/// Where its code came from, the tape, the JIT or an emitted file, makes no difference to a kernel.
struct deckfn_kernel {
  deckfn::runtime::Callable<deckfn::codegen::BatchEntry> batch;
  std::vector<deckfn::runtime::InputEntry> inputs;
  std::size_t input_count = 0;
  std::size_t output_count = 0;
  bool require_finite = false;
  bool thread_safe = true;
  const deckfn::codegen::Target* target = nullptr;
  std::string function_name;
  std::vector<deckfn::runtime::CheckText> checks;
  deckfn::runtime::DiagnosticList warnings;

  std::shared_ptr<const deckfn::runtime::Engine> engine;
  /// The caller, and each cursor and sampler.
  mutable std::atomic<std::size_t> owners = 1;
};

/// A kernel in two parts, which have no engine of their own.
struct deckfn::runtime::SamplerCode {
  /// Gives the values to keep, and has the checks that depend only on the points. With no values it has
  /// no code either.
  deckfn_kernel once;
  /// Takes the kernel's inputs and then those values, and has the other checks.
  deckfn_kernel each_step;
  /// The varying inputs that `each_step` reads, or that a message may quote for any point but the first.
  std::vector<bool> needs_input;
};
