/* The files that tests/portable/corpus.h describes. */
#include <stdio.h>
#include <stdlib.h>

enum { most_points = 256, most_outputs = 64, not_stored = 1234 };

static double points[most_points][4];
static double results[most_points * most_outputs];
static size_t count;
static FILE* written;

static void open_files(void) {
  FILE* file = fopen("points", "rb");
  written = fopen("results", "wb");
  if (!file || !written) exit(3);
  count = fread(points, sizeof points[0], most_points, file);
  fclose(file);
}

static void clear_results(void) {
  for (size_t i = 0; i < most_points * most_outputs; ++i) results[i] = not_stored;
}

static void write_results(size_t outputs) { fwrite(results, sizeof(double), count * outputs, written); }
