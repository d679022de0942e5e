/* batch_host LAYOUT calls each function of corpus.h on all points, with arrays that are contiguous,
   interleaved or strided, or with a uniform third input. */
#include <string.h>

#include "corpus.h"
#include "corpus_files.h"

typedef int Batch(size_t, const deckfn_direct_input*, const deckfn_direct_output*, size_t*);

static double laid_in[2 * 4 * most_points];
static double laid_out[2 * most_outputs * most_points];

static void run(Batch* batch, size_t inputs, size_t outputs, const char* layout) {
  const int interleaved = strcmp(layout, "interleaved") == 0;
  const size_t spread = strcmp(layout, "strided") == 0 ? 2 : 1;
  const size_t in_stride = interleaved ? inputs : spread;
  const size_t out_stride = interleaved ? outputs : spread;
  const size_t apart = interleaved ? 1 : spread * count;
  for (size_t i = 0; i < count; ++i) {
    for (size_t k = 0; k < inputs; ++k) laid_in[k * apart + i * in_stride] = points[i][k];
  }
  clear_results();
  /* After a point outside the domain, the points before it and then those after it get a call of their own.
   */
  for (size_t first = 0, end = count; first < count;) {
    deckfn_direct_input in[4];
    deckfn_direct_output out[most_outputs];
    for (size_t k = 0; k < inputs; ++k)
      in[k] = (deckfn_direct_input){laid_in + k * apart + first * in_stride, (ptrdiff_t)in_stride};
    for (size_t k = 0; k < outputs; ++k)
      out[k] = (deckfn_direct_output){laid_out + k * apart + first * out_stride, (ptrdiff_t)out_stride};
    if (strcmp(layout, "uniform") == 0) in[2].stride = 0;
    size_t failed = 0;
    if (batch(end - first, in, out, &failed) != 0) {
      end = first + failed;
      continue;
    }
    for (size_t i = first; i < end; ++i) {
      for (size_t k = 0; k < outputs; ++k) results[i * outputs + k] = laid_out[k * apart + i * out_stride];
    }
    first = end + 1;
    end = count;
  }
  write_results(outputs);
}

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  open_files();
#define FUNCTION(name, inputs, outputs) run(name##_batch, inputs, outputs, argv[1]);
#include "functions.h"
  return fclose(written);
}
