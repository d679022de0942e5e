#include "runtime/core/usage.h"

#include <algorithm>
#include <cstdlib>

#include "runtime/core/deck.h"
#include "runtime/core/errors.h"

namespace deckfn::runtime {
namespace {

/// A Usage in the form that the C ABI hands out.
class UsageView : public deckfn_usage {
 public:
  explicit UsageView(Usage usage)
      : deckfn_usage{}, usage_(std::move(usage)), diagnostics_(std::move(usage_.diagnostics)) {
    views_.reserve(usage_.uses.size());
    arguments_.reserve(usage_.uses.size());
    for (const Usage::Use& use : usage_.uses) {
      std::vector<const char*>& names = arguments_.emplace_back();
      for (const std::string& name : use.arguments) names.push_back(name.c_str());
      views_.push_back({use.function.c_str(), use.user.c_str(), use.key.c_str(), use.place.file.c_str(),
                        use.place.line, use.place.column, names.size(), names.data()});
      pointers_.push_back(&views_.back());
    }
    use_count = pointers_.size();
    uses = pointers_.data();
    has_run = usage_.run ? 1 : 0;
    std::tie(run_from, run_to) = usage_.run.value_or(std::pair(0.0, 0.0));
    diagnostics = diagnostics_.get();
  }
  UsageView(const UsageView&) = delete;
  UsageView& operator=(const UsageView&) = delete;

 private:
  Usage usage_;
  DiagnosticList diagnostics_;
  std::vector<std::vector<const char*>> arguments_;
  std::vector<deckfn_use> views_;
  std::vector<const deckfn_use*> pointers_;
};

}  // namespace
}  // namespace deckfn::runtime

deckfn_status deckfn_survey(const deckfn_deck* deck, unsigned flags, deckfn_progress progress, void* context,
                            const deckfn_usage** usage) {
  using namespace deckfn::runtime;
  return guarded([&] {
    cleared(usage, "usage");
    if (flags > (DECKFN_SURVEY_CHECK | DECKFN_SURVEY_UNUSED))
      deckfn::ir::fail(deckfn::ir::Fault::argument, "the flags {} have a bit that means nothing", flags);
    *usage = new UsageView(required(deck, "deck").catalogue->survey(flags, [&](double done) {
      if (progress) progress(context, std::min(done, 1.0));
    }));
  });
}

void deckfn_usage_free(const deckfn_usage* usage) {
  delete static_cast<const deckfn::runtime::UsageView*>(usage);
}

deckfn_status deckfn_function_knots(const deckfn_deck* deck, const char* function, double from, double to,
                                    double** knots, size_t* count) {
  using namespace deckfn::runtime;
  return guarded([&] {
    cleared(knots, "knots");
    required(count, "count") = 0;
    const std::size_t number = required(deck, "deck").find(required_text(function, "function"));
    if (!(from <= to)) deckfn::ir::fail(deckfn::ir::Fault::argument, "no knots lie from {} to {}", from, to);
    const std::vector<double> found = deck->catalogue->knots(number, from, to);
    *knots = static_cast<double*>(std::calloc(found.size() + 1, sizeof(double)));
    if (!*knots) throw std::bad_alloc();
    std::ranges::copy(found, *knots);
    *count = found.size();
  });
}
