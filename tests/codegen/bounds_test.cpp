// No kernel touches memory outside its arrays, and a lane past the end has no effect.
#include <gmock/gmock.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstring>
#include <utility>

#include "tests/codegen/kernels.h"

namespace deckfn::testing {
namespace {

/// Two pages of doubles between pages that fault when touched.
class GuardedPages {
 public:
  static constexpr double untouched = -777;

  GuardedPages()
      : mapping_(
            static_cast<char*>(mmap(nullptr, 4 * page_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0))) {
    mprotect(mapping_ + page_, 2 * page_, PROT_READ | PROT_WRITE);
  }
  GuardedPages(const GuardedPages&) = delete;
  GuardedPages& operator=(const GuardedPages&) = delete;
  ~GuardedPages() { munmap(mapping_, 4 * page_); }

  [[nodiscard]] std::span<double> all() const {
    return {reinterpret_cast<double*>(mapping_ + page_), 2 * page_ / sizeof(double)};
  }

  /// The first of `count` items of `width` doubles, placed so that they touch one of the guards.
  [[nodiscard]] double* place(std::size_t count, std::ptrdiff_t stride, std::ptrdiff_t width,
                              bool at_end) const {
    std::ranges::fill(all(), untouched);
    const std::ptrdiff_t reach = count == 0 ? 0 : (static_cast<std::ptrdiff_t>(count) - 1) * std::abs(stride);
    double* lowest = at_end ? all().data() + all().size() - (count == 0 ? 0 : reach + width) : all().data();
    return stride < 0 ? lowest + reach : lowest;
  }

 private:
  std::size_t page_ = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  char* mapping_;
};

struct Layout {
  std::ptrdiff_t in;
  std::ptrdiff_t out;
  bool interleaved = false;
};

class Bounds : public OnEachCpu {
 protected:
  /// The kernel has `width` inputs and as many outputs.
  void expect_within_bounds(const Kernel& kernel, std::size_t width, std::size_t count, Layout layout,
                            bool at_end) {
    std::vector<deckfn_input> inputs;
    std::vector<deckfn_output> outputs;
    const auto block = static_cast<std::ptrdiff_t>(layout.interleaved ? width : 1);
    double* in = nullptr;
    double* out = nullptr;
    for (std::size_t k = 0; k < width; ++k) {
      const bool follows = layout.interleaved && k > 0;
      in = follows ? in + 1 : pages_[k].place(count, layout.in, block, at_end);
      out = follows ? out + 1 : pages_[4 + k].place(count, layout.out, block, at_end);
      for (std::size_t i = 0; i < count; ++i)
        in[static_cast<std::ptrdiff_t>(i) * layout.in] = 1 + (0.37 * static_cast<double>(i + (100 * k)));
      inputs.push_back({in, layout.in});
      outputs.push_back({out, layout.out});
    }
    ok(deckfn_eval(kernel.get(), count, inputs.data(), width, outputs.data(), width));

    const Cursor cursor(kernel);
    for (std::ptrdiff_t i = 0; i < static_cast<std::ptrdiff_t>(count); ++i) {
      std::array<double, 4> point{};
      std::array<double, 4> expected{};
      for (std::size_t k = 0; k < width; ++k) point[k] = inputs[k].data[i * layout.in];
      ok(deckfn_cursor_point(cursor.get(), point.data(), expected.data()));
      for (std::size_t k = 0; k < width; ++k) {
        if (std::exchange(outputs[k].data[i * layout.out], GuardedPages::untouched) != expected[k])
          FAIL() << "point " << i << " of " << count;
      }
    }
    for (std::size_t k = 0; k < (layout.interleaved ? 1 : width); ++k) {
      const std::span<double> all = pages_[4 + k].all();
      // Each is the same as the next, and so as the first.
      ASSERT_TRUE(all[0] == GuardedPages::untouched &&
                  std::memcmp(all.data(), &all[1], all.size_bytes() - sizeof(double)) == 0)
          << count << " points";
    }
  }

  void expect_every_size_and_layout(const Kernel& kernel, std::size_t width) {
    const auto block = static_cast<std::ptrdiff_t>(width);
    for (const Layout layout : {Layout{1, 1}, {3, 2}, {-1, -3}, {0, 1}, {block, block, true}}) {
      for (std::size_t count = 0; count <= 70; ++count) {
        for (const bool at_end : {true, false}) expect_within_bounds(kernel, width, count, layout, at_end);
      }
    }
  }

 private:
  std::array<GuardedPages, 8> pages_;
};
DECKFN_ON_EACH_CPU(Bounds);

TEST_P(Bounds, ShortKernel) { expect_every_size_and_layout(jit("x+1", "x[]"), 1); }
TEST_P(Bounds, TwoArrays) { expect_every_size_and_layout(jit("sin(x*y); exp(-y)", "x[], y[]"), 2); }
TEST_P(Bounds, ThreeArraysOfWhichOneIsUnused) {
  expect_every_size_and_layout(jit("y/0.3; log(z); 4", "x[], y[], z[]"), 3);
}
TEST_P(Bounds, FourArrays) { expect_every_size_and_layout(jit("a*b; b-c; c/d; d", "a[], b[], c[], d[]"), 4); }

TEST_P(Bounds, StagedKernel) {
  std::string sum = "x";
  for (int i = 2; i < 400; ++i) sum += "+sin(y*" + std::to_string(i) + ")";
  expect_every_size_and_layout(jit(sum + "; y", "x[], y[]"), 2);
}

TEST_P(Bounds, ADomainErrorNamesTheLowestPointAndNoLanePastTheEnd) {
  ir::Function function;
  const ir::Value x = function.add_input("x");
  function.add_output(exp(x));
  function.require(x > 2, "x is too small");
  function.require(x < 9, "x is too large");
  const Kernel kernel = jit(function, "x[]");
  for (std::size_t count = 1; count <= 70; ++count) {
    Numbers points(count, 5);
    EXPECT_EQ(error_of([&] { kernel.over({points}); }), "no error");
    points.back() = 1;
    points[count / 2] = 10;
    EXPECT_THAT(error_of([&] { kernel.over({points}); }),
                ::testing::HasSubstr("x is too large; the point has x = 10"));
    EXPECT_EQ(deckfn_last_error_index(), count / 2);
  }
}

TEST_P(Bounds, OutputsMayBeTheInputs) {
  const Kernel swap = jit("y; x", "x[], y[]");
  for (std::size_t count = 1; count <= 70; ++count) {
    Numbers x(count, 1);
    Numbers y(count, 2);
    const std::array<deckfn_input, 2> inputs = {{{x.data(), 1}, {y.data(), 1}}};
    const std::array<deckfn_output, 2> outputs = {{{x.data(), 1}, {y.data(), 1}}};
    ok(deckfn_eval(swap.get(), count, inputs.data(), 2, outputs.data(), 2));
    EXPECT_EQ(x, Numbers(count, 2));
    EXPECT_EQ(y, Numbers(count, 1));
  }
}

}  // namespace
}  // namespace deckfn::testing
