/**
 * Opens a deck on every rank of an MPI job, while only one rank reads or compiles it.
 *
 * This header is C99, and all of its code: neither libdeckfn nor libdeckfn_rt links with MPI.
 * Each call is collective, and gives every rank the same status and deckfn_last_error().
 * An intercommunicator is refused.
 */
#ifndef DECKFN_MPI_H
#define DECKFN_MPI_H

/* NOLINTBEGIN(modernize-*,readability-identifier-naming): this is C */
#include <deckfn.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Names that start with deckfn_mpi_detail are not part of the interface. */

/* Only a communicator whose error handler returns gets here, and then the ranks may disagree. */
static inline deckfn_status deckfn_mpi_detail_failed(void) {
  return deckfn_set_last_error(DECKFN_ERROR_FILE, "an MPI call failed");
}

/* Each rank can tell by itself whether the communicator will do, so all return alike without a message. */
static inline deckfn_status deckfn_mpi_detail_place(MPI_Comm comm, int* rank, int* size) {
  int joins_two_groups = 0;
  if (comm == MPI_COMM_NULL)
    return deckfn_set_last_error(DECKFN_ERROR_ARGUMENT, "the communicator is MPI_COMM_NULL");
  if (MPI_Comm_test_inter(comm, &joins_two_groups) != MPI_SUCCESS ||
      MPI_Comm_rank(comm, rank) != MPI_SUCCESS || MPI_Comm_size(comm, size) != MPI_SUCCESS)
    return deckfn_mpi_detail_failed();
  if (!joins_two_groups) return DECKFN_OK;
  return deckfn_set_last_error(DECKFN_ERROR_ARGUMENT,
                               "the communicator is an intercommunicator; pass one from MPI_Intercomm_merge");
}

/**
 * Turns a failure on any rank into a failure on all, so that none goes on to wait for the others.
 * Call it with the status of deckfn_compile, for one: a rank's CPU may be one that the image cannot serve.
 *
 * @return DECKFN_OK if every rank passed that, else the status of the lowest rank that did not.
 */
static inline deckfn_status deckfn_mpi_agree(deckfn_status status, MPI_Comm comm) {
  /* Of a fixed size, so that it works when memory has run out. */
  struct {
    int status;
    char message[8192];
  } failure = {0, ""};
  int rank = 0;
  int size = 0;
  int culprit = 0;
  const deckfn_status placed = deckfn_mpi_detail_place(comm, &rank, &size);
  if (placed != DECKFN_OK) return placed;
  const int own = status == DECKFN_OK ? size : rank;
  if (MPI_Allreduce(&own, &culprit, 1, MPI_INT, MPI_MIN, comm) != MPI_SUCCESS)
    return deckfn_mpi_detail_failed();
  if (culprit == size) return DECKFN_OK;
  if (rank == culprit) {
    failure.status = (int)status;
    snprintf(failure.message, sizeof failure.message, "rank %d failed:\n%.8000s", rank, deckfn_last_error());
  }
  if (MPI_Bcast(&failure, (int)sizeof failure, MPI_BYTE, culprit, comm) != MPI_SUCCESS)
    return deckfn_mpi_detail_failed();
  return deckfn_set_last_error((deckfn_status)failure.status, failure.message);
}

static inline deckfn_status deckfn_mpi_detail_emit(const char* path, const deckfn_options* options,
                                                   const deckfn_emit_options* emit_options,
                                                   deckfn_image** image) {
  deckfn_deck* deck = NULL;
  deckfn_emit_options* lenient = NULL;
  deckfn_status status = deckfn_open(path, options, &deck);
  if (status == DECKFN_OK) status = deckfn_emit_options_create(&lenient);
  if (status == DECKFN_OK) status = deckfn_emit_options_set_keep_going(lenient, 1);
  if (status == DECKFN_OK) status = deckfn_emit(deck, emit_options ? emit_options : lenient, image);
  deckfn_emit_options_free(lenient);
  deckfn_close(deck);
  return status;
}

/* `image` is NULL but on the root. */
static inline deckfn_status deckfn_mpi_detail_share(const deckfn_image* image, const char* name,
                                                    const deckfn_options* options, int root, MPI_Comm comm,
                                                    deckfn_deck** deck) {
  const size_t longest_message = (size_t)1 << 30;
  uint64_t size = deckfn_image_size(image);
  if (MPI_Bcast(&size, 1, MPI_UINT64_T, root, comm) != MPI_SUCCESS) return deckfn_mpi_detail_failed();
  char* received = image ? NULL : (char*)malloc(size);
  /* MPI_Bcast only reads the root's buffer. */
  char* bytes = image ? (char*)deckfn_image_data(image) : received;
  deckfn_status status = deckfn_mpi_agree(
      bytes ? DECKFN_OK
            : deckfn_set_last_error(DECKFN_ERROR_MEMORY, "there is not enough memory for the image"),
      comm);
  for (size_t sent = 0; status == DECKFN_OK && sent < size; sent += longest_message) {
    const size_t count = size - sent < longest_message ? size - sent : longest_message;
    if (MPI_Bcast(bytes + sent, (int)count, MPI_BYTE, root, comm) != MPI_SUCCESS)
      status = deckfn_mpi_detail_failed();
  }
  if (status == DECKFN_OK)
    status = deckfn_mpi_agree(deckfn_open_memory(bytes, size, name, options, deck), comm);
  free(received);
  return status;
}

/**
 * The rank `root` opens and emits a deck, and every rank opens that image from memory. If `path` is already
 * an emitted file it is sent as it is, and libdeckfn_rt is enough.
 *
 * @param[in]  path         Read on `root` alone. Elsewhere it only serves messages, and may be NULL.
 * @param[in]  options      May be NULL. They must allow code, since an image is code.
 * @param[in]  emit_options Used on `root` alone. NULL takes the values of every function and, as with
 *                          deckfn_open, a fault in one fails only the calls that need it.
 * @param[out] deck         NULL on every rank after a failure.
 */
static inline deckfn_status deckfn_mpi_open(const char* path, const deckfn_options* options,
                                            const deckfn_emit_options* emit_options, int root, MPI_Comm comm,
                                            deckfn_deck** deck) {
  deckfn_image* image = NULL;
  deckfn_deck* opened = NULL;
  int rank = 0;
  int size = 0;
  /* The highest root that any rank names, and the lowest. */
  const int own[2] = {root, ~root};
  int roots[2] = {0, 0};
  if (deck) *deck = NULL;
  deckfn_status status = deckfn_mpi_detail_place(comm, &rank, &size);
  if (status != DECKFN_OK) return status;
  if (MPI_Allreduce(own, roots, 2, MPI_INT, MPI_MAX, comm) != MPI_SUCCESS) return deckfn_mpi_detail_failed();

  if (!deck) {
    status = deckfn_set_last_error(DECKFN_ERROR_ARGUMENT, "the argument 'deck' is a null pointer");
  } else if (roots[0] != ~roots[1] || root < 0 || root >= size) {
    status = deckfn_set_last_error(DECKFN_ERROR_ARGUMENT,
                                   "all must name the same rank of the communicator as root");
  } else if (rank == root) {
    status = deckfn_mpi_detail_emit(path, options, emit_options, &image);
  }
  status = deckfn_mpi_agree(status, comm);
  if (status == DECKFN_OK) status = deckfn_mpi_detail_share(image, path, options, root, comm, &opened);
  deckfn_image_free(image);
  if (status == DECKFN_OK && deck) {
    *deck = opened;
  } else {
    deckfn_close(opened);
  }
  return status;
}

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*,readability-identifier-naming) */

#endif
