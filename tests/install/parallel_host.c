/* Evaluates FUNCT3 of cavity.so on one thread and on four, and says whether the two agree. */
#include <deckfn.h>
#include <stdio.h>
#include <string.h>

enum { count = 100000 };
static double temperatures[count], alone[count], shared[count];

int main(void) {
  for (int i = 0; i < count; ++i) temperatures[i] = 300 + i * 0.01;
  const deckfn_input input = {temperatures, 1};
  const deckfn_output outputs[] = {{alone, 1}, {shared, 1}};
  deckfn_deck* deck = NULL;
  deckfn_kernel* kernel = NULL;
  if (deckfn_open("cavity.so", NULL, &deck) != DECKFN_OK ||
      deckfn_compile(deck, "FUNCT3", "T[]", "f", &kernel) != DECKFN_OK ||
      deckfn_eval(kernel, count, &input, 1, outputs, 1) != DECKFN_OK ||
      deckfn_eval_parallel(kernel, count, &input, 1, outputs + 1, 1, 4) != DECKFN_OK) {
    fprintf(stderr, "%s\n", deckfn_last_error());
    return 1;
  }
  puts(alone[count - 1] > 0 && memcmp(alone, shared, sizeof alone) == 0 ? "agrees" : "differs");
  return 0;
}
