#include "tools/benchmark/workloads.h"

#include <fmt/core.h>

#include <sstream>

#include "ir/support/files.h"
#include "ir/support/spelling.h"

namespace deckfn::bench {
namespace {

/// Where the operand that touches `at` ends, going by `step`: a name, a number, a bracket or a call.
std::ptrdiff_t edge_of_operand(const std::string& text, std::ptrdiff_t at, int step) {
  for (int depth = 0; at >= 0 && at < std::ssize(text); at += step) {
    const char c = text[static_cast<std::size_t>(at)];
    if (c == (step > 0 ? '(' : ')')) {
      ++depth;
    } else if (depth > 0) {
      depth -= c == (step > 0 ? ')' : '(') ? 1 : 0;
    } else if (!ir::is_name_character(c) && c != '.') {
      break;
    }
  }
  return at;
}

/// The expression as C: each `a^b` becomes `pow(a,b)`. Workloads divide no integer by another.
std::string as_c(std::string text) {
  for (std::size_t caret = text.find('^'); caret != std::string::npos; caret = text.find('^')) {
    const auto at = static_cast<std::ptrdiff_t>(caret);
    text.insert(text.begin() + edge_of_operand(text, at + 1, 1), ')');
    text[caret] = ',';
    text.insert(static_cast<std::size_t>(edge_of_operand(text, at - 1, -1) + 1), "pow(");
  }
  return text;
}

constexpr const char* c_prelude = "#include <math.h>\n#include <stddef.h>\n#define pi M_PI\n";

}  // namespace

std::string Workload::deck_text() const {
  std::string text = "--FUNCT1\n";
  for (std::size_t k = 0; k < components.size(); ++k)
    text += fmt::format("COMPONENT {} SYMBOLIC_FUNCTION_OF_SPACE_TIME {}\n", k, components[k]);
  return text;
}

std::string Workload::c_loop() const {
  std::string body;
  for (std::size_t k = 0; k < components.size(); ++k)
    body += fmt::format("    out[{} * count + i] = {};\n", k, as_c(components[k]));
  return fmt::format(
      R"({}void loop(size_t count, const double* xs, const double* ys, const double* zs, double t, double* restrict out) {{
#pragma GCC ivdep
  for (size_t i = 0; i < count; ++i) {{
    const double x = xs[i], y = ys[i], z = zs[i];
{}  }}
}}
)",
      c_prelude, body);
}

std::string Workload::c_point() const {
  std::string body;
  for (std::size_t k = 0; k < components.size(); ++k)
    body += fmt::format("  out[{}] = {};\n", k, as_c(components[k]));
  return fmt::format(R"({}int point(const void* context, const double* in, double* out) {{
  const double x = in[0], y = in[1], z = in[2], t = in[3];
{}  return 0;
}}
)",
                     c_prelude, body);
}

std::vector<Workload> read_workloads(const Run& run) {
  std::vector<Workload> workloads;
  std::istringstream lines(ir::read_file(run.workloads_file));
  for (std::string line; std::getline(lines, line);) {
    const std::size_t bar = line.find('|');
    if (line.starts_with('#') || bar == std::string::npos) continue;
    Workload workload{std::string(ir::trim(line.substr(0, bar))), {}};
    std::istringstream components(line.substr(bar + 1));
    for (std::string component; std::getline(components, component, ';');)
      workload.components.emplace_back(ir::trim(component));
    workloads.push_back(std::move(workload));
  }
  if (workloads.empty())
    throw std::runtime_error(run.workloads_file + " has no line of the form 'name | expression'");
  return workloads;
}

Points::Points(std::size_t size)
    : count(size), x(Array::random(size, 1)), y(Array::random(size, 2)), z(Array::random(size, 3)) {}

std::function<void()> Points::evaluating(const Kernel& kernel, const Array& out) const {
  std::vector<deckfn_output> outputs(deckfn_kernel_output_count(kernel.get()));
  for (std::size_t k = 0; k < outputs.size(); ++k) outputs[k] = {&out[k * count], 1};
  return [this, kernel, out, outputs] {
    const std::array<deckfn_input, 4> inputs = {{{x.data(), 1}, {y.data(), 1}, {z.data(), 1}, {&t, 0}}};
    ok(deckfn_eval(kernel.get(), count, inputs.data(), inputs.size(), outputs.data(), outputs.size()));
  };
}

std::function<void()> Points::in_c(const Run& run, const Workload& workload, const char* more_flags,
                                   const Array& out) const {
  const auto loop = reinterpret_cast<Workload::Loop>(
      build_c(run, workload.c_loop(), best_c_flags(run) + more_flags, "loop"));
  return [this, loop, out] { loop(count, x.data(), y.data(), z.data(), t, out.data()); };
}

Sampling::Sampling(const Kernel& kernel, const Points& points, const Array& out)
    : count_(points.count), t_(points.t) {
  const std::array<deckfn_input, 4> inputs = {
      {{points.x.data(), 1}, {points.y.data(), 1}, {points.z.data(), 1}, {}}};
  deckfn_sampler* made = nullptr;
  ok(deckfn_sampler_create(kernel.get(), count_, inputs.data(), inputs.size(), &made));
  sampler_.reset(made, deckfn_sampler_free);
  for (std::size_t k = 0; k < deckfn_kernel_output_count(kernel.get()); ++k)
    outputs_.push_back({&out[k * count_], 1});
}

}  // namespace deckfn::bench
