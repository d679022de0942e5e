/* What the hosts of this folder share. Each exits with 0, or says which line failed. */
#pragma once

#include <deckfn.h>
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition) ((condition) ? (void)0 : give_up(__LINE__, #condition))

static inline void give_up(int line, const char* condition) {
  fprintf(stderr, "line %d: %s\n", line, condition);
  exit(1);
}

static inline int entries_in(const char* path) {
  int count = 0;
  DIR* folder = opendir(path);
  while (readdir(folder)) ++count;
  closedir(folder);
  return count - 2;
}

/* The ids of deckfn's workers that have begun. Returns how many there are. */
static inline int find_workers(int* ids) {
  int count = 0;
  DIR* threads = opendir("/proc/self/task");
  for (const struct dirent* thread = readdir(threads); thread; thread = readdir(threads)) {
    char text[300];
    snprintf(text, sizeof text, "/proc/self/task/%s/comm", thread->d_name);
    FILE* name = fopen(text, "r");
    if (!name) continue;
    if (fgets(text, sizeof text, name) && strcmp(text, "deckfn\n") == 0) ids[count++] = atoi(thread->d_name);
    fclose(name);
  }
  closedir(threads);
  return count;
}

static inline int has_mapped(const char* part) {
  char line[4096];
  int found = 0;
  FILE* maps = fopen("/proc/self/maps", "r");
  while (fgets(line, sizeof line, maps)) found |= strstr(line, part) != NULL;
  fclose(maps);
  return found;
}

typedef __typeof__(deckfn_eval_parallel) eval_parallel;

/* For a kernel of one varying input: whether `threads` give the bits of one. */
static inline int parallel_agrees(eval_parallel* eval, const deckfn_kernel* kernel, int threads) {
  const size_t count = 100000;
  double* x = (double*)calloc(3 * count, sizeof *x);
  for (size_t i = 0; i < count; ++i) x[i] = 1e-3 * (double)i;
  const deckfn_input input = {x, 1};
  const deckfn_output alone = {x + count, 1};
  const deckfn_output shared = {x + 2 * count, 1};
  const int agrees = eval(kernel, count, &input, 1, &alone, 1, 1) == DECKFN_OK &&
                     eval(kernel, count, &input, 1, &shared, 1, threads) == DECKFN_OK &&
                     alone.data[count - 1] != 0 && memcmp(alone.data, shared.data, count * sizeof *x) == 0;
  free(x);
  return agrees;
}

#define SINE_KERNEL(compile, kernel) REQUIRE((compile)("sin(x)", "x[]", "f", NULL, (kernel)) == DECKFN_OK)
