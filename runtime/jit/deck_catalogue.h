#pragma once

#include "frontend/shared/deck.h"
#include "runtime/cache/object_cache.h"
#include "runtime/core/catalogue.h"

namespace deckfn::runtime {

/// A deck as a front end read it. Its functions are compiled by the JIT.
class DeckCatalogue final : public Catalogue {
 public:
  DeckCatalogue(frontend::Deck deck, Options options)
      : deck_(std::move(deck)), options_(std::move(options)), cache_(options_) {}

  [[nodiscard]] const std::string& path() const override { return deck_.path; }
  [[nodiscard]] const std::string& dialect() const override { return deck_.dialect; }
  [[nodiscard]] std::vector<ir::Diagnostic> diagnostics() const override { return deck_.diagnostics; }
  [[nodiscard]] std::vector<std::string> names() const override;
  void explain_missing(const std::string& name) const override;

  [[nodiscard]] Description describe(std::size_t function) const override;
  [[nodiscard]] std::unique_ptr<deckfn_kernel> compile(std::size_t function,
                                                       const Request& request) const override;
  [[nodiscard]] std::string dump(std::size_t function, std::optional<std::vector<InputEntry>> inputs,
                                 std::vector<OutputEntry> outputs, std::string_view stage) const override;
  [[nodiscard]] std::unique_ptr<deckfn_image> emit(std::span<const std::size_t> functions,
                                                   const deckfn_emit_options& options) const override;

  [[nodiscard]] const frontend::Definition& definition(std::size_t function) const {
    return deck_.definitions[function];
  }
  [[nodiscard]] Description describe_lowered(const frontend::Definition& definition,
                                             const frontend::Lowered& lowered) const;
  [[nodiscard]] Description describe_failure(const frontend::Definition& definition,
                                             const ir::Error& error) const;

 private:
  [[nodiscard]] Description name_and_place(const frontend::Definition& definition) const;

  frontend::Deck deck_;
  Options options_;
  ObjectCache cache_;
};

/// Runs a step after lowering, and points its errors at the function.
template <class Step>
auto located(const frontend::Definition& definition, Step step) {
  try {
    return step();
  } catch (ir::Error& error) {
    error.locate(definition.span);
    throw;
  }
}

}  // namespace deckfn::runtime
