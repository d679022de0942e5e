/*
 * Evaluates a function along the x axis, with the points shared among MPI ranks. Only rank 0 reads the file.
 *
 *   mpicc profile.c $(pkg-config --cflags --libs deckfn) -o profile
 *   mpirun -n 4 ./profile ../cavity.4C.yaml FUNCT1
 *
 * For a file from `deckfn emit`, link with deckfn_rt instead.
 */
#include <deckfn_mpi.h>

enum { point_count = 48 };

static deckfn_status print_profile(const deckfn_kernel* kernel, int rank, int ranks) {
  const double zero = 0;
  const double time = 0.5;
  double x[point_count];
  double own[point_count] = {0};
  double all[point_count];
  for (int i = 0; i < point_count; ++i) x[i] = i / (point_count - 1.0);

  /* Rank r takes the points r, r + ranks, and so on. */
  const int first = rank % point_count;
  const int count = (point_count - rank + ranks - 1) / ranks;
  const deckfn_input inputs[] = {{x + first, ranks}, {&zero, 0}, {&zero, 0}, {&time, 0}};
  const deckfn_output outputs[] = {{own + first, ranks}};
  const deckfn_status status =
      deckfn_mpi_agree(deckfn_eval(kernel, (size_t)count, inputs, 4, outputs, 1), MPI_COMM_WORLD);
  if (status != DECKFN_OK) return status;

  MPI_Reduce(own, all, (int)sizeof own, MPI_BYTE, MPI_BOR, 0, MPI_COMM_WORLD);
  for (int i = 0; rank == 0 && i < point_count; ++i) printf("%.17g,%.17g\n", x[i], all[i]);
  return DECKFN_OK;
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  deckfn_deck* deck = NULL;
  deckfn_kernel* kernel = NULL;
  deckfn_status status = argc == 3
                             ? deckfn_mpi_open(argv[1], NULL, NULL, 0, MPI_COMM_WORLD, &deck)
                             : deckfn_set_last_error(DECKFN_ERROR_ARGUMENT, "usage: profile DECK FUNCTION");
  if (status == DECKFN_OK)
    status = deckfn_mpi_agree(deckfn_compile(deck, argv[2], "x[], y, z, t", "f.0", &kernel), MPI_COMM_WORLD);
  if (status == DECKFN_OK) status = print_profile(kernel, rank, ranks);
  if (status != DECKFN_OK && rank == 0) fprintf(stderr, "%s\n", deckfn_last_error());

  deckfn_kernel_free(kernel);
  deckfn_close(deck);
  MPI_Finalize();
  return status == DECKFN_OK ? 0 : 1;
}
