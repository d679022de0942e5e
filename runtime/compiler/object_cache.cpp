#include "runtime/compiler/object_cache.h"

#include "codegen/llvm/compile.h"
#include "ir/support/diagnostic.h"
#include "ir/support/escaping.h"
#include "ir/support/files.h"
#include "runtime/compiler/cache_key.h"
#include "runtime/image/digest.h"

namespace deckfn::runtime {
namespace {

/// An entry is this line, a checksum, and the object.
constexpr std::string_view entry_signature = "deckfn-cache 1\n";

/// It covers the key, so that an entry under another's name is a miss.
std::string entry_checksum(std::string_view key, std::string_view object) {
  return image::digest(std::array{key, object});
}

std::optional<std::string> read_entry(const std::string& path, const std::string& key) {
  constexpr std::size_t header_size = entry_signature.size() + image::digest_size;
  try {
    const auto entry = ir::read_if_starts_with(path, entry_signature);
    if (!entry || entry->size() < header_size) return std::nullopt;
    std::string object = entry->substr(header_size);
    if (entry->substr(entry_signature.size(), image::digest_size) == entry_checksum(key, object))
      return object;
    return std::nullopt;
  } catch (const ir::Error&) {
    return std::nullopt;
  }
}

bool write_entry(const std::string& path, const std::string& key, const std::string& object) {
  if (!ir::make_folders_of(path)) return false;
  try {
    ir::replace_file(path, std::string(entry_signature) + entry_checksum(key, object) + object,
                     ir::FileUse::cache_entry);
    return true;
  } catch (const ir::Error&) {
    return false;
  }
}

}  // namespace

ObjectCache::ObjectCache(const Options& options)
    : folder_(options.cache ? *options.cache : ir::setting("DECKFN_CACHE")) {
  if (!folder_.empty()) folder_ = ir::absolute_path(folder_);
}

std::string ObjectCache::object_for(const codegen::Program& program, std::string_view shape,
                                    const codegen::Target& target) const {
  const std::optional<std::string> key = folder_.empty() ? std::nullopt : cache_key(shape);
  if (!key) return codegen::compile({&program, 1}, target);
  const std::string path = fmt::format("{}/{}.kernel", folder_, ir::hexadecimal(*key));
  if (auto object = read_entry(path, *key)) return std::move(*object);
  std::string object = codegen::compile({&program, 1}, target);
  write_entry(path, *key, object);
  return object;
}

}  // namespace deckfn::runtime
