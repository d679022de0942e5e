"""The `deckfn` command of the wheel: it hands over to the program that lies beside the library."""

import os
import signal
import sys
from pathlib import Path
from typing import NoReturn

from deckfn import _library_path


def main() -> NoReturn:
    program = Path(_library_path()).parents[1] / "bin" / "deckfn"
    # Python ignores these, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(program, ["deckfn", *sys.argv[1:]])


if __name__ == "__main__":
    main()
