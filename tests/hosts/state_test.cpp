#include <gmock/gmock.h>

#include <cfenv>
#include <clocale>
#include <cstdlib>
#include <locale>
#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

#include "tests/hosts/samples.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

/// The odd state comes first, so that whatever is set up once in a process is set up in that state.
void expect_the_usual(const Transcript& found) {
  EXPECT_THAT(found, ::testing::ElementsAreArray(exercise_all()));
}

std::array<unsigned, 3> current_modes() {
  unsigned sse = 0;
#if defined(__x86_64__)
  sse = _mm_getcsr() & ~unsigned{_MM_EXCEPT_MASK};
#else
  std::uint64_t fpcr = 0;
  asm volatile("mrs %0, fpcr" : "=r"(fpcr));
  sse = static_cast<unsigned>(fpcr);
#endif
  return {static_cast<unsigned>(fegetexcept()), static_cast<unsigned>(std::fegetround()), sse};
}

void expect_no_effect_of(void (*set_modes)()) {
  const auto usual = current_modes();
  std::feclearexcept(FE_ALL_EXCEPT);
  set_modes();
  const auto before = current_modes();
  Transcript found;
  const std::string error = error_of([&] { found = exercise_all(); });
  const auto after = current_modes();
  std::fesetenv(FE_DFL_ENV);
  if (before == usual) GTEST_SKIP() << "this processor has no such mode";
  ASSERT_EQ(error, "no error");
  EXPECT_EQ(after, before);
  expect_the_usual(found);
}

TEST(HostState, EveryWayToEvaluateAgrees) {
  for (const Sample& sample : samples()) {
    const Kernel kernel = sample.compile();
    EXPECT_EQ(point_values(kernel), batch_values(kernel)) << sample.file;
    EXPECT_EQ(parallel_values(kernel), batch_values(kernel)) << sample.file;
  }
}

TEST(HostState, TrapsNeverFire) {
  expect_no_effect_of([] { feenableexcept(FE_ALL_EXCEPT); });
}

TEST(HostState, RoundingAndFlushToZeroChangeNoBit) {
  expect_no_effect_of([] {
    std::fesetround(FE_UPWARD);
#if defined(__x86_64__)
    constexpr unsigned denormals_are_zero = 0x40;
    _mm_setcsr(_mm_getcsr() | _MM_FLUSH_ZERO_ON | denormals_are_zero);
#else
    constexpr std::uint64_t flush_to_zero = 1 << 24;
    asm volatile("msr fpcr, %0" : : "r"(current_modes()[2] | flush_to_zero));
#endif
  });
}

// Turkish has a decimal comma, letters above ASCII, and an I whose lower case is not i.
TEST(HostState, TheLocaleChangesNoNumberOrName) {
  const Scratch scratch;
  const CommandResult made = scratch.run("localedef -i tr_TR -f ISO-8859-9 ./tr_TR");
  ASSERT_EQ(made.exit_code, 0) << made.err;
  setenv("LOCPATH", scratch.path().c_str(), 1);
  const std::locale usual = std::locale::global(std::locale("tr_TR"));
  const Transcript found = exercise_all();
  EXPECT_STREQ(std::localeconv()->decimal_point, ",");
  std::locale::global(usual);
  unsetenv("LOCPATH");
  expect_the_usual(found);
}

}  // namespace
}  // namespace deckfn::testing
