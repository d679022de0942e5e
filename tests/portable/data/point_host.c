/* Calls each function of corpus.h at each point. It is C and C++. */
#include "corpus.h"
#include "corpus_files.h"

int main(void) {
  open_files();
#define FUNCTION(name, inputs, outputs)                                                                 \
  clear_results();                                                                                      \
  for (size_t i = 0; i < count; ++i) {                                                                  \
    if (name(points[i], results + i * outputs) != (inputs == 4 && points[i][3] == 7 ? 4 : 0)) return 1; \
  }                                                                                                     \
  write_results(outputs);
#include "functions.h"
  return fclose(written);
}
