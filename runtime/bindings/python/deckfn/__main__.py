"""The `deckfn` command of the wheel: it hands over to the program that lies beside the library."""

import os
import signal
import sys
import sysconfig
from pathlib import Path
from typing import NoReturn

from deckfn import _library_path, _native


def main() -> NoReturn:
    program = Path(_library_path()).parent / _native.COMMAND
    # Settings scripts then see this environment's packages, if its Python has a library to embed.
    if ".so" in (sysconfig.get_config_var("INSTSONAME") or ""):
        os.environ.setdefault("DECKFN_PYTHON", sys.executable)
    # Python ignores these, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(program, ["deckfn", *sys.argv[1:]])


if __name__ == "__main__":
    main()
