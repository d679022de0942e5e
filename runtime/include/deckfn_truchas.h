/** Turns a Truchas deck with formulas into one that an unmodified Truchas runs. Only libdeckfn has this. */
#ifndef DECKFN_TRUCHAS_H
#define DECKFN_TRUCHAS_H

#include <deckfn.h>

/* NOLINTBEGIN(modernize-*): this is C */

#ifdef __cplusplus
extern "C" {
#endif

/** What the table covers that stands for a function where Truchas takes no library. */
typedef struct {
  const char* function; /**< NULL for every function that has no range of its own. */
  double from, to;
} deckfn_table_range;

/**
 * Writes the deck `output` and, if that needs one, a library with the same path but for the extension ".so".
 * It overwrites no input, and after a fault in the input it has written nothing.
 *
 * @param others  The paths of decks of any dialect, for the names that `deck` uses and does not define.
 * @param options May be NULL. `fast` and `allow_code` apply, and `dialect` is that of the others.
 * @param[out] report Warnings and a note on each change, for deckfn_free; NULL after a failure.
 */
DECKFN_API deckfn_status deckfn_truchas_prepare(const char* deck, const char* output,
                                                const char* const* others, size_t other_count,
                                                const deckfn_table_range* ranges, size_t range_count,
                                                const deckfn_options* options, char** report);

#ifdef __cplusplus
}
#endif

/* NOLINTEND(modernize-*) */

#endif
