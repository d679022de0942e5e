#pragma once

#include <llvm/IR/LegacyPassManager.h>
#include <llvm/Pass.h>

#include <memory>
#include <vector>

namespace deckfn::codegen {

/// A pass manager that leaves out the passes of LLVM's back end that cannot help a kernel. Most of the
/// pipeline tidies up after C or serves features that kernels lack, and it takes most of the time.
class LeanPassManager final : public llvm::legacy::PassManager {
 public:
  void add(llvm::Pass* pass) override;

 private:
  /// LLVM may still look at a pass after handing it over.
  std::vector<std::unique_ptr<llvm::Pass>> left_out_;
};

}  // namespace deckfn::codegen
