#include "frontend/dialects.h"

#include <array>

#include "frontend/coreform/reader.h"
#include "frontend/expression/reader.h"
#include "frontend/formula/reader.h"
#include "frontend/fourc/reader.h"
#include "frontend/irtext/reader.h"
#include "frontend/opendihu/reader.h"
#include "frontend/truchas/reader.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend {
namespace {

struct Dialect {
  std::string_view name;
  /// Whether the text, which may be only the start of a file, holds something that no other dialect has.
  bool (*recognises)(std::string_view text);
  /// Blank-separated. Of two dialects with one extension, the first has it.
  std::string_view extensions;
  /// Null for formulas, which take the caller's constants too.
  Deck (*read)(const ir::RawFile& file);
};

constexpr std::array dialect_table = {
    Dialect{"ir", irtext::recognises, ".dfir", irtext::read},
    Dialect{"4c", fourc::recognises, ".dat .yaml .yml .json", fourc::read},
    Dialect{"truchas", truchas::recognises, ".inp", truchas::read},
    Dialect{"coreform", coreform::recognises, ".iga .json5", coreform::read},
    Dialect{"opendihu", opendihu::recognises, ".py", opendihu::read},
    Dialect{"expression", nullptr, "", expression::read},
    Dialect{"formula", nullptr, "", nullptr},
};

const Dialect& detect(const ir::RawFile& file) {
  // The start of a file nearly always tells, and spares a deck with a mesh several passes.
  constexpr std::size_t start = 1 << 18;
  for (const std::string_view text : {file.bytes().substr(0, start), file.bytes()}) {
    for (const Dialect& dialect : dialect_table) {
      if (dialect.recognises && dialect.recognises(text)) return dialect;
    }
    if (file.bytes().size() <= start) break;
  }
  const std::string extension = file.extension();
  for (const Dialect& dialect : dialect_table) {
    if (!extension.empty() &&
        fmt::format("{} ", dialect.extensions).find(extension + " ") != std::string::npos)
      return dialect;
  }
  file.fail(fmt::format("neither the content nor the extension tells the dialect; name one of: {}",
                        ir::join(dialect_names())));
}

const Dialect& named(std::string_view name) {
  for (const Dialect& dialect : dialect_table) {
    if (dialect.name == ir::lower_case(name)) return dialect;
  }
  ir::fail(ir::Fault::argument, "there is no dialect {}; the dialects are: {}", ir::quote(name),
           ir::join(dialect_names()));
}

}  // namespace

std::vector<std::string> dialect_names() {
  std::vector<std::string> names;
  names.reserve(dialect_table.size());
  for (const Dialect& dialect : dialect_table) names.emplace_back(dialect.name);
  return names;
}

Deck read_deck(const ir::RawFile& file, std::string_view dialect, const formula::Constants& constants) {
  const Dialect& chosen = dialect.empty() ? detect(file) : named(dialect);
  Deck deck = chosen.read ? chosen.read(file) : formula::read(file, constants);
  deck.path = file.path();
  deck.dialect = chosen.name;
  return deck;
}

}  // namespace deckfn::frontend
