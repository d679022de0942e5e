"""Compiles OpenDiHu callbacks, for the decorator and for the library's Python module alike.

`rewrite` puts a hook before each loop over dofs, and the callback still runs in CPython. At the hook,
`statements` walks the loop's body once with the values of that call: what is the same for all dofs is
computed by Python itself and becomes a uniform input, and the rest becomes IR. Equal IR shares a kernel.
If the walk or one of the kernel's checks fails, nothing has changed yet, and the loop runs as written.

The module loads this folder under another name, so imports within it are relative.
"""
