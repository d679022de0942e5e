/* Uses OpenMP and forks. Only the child loads the library that its argument names. */
#include <dlfcn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host.h"

#define FIND(name) (__extension__(__typeof__(name)*) dlsym(library, #name))

int main(int argc, char** argv) {
  int threads = 0;
#pragma omp parallel num_threads(2) reduction(+ : threads)
  ++threads;
  REQUIRE(argc == 2 && threads == 2);
  int status = -1;
  if (fork() != 0) return wait(&status) > 0 && status == 0 ? 0 : 1;

  alarm(120);
  void* library = dlopen(argv[1], RTLD_NOW);
  deckfn_kernel* kernel;
  SINE_KERNEL(FIND(deckfn_compile_expression), &kernel);
  REQUIRE(parallel_agrees(FIND(deckfn_eval_parallel), kernel, 2));
  _exit(0);
}
