#include <fmt/compile.h>

#include <cmath>

#include "ir/support/spelling.h"
#include "tools/cli/commands.h"
#include "tools/cli/console.h"
#include "tools/cli/evaluator.h"
#include "tools/cli/point_columns.h"

namespace deckfn::cli {
namespace {

struct EvalCall {
  std::string path;
  /// The default is a formula's.
  std::string function = "f";
  std::vector<std::string> at;
  std::string points;
  std::string derivative;
  DeckOptions options;
};

/// Evaluates points a block at a time, and prints them as CSV.
class ResultWriter {
 public:
  ResultWriter(Evaluator& evaluator, const points::PointTable* table) : evaluator_(evaluator), table_(table) {
    std::vector<std::string> header;
    for (const std::string& name : evaluator.input_names()) header.push_back(points::text_cell(name));
    for (std::size_t i = 0; i < evaluator.output_count(); ++i) header.push_back("f" + std::to_string(i));
    text_ = ir::join(header, ",") + "\n";
  }

  void add(std::span<const double> columns, std::size_t grid_point) {
    evaluator_.add_point(columns, grid_point);
    if (table_) lines_.push_back(table_->line());
    if (evaluator_.size() == Evaluator::block_size) flush();
  }

  void flush() {
    if (evaluator_.evaluate() != DECKFN_OK) {
      const std::size_t point = deckfn_last_error_index();
      const bool has_row = table_ && point < lines_.size();
      throw Failure(exit_bad_input,
                    last_errors() + (has_row ? fmt::format("\n{}:{}: note: that point is on this line",
                                                           ir::printable(table_->path()), lines_[point])
                                             : ""));
    }
    for (std::size_t point = 0; point < evaluator_.size(); ++point) {
      for (std::size_t i = 0; i < evaluator_.input_names().size(); ++i) append(evaluator_.input(i, point));
      for (std::size_t i = 0; i < evaluator_.output_count(); ++i) append(evaluator_.output(i, point));
      text_.back() = '\n';
    }
    print_result(text_);
    text_.clear();
    lines_.clear();
    evaluator_.clear();
  }

 private:
  /// The shortest text that reads back as the same double. A NaN's sign means nothing.
  void append(double value) {
    std::array<char, 32> digits{};
    text_.append(digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{},"),
                                               std::isnan(value) ? std::abs(value) : value));
  }

  Evaluator& evaluator_;
  const points::PointTable* table_;
  std::string text_;
  std::vector<std::size_t> lines_;
};

void print_rows(Evaluator& evaluator, points::PointTable* table, std::size_t column_count,
                std::size_t grid_points) {
  ResultWriter writer(evaluator, table);
  std::vector<double> row(column_count);
  for (bool more = !table || table->next_row(row); more; more = table && table->next_row(row)) {
    for (std::size_t point = 0; point < grid_points; ++point) writer.add(row, point);
  }
  writer.flush();
}

void run_eval(const EvalCall& call) {
  const std::vector<Axis> axes = parse_axes(call.at);
  const DeckHandle deck = call.options.open(call.path);
  const deckfn_function_info& function = describe_sound(*deck, call.function);

  PointColumns matcher(function, axes, call.derivative);
  std::optional<points::PointTable> table;
  std::vector<std::string> columns;
  if (!call.points.empty()) {
    table.emplace(call.points, [&](std::string_view heading) { return matcher.names_input(heading); });
    columns = matcher.select_in(*table);
  }
  std::optional<Evaluator> evaluator;
  try {
    evaluator.emplace(*deck, function, call.derivative, columns, axes);
  } catch (const Failure& failure) {
    const std::string note =
        table && failure.exit_code == exit_bad_input ? matcher.explain_missing(*table) : "";
    throw Failure(failure.exit_code, failure.what() + (note.empty() ? "" : "\n" + note));
  }
  print_rows(*evaluator, table ? &*table : nullptr, columns.size(), point_count(axes));
}

}  // namespace

void add_eval(CLI::App& app) {
  const auto call = std::make_shared<EvalCall>();
  CLI::App& command =
      *app.add_subcommand("eval", "Print a function's values as CSV: the inputs, then f0, f1, ...");
  command.add_option("DECK", call->path, "The deck")->required();
  command.add_option("FUNCTION", call->function, "The function's name")->required();
  command.add_option("--at", call->at, "Values such as x=0.5, and sweeps such as t=0:2:101 (from:to:count)")
      ->allow_extra_args(false);
  command.add_option("--points", call->points, "A table of points whose header names the inputs; - is stdin");
  command.add_option("--derivative", call->derivative, "Print this derivative instead, such as t or x,y");
  command.add_flag("--require-finite", call->options.require_finite,
                   "Make an infinite or NaN result an error");
  call->options.add_running_flags(command);
  call->options.add_code_generation_flags(command);
  call->options.add_engine_flag(command);
  call->options.add_formula_flag(command);
  command.footer("Example:\n  deckfn eval examples/cavity.4C.yaml FUNCT1 --at x=0.5,t=0:2:5");
  command.callback([call] { run_eval(*call); });
}

}  // namespace deckfn::cli
