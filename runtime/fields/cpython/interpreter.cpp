#include <Python.h>
#include <dlfcn.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <mutex>
#include <stdexcept>
#include <string>
#include <vector>

#include "ir/support/escaping.h"
#include "ir/support/files.h"
#include "runtime/fields/cpython/protocol.h"

/// CPython's functions are looked up in the process, whose own Python may be of another release.
#define PYTHON(name) reinterpret_cast<decltype(&(name))>(python_symbol(#name))

namespace deckfn::cpython {
namespace {

void* python_symbol(const char* name) {
  void* address = dlsym(RTLD_DEFAULT, name);
  if (!address) throw std::runtime_error(fmt::format("this process's Python has no {}", name));
  return address;
}

void require_started(const PyStatus& status) {
  if (PYTHON(PyStatus_Exception)(status) != 0)
    throw std::runtime_error(status.err_msg ? status.err_msg : "it asked to exit");
}

/// DECKFN_PYTHON, or the one of the build. A bare name is looked up on the PATH.
std::string python_program() {
  std::string name = ir::setting("DECKFN_PYTHON");
  if (name.empty()) name = DECKFN_PYTHON_EXECUTABLE;
  const std::string folders = name.find('/') == std::string::npos ? ir::setting("PATH") : "";
  for (std::size_t start = 0, end = 0; start < folders.size(); start = end + 1) {
    end = std::min(folders.find(':', start), folders.size());
    std::string path = fmt::format("{}/{}", folders.substr(start, end - start), name);
    if (path.starts_with('/') && end > start && access(path.c_str(), X_OK) == 0) return path;
  }
  return name;
}

/// Global, because extension modules such as NumPy's expect CPython's symbols in the process.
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

/// Leaves the host's locale, standard streams and signal handlers as they are, and the GIL free.
void initialise_interpreter(const std::string& program) {
  PyPreConfig early;
  PYTHON(PyPreConfig_InitPythonConfig)(&early);
  early.configure_locale = 0;
  early.utf8_mode = 1;
  require_started(PYTHON(Py_PreInitialize)(&early));

  // The steps of Py_InitializeEx(0), which itself would exit on a failure. They suit every release: only the
  // first members of a PyConfig keep their places.
  union {
    PyConfig config;
    std::array<char, 8 * sizeof(PyConfig)> room;
  } any{};
  reinterpret_cast<void (*)(PyConfig*)>(python_symbol("_PyConfig_InitCompatConfig"))(&any.config);
  any.config.install_signal_handlers = 0;
  // CPython finds its home, or a virtual environment, from this path; without it, it would search PATH.
  reinterpret_cast<void (*)(const wchar_t*)>(python_symbol("Py_SetProgramName"))(
      PYTHON(Py_DecodeLocale)(program.c_str(), nullptr));
  require_started(PYTHON(Py_InitializeFromConfig)(&any.config));

  // The first import of `signal`, whoever makes it, takes over SIGINT.
  struct sigaction interrupt{};
  sigaction(SIGINT, nullptr, &interrupt);
  PYTHON(Py_DecRef)(PYTHON(PyImport_ImportModule)("_signal"));
  sigaction(SIGINT, &interrupt, nullptr);
  PYTHON(PyEval_SaveThread)();
}

/// Returns whether the interpreter is deckfn's own.
bool ensure_interpreter() {
  static std::mutex mutex;
  static bool own = false;
  static std::string failure;
  const std::scoped_lock lock(mutex);
  if (!failure.empty()) throw std::runtime_error(failure);
  const std::string program = python_program();
  if (!dlsym(RTLD_DEFAULT, "Py_IsInitialized")) load_libpython(program);
  if (PYTHON(Py_IsInitialized)() != 0) return own;
  // Py_GetVersion starts with the release, such as 3.11.2.
  if (const long minor = std::strtol(PYTHON(Py_GetVersion)() + 2, nullptr, 10); minor < 9)
    throw std::runtime_error(fmt::format("it is Python 3.{}; set DECKFN_PYTHON to 3.9 or later", minor));
  try {
    initialise_interpreter(program);
  } catch (const std::runtime_error& error) {
    failure = error.what();
    throw;
  }
  own = true;
  return own;
}

/// Imports the folder `_opendihu` beside this module, without touching `sys.path`.
constexpr const char* bootstrap = R"(
try:
    import importlib, os, sys, types
    package = types.ModuleType("_deckfn_opendihu")
    folder = os.path.dirname(os.path.abspath(os.fsdecode(bytes.fromhex("{}"))))
    package.__path__ = [os.path.join(folder, "_opendihu")]
    sys.modules.setdefault(package.__name__, package)
    serve = importlib.import_module("_deckfn_opendihu.host").start({}, {})
except BaseException as error:
    failure = ascii(error).encode()
)";

Serve load_python_half(bool own) {
  const std::string code = fmt::format(bootstrap, ir::hexadecimal(ir::own_library_path()), protocol_version,
                                       own ? "True" : "False");
  const auto find = PYTHON(PyDict_GetItemString);
  const PyGILState_STATE gil = PYTHON(PyGILState_Ensure)();
  PyObject* names = PYTHON(PyDict_New)();
  if (names) PYTHON(Py_DecRef)(PYTHON(PyRun_StringFlags)(code.c_str(), Py_file_input, names, names, nullptr));
  PYTHON(PyErr_Clear)();
  PyObject* found = names ? find(names, "serve") : nullptr;
  PyObject* failure = names ? find(names, "failure") : nullptr;
  void* serve = found ? PYTHON(PyLong_AsVoidPtr)(found) : nullptr;
  const std::string why = failure ? PYTHON(PyBytes_AsString)(failure) : "there is not enough memory";
  PYTHON(Py_DecRef)(names);
  PYTHON(PyGILState_Release)(gil);
  if (!serve) throw std::runtime_error(why);
  return reinterpret_cast<Serve>(serve);
}

/// Finalising is unsafe while other threads run, so at exit only the scripts' own handlers are called.
void call_exit_handlers_at_exit(Serve serve) {
  static const Serve server = serve;
  [[maybe_unused]] static const int registered = std::atexit([] {
    const Request request{.operation = "exit"};
    Reply reply;
    if (PYTHON(Py_IsInitialized)() != 0) server(&request, &reply);
  });
}

}  // namespace
}  // namespace deckfn::cpython

extern "C" [[gnu::visibility("default")]] const char* deckfn_python_start(int version,
                                                                          deckfn::cpython::Serve* serve) {
  using namespace deckfn::cpython;
  thread_local std::string failure;
  if (version != protocol_version) return "the module is from another release of deckfn";
  try {
    const bool own = ensure_interpreter();
    *serve = load_python_half(own);
    if (own) call_exit_handlers_at_exit(*serve);
    return nullptr;
  } catch (const std::exception& error) {
    failure = error.what();
    return failure.c_str();
  }
}
