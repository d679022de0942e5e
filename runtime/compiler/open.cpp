#include "frontend/dialects.h"
#include "ir/support/files.h"
#include "runtime/compiler/deck_catalogue.h"
#include "runtime/image/envelope.h"
#include "runtime/image/image_catalogue.h"

namespace deckfn::runtime {
namespace {

std::unique_ptr<const Catalogue> open_any(const ir::RawFile& file, const Options& options) {
  // An emitted file may have come through a pipe, or be cut short of its very first bytes.
  if (file.bytes().starts_with(image::elf_magic) || (options.dialect.empty() && file.extension() == ".so"))
    return image::open_image(std::string(file.bytes()), file.path(), options);
  return std::make_unique<DeckCatalogue>(frontend::read_deck(file, options.dialect, options.constants),
                                         options);
}

}  // namespace

// Emitted files are told first, since a RawFile takes its bytes for text and may mend their line ends.

std::unique_ptr<const Catalogue> open_file(const std::string& path, const Options& options) {
  if (auto bytes = ir::read_if_starts_with(path, image::elf_magic))
    return image::open_image(std::move(*bytes), path, options);
  return open_any(ir::RawFile::open(path), options);
}

std::unique_ptr<const Catalogue> open_bytes(std::string_view bytes, const std::string& name,
                                            const Options& options) {
  if (bytes.starts_with(image::elf_magic)) return image::open_image(std::string(bytes), name, options);
  return open_any(ir::RawFile::view(name, bytes), options);
}

}  // namespace deckfn::runtime
