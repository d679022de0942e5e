#include "runtime/fields/opendihu/output/python_file.h"

#include <bit>

#include "ir/support/escaping.h"
#include "runtime/fields/opendihu/output/files.h"

namespace deckfn::opendihu {
namespace {

/// Writes nested dicts and lists as JSON, or as a pickle of protocol 1.
class PlainData {
 public:
  explicit PlainData(bool pickle) : pickle_(pickle) {}

  PlainData& open_dict() { return put(pickle_ ? "}(" : "{", ""); }
  PlainData& close_dict() { return close(pickle_ ? 'u' : '}'); }
  PlainData& open_list() { return put(pickle_ ? "](" : "[", ""); }
  PlainData& close_list() { return close(pickle_ ? 'e' : ']'); }

  PlainData& key(std::string_view name) {
    text(name);
    separator_ = ": ";
    return *this;
  }

  PlainData& text(std::string_view value) {
    if (!pickle_) return put(ir::json_string(value));
    put("X");
    for (int shift = 0; shift < 32; shift += 8) bytes_ += static_cast<char>(value.size() >> shift);
    return put(value);
  }

  PlainData& real(double value) {
    if (!pickle_) return put(json_real(value));
    bytes_ += 'G';
    for (int shift = 56; shift >= 0; shift -= 8)
      bytes_ += static_cast<char>(std::bit_cast<std::uint64_t>(value) >> shift);
    return *this;
  }

  PlainData& whole(std::int64_t value) {
    return put(pickle_ ? fmt::format("I{}\n", value) : fmt::format("{}", value));
  }

  PlainData& flag(bool value) {
    if (pickle_) return put(value ? "I01\n" : "I00\n");
    return put(value ? "true" : "false");
  }

  [[nodiscard]] std::string finish() { return std::move(bytes_ += pickle_ ? '.' : '\n'); }

 private:
  PlainData& put(std::string_view piece, std::string_view next_separator = ", ") {
    bytes_.append(pickle_ ? "" : separator_).append(piece);
    separator_ = next_separator;
    return *this;
  }

  PlainData& close(char mark) {
    bytes_ += mark;
    separator_ = ", ";
    return *this;
  }

  bool pickle_;
  std::string bytes_;
  std::string_view separator_;
};

void describe_grid(PlainData& out, const Grid& grid, int rank) {
  const Box all = grid.all_nodes();
  const Box seen = grid.seen_by(rank);
  const auto for_each_axis = [&](std::string_view key, auto add) {
    out.key(key).open_list();
    for (std::size_t axis = 0; axis < grid.dimension; ++axis) add(axis);
    out.close_list();
  };
  out.key("meshType").text(grid.regular ? "StructuredRegularFixed" : "StructuredDeformable");
  out.key("dimension").whole(static_cast<std::int64_t>(grid.dimension));
  for_each_axis("nElementsGlobal", [&](std::size_t axis) { out.whole(grid.cuts[axis].back()); });
  for_each_axis("nElementsLocal",
                [&](std::size_t axis) { out.whole((seen.length(axis) - 1) / grid.degree()); });
  for_each_axis("beginNodeGlobalNatural", [&](std::size_t axis) { out.whole(seen.begin[axis]); });
  for_each_axis("hasFullNumberOfNodes", [&](std::size_t axis) { out.flag(seen.end[axis] == all.end[axis]); });
  const bool hermite = grid.basis == Basis::hermite;
  out.key("basisFunction").text(hermite ? "Hermite" : "Lagrange");
  out.key("basisOrder").whole(hermite ? 3 : grid.degree());
  out.key("nRanks").whole(grid.rank.count);
  out.key("ownRankNo").whole(rank);
}

}  // namespace

std::string python_file(const Snapshot& snapshot, std::size_t part, int rank, Stamp stamp,
                        PythonFileStyle style) {
  const Grid& grid = snapshot.mesh().parts()[part];
  const auto kinds = static_cast<std::size_t>(style.only_nodal_values ? 1 : grid.dofs_per_node());
  PlainData out(style.binary);
  const auto add_component = [&](std::string_view name, auto value_at) {
    out.open_dict().key("name").text(name).key("values").open_list();
    grid.owned_by(rank).for_each([&](const Triple& node) {
      for (std::size_t kind = 0; kind < kinds; ++kind) out.real(value_at(node, kind));
    });
    out.close_list().close_dict();
  };

  out.open_dict().key("version").text(fmt::format("deckfn {}", deckfn_version()));
  out.key("meta").text("the PythonFile format of OpenDiHu 1.3");
  describe_grid(out, grid, rank);
  out.key("onlyNodalValues").flag(style.only_nodal_values);
  out.key("data").open_list().open_dict().key("name").text("geometry").key("components").open_list();
  for (std::size_t axis = 0; axis < 3; ++axis) {
    add_component(std::string_view("xyz").substr(axis, 1), [&](const Triple& node, std::size_t kind) {
      return grid.geometry(node, static_cast<std::int64_t>(kind))[axis];
    });
  }
  out.close_list().close_dict();
  for (std::size_t number = 0; number < snapshot.fields().size(); ++number) {
    const Field& field = *snapshot.fields()[number];
    out.open_dict().key("name").text(snapshot.name_of(number)).key("components").open_list();
    for (std::size_t c = 0; c < field.components; ++c) {
      add_component(fmt::format("{}", c), [&](const Triple& node, std::size_t kind) {
        return snapshot.at(number, part, node)[(kind * field.components) + c];
      });
    }
    out.close_list().close_dict();
  }
  out.close_list().key("timeStepNo").whole(stamp.step).key("currentTime").real(stamp.time).close_dict();
  return out.finish();
}

}  // namespace deckfn::opendihu
