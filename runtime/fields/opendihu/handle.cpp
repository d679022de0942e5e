#include <deckfn_fields.h>

#include <algorithm>
#include <cmath>

#include "ir/support/spelling.h"
#include "runtime/core/diagnostic_list.h"
#include "runtime/core/errors.h"
#include "runtime/fields/opendihu/time_loop.h"

namespace opendihu = deckfn::opendihu;
namespace runtime = deckfn::runtime;

struct deckfn_fields {
  deckfn_fields(const std::string& path, const opendihu::Setup& setup, const runtime::Options& options)
      : script(path, setup, options),
        schemes(read_schemes(script, setup)),
        loop(schemes->root),
        warnings(script.warnings()) {}

  opendihu::Script script;
  std::unique_ptr<opendihu::Schemes> schemes;
  opendihu::TimeLoop loop;
  runtime::DiagnosticList warnings;
};

namespace deckfn::opendihu {
namespace {

template <class Item>
const Item& numbered(const std::vector<Item>& items, std::size_t number, std::string_view noun) {
  if (number >= items.size()) {
    ir::fail(ir::Fault::request, "there is no {} {}: this rank has {}", noun, number,
             ir::counted(items.size(), noun));
  }
  return items[number];
}

Block& block_of(const deckfn_fields* fields, std::size_t block) {
  return *numbered(runtime::required(fields, "fields").schemes->blocks, block, "block");
}

Field& field_of(const deckfn_fields* fields, std::size_t field) {
  const Slot& slot = numbered(runtime::required(fields, "fields").schemes->fields, field, "field");
  return slot.block->fields()[slot.field];
}

template <class Item>
std::span<Item> array_of(Item* data, std::size_t count, std::size_t needed, std::string_view name) {
  if (count != needed)
    ir::fail(ir::Fault::argument, "'{}' must have {} entries, but has {}", name, needed, count);
  return {count > 0 ? &runtime::required(data, name) : nullptr, count};
}

/// Runs steps, and turns what their callbacks raised into the status.
template <class Body>
deckfn_status stepping_call(Body body) {
  deckfn_status outcome = DECKFN_OK;
  const deckfn_status status = runtime::guarded([&] {
    std::vector<ir::Diagnostic> raised;
    body(raised);
    if (!raised.empty()) outcome = runtime::record_failure(DECKFN_ERROR_DOMAIN, std::move(raised));
  });
  return status == DECKFN_OK ? outcome : status;
}

}  // namespace
}  // namespace deckfn::opendihu

deckfn_status deckfn_fields_open(const char* path, const deckfn_fields_setup* setup,
                                 const deckfn_options* options, deckfn_fields** fields) {
  return runtime::guarded([&] {
    runtime::cleared(fields, "fields");
    *fields = new deckfn_fields(runtime::required_text(path, "path"), setup ? *setup : opendihu::Setup(),
                                options ? *options : runtime::Options());
  });
}

void deckfn_fields_close(deckfn_fields* fields) {
  const runtime::OwnState state;
  delete fields;
}

deckfn_diagnostics deckfn_fields_warnings(const deckfn_fields* fields) {
  return fields ? fields->warnings.get() : runtime::DiagnosticList::none();
}

size_t deckfn_fields_block_count(const deckfn_fields* fields) {
  return fields ? fields->schemes->blocks.size() : 0;
}

size_t deckfn_fields_field_count(const deckfn_fields* fields) {
  return fields ? fields->schemes->fields.size() : 0;
}

deckfn_status deckfn_fields_describe_block(const deckfn_fields* fields, size_t block,
                                           const deckfn_block_info** info) {
  return runtime::guarded([&] {
    runtime::cleared(info, "info");
    *info = &opendihu::block_of(fields, block).info();
  });
}

deckfn_status deckfn_fields_describe_field(const deckfn_fields* fields, size_t field,
                                           const deckfn_field_info** info) {
  return runtime::guarded([&] {
    runtime::cleared(info, "info");
    *info = &opendihu::field_of(fields, field).info;
  });
}

deckfn_status deckfn_fields_positions(const deckfn_fields* fields, size_t block, double* positions,
                                      size_t count) {
  return runtime::guarded([&] {
    const opendihu::Mesh& mesh = opendihu::block_of(fields, block).mesh();
    auto next = opendihu::array_of(positions, count, 3 * mesh.dofs().size(), "positions").begin();
    for (const int64_t dof : mesh.dofs()) next = std::ranges::copy(mesh.position_of(dof), next).out;
  });
}

deckfn_status deckfn_fields_set_dofs(deckfn_fields* fields, size_t block, const int64_t* dofs, size_t count) {
  return runtime::guarded([&] {
    opendihu::block_of(fields, block).replace_dofs(opendihu::array_of(dofs, count, count, "dofs"));
  });
}

deckfn_status deckfn_fields_set_function(deckfn_fields* fields, size_t field, const deckfn_deck* deck,
                                         const char* function, const char* inputs) {
  return runtime::guarded([&] {
    opendihu::Field& target = opendihu::field_of(fields, field);
    target.function =
        opendihu::NodalFunction(runtime::required(deck, "deck"), runtime::required_text(function, "function"),
                                inputs ? inputs : "x[], y[], z[], t",
                                opendihu::block_of(fields, target.info.block).mesh(), target.components);
  });
}

int deckfn_fields_finished(const deckfn_fields* fields) { return !fields || fields->loop.finished() ? 1 : 0; }

deckfn_status deckfn_fields_step(deckfn_fields* fields, const deckfn_step_info** info) {
  return opendihu::stepping_call([&](std::vector<deckfn::ir::Diagnostic>& raised) {
    if (info) *info = nullptr;
    runtime::required(fields, "fields").loop.step(raised);
    if (info) *info = &fields->loop.last_step();
  });
}

deckfn_status deckfn_fields_advance(deckfn_fields* fields, size_t block, double from, double to) {
  return opendihu::stepping_call([&](std::vector<deckfn::ir::Diagnostic>& raised) {
    opendihu::Block& target = opendihu::block_of(fields, block);
    if (!std::isfinite(to - from) || to < from)
      deckfn::ir::fail(deckfn::ir::Fault::argument, "the span from {} to {} does not run forward", from, to);
    const opendihu::Steps steps = target.stepping().divide({from, to});
    for (int64_t step = 0; step < steps.count; ++step) target.take_step(steps, step, raised);
  });
}

deckfn_status deckfn_fields_find_slot(const deckfn_fields* fields, const char* name, size_t* slot) {
  return runtime::guarded([&] {
    runtime::required(slot, "slot") = SIZE_MAX;
    const std::string wanted = runtime::required_text(name, "name");
    std::vector<std::string> names;
    for (size_t field = 0; field < runtime::required(fields, "fields").schemes->fields.size(); ++field)
      names.push_back(opendihu::field_of(fields, field).slot_name);
    const auto found = std::ranges::find(names, wanted);
    if (found == names.end() || wanted.empty()) {
      std::erase(names, "");
      deckfn::ir::fail(deckfn::ir::Fault::request, "there is no slot {}{}", deckfn::ir::quote(wanted),
                       deckfn::ir::suggestion(wanted, names));
    }
    *slot = static_cast<size_t>(found - names.begin());
  });
}

deckfn_status deckfn_fields_read_slot(const deckfn_fields* fields, size_t slot, double* values,
                                      size_t count) {
  return runtime::guarded([&] {
    const opendihu::Field& field = opendihu::field_of(fields, slot);
    const auto target = opendihu::array_of(values, count, field.values.size() / field.components, "values");
    for (size_t dof = 0; dof < count; ++dof) target[dof] = field.values[dof * field.components];
  });
}

deckfn_status deckfn_fields_write_slot(deckfn_fields* fields, size_t slot, const double* values,
                                       size_t count) {
  return runtime::guarded([&] {
    opendihu::Field& field = opendihu::field_of(fields, slot);
    const auto source = opendihu::array_of(values, count, field.values.size() / field.components, "values");
    for (size_t dof = 0; dof < count; ++dof) field.values[dof * field.components] = source[dof];
  });
}
