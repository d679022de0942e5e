#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "runtime/core/kernel.h"
#include "runtime/core/options.h"
#include "runtime/core/usage.h"

/// The core of both libraries, with neither LLVM nor a front end:
///
///     deckfn_open ─► Catalogue, of a deck or of an emitted file
///     deckfn_compile ─► Request ─► Catalogue::compile ─► deckfn_kernel ─► deckfn_eval (batch.h)
namespace deckfn::runtime {

/// deckfn_function_info has the meaning of each member.
struct Description {
  Signature signature;
  std::string kind;
  std::string file;
  std::size_t line = 0;
  deckfn_status status = DECKFN_OK;
  std::vector<ir::Diagnostic> diagnostics;
  std::vector<bool> input_used = {};
  bool takes_any_inputs = false;
  std::vector<std::string> component_names = {};
  bool runs_code = false;
  std::string table_input = {};
  double table_from = 0;
  double table_to = 0;
};

/// The functions behind a deckfn_deck. It never changes, so threads may share it.
class Catalogue {
 public:
  Catalogue() = default;
  Catalogue(const Catalogue&) = delete;
  Catalogue& operator=(const Catalogue&) = delete;
  virtual ~Catalogue() = default;

  [[nodiscard]] virtual const std::string& path() const = 0;
  [[nodiscard]] virtual const std::string& dialect() const = 0;
  [[nodiscard]] virtual std::vector<ir::Diagnostic> diagnostics() const = 0;
  /// Functions go by their place in this list.
  [[nodiscard]] virtual std::vector<std::string> names() const = 0;
  /// May throw a better error than "no such function".
  virtual void explain_missing(const std::string& name) const = 0;
  /// Only a deck as its author wrote it tells these two.
  [[nodiscard]] virtual Usage survey(unsigned /*flags*/, const Progress& /*progress*/) const { return {}; }
  [[nodiscard]] virtual std::vector<double> knots(std::size_t /*function*/, double /*from*/,
                                                  double /*to*/) const {
    return {};
  }

  [[nodiscard]] virtual Description describe(std::size_t function) const = 0;
  [[nodiscard]] virtual std::unique_ptr<deckfn_kernel> compile(std::size_t function,
                                                               const Request& request) const = 0;
  /// Without `inputs`, takes the function's own.
  [[nodiscard]] virtual std::string dump(std::size_t function, std::optional<std::vector<InputEntry>> inputs,
                                         std::vector<OutputEntry> outputs, std::string_view stage) const = 0;
  [[nodiscard]] virtual std::unique_ptr<deckfn_image> emit(std::span<const std::size_t> functions,
                                                           const deckfn_emit_options& options) const = 0;
};

// The library that links this core defines these two.
[[nodiscard]] std::unique_ptr<const Catalogue> open_file(const std::string& path, const Options& options);
[[nodiscard]] std::unique_ptr<const Catalogue> open_bytes(std::string_view bytes, const std::string& name,
                                                          const Options& options);

}  // namespace deckfn::runtime
