// Whether ten times the input costs ten times the time and memory.
#include <fmt/core.h>

#include "tools/benchmark/memory.h"
#include "tools/benchmark/workloads.h"

namespace deckfn::bench {
namespace {

/// `pattern` for each number from 1 to `count`. `{0}` in it is that number, and `{1}` the one before.
std::string numbered(std::size_t count, std::string_view pattern) {
  std::string text;
  for (std::size_t i = 1; i <= count; ++i) text += fmt::format(fmt::runtime(pattern), i, i - 1);
  return text;
}

struct GrowingDeck {
  const char* what;
  std::size_t size;
  const char* file;
  std::string (*text_of)(std::size_t count);
};

/// Opens the deck and gives each function to `use`.
template <class Use>
void growth_row(Run& run, const char* verb, const GrowingDeck& growing, const Use& use) {
  const auto work = [&](std::size_t count) {
    return [&, text = growing.text_of(count)] {
      const Deck deck = open_text(text, growing.file, options_for(run));
      std::vector<Kernel> kept(deckfn_function_count(deck.get()));
      for (std::size_t i = 0; i < kept.size(); ++i) kept[i] = use(deck, deckfn_function_name(deck.get(), i));
    };
  };
  const std::size_t size = growing.size;
  // First, since the heap of the thread that reads Julia would keep what the timed rounds took.
  const double small = peak_megabytes(work(size));
  const double large = peak_megabytes(work(10 * size));
  const auto times = race({work(size), work(10 * size)}, 3);
  run.report({fmt::format("time to {} {} {} against {}", verb, 10 * size, growing.what, size),
              times[1] / times[0], at_most(12), versus(times[1], times[0])});
  run.report(
      {"  its memory", large / small, at_most(12), fmt::format("{:.1f} MB against {:.1f} MB", large, small)});
}

void compiling_growth(Run& run) {
  const std::initializer_list<GrowingDeck> decks = {
      {"functions", 40, "growth.dat",
       [](std::size_t count) { return numbered(count, "--FUNCT{0}\nFUNCTION sin({0}*x)*t\n"); }},
      {"terms", 1000, "growth.dat",
       [](std::size_t count) { return "--FUNCT1\nFUNCTION 0" + numbered(count, "+sin({0}*x+t)/{0}"); }},
      {"knots", 20'000, "growth.dat", [](std::size_t count) {
         std::string text = fmt::format(
             "--FUNCT1\nFUNCTION a*x\nVARIABLE 0 NAME a TYPE linearinterpolation NUMPOINTS {} TIMES{} VALUES",
             count, numbered(count, " {1}"));
         for (std::size_t i = 0; i < count; ++i) text += fmt::format(" {}", i * i % 97);
         return text;
       }}};
  for (const GrowingDeck& growing : decks) {
    growth_row(run, "compile", growing,
               [](const Deck& deck, const char* name) { return compile(deck, name, space_time_inputs); });
  }
}

void reading_growth(Run& run) {
  const std::initializer_list<GrowingDeck> decks = {
      {"YAML functions", 3000, "growth.yaml",
       [](std::size_t count) { return numbered(count, "FUNCT{0}:\n  - FUNCTION: {0}*x\n"); }},
      {"YAML aliases", 3000, "growth.yaml",
       [](std::size_t count) { return numbered(count, "A{0}: &a{0} x\nFUNCT{0}:\n  - FUNCTION: *a{0}\n"); }},
      {"namelist groups", 3000, "growth.inp",
       [](std::size_t count) {
         return numbered(
             count, "&FUNCTION name='f{0}' type='polynomial' poly_coefficients={0} poly_exponents=1 /\n");
       }},
      {"namelist points", 50'000, "growth.inp",
       [](std::size_t count) {
         return "&FUNCTION name='f' type='tabular' tabular_data=" + numbered(count, "{0} {1}\n") + "/\n";
       }},
      {"JSON5 knots", 50'000, "growth.iga",
       [](std::size_t count) {
         return fmt::format(
             "functions: [{{label: 'f', piecewise_linear: {{abscissa: [{0}], ordinate: [{0}]}}}}]",
             numbered(count, "{0},"));
       }},
      {"passes of a Julia loop", 20'000, "growth.iga",
       [](std::size_t count) {
         return "functions: [{label: 'f', custom_julia: {return_type: 'scalar', julia_function: "
                "{function_name: "
                "'f', function_body: 'f(p, t) = sum(sin(i*t) for i in 1:" +
                std::to_string(count) + ")'}}}]";
       }},
      {"nodes of IR text", 50'000, "growth.dfir", [](std::size_t count) {
         return R"(deckfn-ir 1 function "f" inputs [ "x" ] %0 = input "x" )" +
                numbered(count, "%{0} = add %{1} %0\n") + fmt::format("output %{} end", count);
       }}};
  for (const GrowingDeck& growing : decks) {
    growth_row(run, "read", growing, [](const Deck& deck, const char* name) {
      const deckfn_function_info* info = nullptr;
      ok(deckfn_describe(deck.get(), name, &info));
      if (info->status != DECKFN_OK) throw std::runtime_error(info->diagnostics[0]->text);
      return Kernel();
    });
  }
}

const Group growth_group("growth", compiling_growth);
const Group reading_group("reading", reading_growth);

}  // namespace
}  // namespace deckfn::bench
