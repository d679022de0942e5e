#include "frontend/fourc/uses/profile.h"

#include <algorithm>

#include "frontend/fourc/item.h"
#include "frontend/fourc/keywords.h"
#include "frontend/fourc/variable.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc::uses {
namespace {

/// How many of the times of a BYNUM 4C makes: it adds up steps for as long as they stay within the range.
std::size_t times_that_4c_makes(const std::vector<double>& times) {
  const double step = (times.back() - times.front()) / static_cast<double>(times.size() - 1);
  const double end = times.back() + time_tolerance;
  std::size_t count = 1;
  for (double time = times.front(); count < times.size() && time + step <= end; ++count)
    time = time + (2 * step) <= end ? time + step : times.back();
  return count;
}

void remark_on_table(const Item& item, const Run& run, Findings& findings) {
  const Piece piece = read_piece(item.map);
  const std::vector<double>& times = piece.times;
  if (times.empty()) return;
  const std::string name = ir::quote(piece.name->text);
  if (const Tree* range = item.map.given("BYNUM")) {
    const std::size_t made = times_that_4c_makes(times);
    const double last_right = times[made < 2 ? 0 : made - 2];
    if (made < times.size() && (run.times.back() > last_right || piece.type == Piece::Type::fourier)) {
      findings.remark("BYNUM", range->span,
                      fmt::format("4C adds up the steps of BYNUM, and by rounding makes only {} of the {} "
                                  "times of {}, so its values "
                                  "are wrong past t = {:.6g}; write TIMES",
                                  made, times.size(), name, last_right));
    }
  }
  const double last = times.back();
  if (piece.type == Piece::Type::linear && !piece.periodic && last - time_tolerance == last &&
      std::ranges::binary_search(run.times, last)) {
    findings.remark("128", piece.name->span,
                    fmt::format("a step falls on the last time of {}, {}, where 4C fails because its "
                                "tolerance is lost in rounding "
                                "above 128; let the table end later",
                                name, last));
  }
}

void add_constant_names(const Tree& item, std::vector<std::string>& names) {
  const Tree* constants = item.find("CONSTANTS");
  for (std::size_t i = 0; constants && i < constants->member_count(); ++i)
    names.push_back(constants->key(i).text);
}

}  // namespace

Profile profile_of(const Section& function, const Run* run, Findings& findings) {
  Profile profile;
  std::vector<std::string_view> said;
  const auto remark_once = [&](const ir::Span& span, std::string_view message) {
    if (std::ranges::find(said, message) != said.end()) return;
    said.push_back(message);
    findings.remark(std::string(message), span, std::string(message));
  };
  // Describing the function reports its faults.
  ir::Diagnostics().attempt([&] {
    for (Tree& written : function.items()) {
      if (written.kind == Tree::Kind::scalar && !function.legacy)
        remark_once(written.span,
                    "today's 4C refuses a legacy line in YAML; write the item as a map of keys");
      ir::Diagnostics faults;
      const Item item = read_item(std::move(written), faults);
      const bool is_old = item.keyword == "FUNCTION";
      profile.has_old_keyword = profile.has_old_keyword || is_old;
      // A legacy file is for an older 4C anyway.
      if (is_old && !function.legacy) {
        remark_once(item.value().span,
                    "today's 4C refuses the keyword FUNCTION; write SYMBOLIC_FUNCTION_OF_SPACE_TIME or "
                    "SYMBOLIC_FUNCTION_OF_TIME");
      }
      if (item.keyword == keyword::space_time_spellings.back())
        remark_once(item.value().span,
                    "4C refuses this spelling of its manual's; write SYMBOLIC_FUNCTION_OF_SPACE_TIME");
      if (const Tree* number = item.map.find(keyword::component);
          number && (item.kind == keyword::time || item.kind == keyword::free_names))
        remark_once(number->span, "today's 4C refuses COMPONENT on any function but one of space and time");
      if (item.kind == keyword::free_names) add_constant_names(item.map, profile.constants);
      if (item.kind == keyword::variable && run)
        faults.attempt([&] { remark_on_table(item, *run, findings); });
    }
  });
  return profile;
}

}  // namespace deckfn::frontend::fourc::uses
