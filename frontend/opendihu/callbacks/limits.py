"""The sizes past which a loop stays in CPython."""

# Integers are held in doubles.
EXACT_INTEGERS = 2.0**53
# Turns of an inner loop, and entries of a tuple or array that is built for each dof.
UNROLLED = 256
# Entries of a list that are passed as uniform inputs. A longer one becomes a table.
SHORT_LIST = 16
INLINED_CALLS = 24
# Expressions and statements in one walk of a loop's body.
WALKED_NODES = 50_000
# Kernels that one field may have compiled, as its uniform branches and tables change.
KERNELS_A_FIELD = 64
CACHED_KERNELS = 512
# Plans that are kept for one loop and size of field, and the loops and sizes that have any.
PLANS_A_LOOP = 32
CACHED_LOOPS = 4096
# An innermost loop of up to so many turns is taken to be over components, and is unrolled.
COMPONENTS = 4
