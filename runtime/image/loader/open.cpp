// libdeckfn_rt's way to open a deck: it has no front end, so it takes only emitted files.
#include <cerrno>

#include "ir/support/files.h"
#include "runtime/image/envelope.h"
#include "runtime/image/image_catalogue.h"

namespace deckfn::runtime {
namespace {

[[noreturn]] void refuse_deck(const std::string& name) {
  ir::fail_in(name, ir::Fault::unsupported,
              "this was not written by 'deckfn emit', and libdeckfn_rt has no compiler; emit it first, or "
              "link with libdeckfn");
}

}  // namespace

std::unique_ptr<const Catalogue> open_file(const std::string& path, const Options& options) {
  if (auto bytes = ir::read_if_starts_with(path, image::elf_magic))
    return image::open_image(std::move(*bytes), path, options);
  if (errno != 0) ir::cannot("read", path);
  refuse_deck(path);
}

std::unique_ptr<const Catalogue> open_bytes(std::string_view bytes, const std::string& name,
                                            const Options& options) {
  if (!bytes.starts_with(image::elf_magic)) refuse_deck(name);
  return image::open_image(std::string(bytes), name, options);
}

}  // namespace deckfn::runtime
