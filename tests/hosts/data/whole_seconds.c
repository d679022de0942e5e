/* Rewrites pipe.exo in place, on a file system that says all of it happened in one second. */
#include <fcntl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "host.h"

static time_t second;

int fstat(int descriptor, struct stat* status) {
  const int result = fstatat(descriptor, "", status, AT_EMPTY_PATH);
  status->st_ctim = status->st_mtim = (struct timespec){second, 0};
  return result;
}

static double temperature_of_a_new(deckfn_kernel** kernel) {
  deckfn_deck* deck;
  REQUIRE(deckfn_open("pipe.iga", NULL, &deck) == DECKFN_OK);
  REQUIRE(deckfn_compile(deck, "wall_temperature", "x, y, z", "f", kernel) == DECKFN_OK);
  deckfn_close(deck);
  double point[] = {1, 0, -1};
  const deckfn_input inputs[] = {{point, 0}, {point + 1, 0}, {point + 1, 0}};
  const deckfn_output output = {point + 2, 1};
  REQUIRE(deckfn_eval(*kernel, 1, inputs, 3, &output, 1) == DECKFN_OK);
  return point[2];
}

int main(void) {
  second = time(NULL);
  deckfn_kernel *before, *after;
  REQUIRE(temperature_of_a_new(&before) == 510);
  /* The file ends with the last step's value at each node. */
  const double zeros[52] = {0};
  const int file = open("pipe.exo", O_WRONLY);
  REQUIRE(lseek(file, -(off_t)sizeof zeros, SEEK_END) > 0 && write(file, zeros, sizeof zeros) > 0);
  REQUIRE(temperature_of_a_new(&after) == 0);
  deckfn_kernel_free(before);
  deckfn_kernel_free(after);
  return 0;
}
