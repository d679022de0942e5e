/* Crashes in the kernel of a file's FUNCT1. It prints its process, the address and a backtrace. */
#include <execinfo.h>
#include <signal.h>
#include <unistd.h>

#include "host.h"

static void report(int signal) {
  void* frames[32];
  backtrace_symbols_fd(frames, backtrace(frames, 32), STDOUT_FILENO);
  _exit(signal == SIGSEGV ? 0 : 1);
}

__attribute__((noinline)) void solver_step(const deckfn_kernel* kernel) {
  static const double x[100];
  const deckfn_input input = {x, 1};
  const deckfn_output nowhere = {(double*)8, 1};
  deckfn_eval(kernel, 100, &input, 1, &nowhere, 1);
  give_up(__LINE__, "it did not crash");
}

int main(int argc, char** argv) {
  deckfn_options* options;
  deckfn_deck* deck;
  deckfn_kernel* kernel;
  REQUIRE(deckfn_options_create(&options) == DECKFN_OK &&
          deckfn_options_set_engine(options, "jit") == DECKFN_OK);
  REQUIRE(argc == 2 && deckfn_open(argv[1], options, &deck) == DECKFN_OK);
  REQUIRE(deckfn_compile(deck, "FUNCT1", "x[]", "f", &kernel) == DECKFN_OK);
  dprintf(STDOUT_FILENO, "%d\n", getpid());
  signal(SIGSEGV, report);
  solver_step(kernel);
  return 1;
}
