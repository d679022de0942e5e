#include "codegen/source/source.h"

#include <fmt/core.h>

#include "codegen/kernel_abi.h"
#include "codegen/source/statements.h"
#include "ir/support/diagnostic.h"
#include "ir/support/escaping.h"
#include "ir/support/spelling.h"
#include "ir/walk.h"

namespace deckfn::codegen::source {
namespace {

using ir::NodeId;
using ir::Op;

constexpr const char* c_file = R"(/*
 * Written by deckfn emit --source c. It is C99, C++ and CUDA, and needs only libm.
 *
 * Each function at the end of this file returns 0, or 4 for a point outside its domain, and then stores nothing.
 * In the default floating-point modes it gives the bits of deckfn's own kernels on a CPU with FMA.
 *
 * DECKFN_FUNCTION holds the qualifiers after `static`. Define it first for others, such as KOKKOS_INLINE_FUNCTION.
 */
#ifndef DECKFN_SOURCE_{0:016X}
#define DECKFN_SOURCE_{0:016X}

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "these functions need IEEE arithmetic: compile this file without -ffast-math, -Ofast and their parts"
#endif
#if defined(FLT_EVAL_METHOD) && FLT_EVAL_METHOD == 2
#error "these functions need doubles that are rounded as doubles: compile with -msse2 -mfpmath=sse"
#endif

#ifndef DECKFN_FUNCTION
#if defined(__CUDACC__) || defined(__HIPCC__)
#define DECKFN_FUNCTION __host__ __device__ inline
#else
#define DECKFN_FUNCTION inline
#endif
#endif
{1}
#endif
)";

constexpr const char* opencl_file = R"(/*
 * Written by deckfn emit --source opencl, for OpenCL 1.2 or later with doubles.
 *
 * Each kernel takes one work item for each of `count` points, and ignores any more. For point i,
 *   input k is      data_k[offset_k + i * stride_k], so a stride of 0 gives all points one value;
 *   component c is  results[i * point_stride + c * component_stride].
 * A point outside the domain stores nothing, and lowers *failed_point to its number. Set that to UINT_MAX first.
 *
 * Tables lie in constant memory. Where they do not fit, build with -cl-std=CL2.0 -DDECKFN_TABLE=__global.
 */
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#pragma OPENCL FP_CONTRACT OFF

#if defined(__FAST_RELAXED_MATH__)
#error "these functions need IEEE arithmetic: build without -cl-fast-relaxed-math"
#endif

#ifndef DECKFN_TABLE
#define DECKFN_TABLE __constant
#endif
)";

constexpr const char* opencl_kernel = R"(
__kernel void {batch}(uint count,{parameters}
    __global double* results, long point_stride, long component_stride, volatile __global uint* failed_point) {{
  if (get_global_id(0) >= count) return;
  const long i = get_global_id(0);
  const double inputs[] = {{{inputs}}};
  double outputs[{outputs}];
  if ({name}(inputs, outputs) != 0) {{
    atomic_min(failed_point, (uint)i);
    return;
  }}
  for (int c = 0; c < {outputs}; ++c) results[i * point_stride + c * component_stride] = outputs[c];
}}
)";

Term compute(Statements& statements, Op op, const Term& a, const Term& b, const Term& c) {
  return ir::math::compute(statements, op, a, b, c);
}

/// The name of a helper that is the maths function, of x or of x and y.
const std::string& maths_helper(Helpers& helpers, Op op, std::optional<double> exponent) {
  std::string word(ir::info(op).name);
  if (exponent) {
    for (const char c : fmt::format("_{}", *exponent))
      word += c == '-' ? "minus_" : c == '.' ? "_" : c == '+' ? "" : std::string(1, c);
  }
  return helpers.named(word, [&](const std::string& name) {
    Statements statements(helpers);
    const Term x = statements.word("x");
    const Term y = statements.word("y");
    statements.line("return `;", exponent ? ir::math::pow_constant(statements, x, *exponent)
                                          : compute(statements, op, x, y, {}));
    return fmt::format("{} double {}(double x{}) {{\n{}}}\n", helpers.qualifiers(), name,
                       ir::info(op).arity > 1 && !exponent ? ", double y" : "", statements.text());
  });
}

/// The back end of ir::evaluate_node.
class BodyWriter {
 public:
  /// A test is born as one, and becomes a double only if it is used as such.
  struct Result {
    Result() = default;
    Result(const Term& value) : real(value) {}
    Result(const Test& value) : truth(value) {}

    std::optional<Term> real;
    std::optional<Test> truth;
  };

  BodyWriter(Helpers& helpers, const ir::Function& function)
      : helpers_(helpers), function_(function), graph_(function.graph), statements_(helpers) {}

  std::string write() {
    const std::vector<bool> read = ir::used_inputs(function_);
    if (std::ranges::count(read, true) == 0) statements_.line("(void)`;", statements_.word("inputs"));
    for (std::size_t i = 0; i < function_.inputs.size(); ++i)
      inputs_.push_back(statements_.variable(variable_for(i), fmt::format("inputs[{}]", i)));
    const std::vector<bool> needed = ir::reachable(graph_, function_.roots());
    values_.resize(graph_.size());
    for (NodeId id = 0; id < graph_.size(); ++id) {
      if (!needed[id]) continue;
      values_[id] =
          graph_[id].op == Op::constant ? Term(graph_[id].value()) : ir::evaluate_node(*this, graph_[id], id);
    }
    for (const ir::Check& check : function_.checks)
      statements_.line(fmt::format("if (`) return {}; {}", point_failed, ir::c_comment(check.message)),
                       !truth(check.holds));
    for (std::size_t k = 0; k < function_.outputs.size(); ++k)
      statements_.line(fmt::format("outputs[{}] = `;", k), real(function_.outputs[k]));
    return statements_.text() + "  return 0;\n";
  }

  Statements& machine() { return statements_; }

  Term real(NodeId id) {
    Result& forms = values_[id];
    return forms.real ? *forms.real : forms.real.emplace(statements_.select(truth(id), 1.0, 0.0));
  }

  Test truth(NodeId id) {
    Result& forms = values_[id];
    return forms.truth ? *forms.truth : forms.truth.emplace(forms.real.value_or(0) != 0.0);
  }

  /// A power with a constant exponent must reach `apply` too, to become a helper.
  static std::optional<double> constant(NodeId /*id*/) { return std::nullopt; }

  Term apply(const ir::Node& node, const Term& a, const Term& b, const Term& c) {
    const ir::OpInfo& info = ir::info(node.op);
    if (info.kind == ir::OpKind::exact && node.op != Op::fmod) return compute(statements_, node.op, a, b, c);
    const auto exponent = node.op == Op::pow ? graph_.constant_value(node.operand[1]) : std::nullopt;
    return statements_.call(maths_helper(helpers_, node.op, exponent),
                            info.arity > 1 && !exponent ? std::vector{a, b} : std::vector{a});
  }

  Term input(const ir::Node& node, NodeId /*id*/) { return inputs_[node.payload]; }

  Term search(const ir::Node& node, NodeId /*id*/) {
    const ir::Table& table = graph_.table_of(node);
    if (table.empty()) return 0.0;
    auto [known, is_new] = tables_.try_emplace(node.payload);
    if (is_new) known->second = statements_.word(fmt::format("{}, {}", helpers_.table(table), table.size()));
    return statements_.primitive(std::string(ir::info(node.op).name), {known->second, real(node.operand[0])});
  }

  Term look_up(const ir::Node& node, NodeId id) { return search(node, id); }

  static Term call(const ir::Node& /*node*/, NodeId /*id*/) {
    ir::fail(ir::Fault::internal, "source text cannot call outside code");
  }

 private:
  /// No keyword, helper or standard macro ends in one underscore, as these do.
  std::string variable_for(std::size_t input) {
    constexpr std::size_t longest = 31;
    std::string name = ir::c_identifier(function_.inputs[input].substr(0, longest) + "_");
    while (!ir::is_letter(name[0]) || !variables_.insert(name).second)
      name = ir::c_identifier(fmt::format("input{}_{}", input, name));
    return name;
  }

  Helpers& helpers_;
  const ir::Function& function_;
  const ir::Graph& graph_;
  Statements statements_;
  std::set<std::string> variables_;
  std::vector<Term> inputs_;
  /// Each as its address and size.
  std::map<std::uint64_t, Term> tables_;
  std::vector<Result> values_;
};

std::string kernel_for(const Routine& routine) {
  std::string parameters;
  std::vector<std::string> inputs;
  for (std::size_t k = 0; k < routine.function.inputs.size(); ++k) {
    parameters += fmt::format("\n    __global const double* data_{0}, long offset_{0}, long stride_{0}, {1}",
                              k, ir::c_comment(routine.function.inputs[k]));
    inputs.push_back(fmt::format("\n    data_{0}[offset_{0} + i * stride_{0}]", k));
  }
  return fmt::format(fmt::runtime(opencl_kernel), fmt::arg("name", routine.name),
                     fmt::arg("batch", routine.batch_name), fmt::arg("parameters", parameters),
                     fmt::arg("inputs", inputs.empty() ? "0.0" : ir::join(inputs, ",")),
                     fmt::arg("outputs", routine.function.outputs.size()));
}

/// FNV-1a, which is the same on every machine.
std::uint64_t fingerprint(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001B3;
  return hash;
}

}  // namespace

std::string write(Language language, const std::string& prefix, std::span<const Routine> routines) {
  std::set<std::string> taken;
  for (const Routine& routine : routines) taken.insert({routine.name, routine.batch_name});
  Helpers helpers(language, prefix, std::move(taken));
  std::string text;
  for (const Routine& routine : routines) {
    const std::vector<std::string>& inputs = routine.function.inputs;
    text +=
        fmt::format("\n{}\n{} int {}(const double inputs[{}], double outputs[{}]) {{\n{}}}\n",
                    ir::c_comment(fmt::format("{}, of the inputs {}", routine.title, ir::join(inputs))),
                    helpers.qualifiers(), routine.name, inputs.empty() ? "" : std::to_string(inputs.size()),
                    routine.function.outputs.size(), BodyWriter(helpers, routine.function).write());
    if (language == Language::opencl) text += kernel_for(routine);
  }
  text.insert(0, helpers.definitions());
  return language == Language::c ? fmt::format(c_file, fingerprint(text), text) : opencl_file + text;
}

}  // namespace deckfn::codegen::source
