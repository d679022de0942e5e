#include "runtime/image/handle.h"

#include "ir/support/escaping.h"
#include "ir/support/files.h"
#include "ir/support/spelling.h"
#include "runtime/core/deck.h"
#include "runtime/core/errors.h"
#include "runtime/image/emit_options.h"

namespace deckfn::runtime::image {
namespace {

/// In the deck's order, so that the order of the options does not change the bytes.
std::vector<std::size_t> chosen_functions(const deckfn_deck& deck, const deckfn_emit_options& options) {
  std::vector<bool> is_chosen(deck.names.size(), options.functions.empty());
  for (const std::string& name : options.functions) is_chosen[deck.find(name)] = true;
  std::vector<std::size_t> chosen;
  for (std::size_t i = 0; i < is_chosen.size(); ++i) {
    if (is_chosen[i]) chosen.push_back(i);
  }
  return chosen;
}

std::string namelist_group(const TruchasGroup& group, const std::string& path) {
  return fmt::format(
      "&{}\n  name = {}\n  type = 'library'\n  library_path = {}\n  library_symbol = {}\n{}/\n",
      group.dim > 0 ? "VFUNCTION" : "FUNCTION", ir::fortran_string(group.name), ir::fortran_string(path),
      ir::fortran_string(group.symbol), group.dim > 0 ? fmt::format("  dim = {}\n", group.dim) : "");
}

}  // namespace
}  // namespace deckfn::runtime::image

using namespace deckfn;
using runtime::cleared;
using runtime::guarded;
using runtime::required;
using runtime::required_text;

deckfn_status deckfn_emit(const deckfn_deck* deck, const deckfn_emit_options* options, deckfn_image** image) {
  return guarded([&] {
    cleared(image, "image");
    const deckfn_emit_options own = options ? *options : deckfn_emit_options();
    const std::vector<std::size_t> chosen = runtime::image::chosen_functions(required(deck, "deck"), own);
    *image = deck->catalogue->emit(chosen, own).release();
  });
}

void deckfn_image_free(deckfn_image* image) { delete image; }

const void* deckfn_image_data(const deckfn_image* image) { return image ? image->bytes.data() : ""; }
size_t deckfn_image_size(const deckfn_image* image) { return image ? image->bytes.size() : 0; }

deckfn_diagnostics deckfn_image_warnings(const deckfn_image* image) {
  return image ? image->warnings.get() : runtime::DiagnosticList::none();
}

deckfn_status deckfn_image_write(const deckfn_image* image, const char* path) {
  return guarded([&] {
    const ir::FileUse use = required(image, "image").is_source ? ir::FileUse::text : ir::FileUse::library;
    ir::replace_file(required_text(path, "path"), image->bytes, use);
  });
}

deckfn_status deckfn_image_write_header(const deckfn_image* image, const char* path) {
  return guarded([&] {
    if (required(image, "image").is_source)
      ir::fail(ir::Fault::argument, "the image is source, which has no header apart from it");
    if (image->header.empty())
      ir::fail(ir::Fault::argument,
               "the image has no header, since its options set neither a prefix nor Truchas's inputs");
    ir::replace_file(required_text(path, "path"), image->header, ir::FileUse::text);
  });
}

deckfn_status deckfn_image_truchas_groups(const deckfn_image* image, const char* path, char** text) {
  return guarded([&] {
    cleared(text, "text");
    const std::string library = required_text(path, "path");
    std::vector<std::string> groups;
    for (const auto& group : required(image, "image").truchas_groups)
      groups.push_back(runtime::image::namelist_group(group, library));
    *text = runtime::handed_over(ir::join(groups, "\n"));
  });
}
