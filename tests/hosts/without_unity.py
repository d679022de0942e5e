"""Checks that sources compile by themselves, as in a host's build with -DCMAKE_UNITY_BUILD=OFF.

Usage: without_unity.py BUILD [PATTERN]     A pattern keeps it to the paths that match.
"""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

build, pattern = [*sys.argv[1:], ""][:2]
checked, failed = 0, 0
for unit in json.loads(Path(build, "compile_commands.json").read_text()):
    if "/Unity/" not in unit["file"]:
        continue
    words = shlex.split(unit["command"])
    compiler = [*words[: words.index("-o")], "-fsyntax-only"]
    for source in re.findall(r'#include "(.*)"', Path(unit["file"]).read_text()):
        if re.search(pattern, source):
            checked += 1
            failed += subprocess.run([*compiler, source], cwd=unit["directory"], check=False).returncode != 0
print(f"{failed} of {checked} sources do not compile by themselves")
sys.exit(1 if failed else 0 if checked else 77)
