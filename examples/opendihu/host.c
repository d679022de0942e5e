/* A solver that takes its activation from a settings script, through a connector slot.
 *   cc host.c $(pkg-config --cflags --libs deckfn) -o host && ./host wave.py */
#include <deckfn_fields.h>
#include <stdio.h>
#include <stdlib.h>

static void check(deckfn_status status) {
  if (status == DECKFN_OK) return;
  fprintf(stderr, "%s\n", deckfn_last_error());
  exit(1);
}

int main(int argc, char** argv) {
  deckfn_fields_setup* setup;
  check(deckfn_fields_setup_create(&setup));
  check(deckfn_fields_setup_set_components(setup, 1, 3));
  check(deckfn_fields_setup_set_output(setup, 0));
  deckfn_fields* fields;
  check(deckfn_fields_open(argc > 1 ? argv[1] : "wave.py", setup, NULL, &fields));
  deckfn_fields_setup_free(setup);

  /* The solver has its own partition, and its own time loop. */
  const int64_t dofs[] = {5, 10, 56};
  check(deckfn_fields_set_dofs(fields, 0, dofs, 3));
  size_t slot;
  check(deckfn_fields_find_slot(fields, "gamma", &slot));
  for (int step = 0; step < 3; ++step) {
    double gamma[3];
    check(deckfn_fields_advance(fields, 0, step, step + 0.1));
    check(deckfn_fields_read_slot(fields, slot, gamma, 3));
    printf("t = %d: %.3f %.3f %.3f\n", step, gamma[0], gamma[1], gamma[2]);
  }
  deckfn_fields_close(fields);
  return 0;
}
