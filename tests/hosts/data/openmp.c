/* A host with a team of three, which OMP_PROC_BIND has bound. Its argument is the number of its cores. */
#include <omp.h>
#include <sched.h>
#include <unistd.h>

#include "host.h"

static int own_thread;
#pragma omp threadprivate(own_thread)

int main(int argc, char** argv) {
  deckfn_kernel* kernel;
  SINE_KERNEL(deckfn_compile_expression, &kernel);
  omp_set_dynamic(0);
  omp_set_num_threads(3);
#pragma omp parallel
  own_thread = gettid();

  const int threads = entries_in("/proc/self/task");
#pragma omp parallel
  REQUIRE(parallel_agrees(deckfn_eval_parallel, kernel, 2));
  REQUIRE(entries_in("/proc/self/task") == threads);

  REQUIRE(parallel_agrees(deckfn_eval_parallel, kernel, 2));
  REQUIRE(entries_in("/proc/self/task") == threads + 1);
#pragma omp parallel
  REQUIRE(omp_get_num_threads() == 3 && own_thread == gettid());

  /* The worker has not kept the one core of the thread that started it. */
  int workers[8];
  cpu_set_t cores;
  while (find_workers(workers) == 0) usleep(1000);
  REQUIRE(argc == 2 && sched_getaffinity(workers[0], sizeof cores, &cores) == 0);
  REQUIRE(CPU_COUNT(&cores) >= (atoi(argv[1]) > 1 ? 2 : 1));

#ifndef __clang__
  REQUIRE(parallel_agrees(deckfn_eval_parallel, kernel, 0));
  REQUIRE(entries_in("/proc/self/task") == threads + 2);
#endif
  deckfn_kernel_free(kernel);
  return 0;
}
