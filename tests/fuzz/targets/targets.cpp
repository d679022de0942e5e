#include "tests/fuzz/targets/targets.h"

#include <array>
#include <cstdio>
#include <fstream>
#include <stdexcept>

#include "frontend/coreform/julia/program.h"
#include "frontend/dialects.h"
#include "tests/fuzz/targets/properties.h"
#include "tools/points/point_table.h"

namespace deckfn::fuzz {
namespace {

void write_file(const std::string& path, std::string_view content) {
  if (!(std::ofstream(path, std::ios::binary) << content << std::flush))
    throw std::runtime_error("cannot write " + path);
}

/// Runs `step`, and says whether it got through.
template <class Step>
bool accepts(const Step& step) {
  try {
    step();
    return true;
  } catch (const ir::Error& error) {
    check_refusal(error);
    return false;
  }
}

/// Without a dialect, every dialect's test of the content runs too.
std::size_t read_deck(std::string_view input, const char* path, std::string_view dialect = {}) {
  const frontend::Deck deck = frontend::read_deck(ir::RawFile::view(path, input), dialect);
  std::size_t sound = 0;
  for (const frontend::Definition& definition : deck.definitions) {
    frontend::Lowering lowering{{"v1", "v2", "v3", "v4"}, {}};
    ir::Function function;
    if (!accepts([&] { function = frontend::lower(definition, lowering).function; })) continue;
    ++sound;
    accepts([&] { check_function(function); });
  }
  if (deck.survey) accepts([&] { deck.survey(deck, {true, true}); });
  return sound;
}

/// The program's `f` as a function of a point and a time. A first line `# vector` says what it returns.
/// With `at_sample` those are constants, so that the program takes only one branch of each condition.
ir::Function lower_julia(const ir::SourcePtr& source, bool at_sample) {
  namespace julia = frontend::julia;
  ir::Function function;
  function.name = "f";
  const auto input = [&](const char* name) {
    const ir::Value dynamic = function.add_input(name);
    return at_sample ? sample_input(function.inputs.size() - 1) : dynamic;
  };
  const std::vector<julia::Argument> arguments = {{julia::Rank::vector, {input("x"), input("y"), input("z")}},
                                                  {julia::Rank::scalar, {input("t")}}};
  const julia::Rank result =
      source->text().starts_with("# vector") ? julia::Rank::vector : julia::Rank::scalar;
  const julia::Program program{source, ir::absolute_path("main.jl"), "f", {source, 0, 0}};
  for (const ir::Value value : julia::run_program(program, function.graph, arguments, result))
    function.add_output(value);
  return function;
}

std::size_t read_julia(std::string_view input) {
  const ir::SourcePtr source = ir::RawFile::view("main.jl", input).decode();
  const ir::Function function = lower_julia(source, false);
  check_function(function);
  accepts([&] { check_agreement(function, lower_julia(source, true)); });
  return 1;
}

std::size_t read_points(std::string_view input) {
  write_file("points.csv", input);
  const auto names_input = [](std::string_view cell) { return cell == "x" || cell == "y" || cell == "t"; };
  points::PointTable table("points.csv", names_input);
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < table.headings().size(); ++i) {
    (void)table.heading_span(i).excerpt();
    if (names_input(table.headings()[i])) columns.push_back(i);
  }
  std::vector<double> row(columns.size());
  table.select(columns);
  std::size_t rows = 0;
  while (table.next_row(row)) ++rows;
  return rows;
}

constexpr std::array target_table = {
    Target{"4c_lines", "other.dat", [](std::string_view input) { return read_deck(input, "deck.dat"); }},
    Target{"4c_yaml", "other.yaml", [](std::string_view input) { return read_deck(input, "deck.yaml"); }},
    Target{"expression", "", [](std::string_view input) { return read_deck(input, "f", "expression"); }},
    Target{"formula", "", [](std::string_view input) { return read_deck(input, "f", "formula"); }},
    Target{"namelist", "other.json", [](std::string_view input) { return read_deck(input, "deck.inp"); }},
    Target{"json5", "other.jl", [](std::string_view input) { return read_deck(input, "deck.json5"); }},
    Target{"julia", "other.jl", read_julia},
    Target{"ir", "", [](std::string_view input) { return read_deck(input, "deck.dfir", "ir"); }},
    Target{"points", "", read_points},
};

}  // namespace

std::span<const Target> targets() { return target_table; }

std::size_t run(const Target& target, std::string_view input) {
  const std::string second_file(target.second_file);
  const std::size_t feed = second_file.empty() ? std::string_view::npos : input.find('\f');
  if (feed != std::string_view::npos) write_file(second_file, input.substr(feed + 1));
  std::size_t count = 0;
  accepts([&] { count = target.read(input.substr(0, feed)); });
  if (feed != std::string_view::npos) std::remove(second_file.c_str());
  return count;
}

}  // namespace deckfn::fuzz
