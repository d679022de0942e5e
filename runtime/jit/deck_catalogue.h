#pragma once

#include "frontend/shared/deck.h"
#include "runtime/core/catalogue.h"

namespace deckfn::runtime {

/// A deck as a front end read it. Its functions are compiled by the JIT.
class DeckCatalogue final : public Catalogue {
 public:
  DeckCatalogue(frontend::Deck deck, Options options)
      : deck_(std::move(deck)), options_(std::move(options)) {}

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

 private:
  frontend::Deck deck_;
  Options options_;
};

}  // namespace deckfn::runtime
