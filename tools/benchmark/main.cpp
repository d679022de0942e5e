#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "ir/support/escaping.h"
#include "ir/support/files.h"
#include "ir/support/spelling.h"
#include "tools/benchmark/harness.h"

namespace deckfn::bench {
namespace {

constexpr const char* usage = R"(Usage: tools/bench [--cpu NAME] [--json FILE] [--workloads FILE] [GROUP]...
       tools/bench --python [--cpu NAME] [--json FILE]
Runs deckfn and its peers side by side. Without a group, runs all of:)";

bool is_met(const Row& row) {
  return row.target->is_ceiling ? row.ratio <= row.target->ratio : row.ratio >= row.target->ratio;
}

std::string processor_name() {
  const std::string info = ir::read_file("/proc/cpuinfo");
  const std::size_t colon = info.find(':', info.find("model name"));
  return colon == std::string::npos
             ? "unknown"
             : std::string(ir::trim(info.substr(colon + 1, info.find('\n', colon) - colon)));
}

std::string json_of(const Run& run) {
  std::vector<std::string> rows;
  for (const Row& row : run.rows) {
    const std::string target =
        row.target ? fmt::format(R"(, "{}": {}, "met": {})", row.target->is_ceiling ? "at_most" : "at_least",
                                 row.target->ratio, is_met(row))
                   : "";
    rows.push_back(fmt::format(R"(  {{"measure": {}, "ratio": {:.4g}{}, "detail": {}}})",
                               ir::json_string(row.measure), row.ratio, target, ir::json_string(row.detail)));
  }
  return fmt::format("{{\"processor\": {}, \"cpu\": {}, \"rows\": [\n{}\n]}}\n",
                     ir::json_string(processor_name()), ir::json_string(run.cpu), ir::join(rows, ",\n"));
}

std::string resolved_cpu(const Run& run) {
  deckfn_kernel* kernel = nullptr;
  ok(deckfn_compile_expression("0", "", "f", options_for(run).get(), &kernel));
  return deckfn_kernel_cpu(Kernel(kernel, deckfn_kernel_free).get());
}

int run_benchmark(std::span<char*> arguments, const std::string& scratch) {
  std::vector<const Group*> groups = Group::all();
  std::ranges::sort(groups, {}, &Group::name);
  Run run{"native", scratch, DECKFN_BENCHMARK_DIR "/workloads.txt", {}};
  std::string json_path;
  std::vector<const Group*> chosen;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string word = arguments[i];
    const bool has_value = i + 1 < arguments.size();
    if (const auto group = std::ranges::find(groups, word, &Group::name); group != groups.end()) {
      chosen.push_back(*group);
    } else if (has_value && word == "--cpu") {
      run.cpu = arguments[++i];
    } else if (has_value && word == "--json") {
      json_path = arguments[++i];
    } else if (has_value && word == "--workloads") {
      run.workloads_file = arguments[++i];
    } else {
      fmt::print(stderr, "{}\n", usage);
      for (const Group* known : groups) fmt::print(stderr, "  {}\n", known->name);
      return word == "--help" ? 0 : 2;
    }
  }
  run.cpu = resolved_cpu(run);
  fmt::print("{}, {}\n", processor_name(), run.cpu);
  for (const Group* group : chosen.empty() ? groups : chosen) {
    fmt::print("\n{:<62} {:>8}  {:<15} deckfn against its peer\n", "[" + group->name + "]", "ratio",
               "target");
    group->body(run);
  }
  if (!json_path.empty()) write_text(json_path, json_of(run));
  return 0;
}

}  // namespace

void Run::report(Row row) {
  const std::string target =
      row.target ? fmt::format("{} {} {}", row.target->is_ceiling ? "<=" : ">=", row.target->ratio,
                               is_met(row) ? "met" : "MISSED")
                 : "";
  fmt::print("{:<62} {:>8.2f}  {:<15} {}\n", row.measure, row.ratio, target, row.detail);
  std::fflush(stdout);
  rows.push_back(std::move(row));
}

}  // namespace deckfn::bench

int main(int argc, char** argv) {
  std::error_code ignored;
  std::string scratch = std::filesystem::temp_directory_path(ignored) / "deckfn-bench-XXXXXX";
  int exit_code = 1;
  try {
    if (!mkdtemp(scratch.data())) throw std::runtime_error("cannot make " + scratch);
    // A cache would spare the compilations that are being timed.
    unsetenv("DECKFN_CACHE");
    exit_code = deckfn::bench::run_benchmark({argv + 1, argv + argc}, scratch + "/");
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
  }
  std::filesystem::remove_all(scratch, ignored);
  return exit_code;
}
