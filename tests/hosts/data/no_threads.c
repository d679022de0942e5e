/* A host that can start no thread. */
#include <errno.h>
#include <pthread.h>

#include "host.h"

static int refusals;

int pthread_create(pthread_t* thread, const pthread_attr_t* attributes, void* (*run)(void*), void* argument) {
  (void)thread, (void)attributes, (void)run, (void)argument;
  ++refusals;
  return EAGAIN;
}

int main(void) {
  deckfn_kernel* kernel;
  SINE_KERNEL(deckfn_compile_expression, &kernel);
  REQUIRE(parallel_agrees(deckfn_eval_parallel, kernel, 4) && refusals == 1);

  const char text[] = "--FUNCT1\nFUNCTION x\n";
  deckfn_deck* deck;
  deckfn_image* image;
  REQUIRE(deckfn_open_memory(text, sizeof text - 1, "a.dat", NULL, &deck) == DECKFN_OK);
  REQUIRE(deckfn_emit(deck, NULL, &image) == DECKFN_OK && refusals > 1);
  deckfn_image_free(image);
  deckfn_close(deck);
  deckfn_kernel_free(kernel);
  return 0;
}
