/* Loads the library that its argument names, and compares its own state before and after. */
#include <dlfcn.h>
#include <fenv.h>
#include <sched.h>
#include <signal.h>

#include "host.h"

struct state {
  cpu_set_t cores;
  int threads, descriptors, rounding, traps;
  void (*handlers[32])(int);
};

static void read_state(struct state* state) {
  memset(state, 0, sizeof *state);
  sched_getaffinity(0, sizeof state->cores, &state->cores);
  state->threads = entries_in("/proc/self/task");
  state->descriptors = entries_in("/proc/self/fd");
  state->rounding = fegetround();
  state->traps = fegetexcept();
  for (int number = 1; number < 32; ++number) {
    struct sigaction action;
    if (sigaction(number, NULL, &action) == 0) state->handlers[number] = action.sa_handler;
  }
}

int main(int argc, char** argv) {
  struct state before, after;
  read_state(&before);
  REQUIRE(argc == 2 && dlopen(argv[1], RTLD_NOW));
  read_state(&after);
  REQUIRE(memcmp(&before, &after, sizeof before) == 0);
  REQUIRE(!has_mapped("libgomp") && !has_mapped("libomp"));
  return 0;
}
