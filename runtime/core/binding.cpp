#include "runtime/core/binding.h"

#include <algorithm>

#include "ir/support/diagnostic.h"
#include "ir/support/spelling.h"

namespace deckfn::runtime {
namespace {

const Binder* binder_of(const ir::External& external) {
  const auto found = std::ranges::find(binders(), external.kind, &Binder::kind);
  return found == binders().end() ? nullptr : &*found;
}

}  // namespace

bool runs_code(const ir::External& external) {
  const Binder* binder = binder_of(external);
  return binder && binder->runs_code;
}

void verify(const ir::External& external) {
  const Binder* binder = binder_of(external);
  if (binder && binder->verify) binder->verify(external);
}

Bindings::Bindings(std::span<const ir::External> externals, const Options& options)
    : externals_(externals.begin(), externals.end()) {
  for (const ir::External& external : externals) {
    const std::string description = ir::printable(external.description);
    const Binder* binder = binder_of(external);
    if (!binder)
      ir::fail(ir::Fault::unsupported, "{} is of the kind {}, which this deckfn cannot call", description,
               ir::quote(external.kind));
    if (binder->runs_code && !options.allow_code)
      ir::fail(ir::Fault::forbidden, "{} is code, and running code is forbidden", description);
    Binding binding = binder->bind(external);
    table_.push_back(binding.bound);
    owners_.push_back(std::move(binding.owner));
    warnings_.insert(warnings_.end(), binding.warnings.begin(), binding.warnings.end());
    thread_safe_ = thread_safe_ && !binder->runs_code;
  }
}

std::vector<codegen::BoundExternal> Bindings::find(std::span<const ir::External> wanted) const {
  std::vector<codegen::BoundExternal> found;
  for (const ir::External& external : wanted)
    found.push_back(
        table_.at(static_cast<std::size_t>(std::ranges::find(externals_, external) - externals_.begin())));
  return found;
}

std::vector<std::uint64_t> Bindings::context(std::span<const ir::External> wanted,
                                             std::span<const std::uint64_t> words) const {
  std::vector<std::uint64_t> all;
  for (const codegen::BoundExternal& bound : find(wanted))
    all.insert(all.end(),
               {reinterpret_cast<std::uintptr_t>(bound.call), reinterpret_cast<std::uintptr_t>(bound.state)});
  if (words.size() > all.size()) all.insert(all.end(), words.begin() + std::ssize(all), words.end());
  return all;
}

}  // namespace deckfn::runtime
