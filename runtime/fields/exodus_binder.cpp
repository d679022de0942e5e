#include "runtime/fields/binders.h"

#include <algorithm>
#include <cmath>
#include <new>

#include "ir/support/files.h"
#include "ir/support/spelling.h"
#include "runtime/fields/exodus/module_abi.h"
#include "runtime/fields/module.h"

namespace deckfn::runtime {
namespace {

/// It comes from the environment, since the solver would refuse a key of deckfn's in its deck.
double exodus_tolerance() {
  constexpr const char* name = "DECKFN_EXODUS_TOLERANCE";
  const std::string text = ir::setting(name);
  const double tolerance = text.empty() ? 0 : ir::parse_real(ir::trim(text)).value_or(-1);
  if (std::isnan(tolerance) || tolerance < 0 || tolerance > 1) {
    ir::fail(ir::Fault::argument,
             "{} must be a part of the block's diagonal from 0 to 1, such as 1e-3, not {}", name,
             ir::quote(text));
  }
  return tolerance;
}

/// It points into `external`.
exodus::Source exodus_source(const ir::External& external) {
  constexpr std::array<std::size_t, exodus::highest_order + 1> result_counts = {2, 6, 18};
  const auto holds_zero = [](const std::string& text) { return text.find('\0') != std::string::npos; };
  if (external.texts.size() != 3 || external.numbers.size() != 1 || external.argument_count != 3 ||
      external.order > exodus::highest_order || external.result_count != result_counts[external.order]) {
    ir::fail(ir::Fault::deck,
             "{} is not a valid Exodus field, which has 3 texts, 1 number, 3 arguments, 2 results and "
             "derivatives up to order {}",
             ir::printable(external.description), exodus::highest_order);
  }
  if (std::ranges::any_of(external.texts, holds_zero))
    ir::fail(ir::Fault::deck, "a name of {} holds a zero byte", ir::printable(external.description));
  const double step = external.numbers[0];
  if (step < 1 || step > 0x1p53 || step != std::floor(step))
    ir::fail(ir::Fault::deck, "there is no time_step {}: steps are whole numbers, counted from 1", step);
  return {external.texts[0].c_str(), external.texts[1].c_str(), external.texts[2].c_str(),
          static_cast<std::size_t>(step), exodus_tolerance()};
}

const exodus::Module& exodus_module() {
  return *static_cast<const exodus::Module*>(
      module_symbol("exodus", exodus::module_name, "reading an Exodus file"));
}

[[noreturn]] void raise_problem(const exodus::Source& source, const exodus::Problem& problem) {
  if (problem.out_of_memory) throw std::bad_alloc();
  ir::fail(problem.fault, "'{}': {}", ir::printable(source.path), problem.message.data());
}

}  // namespace

Binding bind_exodus(const ir::External& external) {
  const exodus::Source source = exodus_source(external);
  const exodus::Module& module = exodus_module();
  exodus::Problem problem{};
  void* field = module.open(&source, &problem);
  if (!field) raise_problem(source, problem);
  Binding binding{{module.evaluate[external.order], field}, std::shared_ptr<void>(field, module.close)};
  if (problem.message[0] != '\0')
    binding.warnings.push_back({ir::Severity::warning, problem.message.data(), source.path});
  return binding;
}

void verify_exodus(const ir::External& external) {
  const exodus::Source source = exodus_source(external);
  exodus::Problem problem{};
  if (!exodus_module().verify(&source, &problem)) raise_problem(source, problem);
}

}  // namespace deckfn::runtime
