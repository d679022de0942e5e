#pragma once

#include <deckfn_fields.h>

#include <tuple>

#include "tests/support/handles.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {

/// A settings script, written to a scratch folder and opened through the C ABI.
class Opened {
 public:
  struct Choices {
    const char* engine = "auto";
    const char* basis = "linear";
    const char* mesh = "deformable";
    std::size_t components = 1;
    int rank = 0;
    int rank_count = 1;
    Options options = {};
    /// If not 0, the first block has only so many of its dofs.
    std::size_t dofs = 0;
  };
  /// The block, the step and the time.
  using Round = std::tuple<std::size_t, std::int64_t, double>;

  explicit Opened(const std::string& script) : Opened(script, Choices()) {}
  Opened(const std::string& script, const Choices& choices);

  [[nodiscard]] deckfn_fields* get() const { return fields_.get(); }
  [[nodiscard]] const deckfn_block_info& block(std::size_t number = 0) const;
  [[nodiscard]] const deckfn_field_info& field(std::size_t number = 0) const;
  [[nodiscard]] std::vector<std::int64_t> dofs() const;
  [[nodiscard]] Numbers values(std::size_t number = 0) const;
  [[nodiscard]] Numbers positions() const;
  [[nodiscard]] std::string warnings() const;
  /// Steps to the end.
  std::vector<Round> run() const;  // NOLINT(modernize-use-nodiscard)

 private:
  Scratch scratch_;
  std::shared_ptr<deckfn_fields> fields_;
};

/// `config` for a block alone, whose one field has the callback `f`. `options` are keywords of a `dict(...)`.
[[nodiscard]] std::string block_with(const std::string& options);

/// `f`, with the usual parameters and this body.
[[nodiscard]] std::string callback_with(const std::string& body);

}  // namespace deckfn::testing
