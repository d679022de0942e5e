#pragma once

#include <atomic>
#include <mutex>

#include "codegen/tape/tape.h"
#include "runtime/compiler/shared_code.h"
#include "runtime/core/binding.h"
#include "runtime/core/kernel.h"

namespace deckfn::runtime {

/// What the routines of one kernel share.
struct KernelSetting {
  const codegen::Target& target;
  EngineChoice engine;
  ObjectCache cache;
  Bindings bindings;
};

/// One entry of one function, on the tape or compiled. Threads may share it.
///
/// Under `auto` it adds up an estimate of the time that it spends on the tape, and compiles once that matches
/// the estimate of compiling. So whatever the length of a run, it takes at most about twice the better
/// engine's time.
class Routine {
 public:
  struct Compiled {
    SharedCode code;
    codegen::Entry entry;
    codegen::KernelData data;
    /// With a null address of the parameters.
    std::vector<std::uint64_t> context;

    template <class Function>
    [[nodiscard]] Function function() const {
      return reinterpret_cast<Function>(code->address);
    }
  };

  /// Both references must outlive it.
  Routine(const codegen::KernelSpec& spec, codegen::Entry entry, const KernelSetting& setting,
          EngineChoice engine);

  /// Null while it is on the tape.
  [[nodiscard]] const Compiled* compiled() const { return compiled_.load(std::memory_order_acquire); }
  /// The same before a call with `count` points, for which it may compile. No other thread waits for that.
  [[nodiscard]] const Compiled* compiled_for(std::size_t count) const noexcept {
    const Compiled* known = compiled();
    if (known || !may_switch_) return known;
    // Threads may lose each other's sums, which only puts off the switch.
    const double left = until_next_look_.load(std::memory_order_relaxed) - cost_.of_call(count);
    until_next_look_.store(left, std::memory_order_relaxed);
    return left > 0 ? nullptr : try_to_switch();
  }

  /// For a batch entry without parameters: code that runs it wherever it is by then, and lasts as long as it
  /// does.
  [[nodiscard]] Callable<codegen::BatchEntry> batch() const;

  /// These two are valid if it has ever been on the tape.
  [[nodiscard]] const codegen::tape::Tape& tape() const { return tape_; }
  [[nodiscard]] const codegen::BoundExternal* externals() const { return externals_.data(); }

 private:
  /// In nanoseconds, as measured on a 2 GHz core. Only their ratios matter.
  struct Cost {
    double call = 0;
    double point_alone = 0;
    double point_in_block = 0;
    double compiling = 0;

    [[nodiscard]] double of_call(std::size_t count) const {
      return call + (count == 1 ? point_alone : point_in_block * static_cast<double>(count));
    }
  };

  [[nodiscard]] Cost estimate() const;
  /// Takes code that is already loaded or, with `load`, any.
  const Compiled* adopt(bool load) const;
  const Compiled* try_to_switch() const noexcept;

  const codegen::KernelSpec& spec_;
  codegen::Entry entry_;
  const KernelSetting& setting_;
  codegen::tape::Tape tape_;
  std::vector<codegen::BoundExternal> externals_;
  bool may_switch_ = false;
  Cost cost_;

  mutable std::atomic<double> until_next_look_ = 0;
  mutable std::atomic<const Compiled*> compiled_ = nullptr;
  /// It guards the members below.
  mutable std::mutex switching_;
  mutable double next_look_ = 0;
  mutable std::unique_ptr<const Compiled> owned_;
};

}  // namespace deckfn::runtime
