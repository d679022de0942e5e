// Tables against a binary search for each point.
#include <fmt/core.h>

#include "ir/support/files.h"
#include "tools/benchmark/harness.h"

namespace deckfn::bench {
namespace {

/// A row of `table` is a knot and its three values.
using TableLoop = void (*)(std::size_t count, const double* s, std::size_t knots, const double* table,
                           double* out);

void table_row(Run& run, TableLoop peer, std::size_t knots) {
  const Array table = Array::random(4 * knots, 4, 0.2, 1.8);
  std::string deck = "&VFUNCTION name = 'table', type = 'tabular'\n";
  for (std::size_t k = 0; k < knots; ++k) {
    if (k > 0) table[4 * k] += table[4 * (k - 1)];
    deck += fmt::format("tabular_data(:,{}) = {}, {}, {}, {}\n", k + 1, table[4 * k], table[(4 * k) + 1],
                        table[(4 * k) + 2], table[(4 * k) + 3]);
  }
  const Kernel kernel =
      compile(open_text(deck + "/\n", "table.inp", options_for(run)), "table", "v1[]", "f[3]");
  const Array s = Array::random(batch_size, 5, table[0], table[4 * (knots - 1)]);
  const std::array out = {Array(3 * batch_size), Array(3 * batch_size)};
  const deckfn_input input{s.data(), 1};
  const std::array<deckfn_output, 3> outputs = {
      {{out[0].data(), 1}, {&out[0][batch_size], 1}, {&out[0][2 * batch_size], 1}}};
  const auto times =
      race({[&] { ok(deckfn_eval(kernel.get(), batch_size, &input, 1, outputs.data(), outputs.size())); },
            [&] { peer(batch_size, s.data(), knots, table.data(), out[1].data()); }});
  const std::string name = fmt::format("table{} against a binary search", knots);
  require_same_values(out[0], out[1], name);
  run.report({name, times[1] / times[0], at_least(knots == 16 ? run.by_width(10, 5) : 5),
              versus(times[0] / batch_size, times[1] / batch_size) + " a point"});
}

const Group tables_group("tables", [](Run& run) {
  const auto peer = reinterpret_cast<TableLoop>(
      build_c(run, ir::read_file(DECKFN_BENCHMARK_DIR "/table_peer.c"), best_c_flags(run), "interpolate"));
  for (const std::size_t knots : {16U, 1000U}) table_row(run, peer, knots);
});

}  // namespace
}  // namespace deckfn::bench
