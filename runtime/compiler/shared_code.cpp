#include "runtime/compiler/shared_code.h"

#include <functional>
#include <map>
#include <mutex>

#include "ir/support/fork_guard.h"
#include "runtime/compiler/cache_key.h"

namespace deckfn::runtime {
namespace {

/// The fingerprint, and then the shape's key with the cache's folder: code that was loaded without a cache
/// must not keep a kernel from filling its own.
using CodeKey = std::pair<std::uint64_t, std::string>;
using LoadedCodes = std::map<CodeKey, std::weak_ptr<const codegen::LoadedCode>>;

void with_loaded_codes(const std::function<void(LoadedCodes&)>& work) {
  const auto no_fork = ir::hold_off_forks();
  static std::mutex mutex;
  static LoadedCodes codes;
  const std::scoped_lock lock(mutex);
  work(codes);
}

struct ListedCode : codegen::LoadedCode {
  ListedCode(codegen::LoadedCode code, CodeKey listed_as)
      : codegen::LoadedCode(std::move(code)), key(std::move(listed_as)) {}
  ListedCode(const ListedCode&) = delete;
  ListedCode& operator=(const ListedCode&) = delete;
  ~ListedCode() {
    with_loaded_codes([&](LoadedCodes& codes) {
      // Another thread may have listed its own copy meanwhile.
      if (const auto found = codes.find(key); found != codes.end() && found->second.expired())
        codes.erase(found);
    });
  }

  CodeKey key;
};

}  // namespace

std::uint64_t fingerprint_of(const codegen::KernelSpec& spec, codegen::Entry entry) {
  auto hash = static_cast<std::uint64_t>(entry);
  for (ir::NodeId id = 0; id < spec.function.graph.size(); ++id)
    hash = (hash * 0x9E3779B97F4A7C15ULL) + static_cast<std::uint64_t>(spec.function.graph[id].op) + 1;
  return hash;
}

bool may_be_loaded(std::uint64_t fingerprint) {
  bool found = false;
  with_loaded_codes([&](const LoadedCodes& codes) {
    const auto next = codes.lower_bound({fingerprint, ""});
    found = next != codes.end() && next->first.first == fingerprint;
  });
  return found;
}

SharedCode find_code(std::string_view function, std::uint64_t fingerprint, const codegen::Program& program,
                     const codegen::Target& target, const ObjectCache& cache, bool load) {
  const std::string shape = shape_key(program, target);
  const CodeKey key{fingerprint, shape + cache.folder()};
  SharedCode code;
  with_loaded_codes([&](const LoadedCodes& codes) {
    if (const auto found = codes.find(key); found != codes.end()) code = found->second.lock();
  });
  if (code || !load) return code;
  code = std::make_shared<const ListedCode>(
      codegen::load_object(cache.object_for(program, shape, target), program.symbol,
                           {codegen::code_name(function), program.has_frame_pointers}),
      key);
  with_loaded_codes([&](LoadedCodes& codes) { codes[key] = code; });
  return code;
}

}  // namespace deckfn::runtime
