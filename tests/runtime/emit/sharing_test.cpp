// Routines that serve several outputs, and code that serves several functions.
#include <string>

#include "tests/runtime/emit/emitted.h"

namespace deckfn::testing {
namespace {

std::string curves(int count) {
  std::string text;
  for (int i = 1; i <= count; ++i) {
    const std::string n = std::to_string(i);
    text += "--FUNCT" + n + "\nFUNCTION a*sin(" + n +
            ".25*x)\nVARIABLE 0 NAME a TYPE linearinterpolation NUMPOINTS 3 TIMES 0 1.5 " + n +
            "2.5 VALUES 0 " + n + ".75 3\n";
  }
  return text;
}

TEST(EmittedSharing, FunctionsOfOneShapeShareTheirCode) {
  const Deck deck = Deck::of_text(curves(40), "a.dat");
  const std::string one = Emission{.functions = {"FUNCT1"}}.of(deck);
  const std::string all = Emission().of(deck);
  EXPECT_LT(all.size(), 10 * one.size());
  const Deck emitted = Deck::of_text(all, "a.so");
  for (const char* function : {"FUNCT1", "FUNCT2", "FUNCT40"}) {
    const std::vector<Numbers> points = {{0.1, 0.2, 0.3}, {2}};
    const Kernel kernel = emitted.compile(function, "x[], t");
    EXPECT_STREQ(deckfn_kernel_engine(kernel.get()), "emitted");
    EXPECT_EQ(kernel.over(points), deck.compile(function, "x[], t").over(points));
    EXPECT_EQ(Cursor(kernel).over(points), kernel.over(points));
    EXPECT_EQ(Cursor(kernel).at({0.1, 2}), kernel.at({0.1, 2}));
    EXPECT_EQ(error_of([&] { Cursor(kernel).at({0.1, 1000}); }), error_of([&] { kernel.at({0.1, 1000}); }));
  }
}

TEST(EmittedSharing, AnyRequestGetsTheValuesOfTheJit) {
  const Deck deck = Deck::of_text(sample_deck, "a.dat");
  const Deck emitted =
      Deck::of_text(Emission{.derivatives = {"t,t", "x,t"}, .first_derivatives = true}.of(deck), "a.so");
  const std::vector<Numbers> points = {{0.1, 0.2, 0.3}, {1, 2, 3}, {4, 5, 6}, {0.5}};
  for (const char* outputs : {"f, d(t), d(t,t)", "d(t,t), f", "f, d(x), d(y), d(z), d(t)",
                              "d(z).2, d(x).2, d(y).2", "f.1, d(t).1, d(x,t), d(t,t).0, d(y), f.1"}) {
    const Kernel kernel = emitted.compile("FUNCT1", "x[], y[], z[], t", outputs);
    const Kernel expected = deck.compile("FUNCT1", "x[], y[], z[], t", outputs);
    EXPECT_EQ(kernel.over(points), expected.over(points)) << outputs;
    EXPECT_EQ(Cursor(kernel).at({1, 2, 3, 0.5}), expected.at({1, 2, 3, 0.5})) << outputs;
  }
}

TEST(EmittedSharing, OneRoutineServesAValueWithItsDerivatives) {
  const Scratch scratch;
  scratch.write("count.c",
                "double count(const double* v, const double* p) { static int calls; return ++calls; }");
  scratch.write("a.dfir", R"c(deckfn-ir 1
function "f" inputs [ "t" ]
  external $0 "library" "count" texts [ "./libcount.so" "count" "returns" ] numbers [ ] arguments 0 results 1 order 0 of 0
  %0 = callee $0  %1 = result 0 %0  %2 = input "t"  %3 = mul %2 %2  %4 = mul %1 %3
  output %4
end
)c");
  scratch.write("host.c", R"c(#include <deckfn.h>
#include <stdio.h>
int main(void) {
  deckfn_deck* deck; deckfn_kernel* kernel; deckfn_cursor* cursor; const double t = 3; double f[3];
  if (deckfn_open("a.so", NULL, &deck) || deckfn_compile(deck, "f", "t", "f, d(t), d(t,t)", &kernel) ||
      deckfn_cursor_create(kernel, &cursor) || deckfn_cursor_point(cursor, &t, f)) return puts(deckfn_last_error());
  printf("%g %g %g", f[0], f[1], f[2]);
  deckfn_cursor_free(cursor);
  deckfn_kernel_free(kernel);
  deckfn_close(deck);
  return 0;
}
)c");
  // Routines of their own would each call the counter again, and give 9, 12 and 6.
  EXPECT_EQ(output_of(scratch,
                      "cc -shared -fPIC count.c -o libcount.so && deckfn emit a.dfir -o a.so --derivative t "
                      "--derivative t,t && cc host.c -o host" +
                          flags_for("deckfn_rt") + " && ./host"),
            "9 6 2");
}

TEST(EmittedSharing, TheHeaderDeclaresTheJointRoutines) {
  const Scratch scratch;
  scratch.write("a.dat", "--FUNCT1\nVARFUNCTION p*S^2\n");
  scratch.write("host.c", R"(#include <stdio.h>
#include "a.h"
int main(void) { const double in[] = {3, 5}; double f[3]; deck_FUNCT1_f_d_p_d_S(in, f); printf("%g %g %g", f[0], f[1], f[2]); return 0; }
)");
  EXPECT_EQ(output_of(scratch,
                      "deckfn emit a.dat -o liba.so --first-derivatives --header a.h && cc host.c -L. -la "
                      "-Wl,-rpath,. -o host && ./host"),
            "75 25 30");
}

TEST(EmittedSharing, ProgressIsToldAfterEachFunction) {
  deckfn_emit_options* options = nullptr;
  ok(deckfn_emit_options_create(&options));
  Numbers told;
  const auto tell = [](void* list, double done) { static_cast<Numbers*>(list)->push_back(done); };
  ok(deckfn_emit_options_set_progress(options, tell, &told));
  deckfn_image* image = nullptr;
  ok(deckfn_emit(Deck::of_text(curves(3), "a.dat").get(), options, &image));
  deckfn_image_free(image);
  deckfn_emit_options_free(options);
  EXPECT_EQ(told, (Numbers{1.0 / 3, 2.0 / 3, 1}));
}

}  // namespace
}  // namespace deckfn::testing
