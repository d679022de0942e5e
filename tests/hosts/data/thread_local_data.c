/* glibc takes this much out of the stack of every new thread. */
#include "host.h"

__thread volatile char workspace[80 << 20];

int main(void) {
  workspace[0] = 1;
  const char text[] =
      "{functions: [{label: 'f', custom_julia: {return_type: 'scalar', julia_function: "
      "{function_name: 'f', function_body: 'f(p, t) = sin(p[1])'}}}]}";
  deckfn_deck* deck;
  deckfn_kernel* kernel;
  deckfn_image* image;
  REQUIRE(deckfn_open_memory(text, sizeof text - 1, "a.json5", NULL, &deck) == DECKFN_OK);
  REQUIRE(deckfn_compile(deck, "f", "x[]", "f", &kernel) == DECKFN_OK);
  REQUIRE(parallel_agrees(deckfn_eval_parallel, kernel, 2));
  REQUIRE(deckfn_emit(deck, NULL, &image) == DECKFN_OK);
  deckfn_image_free(image);
  deckfn_kernel_free(kernel);
  deckfn_close(deck);
  return 0;
}
