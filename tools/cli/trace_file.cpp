#include "tools/cli/trace_file.h"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "ir/support/escaping.h"
#include "ir/support/files.h"
#include "tools/cli/console.h"
#include "tools/cli/json.h"

namespace deckfn::cli {
namespace {

constexpr const char* trace_ending = "\n]}\n";

std::string with_rank(std::string path, LaunchedRank rank) {
  if (rank.count == 1) return path;
  const std::size_t dot = path.find_last_of("./");
  const bool has_extension = dot != std::string::npos && path[dot] == '.';
  return path.insert(has_extension ? dot : path.size(), fmt::format(".{}", rank.own));
}

/// JSON has no such numbers, so these are the words that Python's reader takes.
std::string traced_number(double value) {
  if (std::isfinite(value)) return value == 0 && std::signbit(value) ? "-0.0" : fmt::format("{}", value);
  return std::isnan(value) ? "NaN" : fmt::format("{}Infinity", value < 0 ? "-" : "");
}

}  // namespace

const deckfn_block_info& describe_block(const deckfn_fields& fields, std::size_t block) {
  const deckfn_block_info* info = nullptr;
  require_ok(deckfn_fields_describe_block(&fields, block, &info));
  return *info;
}

const deckfn_field_info& describe_field(const deckfn_fields& fields, std::size_t field) {
  const deckfn_field_info* info = nullptr;
  require_ok(deckfn_fields_describe_field(&fields, field, &info));
  return *info;
}

TraceFile::TraceFile(std::string path, LaunchedRank rank, const deckfn_fields& fields)
    : path_(with_rank(std::move(path), rank)), fields_(fields) {
  file_.reset(std::fopen(path_.c_str(), "we"));
  if (!file_) ir::cannot("write", path_);
  put(fmt::format(R"({{"version": 1, "rank": {}, "ranks": {}, "blocks": [)", rank.own, rank.count));
  for (std::size_t number = 0; number < deckfn_fields_block_count(&fields); ++number) {
    const deckfn_block_info& block = describe_block(fields, number);
    put(fmt::format("{}\n{{\"dofs\": [{}]}}", number > 0 ? "," : "",
                    fmt::join(block.dofs, block.dofs + block.dof_count, ", ")));
  }
  put("\n], \"steps\": [");
}

TraceFile::~TraceFile() {
  if (file_) std::fputs(trace_ending, file_.get());
}

void TraceFile::add(const deckfn_step_info& step) {
  const deckfn_block_info& block = describe_block(fields_, step.block);
  put(fmt::format("{}\n{{\"block\": {}, \"step\": {}, \"time\": {}, \"fields\": {{", separator_, step.block,
                  step.step, step.time));
  separator_ = ",";
  std::map<std::string, std::size_t> uses;
  for (std::size_t i = 0; i < block.field_count; ++i) {
    const deckfn_field_info& field = describe_field(fields_, block.first_field + i);
    const std::size_t use = ++uses[field.name];
    put(fmt::format("{}{}: [", i > 0 ? ", " : "",
                    ir::json_string(use > 1 ? fmt::format("{}#{}", field.name, use) : field.name)));
    for (std::size_t k = 0; k < block.dof_count * field.component_count; ++k)
      put((k > 0 ? ", " : "") + traced_number(field.values[k]));
    put("]");
  }
  put("}}");
}

void TraceFile::close() {
  put(trace_ending);
  if (std::fclose(file_.release()) != 0) ir::cannot("write", path_);
}

void TraceFile::put(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_.get()) != text.size()) ir::cannot("write", path_);
}

}  // namespace deckfn::cli
