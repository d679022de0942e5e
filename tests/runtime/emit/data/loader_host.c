/* loader_host FILE FUNCTION prints the instruction set that runs the function, and its values at a point. */
#include <deckfn.h>
#include <stdio.h>

int main(int argc, char** argv) {
  const double values[] = {0.3, 0.7};
  double result = 0;
  const deckfn_input inputs[] = {{values, 0}, {values + 1, 0}};
  const deckfn_output outputs[] = {{&result, 1}};
  deckfn_deck* deck = NULL;
  deckfn_kernel* kernel = NULL;
  if (argc != 3 || deckfn_open(argv[1], NULL, &deck) != DECKFN_OK ||
      deckfn_compile(deck, argv[2], "t, x[]", "f", &kernel) != DECKFN_OK ||
      deckfn_eval(kernel, 1, inputs, 2, outputs, 1) != DECKFN_OK) {
    fprintf(stderr, "%s\n", deckfn_last_error());
    return 1;
  }
  printf("%s %.17g\n", deckfn_kernel_cpu(kernel), result);
  deckfn_kernel_free(kernel);
  deckfn_close(deck);
  return 0;
}
