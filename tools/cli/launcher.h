#pragma once

namespace deckfn::cli {

struct LaunchedRank {
  int own = 0;
  int count = 1;
};

/// What `mpirun`, `mpiexec` or `srun` has put in the environment, so that the command need not link MPI.
[[nodiscard]] LaunchedRank launched_rank();

}  // namespace deckfn::cli
