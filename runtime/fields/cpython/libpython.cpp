#include "runtime/fields/cpython/libpython.h"

#include <dlfcn.h>
#include <fmt/core.h>
#include <link.h>
#include <unistd.h>

#include <stdexcept>
#include <vector>

#include "ir/support/files.h"

namespace deckfn::cpython {
namespace {

/// A bare name is looked up on the PATH.
std::string path_of_program(const std::string& name) {
  const std::string folders = name.find('/') == std::string::npos ? ir::setting("PATH") : "";
  for (std::size_t start = 0, end = 0; start < folders.size(); start = end + 1) {
    end = std::min(folders.find(':', start), folders.size());
    std::string path = fmt::format("{}/{}", folders.substr(start, end - start), name);
    if (path.starts_with('/') && end > start && access(path.c_str(), X_OK) == 0) return path;
  }
  return name;
}

void load_libpython(const std::string& program) {
  // The links of a virtual environment, and of python3, end at PREFIX/bin/python3.N.
  const std::string real = ir::real_path(program);
  const std::string name = fmt::format("lib{}.so.1.0", ir::file_name(real));
  std::vector<std::string> places = {ir::resolve_path(real, "../lib/" + name),
                                     ir::resolve_path(real, "../lib64/" + name), name};
  const bool is_that_of_the_build = real == ir::real_path(DECKFN_PYTHON_EXECUTABLE);
  places.insert(is_that_of_the_build ? places.begin() : places.end(), DECKFN_PYTHON_LIBRARY);
  for (const std::string& place : places) {
    if (!place.empty() && dlopen(place.c_str(), RTLD_NOW | RTLD_GLOBAL)) return;
  }
  throw std::runtime_error(fmt::format(
      "no shared libpython goes with '{}'; install it, or set DECKFN_PYTHON to a python3 that has one",
      program));
}

/// The path of the loaded file that has CPython, even where only a plug-in of the host can see it. Else
/// empty.
std::string loaded_python() {
  constexpr const char* mark = "Py_IsInitialized";
  std::vector<std::string> libraries;
  const auto list = [](dl_phdr_info* library, std::size_t /*size*/, void* found) {
    static_cast<std::vector<std::string>*>(found)->emplace_back(library->dlpi_name);
    return 0;
  };
  const void* address = dlsym(RTLD_DEFAULT, mark);
  if (!address) dl_iterate_phdr(list, &libraries);
  for (const std::string& path : libraries) {
    void* library = address ? nullptr : dlopen(path.c_str(), RTLD_LAZY | RTLD_NOLOAD);
    if (!library) continue;
    address = dlsym(library, mark);
    dlclose(library);
  }
  Dl_info place{};
  return address && dladdr(address, &place) != 0 ? place.dli_fname : "";
}

/// For PREFIX/lib/libpython3.N.so, that is PREFIX/bin/python3.N, unless `usual` is of that release too.
std::string program_for(const std::string& library, const std::string& usual) {
  const std::string name = ir::file_name(library);
  if (!name.starts_with("libpython3.")) return usual;
  const std::string release = name.substr(3, name.find(".so") - 3);
  if (ir::file_name(ir::real_path(usual)) == release) return usual;
  const std::string beside = ir::resolve_path(library, "../bin/" + release);
  return access(beside.c_str(), X_OK) == 0 ? beside : path_of_program(release);
}

}  // namespace

std::string provide_libpython() {
  const std::string chosen = ir::setting("DECKFN_PYTHON");
  std::string program = path_of_program(chosen.empty() ? DECKFN_PYTHON_EXECUTABLE : chosen);
  const std::string library = loaded_python();
  if (library.empty()) {
    load_libpython(program);
    return program;
  }
  // It fails for the host's program itself, which is global anyway.
  dlopen(library.c_str(), RTLD_LAZY | RTLD_NOLOAD | RTLD_GLOBAL);
  return chosen.empty() ? program_for(library, program) : program;
}

}  // namespace deckfn::cpython
