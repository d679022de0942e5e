// deckfn emit --source, and the compilers that take what it writes.
#include <fmt/core.h>

#include <sstream>

#include "tests/portable/corpus.h"

namespace deckfn::testing {
namespace {

constexpr const char* strict = " -pedantic -Wall -Wextra -Wshadow -Werror -I. ";

/// Compilers at their usual flags, of which most would fuse.
class CSource : public Corpus, public ::testing::WithParamInterface<std::pair<const char*, std::string>> {};
INSTANTIATE_TEST_SUITE_P(
    Compilers, CSource,
    ::testing::Values(std::pair("gcc_c99", "gcc -std=c99"),
                      std::pair("gcc_cpp", "g++ -x c++ -std=gnu++11 -O3 -march=native"),
                      std::pair("clang_c99", "clang-19 -std=c99 -O2 -march=native"),
                      std::pair("clang_cpp_fusing", "clang++-19 -x c++ -O3 -march=native -ffp-contract=fast"),
                      std::pair("gcc_arm", "aarch64-linux-gnu-gcc -O2")),
    [](const auto& each) { return each.param.first; });

TEST_P(CSource, HasTheInterpretersBits) {
  const std::string& command = GetParam().second;
  const std::string compiler = command.substr(0, command.find(' '));
  const bool is_cross = compiler == arm_compiler;
  if (!has_program(compiler) || (is_cross && !has_program("qemu-aarch64")))
    GTEST_SKIP() << "this needs " << compiler << (is_cross ? " and qemu-aarch64" : "");
  if (is_emulated && command.find("=native") != std::string::npos)
    GTEST_SKIP() << "the compilers here are not native";
  output_of(scratch, "deckfn emit corpus.dfir --source c -o corpus.h && " + command + strict +
                         host_source("point_host.c") + "-lm -o host");
  expect_interpreters_bits(std::string(is_cross ? on_arm : "") + "./host",
                           is_cross ? Libm::other : Libm::same);
}

class DeviceSource : public Corpus {};

TEST_F(DeviceSource, OpenClHasTheInterpretersBits) {
  if (is_emulated || scratch.run("echo '#include <CL/cl.h>' | cc -E - >/dev/null").exit_code != 0)
    GTEST_SKIP() << "OpenCL's headers are not installed";
  const std::string host = "POCL_CACHE_DIR=$PWD/cache ./host";
  output_of(scratch, "cc -I." + host_source("opencl_host.c") + "-lOpenCL -o host");
  if (scratch.run(host).exit_code == 77) GTEST_SKIP() << "OpenCL has no CPU device, such as PoCL's";
  expect_interpreters_bits("deckfn emit corpus.dfir --source opencl -o corpus.cl && " + host, Libm::other);
}

TEST_F(DeviceSource, NvccCompilesItAndFusesNothing) {
  if (!has_program("nvcc") || is_emulated) GTEST_SKIP() << "this needs nvcc";
  scratch.write(
      "all.cu",
      "#include \"corpus.h\"\n#define FUNCTION(name, inputs, outputs) name(in, out); out += outputs;\n"
      "__global__ void on_device(const double* in, double* out) {\n#include \"functions.h\"\n}\n"
      "void on_host(const double* in, double* out) {\n#include \"functions.h\"\n}\n");
  output_of(scratch, "deckfn emit corpus.dfir --source c -o corpus.h && nvcc -Werror all-warnings -c all.cu");
  output_of(scratch, "deckfn emit '" + source_path("examples/cavity.4C.yaml") +
                         "' --source c -o cavity.h --prefix cavity && nvcc -I. -ptx '" +
                         source_path("examples/source/velocity.cu") + "'");
  scratch.write("one.cu", "#include \"one.h\"\n__global__ void k(double* p) { deck_f(p, p); }\n");
  EXPECT_THAT(
      output_of(scratch, "deckfn emit -e 'x*y+t' --source c -o one.h && nvcc -ptx one.cu && cat one.ptx"),
      AllOf(HasSubstr("mul.rn.f64"), Not(HasSubstr("fma."))));
}

class Source : public ::testing::Test {
 protected:
  Source() { scratch.write("sample.dat", sample_deck); }

  Scratch scratch;
};

TEST_F(Source, HasTheDerivativesThatWereAskedForAndTakesQualifiers) {
  scratch.write("host.c", R"(#include <stdio.h>
#define DECKFN_FUNCTION __attribute__((noinline, unused))
#include "a.h"
#include "b.h"
#include "a.h"
int main(void) {
  const double at[] = {0.3, 0, 0, 0.7};
  double f[3];
  deck_FUNCT3_d_t(at, f);
  deck_FUNCT3_d_x_t(at, f + 1);
  b_FUNCT3_d_x(at, f + 2);
  return !printf("%a %a %a", f[0], f[1], f[2]);
})");
  const std::string printed = output_of(
      scratch,
      std::string(
          "DECKFN_LINKER=./absent deckfn emit sample.dat --source c -o a.h --derivative t --derivative t,x "
          "&& "
          "deckfn emit sample.dat --source c -o b.h --prefix b --first-derivatives && test ! -x a.h && cc") +
          strict + "host.c -lm && ./a.out && nm a.out | grep -q deck_exp");
  Numbers found;
  std::istringstream words(printed);
  for (std::string word; words >> word;) found.push_back(std::stod(word));
  if (runnable_cpus().back() == "baseline") GTEST_SKIP() << "this CPU's kernels have no FMA";
  EXPECT_EQ(
      found,
      Deck::of_text(sample_deck, "a.dat").compile("FUNCT3", "x, t", "d(t), d(x,t), d(x)").at({0.3, 0.7}));
}

TEST_F(Source, StopsACompilerThatWouldReorder) {
  output_of(scratch, "deckfn emit sample.dat --source c -o a.h");
  EXPECT_THAT(message_of(scratch, "cc -ffast-math -fsyntax-only a.h"), HasSubstr("need IEEE arithmetic"));
}

TEST_F(Source, KeepsADecksTextAsText) {
  std::string deck;
  for (const char* name :
       {"sin", "mul", "table1", "a b", "a_b", "a_b_batch", "*/ #error `{}\\0a/* ?\?/", "θ"}) {
    deck += fmt::format(
        "deckfn-ir 1\nfunction \"{0}\"\ninputs [ \"*/ #error\\5c\" \"1`\" \"int\" \"int_\" \"NAN\" ]\n"
        "%0 = input \"*/ #error\\5c\"\n%1 = input \"1`\"\n%2 = input \"int\"\n%3 = input \"int_\"\n%4 = "
        "input \"NAN\"\n"
        "%5 = exp %0\n%6 = sin %1\n%7 = fma %2 %3 %4\noutput %5\noutput %6\noutput %7\ncheck %0 "
        "\"{0}\\5c\" \"\"\nend\n",
        name);
  }
  scratch.write("names.dfir", deck);
  scratch.write("host.c",
                "#include \"a.h\"\nint main(void) {\n  double in[] = {0, 1, 2, 3, 4}, out[3];\n"
                "  if (deck_sin(in, out) != 4) return 1;\n  in[0] = 1;\n"
                "  return deck_a_b_2(in, out) != 0 || out[2] != 10;\n}\n");
  output_of(scratch, std::string("deckfn emit names.dfir --source c -o a.h && cc -std=c99") + strict +
                         "host.c -lm && ./a.out && c++ -fsyntax-only -x c++" + strict + "host.c");
  if (!has_program("clang-19")) GTEST_SKIP() << "checking the OpenCL text needs clang-19";
  output_of(scratch,
            "deckfn emit names.dfir --source opencl -o a.cl && clang-19 -Werror -fsyntax-only a.cl && "
            "clang-19 -Werror -fsyntax-only -cl-std=CL2.0 -DDECKFN_TABLE=__global a.cl");
}

TEST_F(Source, RefusesWhatItCannotHoldWithTheReason) {
  const std::string library =
      "&FUNCTION name='mine' type='library' library_path='user.so' library_symbol='f' /\n";
  scratch.write("only.inp", library);
  scratch.write("both.inp", library + "&FUNCTION name='k' type='tabular' tabular_data=0,1, 1,3 /\n");
  const auto reason = AllOf(HasSubstr("cannot be written as source"), HasSubstr("user.so"));
  EXPECT_THAT(message_of(scratch, "deckfn emit only.inp --source c -o a.h"), reason);
  EXPECT_THAT(message_of(scratch, "deckfn emit both.inp --source opencl -o a.h --function mine"), reason);
  output_of(scratch, "test ! -e a.h");
  EXPECT_THAT(message_of(scratch, "deckfn emit both.inp --source c -o a.h", 0),
              AllOf(reason, HasSubstr("left out")));
  EXPECT_THAT(read_file(scratch.path("a.h")), AllOf(HasSubstr("int deck_k("), Not(HasSubstr("mine"))));

  EXPECT_THAT(
      scratch.run("deckfn emit '" + source_path("examples/coreform/exodus/pipe.iga") + "' --source c -o a.h")
          .err,
      AllOf(HasSubstr("cannot be written as source"), HasSubstr("Exodus field")));

  std::string sum = "a0";
  for (int i = 1; i <= 40; ++i) sum += "+a" + std::to_string(i);
  EXPECT_THAT(message_of(scratch, "deckfn emit -e " + sum + " --source opencl -o a.cl"),
              HasSubstr("41 inputs"));
  EXPECT_THAT(message_of(scratch, "deckfn emit sample.dat --source c -o a.h --cpu avx2", 2),
              HasSubstr("--cpu"));
  EXPECT_THAT(message_of(scratch, "deckfn emit sample.dat --source f77 -o a.h", 2), HasSubstr("c or opencl"));
  EXPECT_THAT(message_of(scratch, "deckfn emit '" + data_file("format2.image") + "' --source c -o a.h"),
              HasSubstr("only machine code"));
}

}  // namespace
}  // namespace deckfn::testing
