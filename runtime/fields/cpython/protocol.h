#pragma once

#include <cstddef>
#include <cstdint>

/// How the library talks to the Python module. `_opendihu/host.py` mirrors this, and lists the operations.
namespace deckfn::cpython {

inline constexpr int protocol_version = 3;

struct Request {
  const char* operation = nullptr;
  std::int64_t object = 0;
  std::int64_t index = 0;
  double number = 0;
  const char* text = nullptr;
  std::size_t text_size = 0;
  const void* data = nullptr;
};

enum class Kind : std::int32_t {
  // What a setting is.
  missing,
  number,
  text,
  list,
  dict,
  callable,
  other,
  // How a call went.
  compiled,
  interpreted,
  raised,
  // Why a request failed.
  bad_settings,
  refused,
  out_of_memory,
  bug,
};

/// Its texts last until the thread's next request.
struct Reply {
  Kind kind = Kind::bug;
  /// The `PrescribedValues` blocks below a setting, plus their fields.
  std::int32_t weight = 0;
  std::int64_t object = 0;
  double number = 0;
  /// The entries of a list or dict.
  std::size_t size = 0;
  const char* text = "";
  const char* traceback = "";
  /// In the script; 0 for nowhere. The column counts bytes from 0.
  std::size_t line = 0;
  std::size_t column = 0;
};

/// The part of a callback's arguments that the mesh gives.
struct Layout {
  std::int64_t global_dof_count = 0;
  std::size_t dimension = 0;
  const std::int64_t* nodes = nullptr;
  const std::int64_t* dofs = nullptr;
  std::size_t dof_count = 0;
};

/// One life of one interpreter. It is never destroyed.
class Server {
 public:
  /// Takes the GIL itself, on any thread. False if the host has finalised that interpreter.
  [[nodiscard]] virtual bool serve(const Request& request, Reply& reply) const = 0;

 protected:
  ~Server() = default;
};

/// The module's one symbol. It starts CPython unless the process has one, and returns null or what went
/// wrong.
using Start = const char* (*)(int version, const Server** server);
inline constexpr const char* start_symbol = "deckfn_python_start";

}  // namespace deckfn::cpython
