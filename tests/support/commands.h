#pragma once

#include <gtest/gtest.h>

#include "tests/support/sanitizer.h"
#include "tests/support/scratch.h"

/// For tests that build and run programs of their own.
namespace deckfn::testing {

/// What a command that must succeed prints.
inline std::string output_of(const Scratch& scratch, const std::string& command) {
  const CommandResult result = scratch.run(command);
  EXPECT_EQ(result.exit_code, 0) << command << "\n" << result.err;
  return result.out;
}

/// The message of a command that must end with `exit_code`.
inline std::string message_of(const Scratch& scratch, const std::string& command, int exit_code = 1) {
  const CommandResult result = scratch.run(command);
  EXPECT_EQ(result.exit_code, exit_code) << command << "\n" << result.err;
  return result.err;
}

/// A C compiler's flags for one of the built libraries.
inline std::string flags_for(const std::string& library) {
  const std::string runtime(sanitizer_runtime);
  return (is_sanitized ? " -Wl,--no-as-needed " + runtime + " -Wl,-rpath,$(dirname " + runtime + ")" : "") +
         " -std=c99 -pedantic -Wall -Wextra -Werror -I'" + source_path("runtime/include") +
         "' -L'" DECKFN_BINARY_DIR "/lib' -Wl,-rpath,'" DECKFN_BINARY_DIR "/lib' -l" + library;
}

/// Open MPI on this machine alone, as any user and on any number of cores. A hang ends at the timeout.
/// Its leaks are not deckfn's.
inline std::string mpirun(int ranks) {
  return "ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=0 mpirun --allow-run-as-root --oversubscribe --bind-to "
         "none --timeout 240 --mca pml ob1 --mca btl "
         "self,vader "
         "--mca btl_vader_single_copy_mechanism none --mca plm isolated --mca oob_tcp_if_include lo "
         "--mca mpi_yield_when_idle 1 -n " +
         std::to_string(ranks) + " ";
}

}  // namespace deckfn::testing
