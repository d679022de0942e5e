#include <map>
#include <mutex>
#include <tuple>

#include "runtime/fields/exodus/field.h"
#include "runtime/fields/exodus/module_abi.h"
#include "runtime/fields/exodus/reader.h"

namespace deckfn::exodus {
namespace {

struct FieldHandle {
  std::shared_ptr<const Field> field;
  double tolerance;
};

/// Hands out the object for a key for as long as anyone holds it.
template <class Key, class Object>
class SharedObjects {
 public:
  using Pointer = std::shared_ptr<const Object>;

  /// An object from a file that had not settled may be stale. `read` gets it, to return if it finds the same
  /// again.
  template <class Read>
  Pointer get(const NetcdfFile& file, const Key& key, Read read) {
    std::erase_if(entries_, [](const auto& entry) { return entry.second.object.expired(); });
    Entry& entry = entries_[{file.identity(), key}];
    Pointer object = entry.object.lock();
    if (!object || !entry.is_sure) object = read(object);
    entry = {object, file.has_settled()};
    return object;
  }

 private:
  struct Entry {
    std::weak_ptr<const Object> object;
    bool is_sure = false;
  };

  std::map<std::pair<FileIdentity, Key>, Entry> entries_;
};

/// netCDF is not thread-safe. This also guards the shared objects.
std::mutex reading;
SharedObjects<std::size_t, Mesh> meshes;
SharedObjects<std::tuple<std::size_t, std::string, std::size_t>, Field> fields;

std::shared_ptr<const Field> shared_field(const Source& source) {
  const NetcdfFile file(source.path);
  const Selection chosen = select_field(file, source);
  const auto read_mesh = [&](const std::shared_ptr<const Mesh>& known) {
    Block block = read_block(file, chosen);
    return known && known->block() == block ? known : std::make_shared<const Mesh>(std::move(block));
  };
  const auto read_field = [&](const std::shared_ptr<const Field>& known) {
    auto mesh = meshes.get(file, chosen.block, read_mesh);
    if (mesh->is_mostly_folded()) ir::fail(ir::Fault::deck, "{}", mesh->describe_folds(source.block));
    std::vector<double> values = read_values(file, chosen, mesh->block());
    auto field = std::make_shared<const Field>(std::move(mesh), std::move(values), chosen.nodal);
    return known && *known == *field ? known : field;
  };
  return fields.get(file, {chosen.block, chosen.variable, source.step}, read_field);
}

void set_problem(Problem& problem, ir::Fault fault, std::string_view message) {
  problem.fault = fault;
  problem.message[message.copy(problem.message.data(), problem.message.size() - 1)] = '\0';
}

template <class Step>
bool attempt_reading(Problem& problem, Step step) noexcept {
  try {
    const std::lock_guard lock(reading);
    step();
    return true;
  } catch (const ir::Error& error) {
    set_problem(problem, error.fault(), error.diagnostics().front().message);
  } catch (const std::bad_alloc&) {
    problem.out_of_memory = true;
  } catch (const std::exception& error) {
    set_problem(problem, ir::Fault::internal, error.what());
  }
  return false;
}

bool verify_source(const Source* source, Problem* problem) {
  return attempt_reading(*problem, [&] { std::ignore = select_field(NetcdfFile(source->path), *source); });
}

void* open_field(const Source* source, Problem* problem) {
  FieldHandle* handle = nullptr;
  attempt_reading(*problem, [&] {
    std::shared_ptr<const Field> field = shared_field(*source);
    if (field->mesh().folded_count() > 0) {
      set_problem(*problem, ir::Fault::deck,
                  field->mesh().describe_folds(source->block) + ". Points in those elements have no value");
    }
    handle = new FieldHandle{std::move(field), source->tolerance};
  });
  return handle;
}

void close_field(void* field) { delete static_cast<FieldHandle*>(field); }

template <std::size_t order>
void evaluate_points(const void* handle, std::size_t count, const double* arguments, double* results,
                     std::size_t stride) {
  constexpr std::size_t partials = order == 0 ? 1 : order == 1 ? 3 : 9;
  const auto& [field, tolerance] = *static_cast<const FieldHandle*>(handle);
  for (std::size_t i = 0; i < count; ++i) {
    const Sample sample =
        field->at({arguments[i], arguments[stride + i], arguments[(2 * stride) + i]}, order, tolerance);
    for (std::size_t k = 0; k < partials; ++k) {
      results[(k * stride) + i] = sample.partials[k];
      results[((partials + k) * stride) + i] = order == 0 && sample.in_block ? 1 : 0;
    }
  }
}

}  // namespace
}  // namespace deckfn::exodus

extern "C" [[gnu::visibility("default")]] const deckfn::exodus::Module deckfn_exodus_module_2 = {
    deckfn::exodus::verify_source,
    deckfn::exodus::open_field,
    deckfn::exodus::close_field,
    {deckfn::exodus::evaluate_points<0>, deckfn::exodus::evaluate_points<1>,
     deckfn::exodus::evaluate_points<2>}};
