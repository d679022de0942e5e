#include <Python.h>
#include <dlfcn.h>
#include <fmt/core.h>

#include <csignal>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>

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

/// Leaves the host's locale, standard streams and signal handlers as they are, and the GIL free.
void initialise_interpreter() {
  PyPreConfig early;
  PYTHON(PyPreConfig_InitPythonConfig)(&early);
  early.configure_locale = 0;
  early.utf8_mode = 1;
  require_started(PYTHON(Py_PreInitialize)(&early));

  PyConfig config;
  PYTHON(PyConfig_InitPythonConfig)(&config);
  const std::unique_ptr<PyConfig, void (*)(PyConfig*)> cleanup(&config, PYTHON(PyConfig_Clear));
  config.install_signal_handlers = 0;
  config.configure_c_stdio = 0;
  config.parse_argv = 0;
  // CPython finds its home, or a virtual environment, from this path; without it, it would search PATH.
  const char* chosen = secure_getenv("DECKFN_PYTHON");
  const char* program = chosen && *chosen != '\0' ? chosen : DECKFN_PYTHON_EXECUTABLE;
  require_started(PYTHON(PyConfig_SetBytesString)(&config, &config.program_name, program));
  require_started(PYTHON(Py_InitializeFromConfig)(&config));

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
  // Global, because extension modules such as NumPy's expect CPython's symbols in the process.
  if (!dlsym(RTLD_DEFAULT, "Py_IsInitialized") && !dlopen(DECKFN_PYTHON_LIBRARY, RTLD_NOW | RTLD_GLOBAL))
    throw std::runtime_error(dlerror());
  if (PYTHON(Py_IsInitialized)() != 0) return own;
  // PyConfig's layout changes between releases.
  if (!std::string_view(PYTHON(Py_GetVersion)())
           .starts_with(fmt::format("{}.{}.", PY_MAJOR_VERSION, PY_MINOR_VERSION)))
    throw std::runtime_error("the process has another release of Python, and has not started it yet");
  try {
    initialise_interpreter();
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
