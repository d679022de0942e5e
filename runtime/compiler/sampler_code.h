#pragma once

#include "ir/cut.h"
#include "runtime/compiler/routine.h"

namespace deckfn::runtime {

/// The routines that the samplers of one kernel share. The function is cut in two:
///
///     varying inputs ─► once ─► a sampler's columns ─► each step ─► outputs
///                                         bare inputs ─┘
///
/// Where it is cut depends on the number of points, since reading a value costs more once the columns outgrow
/// the caches.
class SamplerRoutines {
 public:
  /// All three references must outlive it.
  SamplerRoutines(const deckfn_kernel& kernel, const codegen::KernelSpec& spec, const KernelSetting& setting);
  ~SamplerRoutines();
  SamplerRoutines(const SamplerRoutines&) = delete;
  SamplerRoutines& operator=(const SamplerRoutines&) = delete;

  /// As Engine::sampler_code, for one thread at a time.
  [[nodiscard]] const SamplerCode& code_for(std::size_t count);

 private:
  struct Parts;

  [[nodiscard]] double time_of(const ir::Cut& cut, std::size_t count) const;

  const deckfn_kernel& kernel_;
  const codegen::KernelSpec& spec_;
  const KernelSetting& setting_;
  std::vector<ir::Cut> cuts_;
  SamplerCode uncut_;
  /// For each cut, from its first use on.
  std::vector<std::unique_ptr<const Parts>> parts_;
};

}  // namespace deckfn::runtime
