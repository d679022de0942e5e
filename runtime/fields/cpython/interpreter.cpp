#include <Python.h>
#include <dlfcn.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <mutex>
#include <stdexcept>
#include <string>
#include <tuple>

#include "ir/support/escaping.h"
#include "ir/support/files.h"
#include "runtime/fields/cpython/libpython.h"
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
  const std::string program = provide_libpython();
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

/// Counts the interpreters that the host has finalised. It may start another, where nothing of the last is
/// valid.
std::atomic<int> ended_lives = 0;

class PythonHalf final : public Server {
 public:
  using Entry = void (*)(const Request* request, Reply* reply);

  explicit PythonHalf(Entry entry) : entry_(entry) {}

  [[nodiscard]] bool is_alive() const { return life_ == ended_lives && is_initialised_() != 0; }

  [[nodiscard]] bool serve(const Request& request, Reply& reply) const override {
    if (!is_alive()) return false;
    try {
      entry_(&request, &reply);
    } catch (...) {
      // A finalising CPython ends any other thread that wants the GIL, and that unwinding would abort the
      // host.
      for (;;) pause();
    }
    return true;
  }

 private:
  Entry entry_;
  int life_ = ended_lives;
  int (*is_initialised_)() = PYTHON(Py_IsInitialized);
};

/// The GIL guards this.
const PythonHalf* latest = nullptr;

const Server* load_python_half(bool own) {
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
  if (serve && (!latest || !latest->is_alive())) {
    latest = new (std::nothrow) PythonHalf(reinterpret_cast<PythonHalf::Entry>(serve));
    PYTHON(Py_AtExit)([] { ++ended_lives; });
  }
  const Server* server = serve ? latest : nullptr;
  PYTHON(Py_DecRef)(names);
  PYTHON(PyGILState_Release)(gil);
  if (!server) throw std::runtime_error(why);
  return server;
}

/// Finalising is unsafe while other threads run, so at exit only the scripts' own handlers are called.
void call_exit_handlers_at_exit(const Server* own) {
  static const Server* const server = own;
  [[maybe_unused]] static const int registered = std::atexit([] {
    Reply reply;
    std::ignore = server->serve({.operation = "exit"}, reply);
  });
}

}  // namespace
}  // namespace deckfn::cpython

extern "C" [[gnu::visibility("default")]] const char* deckfn_python_start(
    int version, const deckfn::cpython::Server** server) {
  using namespace deckfn::cpython;
  thread_local std::string failure;
  if (version != protocol_version) return "the module is from another release of deckfn";
  try {
    const bool own = ensure_interpreter();
    *server = load_python_half(own);
    if (own) call_exit_handlers_at_exit(*server);
    return nullptr;
  } catch (const std::exception& error) {
    failure = error.what();
    return failure.c_str();
  }
}
