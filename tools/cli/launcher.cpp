#include "tools/cli/launcher.h"

#include <fmt/core.h>

#include <array>
#include <climits>
#include <cstdlib>

#include "ir/support/spelling.h"
#include "tools/cli/console.h"

namespace deckfn::cli {

LaunchedRank launched_rank() {
  // Slurm's step variables are set by srun alone, and not in the batch script around it.
  constexpr std::array<std::array<const char*, 2>, 4> variables = {{
      {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
      {"PMI_RANK", "PMI_SIZE"},
      {"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"},
      {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"},
  }};
  for (const auto& [rank_name, count_name] : variables) {
    const char* rank_text = std::getenv(rank_name);
    const char* count_text = std::getenv(count_name);
    if (!rank_text || !count_text) continue;
    const long long rank = ir::parse_integer(rank_text).value_or(-1);
    const long long count = ir::parse_integer(count_text).value_or(0);
    if (rank < 0 || rank >= count || count > INT_MAX) {
      wrong_call(fmt::format("{}={} and {}={} do not name a rank", rank_name, ir::quote(rank_text),
                             count_name, ir::quote(count_text)));
    }
    return {static_cast<int>(rank), static_cast<int>(count)};
  }
  return {};
}

}  // namespace deckfn::cli
