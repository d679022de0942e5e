#include "runtime/core/request.h"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "ir/support/diagnostic.h"
#include "ir/support/limits.h"
#include "ir/support/spelling.h"

namespace deckfn::runtime {
namespace {

class ListReader {
 public:
  ListReader(std::string_view list, std::string_view title)
      : list_(list), rest_(ir::trim(list)), title_(title) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }

  bool accept(char symbol) {
    const bool found = rest_.starts_with(symbol);
    if (found) rest_ = ir::trim(rest_.substr(1));
    return found;
  }

  void expect(char symbol) {
    if (!accept(symbol)) expected(ir::quote({&symbol, 1}));
  }

  std::string word(std::string_view what) {
    const std::string_view found = rest_.substr(0, rest_.find_first_of(",=[](). \t\r\n"));
    if (found.empty()) expected(what);
    rest_ = ir::trim(rest_.substr(found.size()));
    return std::string(found);
  }

  std::size_t count(std::size_t least) {
    const std::string_view before = rest_;
    const auto number = ir::parse_integer(word("a number"));
    if (number && std::cmp_greater_equal(*number, least) && std::cmp_less_equal(*number, limits::components))
      return static_cast<std::size_t>(*number);
    rest_ = before;
    expected(fmt::format("a number from {} to {}", least, limits::components));
  }

  [[noreturn]] void expected(std::string_view what) const {
    refuse(fmt::format("expected {} {}", what, done() ? "at the end" : "before " + ir::quote(rest_)));
  }

  [[noreturn]] void refuse(std::string_view why) const {
    ir::fail(ir::Fault::argument, "in the {} list {}: {}", title_, ir::quote(list_), why);
  }

 private:
  std::string_view list_;
  std::string_view rest_;
  std::string_view title_;
};

OutputEntry read_output(ListReader& reader) {
  OutputEntry entry;
  const std::string head = reader.word("'f' or 'd(...)'");
  if (head == "d") {
    reader.expect('(');
    do entry.by.push_back(reader.word("an input"));
    while (reader.accept(','));
    reader.expect(')');
    if (entry.by.size() > limits::derivative_order)
      reader.refuse(fmt::format("the limit on a derivative's order is {}", limits::derivative_order));
  } else if (head != "f") {
    reader.refuse(fmt::format("{} is neither 'f' nor a derivative such as 'd(t)'", ir::quote(head)));
  }
  if (reader.accept('.')) {
    entry.component = reader.count(0);
  } else if (reader.accept('[')) {
    entry.component_count = reader.count(1);
    reader.expect(']');
  }
  return entry;
}

std::vector<std::string> listed_names(const Request& request) {
  std::vector<std::string> names;
  for (const InputEntry& input : request.inputs) names.push_back(input.name);
  return names;
}

Column derivative_column(const OutputEntry& entry, const Request& request, const Signature& signature) {
  Column column;
  for (const std::string& written : entry.by) {
    auto listed = std::ranges::find(request.inputs, written, &InputEntry::alias);
    if (listed == request.inputs.end())
      listed = std::ranges::find(request.inputs, written, &InputEntry::name);
    const auto own =
        std::ranges::find(signature.inputs, listed == request.inputs.end() ? written : listed->name);
    if (own != signature.inputs.end()) {
      column.by.push_back(static_cast<std::size_t>(own - signature.inputs.begin()));
    } else if (listed != request.inputs.end()) {
      column.is_zero = true;
    } else {
      ir::fail(ir::Fault::request, "{} has no input {} to differentiate by{}", signature.name,
               ir::quote(written), ir::suggestion(written, signature.inputs));
    }
  }
  std::ranges::sort(column.by);
  return column;
}

}  // namespace

std::vector<InputEntry> parse_inputs(std::string_view list) {
  ListReader reader(list, "input");
  std::vector<InputEntry> entries;
  std::unordered_set<std::string> names;
  std::unordered_set<std::string> aliases;
  while (!reader.done()) {
    if (!entries.empty()) reader.expect(',');
    InputEntry entry;
    entry.name = reader.word("a name");
    entry.alias = reader.accept('=') ? reader.word("a name") : entry.name;
    entry.varying = reader.accept('[');
    if (entry.varying) reader.expect(']');
    if (!names.insert(entry.name).second) reader.refuse(ir::quote(entry.name) + " is listed twice");
    if (!aliases.insert(entry.alias).second) reader.refuse(ir::quote(entry.alias) + " is listed twice");
    if (entries.size() == limits::inputs)
      reader.refuse(fmt::format("the limit is {} inputs", limits::inputs));
    entries.push_back(std::move(entry));
  }
  return entries;
}

std::vector<OutputEntry> parse_outputs(std::string_view list) {
  ListReader reader(list, "output");
  std::vector<OutputEntry> entries{read_output(reader)};
  while (!reader.done()) {
    reader.expect(',');
    entries.push_back(read_output(reader));
  }
  return entries;
}

std::vector<Column> resolve_outputs(const Request& request, const Signature& signature) {
  const std::size_t own = signature.component_count;
  const bool repeats = signature.repeats_component && own == 1;
  std::vector<Column> columns;
  for (const OutputEntry& entry : request.outputs) {
    if (!repeats && entry.component_count.value_or(own) != own) {
      ir::fail(ir::Fault::request, "{} has {}, but the output list needs {}", signature.name,
               ir::counted(own, "component"), entry.component_count.value_or(own));
    }
    const std::size_t first = entry.component.value_or(0);
    if (!repeats && first >= own) {
      ir::fail(ir::Fault::request, "{} has {}, counted from 0, so it has no component {}", signature.name,
               ir::counted(own, "component"), first);
    }
    Column column = derivative_column(entry, request, signature);
    for (std::size_t k = 0; k < (entry.component ? 1 : entry.component_count.value_or(own)); ++k) {
      column.component = repeats ? 0 : first + k;
      columns.push_back(column);
    }
    if (columns.size() > limits::components)
      ir::fail(ir::Fault::request, "the output list is past the limit of {} arrays", limits::components);
  }
  return columns;
}

std::vector<std::optional<std::size_t>> resolve_inputs(const Request& request, const Signature& signature,
                                                       const std::vector<bool>& needed) {
  std::unordered_map<std::string_view, std::size_t> listed;
  for (const InputEntry& input : request.inputs) listed.emplace(input.name, listed.size());
  std::vector<std::optional<std::size_t>> positions(signature.inputs.size());
  std::vector<std::string> missing;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    if (const auto found = listed.find(signature.inputs[i]); found != listed.end())
      positions[i] = found->second;
    if (!positions[i] && needed[i]) missing.push_back(signature.inputs[i]);
  }
  if (missing.empty()) return positions;

  constexpr std::size_t most_shown = 10;
  missing.resize(std::min(missing.size(), most_shown));
  std::string advice;
  for (const std::string& name : listed_names(request)) {
    if (std::ranges::find(signature.inputs, name) != signature.inputs.end()) continue;
    const std::string nearest = ir::suggestion(name, missing);
    const bool differs_in_case = std::ranges::any_of(
        missing, [&](const std::string& m) { return ir::lower_case(m) == ir::lower_case(name); });
    if (!nearest.empty() && (advice.empty() || differs_in_case))
      advice = fmt::format("; it has no input {}{}", ir::quote(name), nearest);
  }
  for (std::string& name : missing) name = ir::quote(name);
  ir::fail(ir::Fault::request, "{} depends on {}, for which no value is given{}", signature.name,
           ir::join(missing), advice);
}

}  // namespace deckfn::runtime
