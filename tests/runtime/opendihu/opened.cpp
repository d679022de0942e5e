#include "tests/runtime/opendihu/opened.h"

#include <numeric>

namespace deckfn::testing {

Opened::Opened(const std::string& script, const Choices& choices) {
  deckfn_fields_setup* setup = nullptr;
  ok(deckfn_fields_setup_create(&setup));
  const std::shared_ptr<deckfn_fields_setup> owner(setup, deckfn_fields_setup_free);
  ok(deckfn_fields_setup_set_engine(setup, choices.engine));
  ok(deckfn_fields_setup_set_basis(setup, choices.basis));
  ok(deckfn_fields_setup_set_mesh(setup, choices.mesh));
  ok(deckfn_fields_setup_set_components(setup, choices.components, 1));
  ok(deckfn_fields_setup_set_rank(setup, choices.rank, choices.rank_count));
  deckfn_fields* fields = nullptr;
  ok(deckfn_fields_open(scratch_.write("settings.py", script).c_str(), setup, choices.options.get(),
                        &fields));
  fields_.reset(fields, deckfn_fields_close);
  std::vector<std::int64_t> first(choices.dofs);
  std::iota(first.begin(), first.end(), 0);
  if (choices.dofs > 0) ok(deckfn_fields_set_dofs(fields, 0, first.data(), first.size()));
}

const deckfn_block_info& Opened::block(std::size_t number) const {
  const deckfn_block_info* info = nullptr;
  ok(deckfn_fields_describe_block(get(), number, &info));
  return *info;
}

const deckfn_field_info& Opened::field(std::size_t number) const {
  const deckfn_field_info* info = nullptr;
  ok(deckfn_fields_describe_field(get(), number, &info));
  return *info;
}

std::vector<std::int64_t> Opened::dofs() const { return {block().dofs, block().dofs + block().dof_count}; }

Numbers Opened::values(std::size_t number) const {
  const deckfn_field_info& info = field(number);
  return {info.values, info.values + (block(info.block).dof_count * info.component_count)};
}

Numbers Opened::positions() const {
  Numbers xyz(3 * block().dof_count);
  ok(deckfn_fields_positions(get(), 0, xyz.data(), xyz.size()));
  return xyz;
}

std::string Opened::warnings() const {
  std::string text;
  for (deckfn_diagnostics next = deckfn_fields_warnings(get()); *next; ++next) text += (*next)->text;
  return text;
}

std::vector<Opened::Round> Opened::run() const {
  std::vector<Round> rounds;
  while (deckfn_fields_finished(get()) == 0) {
    const deckfn_step_info* step = nullptr;
    ok(deckfn_fields_step(get(), &step));
    rounds.emplace_back(step->block, step->step, step->time);
  }
  return rounds;
}

std::string block_with(const std::string& options) {
  return "\nconfig = dict(PrescribedValues=dict(fieldVariables1=[dict(name='u', "
         "callback=globals().get('f'))], " +
         options + "))\n";
}

std::string callback_with(const std::string& body) {
  return "def f(n_dofs, n, step, time, values, dofs, arg):\n" + body + "\n";
}

}  // namespace deckfn::testing
