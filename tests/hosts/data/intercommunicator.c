/* Passes communicators that cannot serve. Only rank 0 has a failure to tell. */
#include <deckfn_mpi.h>

#include "host.h"

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm own_half, between;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &own_half);
  MPI_Intercomm_create(own_half, 0, MPI_COMM_WORLD, 1 - rank % 2, 7, &between);

  deckfn_deck* deck = NULL;
  REQUIRE(deckfn_mpi_agree(rank == 0 ? DECKFN_ERROR_FILE : DECKFN_OK, between) == DECKFN_ERROR_ARGUMENT);
  REQUIRE(deckfn_mpi_open("absent.dat", NULL, NULL, 0, between, &deck) == DECKFN_ERROR_ARGUMENT && !deck);
  REQUIRE(strstr(deckfn_last_error(), "MPI_Intercomm_merge"));
  REQUIRE(deckfn_mpi_open("absent.dat", NULL, NULL, 0, MPI_COMM_NULL, &deck) == DECKFN_ERROR_ARGUMENT);
  return MPI_Finalize();
}
