// How near each workload's wide loop comes to the limit of the CPU's vector ports.
#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "ir/support/files.h"
#include "ir/support/raw_file.h"
#include "ir/support/spelling.h"
#include "tools/benchmark/workloads.h"

namespace deckfn::bench {
namespace {

constexpr int probe_passes = 20'000;

/// Twelve independent multiply-adds. Its time against llvm-mca's cycles gives the clock under vector load.
std::string probe_body(const Run& run) {
  std::string text;
  for (int k = 0; k < 12; ++k)
    text += fmt::format("vfmadd231pd %{0}15, %{0}15, %{0}{1}\n", run.cpu == "avx512" ? "zmm" : "ymm", k);
  return text;
}

std::string probe_source(const Run& run) {
  std::string body;
  const std::string text = probe_body(run);
  for (ir::Lines lines(text); lines.next();) body += fmt::format("{}; ", lines.text());
  return fmt::format(
      R"(__asm__(".globl probe; probe: vzeroall; mov ${}, %eax; 1: {} dec %eax; jnz 1b; vzeroupper; ret");)",
      probe_passes, body);
}

struct Loop {
  std::string instructions;
  std::size_t points = 0;
};

struct Block {
  std::string_view heading;
  std::vector<std::string_view> instructions;
};

std::vector<Block> blocks_in(std::string_view assembly) {
  std::vector<Block> blocks;
  for (ir::Lines lines(assembly); lines.next();) {
    const std::string_view line = ir::trim(lines.text());
    if (line.starts_with(".LBB") || line.starts_with("# %bb")) {
      blocks.push_back({line, {}});
    } else if (!blocks.empty() && !line.empty() && line[0] != '#' && line[0] != '.') {
      blocks.back().instructions.push_back(line);
    }
  }
  return blocks;
}

/// Follows one pass over separate arrays, by the names of the blocks. It has no points if there is no wide
/// loop.
Loop wide_loop_of(const Deck& deck) {
  char* dumped = nullptr;
  ok(deckfn_dump(deck.get(), "FUNCT1", space_time_inputs, "f", "asm", &dumped));
  const std::unique_ptr<char, decltype(&deckfn_free)> text(dumped, deckfn_free);
  const std::vector<Block> blocks = blocks_in(text.get());
  const auto is_aside = [](const Block& block) {
    return block.heading.find("%otherwise") != std::string_view::npos ||
           block.heading.ends_with("%wide.done");
  };
  Loop loop;
  auto block =
      std::ranges::find_if(blocks, [](const Block& each) { return each.heading.ends_with("%wide"); });
  for (std::size_t passed = 0; block != blocks.end() && loop.points == 0 && passed < blocks.size();
       ++passed) {
    auto next = block + 1;
    for (const std::string_view line : block->instructions) {
      loop.instructions += fmt::format("{}\n", line);
      if (line.starts_with("addq\t$"))
        loop.points =
            static_cast<std::size_t>(ir::parse_integer(line.substr(6, line.find(',') - 6)).value_or(0));
      if (line[0] != 'j') continue;
      const std::string label = fmt::format("{}:", line.substr(line.find('.')));
      const auto target =
          std::ranges::find_if(blocks, [&](const Block& each) { return each.heading.starts_with(label); });
      if (target != blocks.end() && !is_aside(*target)) next = target;
    }
    block = next;
  }
  return loop;
}

/// The cycles of one pass on the busiest port or divider.
double busiest_port(const Run& run, const std::string& instructions) {
  write_text(run.scratch + "loop.s", instructions);
  shell(fmt::format(
      "llvm-mca-19 -mcpu=native -all-views=false -resource-pressure '{0}loop.s' -o '{0}ports.txt'",
      run.scratch));
  const std::string report = ir::read_file(run.scratch + "ports.txt");
  ir::Lines lines(std::string_view(report).substr(report.find("Resource pressure per iteration")));
  for (int skipped = 0; skipped < 3; ++skipped) lines.next();
  std::istringstream figures{std::string(lines.text())};
  double most = 0;
  for (std::string figure; figures >> figure;) most = std::max(most, ir::parse_real(figure).value_or(0));
  return most;
}

void port_limits(Run& run) {
  if (run.cpu != "avx2" && run.cpu != "avx512") return;
  const auto probe = reinterpret_cast<void (*)()>(build_c(run, probe_source(run), "", "probe"));
  const double probe_cycles = probe_passes * busiest_port(run, probe_body(run));
  const Points points;
  for (const Workload& workload : read_workloads(run)) {
    const Deck deck = workload.open(options_for(run));
    const Loop loop = wide_loop_of(deck);
    if (loop.points == 0) continue;
    const double limit = busiest_port(run, loop.instructions) / static_cast<double>(loop.points);
    const Array out(workload.components.size() * batch_size);
    const std::vector<double> times =
        race({points.evaluating(compile(deck, "FUNCT1", space_time_inputs), out), probe});
    const double cycles = times[0] / batch_size / (times[1] / probe_cycles);
    run.report({"share of the ports' limit: " + workload.name,
                limit / cycles,
                {},
                fmt::format("{:.3g} cycles a point against {:.3g}", cycles, limit)});
  }
}

const Group ports_group("ports", port_limits);

}  // namespace
}  // namespace deckfn::bench
