#pragma once

#include <functional>
#include <optional>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "ir/support/diagnostic.h"

namespace deckfn::limits {

inline constexpr std::size_t uses = 1'000'000;

}  // namespace deckfn::limits

/// How a deck uses its functions:
///
///     the rest of the deck ─► a dialect's table of rules ─► a Use for each place ─► its checks ─► Findings
namespace deckfn::frontend {

struct Deck;
struct Definition;
struct Lowered;

/// deckfn_use has the meaning of each member.
struct Use {
  std::string function;
  std::string user;
  std::string key;
  ir::Span span;
  std::vector<std::string> arguments;
};

struct SurveyRequest {
  bool checks = false;
  bool reports_unused = false;
  /// Hears how much is done, from 0 to 1.
  std::function<void(double)> progress = [](double) {};
};

struct Survey {
  struct Run {
    double from = 0;
    double to = 0;
  };

  std::vector<Use> uses;
  std::optional<Run> run;
  std::vector<ir::Diagnostic> diagnostics;
};

/// What a survey has to say. A deck may repeat one fault in thousands of conditions, so it keeps only the
/// first few about each subject.
class Findings {
 public:
  /// At the use, with a note at the function if there is one.
  void report(ir::Severity severity, const Use& use, std::string message, const Definition* function);
  /// A note that belongs to no error or warning.
  void remark(const std::string& subject, const ir::Span& span, std::string message);
  void warn_of_unused(const Deck& deck, const std::vector<Use>& uses);

  /// The remarks come first, so that none seems to belong to a fault. Those follow in the order of their
  /// lines.
  [[nodiscard]] std::vector<ir::Diagnostic> take() &&;

 private:
  /// Whether to keep the finding. It marks the last one that is kept.
  bool admits(const std::string& subject, std::string& message);

  std::vector<ir::Diagnostic> remarks_;
  /// Each with its note.
  std::vector<std::vector<ir::Diagnostic>> faults_;
  std::unordered_map<std::string, std::size_t> counts_;
  std::unordered_set<std::string> seen_;
};

/// Nothing if the function has a fault, which describing it reports.
[[nodiscard]] std::optional<Lowered> lower_if_sound(const Definition& definition);

/// Whether all of `text` fits `pattern`, in which `*` is any text and `(a|b)` is a choice. Choices do not
/// nest.
[[nodiscard]] bool fits(std::string_view pattern, std::string_view text);

}  // namespace deckfn::frontend
