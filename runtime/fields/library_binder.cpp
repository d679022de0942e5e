#include "runtime/fields/binders.h"

#include <dlfcn.h>
#include <link.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <limits>
#include <system_error>

#include "ir/support/diagnostic.h"
#include "ir/support/spelling.h"
#include "ir/support/thread.h"
#include "runtime/core/library.h"

namespace deckfn::runtime {
namespace {

/// Arguments or results of one call, which lie on the stack.
constexpr std::size_t most_routine_values = 2000;
/// A routine is told no lengths. One that reads a little too far finds NaN, and not what happens to be there.
constexpr std::size_t routine_margin = 16;
constexpr double not_given = std::numeric_limits<double>::quiet_NaN();

struct UserRoutine {
  std::shared_ptr<void> library;
  void* address = nullptr;
  bool returns_result = false;
  std::vector<double> parameters;
  std::size_t argument_count = 0;
  std::size_t result_count = 0;

  void call(const double* v, double* r) const {
    if (returns_result) {
      *r = reinterpret_cast<double (*)(const double*, const double*)>(address)(v, parameters.data());
    } else {
      std::fill_n(r, result_count, not_given);
      reinterpret_cast<void (*)(const double*, const double*, double*)>(address)(v, parameters.data(), r);
    }
  }
};

void call_user_routine(const void* state, std::size_t count, const double* arguments, double* results,
                       std::size_t stride) {
  const auto& routine = *static_cast<const UserRoutine*>(state);
  const ir::HeldCancellation held;
  alignas(16) std::array<double, most_routine_values + routine_margin> v;
  alignas(16) std::array<double, most_routine_values + routine_margin> r;
  std::fill_n(&v[routine.argument_count], routine_margin, not_given);
  for (std::size_t point = 0; point < count; ++point) {
    for (std::size_t a = 0; a < routine.argument_count; ++a) v[a] = arguments[(a * stride) + point];
    try {
      routine.call(v.data(), r.data());
    } catch (...) {
      // An exception cannot pass through a kernel.
      std::fill_n(r.begin(), routine.result_count, not_given);
    }
    for (std::size_t k = 0; k < routine.result_count; ++k) results[(k * stride) + point] = r[k];
  }
}

void check_routine_description(const ir::External& external) {
  const auto require = [&](bool holds, std::string_view what) {
    if (!holds) ir::fail(ir::Fault::deck, "{} needs {}", ir::printable(external.description), what);
  };
  const std::vector<std::string>& texts = external.texts;
  require(texts.size() == 3 && (texts[2] == "returns" || texts[2] == "stores"),
          "three texts: a path, a symbol, and 'returns' or 'stores'");
  for (const std::string& text : texts)
    require(!text.empty() && text.find('\0') == std::string::npos, "a path and a symbol, without zero bytes");
  require(external.argument_count <= most_routine_values && external.result_count >= 1 &&
              external.result_count <= most_routine_values,
          fmt::format("at most {0} arguments, and from 1 to {0} results", most_routine_values));
  require(texts[2] == "stores" || external.result_count == 1, "one result, since it returns it");
  require(external.highest_order == 0 && external.order == 0, "the order 0, since it has no derivatives");
}

std::shared_ptr<void> load_user_library(const ir::External& external) {
  const std::string& path = external.texts[0];
  const auto refuse = [&](std::string_view reason) {
    ir::fail(ir::Fault::file, "{} cannot load '{}'{}: {}", ir::printable(external.description),
             ir::printable(path), path.starts_with('/') ? "" : " from the working directory",
             ir::printable(reason));
  };
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) refuse(std::generic_category().message(errno));
  // dlopen would wait for ever on a pipe.
  if (!S_ISREG(status.st_mode)) refuse("it is not a plain file");
  // dlopen knows a loaded library by the text of its path, and "./lib.so" is another file in another folder.
  std::array<char, PATH_MAX> buffer{};
  const char* folder = getcwd(buffer.data(), buffer.size());
  const std::string whole = path.starts_with('/') ? path : fmt::format("{}/{}", folder ? folder : ".", path);
  std::shared_ptr<void> library = open_library(whole);
  if (!library) refuse(dlerror());
  return library;
}

bool is_data_symbol(void* address) {
  Dl_info place{};
  void* entry = nullptr;
  return dladdr1(address, &place, &entry, RTLD_DL_SYMENT) != 0 && entry &&
         ELF64_ST_TYPE(static_cast<const ElfW(Sym)*>(entry)->st_info) == STT_OBJECT;
}

void* find_user_routine(void* library, const ir::External& external) {
  const std::string& symbol = external.texts[1];
  void* address = dlsym(library, symbol.c_str());
  if (address && !is_data_symbol(address)) return address;
  const std::string mangled = ir::lower_case(symbol) + "_";
  ir::fail(
      ir::Fault::deck, "{} finds no routine '{}' in '{}'{}", ir::printable(external.description),
      ir::printable(symbol), ir::printable(external.texts[0]),
      dlsym(library, mangled.c_str()) ? "; without bind(c), Fortran calls it " + ir::quote(mangled) : "");
}

}  // namespace

Binding bind_library(const ir::External& external) {
  check_routine_description(external);
  const auto routine = std::make_shared<UserRoutine>();
  routine->library = load_user_library(external);
  routine->address = find_user_routine(routine->library.get(), external);
  routine->returns_result = external.texts[2] == "returns";
  routine->parameters = external.numbers;
  routine->parameters.resize(external.numbers.size() + routine_margin, not_given);
  routine->argument_count = external.argument_count;
  routine->result_count = external.result_count;
  return {{call_user_routine, routine.get()}, routine};
}

}  // namespace deckfn::runtime
