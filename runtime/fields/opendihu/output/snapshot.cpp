#include "runtime/fields/opendihu/output/snapshot.h"

#include <algorithm>

#include "ir/support/diagnostic.h"
#include "runtime/fields/opendihu/limits.h"
#include "runtime/fields/opendihu/output/meeting.h"

namespace deckfn::opendihu {

std::string Snapshot::name_of(std::size_t field) const {
  const auto is_twin = [&](const Field* other) {
    return other->name == fields_[field]->name && other->info.block != fields_[field]->info.block;
  };
  const auto twins = std::ranges::count_if(std::span(fields_).first(field), is_twin);
  return twins == 0 ? fields_[field]->name : fmt::format("{}#{}", fields_[field]->name, twins + 1);
}

bool Snapshot::gather(const std::string& meeting_place) {
  const Rank rank = mesh_.parts()[0].rank;
  if (rank.count == 1 && mesh_.parts().size() == 1) return true;
  double per_dof = 1;
  for (const Field* field : fields_) per_dof += static_cast<double>(field->components);
  if (per_dof * static_cast<double>(mesh_.end_of_dofs()) > static_cast<double>(limits::rank_values)) {
    ir::fail(ir::Fault::deck,
             "this output is put together on one rank, which would hold more than the limit of {} values",
             limits::rank_values);
  }

  Parcel own;
  own.put(mesh_.dofs());
  for (const Field* field : fields_) own.put(field->values);
  return meet(meeting_place, rank, std::move(own), [&](Parcel& parcel) {
    const auto dofs = parcel.take<std::vector<std::int64_t>>();
    parcel.require(
        std::ranges::all_of(dofs, [&](std::int64_t dof) { return dof >= 0 && dof < mesh_.end_of_dofs(); }));
    gathered_.resize(fields_.size());
    for (std::size_t field = 0; field < fields_.size(); ++field) {
      const std::size_t width = fields_[field]->components;
      const auto values = parcel.take<std::vector<double>>();
      parcel.require(values.size() == dofs.size() * width);
      gathered_[field].resize(static_cast<std::size_t>(mesh_.end_of_dofs()) * width);
      for (std::size_t i = 0; i < dofs.size(); ++i)
        std::copy_n(&values[i * width], width, &gathered_[field][static_cast<std::size_t>(dofs[i]) * width]);
    }
  });
}

const double* Snapshot::at(std::size_t field, std::size_t part, const Triple& node) const {
  const std::size_t width = fields_[field]->components;
  if (!gathered_.empty())
    return &gathered_[field][static_cast<std::size_t>(mesh_.dof_at(part, node)) * width];
  const std::int64_t dof = owned_.offset_of(node) * mesh_.parts()[0].dofs_per_node();
  return &fields_[field]->values[static_cast<std::size_t>(dof) * width];
}

}  // namespace deckfn::opendihu
