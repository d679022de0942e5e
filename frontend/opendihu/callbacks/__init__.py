"""Compiles OpenDiHu callbacks, for the decorator and for the library's Python module alike.

`rewrite` puts a hook before each loop over dofs, and the callback still runs in CPython. At the hook,
`statements` walks the loop's body once with the values of that call. What differs between dofs becomes IR.
What is the same for all is computed by Python, and written down in a `recipe` with a guard for each thing
that the walk took for granted. Together they are a `plan`: later calls replay its recipe, and walk again only
if a guard fails. If the walk or one of the kernel's checks fails, nothing has changed yet, and the loop runs
as written.

The module loads this folder under another name, so imports within it are relative.
"""
