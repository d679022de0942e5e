// An emitted image answers every request as the JIT does.
#include <algorithm>
#include <thread>

#include "tests/runtime/emit/emitted.h"

namespace deckfn::testing {
namespace {

/// Several of the loader's blocks, and a tail.
constexpr std::size_t point_count = 1237;

Numbers ramp(double from, double to, std::size_t count = point_count) {
  Numbers values;
  for (std::size_t i = 0; i < count; ++i)
    values.push_back(from + ((to - from) * static_cast<double>(i) / static_cast<double>(count)));
  return values;
}

/// All that a call leaves behind, where output k is written over column k of the inputs.
struct Outcome {
  deckfn_status status = DECKFN_OK;
  std::string error;
  std::vector<Numbers> arrays;
};

Outcome evaluate_in_place(const Kernel& kernel, std::vector<Numbers> arrays, std::ptrdiff_t stride) {
  std::vector<deckfn_input> inputs(deckfn_kernel_input_count(kernel.get()));
  std::vector<deckfn_output> outputs(deckfn_kernel_output_count(kernel.get()));
  arrays.resize(std::max(inputs.size(), outputs.size()), Numbers(point_count));
  const auto start = [&](std::size_t k) { return stride > 0 ? &arrays[k].front() : &arrays[k].back(); };
  for (std::size_t k = 0; k < inputs.size(); ++k) inputs[k] = {start(k), stride};
  for (std::size_t k = 0; k < outputs.size(); ++k) outputs[k] = {start(k), stride};
  const deckfn_status status =
      deckfn_eval(kernel.get(), point_count / static_cast<std::size_t>(std::abs(stride)), inputs.data(),
                  inputs.size(), outputs.data(), outputs.size());
  if (status != DECKFN_OK) return {status, deckfn_last_error(), {}};
  return {status, "", arrays};
}

Numbers at_one_point(const Kernel& kernel, const Numbers& inputs, int expected_status = DECKFN_OK) {
  deckfn_point_function function = nullptr;
  const void* context = nullptr;
  ok(deckfn_kernel_point_function(kernel.get(), &function, &context));
  Numbers outputs(deckfn_kernel_output_count(kernel.get()), -1);
  EXPECT_EQ(function(context, inputs.data(), outputs.data()), expected_status);
  return outputs;
}

void expect_same_bits(const std::vector<Numbers>& got, const std::vector<Numbers>& wanted) {
  ASSERT_EQ(got.size(), wanted.size());
  for (std::size_t k = 0; k < got.size(); ++k)
    EXPECT_TRUE(std::ranges::equal(got[k], wanted[k], same_bits)) << k;
}

TEST(EmittedHandles, GiveTheBitsOfTheJitForAnyRequest) {
  const Deck source = Deck::of_text(sample_deck, "sample.dat");
  const Deck image = Deck::of_text(Emission{{"FUNCT1"}, {"t", "y,x"}}.of(source), "sample.so");
  const std::vector<Numbers> columns = {ramp(0.1, 1.9), ramp(1.7, 0.2), ramp(0.3, 0.9), ramp(1.1, 1.8),
                                        ramp(0, 1)};
  const std::vector<std::pair<const char*, const char*>> requests = {
      {"x[], y[], z[], t", "f"},
      {"x[], y[], z[], t[]", "f[3]"},
      {"t, z[], spare[], y, x[]", "f"},
      {"x, y, z, t", "f"},
      {"t[], x[], y[], z[]", "f, d(t), d(x,y)"},
      {"y[], t", "f.1"},
      {"x[], t=time[], y[], z", "d(time).0, f.2, f.2, d(time).0, f.0"},
      {"q[], t[]", "d(q)"},
      {"x[], q[], t", "d(q).1, f.0"},
  };
  for (const auto& [inputs, outputs] : requests) {
    SCOPED_TRACE(std::string(inputs) + " -> " + outputs);
    const Kernel wanted = source.compile("FUNCT1", inputs, outputs);
    const Kernel got = image.compile("FUNCT1", inputs, outputs);
    for (const std::ptrdiff_t stride : {1, 3, -1}) {
      const Outcome outcome = evaluate_in_place(got, columns, stride);
      EXPECT_EQ(outcome.error, "");
      expect_same_bits(outcome.arrays, evaluate_in_place(wanted, columns, stride).arrays);
    }
    Numbers point = {0.3, 1.4, 0.7, 1.2, 0.9};
    point.resize(deckfn_kernel_input_count(got.get()));
    expect_same_bits({at_one_point(got, point)}, {wanted.at(point)});
  }
}

TEST(EmittedHandles, GiveTheBitsOfTheJitOnEachInstructionSet) {
  const std::string bytes = Emission{{"FUNCT3"}, {}, {}}.of(Deck::of_text(sample_deck, "sample.dat"));
  const std::vector<Numbers> columns = {ramp(-1e9, 1e9), ramp(-3, 3)};
  for (const std::string& cpu : runnable_cpus()) {
    const Options options = make_options(cpu.c_str());
    const Kernel got = Deck::of_text(bytes, "sample.so", options).compile("FUNCT3", "x[], t[]", "f[2]");
    EXPECT_EQ(deckfn_kernel_cpu(got.get()), cpu);
    const Deck source = Deck::of_text(sample_deck, "sample.dat", options);
    expect_same_bits(got.over(columns), source.compile("FUNCT3", "x[], t[]", "f[2]").over(columns));
  }
  EXPECT_EQ(deckfn_kernel_cpu(Deck::of_text(bytes, "a.so").compile("FUNCT3", "x, t").get()),
            runnable_cpus().back());
}

TEST(EmittedHandles, ReportTheLowestFailingPointAsTheJitDoes) {
  const Options options = make_options();
  ok(deckfn_options_set_require_finite(options.get(), 1));
  const Deck source = Deck::of_text(sample_deck, "sample.dat", options);
  const Deck image = Deck::of_text(Emission{{"FUNCT1"}, {"t"}}.of(source), "sample.so", options);
  for (const char* outputs : {"f", "f.2, f.2", "f, d(t)", "d(q)"}) {
    const Kernel wanted = source.compile("FUNCT1", "t[], x[], y[], z[], q", outputs);
    const Kernel got = image.compile("FUNCT1", "t[], x[], y[], z[], q", outputs);
    // A division by zero: none, one in an earlier block, and one just before the time that is out of range.
    for (const std::size_t pole : {1200, 3, 700}) {
      std::vector<Numbers> columns(5, ramp(0.5, 1.5));
      columns[0][701] = columns[0][900] = 5;
      columns[3][pole] = 0;
      const Outcome outcome = evaluate_in_place(got, columns, 1);
      const bool finds_pole = pole < 701 && outputs != std::string("d(q)");
      EXPECT_EQ(outcome.status, finds_pole ? DECKFN_ERROR_NOT_FINITE : DECKFN_ERROR_DOMAIN);
      EXPECT_EQ(deckfn_last_error_index(), finds_pole ? pole : 701);
      EXPECT_EQ(outcome.error, evaluate_in_place(wanted, columns, 1).error);
    }
    at_one_point(got, {5, 1, 1, 1, 1}, DECKFN_ERROR_DOMAIN);
  }
}

TEST(EmittedHandles, SayWhatToAddForWhatWasNotEmitted) {
  const std::string bytes =
      Emission{{"FUNCT3"}, {"t"}, {is_arm ? "neon" : "avx512"}}.of(Deck::of_text(sample_deck, "sample.dat"));
  const Deck image = Deck::of_text(bytes, "sample.so", make_options("baseline"));
  const auto error = [&](const char* function, const char* inputs, const char* outputs) {
    return error_of([&] { image.compile(function, inputs, outputs); });
  };
  EXPECT_THAT(error("FUNCT3", "x[], t=time", "f, d(time,x)"), HasSubstr("add --derivative x,t"));
  EXPECT_THAT(error("FUNCT1", "x[], t", "f"), HasSubstr("add --function 'FUNCT1'"));
  EXPECT_THAT(error("FUNCT3", "x[]", "f"), HasSubstr("depends on 't'"));
  if (!is_arm) {
    EXPECT_THAT(error("FUNCT3", "x[], t", "f"),
                AllOf(HasSubstr("only for avx512"), HasSubstr("--cpu baseline")));
  }
  EXPECT_THAT(error_of([&] { image.dump("FUNCT3", "ir"); }), HasSubstr("only machine code"));

  EXPECT_EQ((Emission{{"FUNCT3"}, {"t"}, {}}.of(image)), bytes);
  EXPECT_THAT(error_of([&] { static_cast<void>(Emission{{}, {"x"}, {}}.of(image)); }),
              HasSubstr("--derivative x"));
}

TEST(EmittedHandles, KeepTheirOwnCodeWhateverBecomesOfTheFile) {
  const Scratch scratch;
  std::vector<Kernel> kernels;
  for (const char* factor : {"2", "3", "2"}) {
    const Deck source = Deck::of_text(std::string("--FUNCT1\nFUNCTION x*") + factor, "a.dat");
    const Deck image = Deck::open(scratch.write("a.so", Emission().of(source)));
    scratch.write("a.so", "");
    kernels.push_back(image.compile("FUNCT1", "x"));
  }
  EXPECT_EQ(kernels[0].at({5}), Numbers{10});
  kernels.erase(kernels.begin());
  EXPECT_EQ(kernels[0].at({5}), Numbers{15});
  EXPECT_EQ(kernels[1].at({5}), Numbers{10});
  kernels.clear();
  EXPECT_THAT(read_file("/proc/self/maps"), Not(HasSubstr("memfd:deckfn")));
}

TEST(EmittedHandles, AreMadeAndLoadedByManyThreadsAtOnce) {
  const Deck source = Deck::of_text(sample_deck, "sample.dat");
  const Emission emission{{"FUNCT2"}};
  const std::string bytes = emission.of(source);
  const Deck image = Deck::of_text(bytes, "sample.so");
  std::vector<std::jthread> threads;
  for (int i = 0; i < 3; ++i) {
    threads.emplace_back([&] {
      EXPECT_EQ(image.compile("FUNCT2", "x").at({4}), Numbers{0.25});
      EXPECT_EQ(emission.of(source), bytes);
    });
  }
}

}  // namespace
}  // namespace deckfn::testing
