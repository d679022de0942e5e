#include "runtime/fields/opendihu/block.h"

#include <algorithm>

#include "ir/support/spelling.h"

namespace deckfn::opendihu {

Block::Block(Script& script, const Setting& options, std::vector<Grid> grids, const Setup& setup,
             Numbering numbering)
    : script_(script),
      handle_(options.handle()),
      number_(numbering.block),
      mesh_(std::move(grids)),
      stepping_(options) {
  read_fields(options, setup);
  if (setup.output) writers_ = read_writers(options["OutputWriter"], script.fingerprint(), {});
  const Grid& first = mesh_.parts()[0];
  info_.first_field = numbering.first_field;
  info_.field_count = fields_.size();
  info_.dimension = first.dimension;
  std::ranges::copy(first.all_nodes().end, info_.nodes);
  info_.dofs_per_node = static_cast<std::size_t>(first.dofs_per_node());
  info_.global_dof_count = mesh_.global_dof_count();
  lay_out();
}

void Block::read_fields(const Setting& options, const Setup& setup) {
  const Setting slot_names = options["slotNames"];
  for (std::size_t list = 0; list < 2; ++list) {
    const Setting entries = options[fmt::format("fieldVariables{}", list + 1)];
    if (entries.given() && !entries.is(cpython::Kind::list)) entries.expected("a list of dicts");
    for (std::size_t i = 0; i < entries.size(); ++i) {
      const Setting entry = entries.at(i);
      if (!entry.is(cpython::Kind::dict)) entries.expected("a list of dicts");
      const Setting callback = entry["callback"];
      if (callback.given() && !callback.is(cpython::Kind::callable)) callback.expected("a function or None");
      Field field;
      field.name = entry["name"].text(list == 0 ? "a" : "b");
      field.slot_name = slot_names.at(fields_.size()).text();
      field.components = setup.components[list];
      field.callback = callback.given() ? callback.handle() : 0;
      fields_.push_back(std::move(field));
    }
  }
}

void Block::lay_out() {
  info_.dof_count = mesh_.dofs().size();
  info_.dofs = mesh_.dofs().data();
  const cpython::Layout layout{info_.global_dof_count, info_.dimension, info_.nodes, info_.dofs,
                               info_.dof_count};
  script_.ask({.operation = "lay_out", .object = handle_, .data = &layout});
  for (Field& field : fields_) {
    field.values.assign(info_.dof_count * field.components, 0);
    if (field.function) field.function->place(mesh_);
    if (field.callback != 0) {
      script_.ask({.operation = "bind",
                   .object = field.callback,
                   .index = handle_,
                   .number = static_cast<double>(field.values.size()),
                   .text = field.name.data(),
                   .text_size = field.name.size(),
                   .data = field.values.data()});
    }
    field.info.name = field.name.c_str();
    field.info.slot_name = field.slot_name.c_str();
    field.info.block = number_;
    field.info.component_count = field.components;
    field.info.values = field.values.data();
    field.info.reason = field.reason.c_str();
  }
}

WrittenMesh Block::as_written() const {
  WrittenMesh written{&mesh_, {}, mesh_.parts()[0].name, 0};
  for (const Field& field : fields_) written.fields.push_back(&field);
  return written;
}

void Block::replace_dofs(std::span<const std::int64_t> dofs) {
  mesh_.replace_dofs(dofs);
  lay_out();
}

std::vector<ir::Diagnostic> Block::call(Field& field, std::int64_t step, double time) {
  ++field.info.call_count;
  if (field.function) {
    field.info.engine = DECKFN_FIELD_FUNCTION;
    return field.function->evaluate(time, field.values);
  }
  const cpython::Reply reply =
      script_.ask({.operation = "call", .object = field.callback, .index = step, .number = time});
  std::vector<ir::Diagnostic> raised;
  if (reply.kind == cpython::Kind::raised) raised = script_.complaint(reply);
  const cpython::Reply verdict =
      raised.empty() ? reply : script_.ask({.operation = "verdict", .object = field.callback});
  const bool compiled = verdict.kind == cpython::Kind::compiled;
  field.info.engine = compiled ? DECKFN_FIELD_COMPILED : DECKFN_FIELD_CPYTHON;
  if (!compiled) {
    ++field.info.cpython_call_count;
    field.reason = ir::printable(verdict.text);
    field.info.reason = field.reason.c_str();
  }
  return raised;
}

void Block::take_step(const Steps& steps, std::int64_t step, std::vector<ir::Diagnostic>& raised) {
  for (Field& field : fields_) {
    if (field.callback == 0 && !field.function) continue;
    const std::vector<ir::Diagnostic> more = call(field, step, steps.time(step));
    raised.insert(raised.end(), more.begin(), more.end());
  }
  for (Writer& writer : writers_) writer.offer(std::array{as_written()}, {step + 1, steps.time(step + 1)});
}

}  // namespace deckfn::opendihu
