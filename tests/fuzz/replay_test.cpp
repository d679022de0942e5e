#include <gtest/gtest.h>

#include <filesystem>

#include "tests/fuzz/targets/targets.h"
#include "tests/support/scratch.h"

namespace deckfn::fuzz {
namespace {

class Replay : public ::testing::TestWithParam<std::size_t> {
 protected:
  void SetUp() override { std::filesystem::current_path(scratch_.path()); }
  void TearDown() override { std::filesystem::current_path(start_); }

 private:
  std::filesystem::path start_ = std::filesystem::current_path();
  testing::Scratch scratch_;
};

TEST_P(Replay, KeptInputs) {
  const Target& target = targets()[GetParam()];
  const std::string folder = testing::source_path("tests/fuzz/inputs/" + std::string(target.name));
  std::size_t seeds = 0;
  for (const auto& file : std::filesystem::directory_iterator(folder)) {
    SCOPED_TRACE(file.path().string());
    std::size_t read = 0;
    EXPECT_NO_THROW(read = run(target, testing::read_file(file.path())));
    if (!file.path().filename().string().starts_with("seed")) continue;
    EXPECT_GT(read, 0U) << "a seed that is refused leads the fuzzer nowhere";
    ++seeds;
  }
  EXPECT_GT(seeds, 0U);
  EXPECT_TRUE(std::filesystem::exists(
      testing::source_path("tests/fuzz/dictionaries/" + std::string(target.name) + ".dict")))
      << "tools/fuzz does not start without it";
}

INSTANTIATE_TEST_SUITE_P(Fuzz, Replay, ::testing::Range<std::size_t>(0, targets().size()),
                         [](const auto& row) { return std::string(targets()[row.param].name); });

}  // namespace
}  // namespace deckfn::fuzz
