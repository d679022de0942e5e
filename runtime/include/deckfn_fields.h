/**
 * Fields on structured meshes that step in time: the `PrescribedValues` blocks of an OpenDiHu settings
 * script.
 *
 * This header is C99, and the rules of deckfn.h hold, except that the script may print or do whatever Python
 * can. One thread at a time may use a deckfn_fields, and it need not be the one that opened it.
 */
#ifndef DECKFN_FIELDS_H
#define DECKFN_FIELDS_H

/* NOLINTBEGIN(modernize-*,performance-enum-size,readability-identifier-naming): this is C */
#include "deckfn.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- What a script does not say ---- */

/** What OpenDiHu takes from its C++ program and its command line. Opening a script copies it. */
typedef struct deckfn_fields_setup deckfn_fields_setup;

DECKFN_API deckfn_status deckfn_fields_setup_create(deckfn_fields_setup** setup);
DECKFN_API void deckfn_fields_setup_free(deckfn_fields_setup* setup);

/** 1, 2 or 3. By default, or given 0, each mesh has as many dimensions as its `nElements` has entries. */
DECKFN_API deckfn_status deckfn_fields_setup_set_dimension(deckfn_fields_setup* setup, int dimension);
/** "deformable" (the default) or "regular". */
DECKFN_API deckfn_status deckfn_fields_setup_set_mesh(deckfn_fields_setup* setup, const char* kind);
/** "linear" (the default), "quadratic" or "hermite". */
DECKFN_API deckfn_status deckfn_fields_setup_set_basis(deckfn_fields_setup* setup, const char* basis);
/** The components of each field of `fieldVariables1` and of `fieldVariables2`. Both are 1 by default. */
DECKFN_API deckfn_status deckfn_fields_setup_set_components(deckfn_fields_setup* setup, size_t first,
                                                            size_t second);
/** "auto" (the default) compiles where that is faster, "python" nothing, and "native" all or it fails. */
DECKFN_API deckfn_status deckfn_fields_setup_set_engine(deckfn_fields_setup* setup, const char* engine);
/** This process's part of each mesh. By default it is rank 0 of 1. No call communicates. */
DECKFN_API deckfn_status deckfn_fields_setup_set_rank(deckfn_fields_setup* setup, int rank, int rank_count);
/** What the script finds in `sys.argv`, before the rank and the number of ranks. */
DECKFN_API deckfn_status deckfn_fields_setup_set_arguments(deckfn_fields_setup* setup,
                                                           const char* const* arguments, size_t count);
/** What the script finds in `opendihu.program_name`. By default it is "deckfn". */
DECKFN_API deckfn_status deckfn_fields_setup_set_program_name(deckfn_fields_setup* setup, const char* name);
/** Whether the script's output writers write. On by default. */
DECKFN_API deckfn_status deckfn_fields_setup_set_output(deckfn_fields_setup* setup, int on);

/* ---- Blocks and fields ---- */

typedef struct deckfn_fields deckfn_fields;

/**
 * Runs a settings script, and sets up its fields with values of 0. In a process that is Python already, the
 * script runs in that interpreter; otherwise the first call starts one, which lasts as long as the process.
 *
 * @param[in]  setup   May be NULL.
 * @param[in]  options May be NULL. Their CPU and `fast` hold for compiled callbacks. They must allow code.
 * @param[out] fields  NULL after a failure.
 */
DECKFN_API deckfn_status deckfn_fields_open(const char* path, const deckfn_fields_setup* setup,
                                            const deckfn_options* options, deckfn_fields** fields);

/** Takes NULL. */
DECKFN_API void deckfn_fields_close(deckfn_fields* fields);

/** What was odd in the settings. As in deckfn.h, a query without a status takes a null handle. */
DECKFN_API deckfn_diagnostics deckfn_fields_warnings(const deckfn_fields* fields);

/** The blocks that this rank takes part in, and their fields, are numbered from 0 in the script's order. */
DECKFN_API size_t deckfn_fields_block_count(const deckfn_fields* fields);
DECKFN_API size_t deckfn_fields_field_count(const deckfn_fields* fields);

/** Only the library makes these, and later releases may add members at the end. */
typedef struct deckfn_block_info {
  size_t first_field, field_count;
  size_t dimension;
  int64_t nodes[3]; /**< In each direction of the whole mesh, or of a composite's first; 1 where unused. */
  size_t dofs_per_node;
  int64_t global_dof_count;
  size_t dof_count;    /**< On this rank. */
  const int64_t* dofs; /**< Their global natural numbers. */
} deckfn_block_info;

typedef enum deckfn_field_engine {
  DECKFN_FIELD_IDLE = 0,     /**< It has no callback, or that has not been called yet. */
  DECKFN_FIELD_COMPILED = 1, /**< Its callback's work for each dof runs in kernels. */
  DECKFN_FIELD_CPYTHON = 2,
  DECKFN_FIELD_FUNCTION = 3 /**< deckfn_fields_set_function drives it. */
} deckfn_field_engine;

/** Only the library makes these, and later releases may add members at the end. */
typedef struct deckfn_field_info {
  const char* name;
  const char* slot_name; /**< "" if it has none. */
  size_t block;
  size_t component_count;
  const double* values;       /**< Component c of this rank's dof i is values[i * component_count + c]. */
  deckfn_field_engine engine; /**< How its last call went. */
  const char* reason;         /**< Why the last call that ran a loop in CPython did; or "". */
  size_t call_count, cpython_call_count;
} deckfn_field_info;

/** The result lasts until `fields` is closed. Steps, and the calls that set something, keep it up to date. */
DECKFN_API deckfn_status deckfn_fields_describe_block(const deckfn_fields* fields, size_t block,
                                                      const deckfn_block_info** info);
DECKFN_API deckfn_status deckfn_fields_describe_field(const deckfn_fields* fields, size_t field,
                                                      const deckfn_field_info** info);

/** Gives x, y and z of the node of each of this rank's dofs. `count`, the room in doubles, must fit exactly.
 */
DECKFN_API deckfn_status deckfn_fields_positions(const deckfn_fields* fields, size_t block, double* positions,
                                                 size_t count);

/**
 * Replaces this rank's part of a block's mesh by the host's own global natural numbers, in any order. The
 * block's values start again from 0, its writers stop, and its slots connect only to blocks with these dofs.
 */
DECKFN_API deckfn_status deckfn_fields_set_dofs(deckfn_fields* fields, size_t block, const int64_t* dofs,
                                                size_t count);

/**
 * Drives a field by a function of another deck, in place of its callback: each step evaluates the function
 * at the nodes. A Hermite field gets the derivatives too. The deck may be closed afterwards.
 *
 * @param[in] inputs An input list for x, y, z and the time, in that order. NULL is "x[], y[], z[], t".
 */
DECKFN_API deckfn_status deckfn_fields_set_function(deckfn_fields* fields, size_t field,
                                                    const deckfn_deck* deck, const char* function,
                                                    const char* inputs);

/* ---- Stepping ---- */

/** Only the library makes these, and later releases may add members at the end. */
typedef struct deckfn_step_info {
  size_t block;
  int64_t step;    /**< What the callbacks were given: from 0 in each span of an enclosing scheme. */
  double time;     /**< The start of the step. */
  double progress; /**< The share of the whole run that is done, from 0 to 1. */
} deckfn_step_info;

/** Whether the script's time loop has ended. */
DECKFN_API int deckfn_fields_finished(const deckfn_fields* fields);

/**
 * Takes the next step of the script's time loop: one block's callbacks, its writers, and any slot transfers.
 *
 * @param[out] info May be NULL. The result lasts until the next step.
 * @return DECKFN_ERROR_DOMAIN if a callback raised, or a function was outside its domain. The step is
 * complete all the same, with what the callback wrote before it raised, and the host may go on as OpenDiHu
 *         does. After any other failure the block's values are unspecified.
 */
DECKFN_API deckfn_status deckfn_fields_step(deckfn_fields* fields, const deckfn_step_info** info);

/** For a host with a time loop of its own: takes a block's steps over a span, as if a coupling handed it
 * down. */
DECKFN_API deckfn_status deckfn_fields_advance(deckfn_fields* fields, size_t block, double from, double to);

/* ---- Connector slots ---- */

/** Finds the first field whose slot has this name. A slot has the number of its field. */
DECKFN_API deckfn_status deckfn_fields_find_slot(const deckfn_fields* fields, const char* name, size_t* slot);

/** A slot holds component 0 of its field. `count` must be the block's dof_count. */
DECKFN_API deckfn_status deckfn_fields_read_slot(const deckfn_fields* fields, size_t slot, double* values,
                                                 size_t count);
/** The field's next callback sees these values. */
DECKFN_API deckfn_status deckfn_fields_write_slot(deckfn_fields* fields, size_t slot, const double* values,
                                                  size_t count);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*,performance-enum-size,readability-identifier-naming) */

#endif
