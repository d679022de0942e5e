
#include "ir/support/files.h"
#include "tools/cli/commands.h"
#include "tools/cli/console.h"
#include "tools/cli/deck_options.h"
#include "tools/cli/progress_bar.h"

namespace deckfn::cli {
namespace {

struct EmitCall {
  std::string path;
  std::string output;
  std::vector<std::string> functions;
  std::vector<std::string> derivatives;
  std::vector<std::string> cpus;
  std::vector<std::string> uniform_sets;
  std::size_t library_inputs = 0;
  bool first_derivatives = false;
  bool keep_going = false;
  std::optional<std::string> truchas;
  std::optional<std::string> header;
  std::optional<std::string> source;
  std::optional<std::string> prefix;
  DeckOptions options;
};

using EmitOptionsHandle = std::unique_ptr<deckfn_emit_options, decltype(&deckfn_emit_options_free)>;

EmitOptionsHandle emit_options_of(const EmitCall& call) {
  deckfn_emit_options* options = nullptr;
  require_ok(deckfn_emit_options_create(&options));
  EmitOptionsHandle owner(options, &deckfn_emit_options_free);
  const auto add_each = [&](auto add, const std::vector<std::string>& values) {
    for (const std::string& value : values) require_ok(add(options, value.c_str()));
  };
  add_each(deckfn_emit_options_add_function, call.functions);
  add_each(deckfn_emit_options_add_derivative, call.derivatives);
  add_each(deckfn_emit_options_add_cpu, call.cpus);
  add_each(deckfn_emit_options_add_uniform, call.uniform_sets);
  require_ok(deckfn_emit_options_set_library_inputs(options, call.library_inputs));
  require_ok(deckfn_emit_options_set_first_derivatives(options, call.first_derivatives ? 1 : 0));
  require_ok(deckfn_emit_options_set_keep_going(options, call.keep_going ? 1 : 0));
  require_ok(deckfn_emit_options_set_truchas(options, call.truchas ? call.truchas->c_str() : nullptr));
  const std::string prefix = call.prefix.value_or("deck");
  require_ok(deckfn_emit_options_set_prefix(options, call.header || call.source ? prefix.c_str() : nullptr));
  require_ok(deckfn_emit_options_set_source(options, call.source ? call.source->c_str() : nullptr));
  return owner;
}

void print_truchas_groups(const deckfn_image& image, const std::string& output) {
  // Truchas takes a relative path from its working directory, which may be any.
  const std::string path = ir::absolute_path(output);
  constexpr std::size_t longest_truchas_path = 128;
  if (path.size() > longest_truchas_path)
    print_message(
        "warning: Truchas reads only 128 characters of library_path; move the file to a shorter one");
  char* text = nullptr;
  require_ok(deckfn_image_truchas_groups(&image, path.c_str(), &text));
  print_result(std::unique_ptr<char, decltype(&deckfn_free)>(text, &deckfn_free).get());
}

void run_emit(const EmitCall& call) {
  if (ir::are_one_plain_file(call.path, call.output) ||
      (call.header && ir::are_one_plain_file(call.path, *call.header)))
    wrong_call("the output would overwrite the deck");
  if (call.header && ir::are_one_plain_file(call.output, *call.header))
    wrong_call("-o and --header name one file");
  if (call.prefix && !call.header && !call.source) wrong_call("--prefix requires --header or --source");
  const EmitOptionsHandle options = emit_options_of(call);
  deckfn_image* image = nullptr;
  {
    ProgressBar bar(true, std::chrono::seconds(1));
    const auto show = [](void* shown, double done) {
      static_cast<ProgressBar*>(shown)->show(done, "compiling");
    };
    require_ok(deckfn_emit_options_set_progress(options.get(), show, &bar));
    require_ok(deckfn_emit(call.options.open(call.path).get(), options.get(), &image));
  }
  const std::unique_ptr<deckfn_image, decltype(&deckfn_image_free)> owner(image, &deckfn_image_free);
  print_messages(deckfn_image_warnings(image));
  // The library comes last, so that a failed run leaves the earlier one.
  if (call.header) require_ok(deckfn_image_write_header(image, call.header->c_str()));
  require_ok(deckfn_image_write(image, call.output.c_str()));
  if (call.truchas) print_truchas_groups(*image, call.output);
}

}  // namespace

void add_emit(CLI::App& app) {
  const auto call = std::make_shared<EmitCall>();
  CLI::App& command = *app.add_subcommand(
      "emit", "Compile ahead of time, to a shared library that needs no LLVM, or to source");
  const auto add_repeatable = [&](const char* flag, std::vector<std::string>& values, const char* help) {
    return command.add_option(flag, values, help)->allow_extra_args(false);
  };
  command.add_option("DECK", call->path, "The deck")->required();
  command.add_option("-o,--output", call->output, "The library or source file to write")->required();
  add_repeatable("--function", call->functions, "Emit this function; by default, all");
  add_repeatable("--derivative", call->derivatives, "Also emit this derivative, such as t or x,y");
  command.add_flag("--first-derivatives", call->first_derivatives, "Also emit the derivative by each input");
  add_repeatable(
      "--cpu", call->cpus,
      "Only these of baseline, avx2, avx512, neon and native; by default, all for this kind of processor")
      ->delimiter(',');
  add_repeatable("--uniform", call->uniform_sets,
                 "Add faster code for calls in which these inputs, such as t,p, are uniform");
  command.add_option("--library-inputs", call->library_inputs,
                     "How many inputs v1 ... vn a user's library function takes");
  command.add_flag("--keep-going", call->keep_going, "Leave out a function that has a fault, with a warning");
  command.add_option(
      "--truchas", call->truchas,
      "Export symbols for Truchas, whose v holds these inputs, and print their namelist groups");
  CLI::Option* header = command.add_option(
      "--header", call->header, "Export symbols to link with directly, and declare them in this C header");
  command.add_option("--source", call->source, "Write source: c, a header for C, C++ and CUDA, or opencl")
      ->excludes(header);
  command.add_option("--prefix", call->prefix,
                     "The start of the names in a header or source; by default, deck");
  call->options.add_emitting_flags(command);
  call->options.add_formula_flag(command);
  command.footer("Example:\n  deckfn emit examples/cavity.4C.yaml -o cavity.so --derivative t");
  command.callback([call] { run_emit(*call); });
}

}  // namespace deckfn::cli
