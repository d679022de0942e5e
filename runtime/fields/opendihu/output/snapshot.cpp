#include "runtime/fields/opendihu/output/snapshot.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "ir/support/files.h"
#include "ir/support/spelling.h"
#include "runtime/fields/opendihu/limits.h"
#include "runtime/fields/opendihu/output/files.h"

namespace deckfn::opendihu {
namespace {

/// A rank's file is this, the number of its dofs, their numbers, and each field's values.
constexpr std::int64_t part_file_version = 1;

template <class Item>
void append_raw(std::string& bytes, const std::vector<Item>& items) {
  if (!items.empty()) bytes.append(reinterpret_cast<const char*>(items.data()), items.size() * sizeof(Item));
}

[[noreturn]] void damaged_part(const std::string& path) {
  ir::fail(ir::Fault::file, "'{}' does not hold another rank's values of this mesh", ir::printable(path));
}

template <class Item>
std::vector<Item> read_raw(const ir::Descriptor& file, std::size_t count, const std::string& path) {
  std::string bytes;
  if (!ir::read_up_to(file, bytes, count * sizeof(Item)) || bytes.size() != count * sizeof(Item))
    damaged_part(path);
  std::vector<Item> items(count);
  std::ranges::copy(bytes, reinterpret_cast<char*>(items.data()));
  return items;
}

}  // namespace

void Snapshot::leave_file(const std::string& path) const {
  std::string bytes;
  append_raw<std::int64_t>(bytes, {part_file_version, std::ssize(mesh_.dofs())});
  append_raw(bytes, mesh_.dofs());
  for (const Field& field : fields_) append_raw(bytes, field.values);
  const std::string draft = path + ".draft";
  write_output(draft, bytes);
  if (std::rename(draft.c_str(), path.c_str()) != 0) ir::cannot("write", path);
}

void Snapshot::take_file(const std::string& path) {
  const ir::Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file.is_open()) ir::cannot("read", path);
  const auto head = read_raw<std::int64_t>(file, 2, path);
  if (head[0] != part_file_version || head[1] < 0 || head[1] > mesh_.end_of_dofs()) damaged_part(path);
  const auto dofs = read_raw<std::int64_t>(file, static_cast<std::size_t>(head[1]), path);
  if (std::ranges::any_of(dofs, [&](std::int64_t dof) { return dof < 0 || dof >= mesh_.end_of_dofs(); }))
    damaged_part(path);
  for (std::size_t field = 0; field < fields_.size(); ++field)
    take(field, dofs, read_raw<double>(file, dofs.size() * fields_[field].components, path));
  unlink(path.c_str());
}

void Snapshot::take(std::size_t field, std::span<const std::int64_t> dofs, std::span<const double> values) {
  const std::size_t width = fields_[field].components;
  for (std::size_t i = 0; i < dofs.size(); ++i)
    std::copy_n(&values[i * width], width, &gathered_[field][static_cast<std::size_t>(dofs[i]) * width]);
}

bool Snapshot::gather(const std::string& meeting_place) {
  const Rank rank = mesh_.parts()[0].rank;
  if (rank.count == 1 && mesh_.parts().size() == 1) return true;
  double per_dof = 1;
  for (const Field& field : fields_) per_dof += static_cast<double>(field.components);
  if (per_dof * static_cast<double>(mesh_.end_of_dofs()) > static_cast<double>(limits::rank_values)) {
    ir::fail(ir::Fault::deck,
             "this output is put together on one rank, which would hold more than the limit of {} values",
             limits::rank_values);
  }

  const auto file_of = [&](int some_rank) { return fmt::format("{}.{}.part", meeting_place, some_rank); };
  const std::string claimed = file_of(0) + ".taken";
  if (rank.count > 1) {
    leave_file(file_of(rank.own));
    for (int other = 0; other < rank.count; ++other) {
      if (access(file_of(other).c_str(), F_OK) != 0) return false;
    }
    // Several ranks may find all the files, but only one can rename the first.
    if (std::rename(file_of(0).c_str(), claimed.c_str()) != 0) return false;
  }
  for (std::size_t field = 0; field < fields_.size(); ++field) {
    gathered_.emplace_back(static_cast<std::size_t>(mesh_.end_of_dofs()) * fields_[field].components);
    take(field, mesh_.dofs(), fields_[field].values);
  }
  for (int other = 0; other < rank.count && rank.count > 1; ++other)
    take_file(other == 0 ? claimed : file_of(other));
  return true;
}

const double* Snapshot::at(std::size_t field, std::size_t part, const Triple& node) const {
  const std::size_t width = fields_[field].components;
  if (!gathered_.empty())
    return &gathered_[field][static_cast<std::size_t>(mesh_.dof_at(part, node)) * width];
  const std::int64_t dof = owned_.offset_of(node) * mesh_.parts()[0].dofs_per_node();
  return &fields_[field].values[static_cast<std::size_t>(dof) * width];
}

}  // namespace deckfn::opendihu
