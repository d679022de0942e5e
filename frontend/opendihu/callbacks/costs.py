"""Fixed estimates of time, in microseconds, which decide whether a loop is left to CPython.

They were fitted to CPython 3.11 on one x86-64 machine. Only their ratios matter, and no clock is read.
"""

from __future__ import annotations

# CPython's work in one turn of a loop.
TURN = 0.01
NODE = 0.017
_CALLS = (("scipy.stats.", 40.0), ("numpy.linalg.", 3.0), ("numpy.", 1.3), ("scipy.", 1.3))
_OTHER_CALL = 0.05

# What a kernel takes besides its own work, which is too little to count.
KERNEL_CALL = 20.0
RECIPE_LINE = 0.15
NUMPY_SETTINGS = 7.0
COLUMN_ENTRY = 0.08
ROW = 0.6
# For each dof, where the values are in a list.
LIST_WRITE = 0.08
LIST_READ = 0.09

# Walking a loop's body takes about as long as CPython does to run it for so many dofs.
WALK_IN_DOFS = 4000
# The walks that a field is granted before its calls have paid for them.
FIRST_WALKS = 64
# A callback that keeps running no kernel is not looked at again for up to so many dofs of work.
LONGEST_REST_IN_DOFS = 100_000


def of_call(name: str | None) -> float:
    return next((cost for prefix, cost in _CALLS if name and name.startswith(prefix)), _OTHER_CALL)
