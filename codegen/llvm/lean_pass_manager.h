#pragma once

#include <llvm/IR/LegacyPassManager.h>
#include <llvm/Pass.h>

#include <memory>
#include <vector>

#include "codegen/targets.h"

namespace deckfn::codegen {

/// A pass manager that leaves out the passes of LLVM's back end that cannot help a kernel. Most of the
/// pipeline tidies up after C or serves features that kernels lack, and it takes most of the time.
class LeanPassManager final : public llvm::legacy::PassManager {
 public:
  explicit LeanPassManager(const Target& target);

  void add(llvm::Pass* pass) override;
  /// The passes to keep that never came. LLVM knows a pass only by its display name, and may change that.
  [[nodiscard]] std::vector<std::string> missing() const { return {missing_.begin(), missing_.end()}; }

 private:
  /// Empty to keep all.
  std::span<const llvm::StringLiteral> kept_;
  std::vector<llvm::StringLiteral> missing_;
  bool schedules_;
  /// LLVM may still look at a pass after handing it over.
  std::vector<std::unique_ptr<llvm::Pass>> left_out_;
};

}  // namespace deckfn::codegen
