#include "runtime/core/options.h"

#include "ir/spelling.h"
#include "runtime/core/errors.h"

namespace deckfn::runtime {

codegen::Isa isa_called(const std::string& name) {
  const auto isa = codegen::isa_named(name);
  if (!isa)
    ir::fail(ir::Fault::argument, "there is no CPU {}; choose native, avx512, avx2 or baseline",
             ir::quote(name));
  return *isa;
}

codegen::Isa runnable_isa(const Options& options) {
  const codegen::Isa best = codegen::host_isa();
  const codegen::Isa isa = options.isa.value_or(best);
  if (isa > best)
    ir::fail(ir::Fault::unsupported, "this CPU cannot run {} code; its best is {}", codegen::name_of(isa),
             codegen::name_of(best));
  return isa;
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

deckfn_status deckfn_options_set_cpu(deckfn_options* options, const char* cpu) {
  return guarded([&] {
    const std::string name = runtime::required_text(cpu, "cpu");
    const codegen::Isa isa = runtime::isa_called(name);
    required(options, "options").isa = name == "native" ? std::nullopt : std::optional(isa);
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
