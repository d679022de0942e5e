#include <deckfn_fields.h>
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <link.h>

#include "tests/hosts/samples.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

/// How many libraries this process has ever loaded, those that it has closed again included.
unsigned long long libraries_ever_loaded() {
  unsigned long long count = 0;
  dl_iterate_phdr(
      [](dl_phdr_info* info, std::size_t, void* result) {
        *static_cast<unsigned long long*>(result) = info->dlpi_adds;
        return 1;
      },
      &count);
  return count;
}

/// Every way in which a deck can be or name native code.
std::vector<Sample> decks_with_code(const Scratch& scratch) {
  scratch.write("user.c", "double user(const double* v, const double* p) { return v[0]; }\n");
  EXPECT_EQ(scratch.run("cc -shared -fPIC user.c -o user.so").exit_code, 0);
  const std::string library =
      fmt::format("&FUNCTION name = 'f', type = 'library', library_path = '{}', library_symbol = 'user' /\n",
                  scratch.path("user.so"));
  const Sample direct{"a.inp", library, "f", "v1[], v2"};
  const Sample laser{"laser.inp",
                     library +
                         "&TOOLPATH name = 'p', command_string = '[[\"setflag\", 0]]' /\n"
                         "&TOOLHEAD name = 'h', toolpath = 'p', laser_type = 'gaussian', laser_sigma = 1,\n"
                         "  laser_direction = 0, 0, 1, laser_time_const = 0, laser_power_func = 'f' /\n"
                         "&VFUNCTION name = 'beam', type = 'toolhead-laser', toolhead = 'h' /\n",
                     "beam", "x[], y, z, t"};
  const Sample& plain = samples()[1];
  const std::string image = emitted_bytes(plain.open());
  return {direct,
          laser,
          {"a.dfir", laser.open().dump("beam", "ir"), "beam", laser.inputs},
          {"calls.so", emitted_bytes(direct.open()), "f", direct.inputs},
          {"plain.so", image, plain.function, plain.inputs},
          {"disguised.4C.yaml", image, plain.function, plain.inputs}};
}

TEST(UntrustedDeck, LoadsNoLibraryByAnyCallOrThroughTheCache) {
  const Scratch scratch;
  const Options options = make_options();
  ok(deckfn_options_set_cache(options.get(), scratch.path("cache").c_str()));
  for (const Sample& sample : decks_with_code(scratch)) {
    SCOPED_TRACE(sample.file);
    const std::string path = scratch.write(sample.file, sample.text);
    ok(deckfn_options_set_allow_code(options.get(), 1));
    const auto at_first = libraries_ever_loaded();
    sample.open(options).compile(sample.function, sample.inputs);
    const auto before = libraries_ever_loaded();
    ASSERT_GT(before, at_first) << "where code is allowed, the deck does load some";

    ok(deckfn_options_set_allow_code(options.get(), 0));
    for (const Deck& deck : {sample.open(options), Deck::open(path, options)}) {
      EXPECT_NE(deck.describe(sample.function).runs_code, 0);
      for (const char* stage : {"ir", "asm"}) (void)error_of([&] { deck.dump(sample.function, stage); });
      for (const Deck& route : {deck, Deck::of_text(emitted_bytes(deck), "again.so", options)}) {
        deckfn_kernel* kernel = nullptr;
        EXPECT_EQ(deckfn_compile(route.get(), sample.function.c_str(), sample.inputs.c_str(), "f", &kernel),
                  DECKFN_ERROR_FORBIDDEN);
      }
    }
    EXPECT_EQ(libraries_ever_loaded(), before);
  }
}

TEST(UntrustedDeck, RunsNoPythonAsADeckOrAsSettings) {
  const Scratch scratch;
  const std::string path =
      scratch.write("a.py", fmt::format("open('{}', 'w')\n{}", scratch.path("ran"), settings_script));
  const Options options = make_options();
  ok(deckfn_options_set_allow_code(options.get(), 0));
  const auto before = libraries_ever_loaded();
  const Deck deck = Deck::open(path, options);
  EXPECT_THAT(error_of([&] { deck.compile("wave", "x"); }), ::testing::HasSubstr("no function 'wave'"));
  (void)error_of([&] { (void)emitted_bytes(deck); });
  deckfn_fields* fields = nullptr;
  EXPECT_EQ(deckfn_fields_open(path.c_str(), nullptr, options.get(), &fields), DECKFN_ERROR_FORBIDDEN);
  EXPECT_EQ(libraries_ever_loaded(), before);
  EXPECT_NE(scratch.run("test -e ran").exit_code, 0);
}

TEST(UntrustedDeck, ItsTextStaysTextInJson) {
  const Scratch scratch;
  scratch.write("a.json5", R"({functions: [{label: '"}, \\ \n\u001b\u2028', constant: {value: 1}},)"
                           R"( {label: 'b', '"],\t\ud800': 1}]})");
  scratch.write("judge.py", R"(import json
assert json.load(open("list.json"))["functions"][0]["name"] == '"}, \\ \n\u001b\u2028'
assert '"],' in json.load(open("check.json"))["diagnostics"][0]["message"]
)");
  const CommandResult judged = scratch.run(
      "deckfn list a.json5 --json >list.json; deckfn check a.json5 --json >check.json; python3 judge.py");
  EXPECT_EQ(judged.exit_code, 0) << judged.err;
}

}  // namespace
}  // namespace deckfn::testing
