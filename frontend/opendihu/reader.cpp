#include "frontend/opendihu/reader.h"

#include "ir/support/spelling.h"

namespace deckfn::frontend::opendihu {
namespace {

constexpr std::string_view block_key = "PrescribedValues";

bool assigns_config(std::string_view line) {
  constexpr std::string_view name = "config";
  if (!line.starts_with(name)) return false;
  const std::string_view rest = ir::trim(line.substr(name.size()));
  if (!rest.starts_with('=')) return false;
  const std::string_view value = ir::trim(rest.substr(1));
  return value.starts_with('{') || value.starts_with("dict(");
}

/// Where the text first names the block outside a comment line, or else its start.
ir::Span first_block(const ir::SourcePtr& source) {
  for (ir::Lines lines(source->text()); lines.next();) {
    const std::size_t column = lines.text().find(block_key);
    if (column != std::string_view::npos && !ir::trim(lines.text()).starts_with('#'))
      return {source, lines.offset() + column, block_key.size()};
  }
  return {source, 0, 0};
}

}  // namespace

bool recognises(std::string_view text) {
  if (text.find(block_key) == std::string_view::npos) return false;
  for (ir::Lines lines(text); lines.next();) {
    if (assigns_config(lines.text())) return true;
  }
  return false;
}

Deck read(const ir::RawFile& file) {
  const ir::Span block = first_block(file.decode());
  const std::string advice =
      fmt::format("`deckfn run {}` runs it and steps its fields", ir::printable(file.path()));
  Deck deck;
  deck.diagnostics.push_back(ir::diagnose(
      ir::Severity::warning, block,
      fmt::format("{}, so nothing in it was checked; {}",
                  block.length > 0 ? "this OpenDiHu settings script was not run"
                                   : "this Python script does not mention PrescribedValues and was not run",
                  advice)));
  deck.explain_missing = [block, advice](const std::string& name) {
    throw ir::Error(ir::Fault::request, block,
                    fmt::format("there is no function {}: an OpenDiHu settings script has fields on a mesh, "
                                "not functions of a point; {}",
                                ir::quote(name), advice));
  };
  return deck;
}

}  // namespace deckfn::frontend::opendihu
