#include "runtime/core/options.h"

#include <algorithm>

#include "ir/support/spelling.h"
#include "runtime/core/errors.h"

namespace deckfn::runtime {

const codegen::Target& target_called(const std::string& name) {
  const codegen::Target* target = codegen::target_named(name);
  if (!target)
    ir::fail(ir::Fault::argument, "there is no CPU {}; choose native, avx512, avx2, neon or baseline",
             ir::quote(name));
  return *target;
}

const codegen::Target& runnable_target(const Options& options) {
  const codegen::Target& target = options.target ? *options.target : codegen::host_target();
  if (!target.runs_here())
    ir::fail(ir::Fault::unsupported, "this CPU cannot run {} code; its best is {}", target.name,
             codegen::host_target().name);
  return target;
}

}  // namespace deckfn::runtime

using namespace deckfn;
using runtime::guarded;
using runtime::required;

deckfn_status deckfn_options_create(deckfn_options** options) {
  return guarded([&] {
    deckfn_options*& result = runtime::cleared(options, "options");
    result = new deckfn_options;
  });
}

void deckfn_options_free(deckfn_options* options) { delete options; }

deckfn_status deckfn_options_set_dialect(deckfn_options* options, const char* dialect) {
  return guarded([&] { required(options, "options").dialect = dialect ? dialect : ""; });
}

deckfn_status deckfn_options_set_constant(deckfn_options* options, const char* name, double value) {
  return guarded([&] {
    const std::string text = runtime::required_text(name, "name");
    if (text.empty() || ir::is_digit(text[0]) || !std::ranges::all_of(text, ir::is_name_character))
      ir::fail(ir::Fault::argument, "{} cannot be the name of a constant", ir::quote(text));
    required(options, "options").constants[text] = value;
  });
}

deckfn_status deckfn_options_set_cpu(deckfn_options* options, const char* cpu) {
  return guarded([&] {
    const std::string name = runtime::required_text(cpu, "cpu");
    const codegen::Target& target = runtime::target_called(name);
    required(options, "options").target = name == "native" ? nullptr : &target;
  });
}

deckfn_status deckfn_options_set_engine(deckfn_options* options, const char* engine) {
  return guarded([&] {
    constexpr std::array<std::string_view, 3> names = {"jit", "tape", "auto"};
    const auto* found = std::ranges::find(names, runtime::required_text(engine, "engine"));
    if (found == names.end())
      ir::fail(ir::Fault::argument, "there is no engine {}; choose auto, jit or tape", ir::quote(engine));
    required(options, "options").engine = static_cast<runtime::EngineChoice>(found - names.begin());
  });
}

deckfn_status deckfn_options_set_fast(deckfn_options* options, int on) {
  return guarded([&] { required(options, "options").fast = on != 0; });
}

deckfn_status deckfn_options_set_require_finite(deckfn_options* options, int on) {
  return guarded([&] { required(options, "options").require_finite = on != 0; });
}

deckfn_status deckfn_options_set_allow_code(deckfn_options* options, int on) {
  return guarded([&] { required(options, "options").allow_code = on != 0; });
}

deckfn_status deckfn_options_set_cache(deckfn_options* options, const char* folder) {
  return guarded([&] {
    required(options, "options").cache = folder ? std::optional<std::string>(folder) : std::nullopt;
  });
}
