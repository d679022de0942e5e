#include <deckfn_fields.h>
#include <fmt/core.h>

#include <map>
#include <optional>

#include "ir/support/spelling.h"
#include "tools/cli/commands.h"
#include "tools/cli/console.h"
#include "tools/cli/deck_options.h"
#include "tools/cli/launcher.h"
#include "tools/cli/progress_bar.h"
#include "tools/cli/trace_file.h"

namespace deckfn::cli {
namespace {

using FieldsHandle = std::unique_ptr<deckfn_fields, decltype(&deckfn_fields_close)>;

struct RunCall {
  std::string path;
  std::vector<std::string> arguments;
  int dimension = 0;
  std::string mesh = "deformable";
  std::string basis = "linear";
  std::string components = "1";
  std::string engine = "auto";
  std::string program_name = "deckfn";
  std::string trace;
  std::vector<std::string> drives;
  bool no_output = false;
  DeckOptions options;
};

void set_components(deckfn_fields_setup* setup, std::string_view list) {
  const std::size_t comma = list.find(',');
  const auto first = ir::parse_integer(ir::trim(list.substr(0, comma)));
  const auto second =
      comma == std::string_view::npos ? 1 : ir::parse_integer(ir::trim(list.substr(comma + 1)));
  if (!first || !second)
    wrong_call(fmt::format("--components takes one or two counts, such as 1,3, not {}", ir::quote(list)));
  require_ok(deckfn_fields_setup_set_components(setup, static_cast<std::size_t>(*first),
                                                static_cast<std::size_t>(*second)));
}

FieldsHandle open_fields(const RunCall& call, LaunchedRank rank) {
  deckfn_fields_setup* setup = nullptr;
  require_ok(deckfn_fields_setup_create(&setup));
  const std::unique_ptr<deckfn_fields_setup, decltype(&deckfn_fields_setup_free)> owner(
      setup, &deckfn_fields_setup_free);
  std::vector<const char*> arguments;
  for (const std::string& argument : call.arguments) arguments.push_back(argument.c_str());
  require_ok(deckfn_fields_setup_set_arguments(setup, arguments.data(), arguments.size()));
  require_ok(deckfn_fields_setup_set_dimension(setup, call.dimension));
  require_ok(deckfn_fields_setup_set_mesh(setup, call.mesh.c_str()));
  require_ok(deckfn_fields_setup_set_basis(setup, call.basis.c_str()));
  require_ok(deckfn_fields_setup_set_engine(setup, call.engine.c_str()));
  require_ok(deckfn_fields_setup_set_program_name(setup, call.program_name.c_str()));
  require_ok(deckfn_fields_setup_set_rank(setup, rank.own, rank.count));
  require_ok(deckfn_fields_setup_set_output(setup, call.no_output ? 0 : 1));
  set_components(setup, call.components);
  deckfn_fields* fields = nullptr;
  require_ok(deckfn_fields_open(call.path.c_str(), setup, call.options.handle().get(), &fields));
  return {fields, &deckfn_fields_close};
}

/// `drive` is FIELD=DECK:FUNCTION, and holds for every field of that name.
void drive_fields(const RunCall& call, const std::string& drive, LaunchedRank rank, deckfn_fields& fields) {
  const std::size_t equals = drive.find('=');
  const std::size_t colon = drive.rfind(':');
  if (equals == std::string::npos || colon == std::string::npos || colon < equals)
    wrong_call(fmt::format("--drive takes FIELD=DECK:FUNCTION, not {}", ir::quote(drive)));
  const std::string name = drive.substr(0, equals);
  const DeckHandle deck = call.options.open(drive.substr(equals + 1, colon - equals - 1));
  std::vector<std::string> others;
  for (std::size_t field = 0; field < deckfn_fields_field_count(&fields); ++field) {
    if (describe_field(fields, field).name == name) {
      require_ok(deckfn_fields_set_function(&fields, field, deck.get(), drive.c_str() + colon + 1, nullptr));
    } else {
      others.emplace_back(describe_field(fields, field).name);
    }
  }
  // With several ranks, the field may be on others only.
  if (others.size() == deckfn_fields_field_count(&fields) && rank.count == 1) {
    throw Failure(exit_bad_input, fmt::format("error: there is no field {}{}", ir::quote(name),
                                              ir::suggestion(name, others)));
  }
}

std::string way_taken(const deckfn_field_info& field) {
  if (field.engine == DECKFN_FIELD_IDLE) return "no callback";
  if (field.engine == DECKFN_FIELD_FUNCTION) return "compiled from another deck's function";
  if (field.cpython_call_count == 0) return "compiled: its work for each dof is plain maths";
  if (field.cpython_call_count == field.call_count) return fmt::format("CPython: {}", field.reason);
  return fmt::format("compiled, but CPython in {} of {} calls: {}", field.cpython_call_count,
                     field.call_count, field.reason);
}

/// A line for each field. Instances that went the same way share one.
void report_ways(const deckfn_fields& fields, LaunchedRank rank) {
  std::vector<std::string> lines;
  std::map<std::string, std::size_t> repeats;
  for (std::size_t number = 0; number < deckfn_fields_field_count(&fields); ++number) {
    const deckfn_field_info& field = describe_field(fields, number);
    // Other ranks speak only of what the first may not have seen.
    if (rank.own > 0 && (field.cpython_call_count == 0 || field.cpython_call_count == field.call_count))
      continue;
    const std::string line = fmt::format("{}: {}", ir::printable(field.name), way_taken(field));
    if (++repeats[line] == 1) lines.push_back(line);
  }
  const std::string speaker = rank.own > 0 ? fmt::format("rank {}: ", rank.own) : "";
  for (const std::string& line : lines) {
    print_result(fmt::format("{}{}{}\n", speaker, line,
                             repeats[line] > 1 ? fmt::format(" ({} fields)", repeats[line]) : ""));
  }
}

/// Prints each error once, since a callback that raises mostly does so at every step.
class Complaints {
 public:
  void print_new(deckfn_diagnostics diagnostics) {
    std::vector<const deckfn_diagnostic*> fresh;
    bool is_new = true;
    for (; *diagnostics; ++diagnostics) {
      const deckfn_diagnostic& one = **diagnostics;
      if (one.severity == DECKFN_SEVERITY_ERROR) is_new = count(one) == 1;
      if (is_new) fresh.push_back(&one);
    }
    fresh.push_back(nullptr);
    print_messages(fresh.data());
  }

  void print_counts() const {
    for (const auto& [kind, seen] : seen_) {
      if (seen.count > 1)
        print_message(
            fmt::format("note: {} like this one: {}", ir::counted(seen.count - 1, "more error"), seen.first));
    }
  }

 private:
  struct Seen {
    std::string first;
    std::size_t count = 0;
  };

  /// Errors are alike if they differ only in numbers, such as the step, outside quotes.
  std::size_t count(const deckfn_diagnostic& error) {
    std::string kind = fmt::format("{:9} {:9} ", error.line, error.column);
    bool is_quoted = false;
    for (const char letter : std::string_view(error.message)) {
      is_quoted = is_quoted != (letter == '\'');
      if (is_quoted || std::string_view("0123456789.+-e").find(letter) == std::string_view::npos)
        kind += letter;
    }
    return ++seen_.try_emplace(kind, Seen{error.message}).first->second.count;
  }

  std::map<std::string, Seen> seen_;
};

/// Returns in how many steps a callback raised.
std::size_t take_steps(deckfn_fields& fields, std::optional<TraceFile>& trace, LaunchedRank rank) {
  std::size_t raising_steps = 0;
  Complaints complaints;
  ProgressBar bar(rank.own == 0);
  while (deckfn_fields_finished(&fields) == 0) {
    const deckfn_step_info* step = nullptr;
    const deckfn_status status = deckfn_fields_step(&fields, &step);
    if (status == DECKFN_ERROR_DOMAIN) {
      bar.erase();
      complaints.print_new(deckfn_last_diagnostics());
      ++raising_steps;
    } else {
      require_ok(status);
    }
    if (trace) trace->add(*step);
    bar.show(step->progress, fmt::format("t = {:.6g}", step->time));
  }
  bar.erase();
  complaints.print_counts();
  return raising_steps;
}

void run_fields(const RunCall& call) {
  const LaunchedRank rank = launched_rank();
  const FieldsHandle fields = open_fields(call, rank);
  if (rank.own == 0) print_messages(deckfn_fields_warnings(fields.get()));
  for (const std::string& drive : call.drives) drive_fields(call, drive, rank, *fields);
  std::optional<TraceFile> trace;
  if (!call.trace.empty()) trace.emplace(call.trace, rank, *fields);
  const std::size_t raising_steps = take_steps(*fields, trace, rank);
  if (trace) trace->close();
  report_ways(*fields, rank);
  flush_results();
  if (raising_steps > 0) {
    throw Failure(exit_bad_input, fmt::format("error: the run ended, but a field failed in {}",
                                              ir::counted(raising_steps, "step")));
  }
}

}  // namespace

void add_run(CLI::App& app) {
  const auto call = std::make_shared<RunCall>();
  CLI::App& command =
      *app.add_subcommand("run", "Step the PrescribedValues fields of an OpenDiHu settings script");
  command.add_option("SETTINGS", call->path, "The Python script")->required();
  command.add_option("ARGUMENT", call->arguments,
                     "For the script's sys.argv; put -- before any that start with -");
  command.add_option("--dimension", call->dimension, "1, 2 or 3; by default the length of nElements")
      ->check(CLI::Range(1, 3));
  command.add_option("--mesh", call->mesh, "deformable (the default) or regular");
  command.add_option("--basis", call->basis, "linear (the default), quadratic or hermite");
  command.add_option("--components", call->components,
                     "Of fieldVariables1 and fieldVariables2; by default 1,1");
  command.add_option("--engine", call->engine,
                     "auto compiles where that is faster, python nothing, and native all or it fails");
  command.add_option("--program-name", call->program_name, "What the script finds in opendihu.program_name");
  command.add_option("--trace", call->trace, "Write every field after every step to this JSON file");
  command
      .add_option("--drive", call->drives, "FIELD=DECK:FUNCTION sets a field from another deck's function")
      ->allow_extra_args(false);
  command.add_flag("--no-output", call->no_output, "Skip the script's output writers");
  call->options.add_running_flags(command);
  call->options.add_code_generation_flags(command);
  command.footer("Example:\n  deckfn run examples/opendihu/wave.py --basis quadratic --components 1,3");
  command.callback([call] { run_fields(*call); });
}

}  // namespace deckfn::cli
