#pragma once

#include "frontend/shared/deck.h"
#include "runtime/compiler/object_cache.h"
#include "runtime/core/catalogue.h"

/// From a deck to a kernel:
///
///     Definition ─► lower ─► specialise ─► optimize ─┬─► routines, on the tape or compiled ─► deckfn_kernel
///                                                    └─► forms ─► linker ─► deckfn_image
namespace deckfn::runtime {

/// A deck as a front end read it.
class DeckCatalogue final : public Catalogue {
 public:
  DeckCatalogue(frontend::Deck deck, Options options)
      : deck_(std::move(deck)), options_(std::move(options)), cache_(options_) {}

  [[nodiscard]] const std::string& path() const override { return deck_.path; }
  [[nodiscard]] const std::string& dialect() const override { return deck_.dialect; }
  [[nodiscard]] std::vector<ir::Diagnostic> diagnostics() const override { return deck_.diagnostics; }
  [[nodiscard]] std::vector<std::string> names() const override;
  void explain_missing(const std::string& name) const override;
  [[nodiscard]] Usage survey(unsigned flags, const Progress& progress) const override;
  [[nodiscard]] std::vector<double> knots(std::size_t function, double from, double to) const override;

  [[nodiscard]] Description describe(std::size_t function) const override;
  [[nodiscard]] std::unique_ptr<deckfn_kernel> compile(std::size_t function,
                                                       const Request& request) const override;
  [[nodiscard]] std::string dump(std::size_t function, std::optional<std::vector<InputEntry>> inputs,
                                 std::vector<OutputEntry> outputs, std::string_view stage) const override;
  [[nodiscard]] std::unique_ptr<deckfn_image> emit(std::span<const std::size_t> functions,
                                                   const deckfn_emit_options& options) const override;

 private:
  frontend::Deck deck_;
  Options options_;
  ObjectCache cache_;
};

}  // namespace deckfn::runtime
