#include <gmock/gmock.h>

#include "codegen/llvm/compile.h"

namespace deckfn::testing {
namespace {

TEST(Targets, EveryListedPassOfLlvmComes) {
  for (const codegen::Target& target : codegen::targets)
    EXPECT_THAT(codegen::missing_passes(target), ::testing::IsEmpty()) << target.name;
}

TEST(Targets, TheHostsArithmeticIsThatOfItsBestTarget) {
  EXPECT_EQ(codegen::host_target().arithmetic(), ir::host_arithmetic());
}

}  // namespace
}  // namespace deckfn::testing
