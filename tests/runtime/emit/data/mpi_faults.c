/* Makes deckfn_mpi.h's calls fail in several ways. Each rank writes what it was told to a file of its own. */
#include <deckfn_mpi.h>

static void note(FILE* log, deckfn_status status, const deckfn_deck* deck) {
  fprintf(log, "[%d, %zu] %s\n", (int)status, deckfn_function_count(deck), status ? deckfn_last_error() : "");
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  char name[32];
  snprintf(name, sizeof name, "rank%d.txt", rank);
  FILE* log = fopen(name, "w");
  deckfn_deck* deck = NULL;
  deckfn_kernel* kernel = NULL;

  deckfn_status status = deckfn_mpi_open("absent.dat", NULL, NULL, 0, MPI_COMM_WORLD, &deck);
  note(log, status, deck);
  status = deckfn_mpi_open("faulty.dat", NULL, NULL, rank, MPI_COMM_WORLD, &deck);
  note(log, status, deck);
  status = deckfn_mpi_open("faulty.dat", NULL, NULL, 0, MPI_COMM_WORLD, rank == 2 ? NULL : &deck);
  note(log, status, deck);
  /* Only the root knows the path. */
  status = deckfn_mpi_open(rank == 1 ? "faulty.dat" : NULL, NULL, NULL, 1, MPI_COMM_WORLD, &deck);
  note(log, status, deck);
  status = deckfn_compile(deck, rank == 3 ? "FUNCT2" : "FUNCT1", "x[]", "f", &kernel);
  note(log, deckfn_mpi_agree(status, MPI_COMM_WORLD), deck);

  deckfn_kernel_free(kernel);
  deckfn_close(deck);
  fclose(log);
  return MPI_Finalize();
}
