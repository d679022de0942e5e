#include "runtime/fields/binders.h"

#include <algorithm>
#include <cmath>
#include <new>

#include "ir/support/spelling.h"
#include "runtime/fields/exodus/module_abi.h"
#include "runtime/fields/module.h"

namespace deckfn::runtime {
namespace {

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
          static_cast<std::size_t>(step)};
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
  return {{module.evaluate[external.order], field}, std::shared_ptr<void>(field, module.close)};
}

void verify_exodus(const ir::External& external) {
  const exodus::Source source = exodus_source(external);
  exodus::Problem problem{};
  if (!exodus_module().verify(&source, &problem)) raise_problem(source, problem);
}

}  // namespace deckfn::runtime
