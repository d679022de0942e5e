#include "frontend/dialects.h"
#include "runtime/jit/deck_catalogue.h"

namespace deckfn::runtime {
namespace {

std::unique_ptr<const Catalogue> open_any(const frontend::RawFile& file, const Options& options) {
  return std::make_unique<DeckCatalogue>(frontend::read_deck(file, options.dialect), options);
}

}  // namespace

std::unique_ptr<const Catalogue> open_file(const std::string& path, const Options& options) {
  return open_any(frontend::RawFile::open(path), options);
}

std::unique_ptr<const Catalogue> open_bytes(std::string_view bytes, const std::string& name,
                                            const Options& options) {
  return open_any(frontend::RawFile::view(name, bytes), options);
}

}  // namespace deckfn::runtime
