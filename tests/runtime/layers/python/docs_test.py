"""The docs' code samples are parts of the examples, and the output that they show is what those print."""

import os
import re
import subprocess
import sys
import textwrap
import unittest
from pathlib import Path

# The format's page declares the layout of a file, which no example repeats.
PAGES = [Path("README.md"), *(page for page in Path("docs").glob("*.md") if page.stem != "emitted-format")]
SOURCES = {
    "c": ["*.c"],
    "cpp": ["*.cpp", "*.h"],
    "fortran": ["*.f90"],
    "python": ["*.py"],
    "cmake": ["CMakeLists.txt"],
}


def blocks(page):
    """The language and text of each fenced block."""
    found = re.findall(r"^ *```(\w*)\n(.*?)^ *```$", page.read_text(), re.MULTILINE | re.DOTALL)
    return [(language, textwrap.dedent(text)) for language, text in found]


def stripped(text):
    return "\n" + "".join(line.strip() + "\n" for line in text.splitlines())


class Docs(unittest.TestCase):
    def test_each_sample_is_a_run_of_lines_of_an_example(self):
        samples = [(page, *block) for page in PAGES for block in blocks(page) if block[0] in SOURCES]
        self.assertEqual({language for _, language, _ in samples}, set(SOURCES))
        for page, language, sample in samples:
            files = [file for pattern in SOURCES[language] for file in Path("examples").rglob(pattern)]
            with self.subTest(page=str(page)):
                found = any(stripped(sample) in stripped(file.read_text()) for file in files)
                self.assertTrue(found, f"no example has these lines:\n{sample}")

    def test_each_page_shows_what_its_example_prints(self):
        built = Path(os.environ["DECKFN_BINARY_DIR"], "examples")
        commands = {name: [built / f"cavity_{name}"] for name in ("c", "cpp", "fortran")}
        commands["4c-adapter"] = [built / "adapter_4c"]
        for name, command in (commands | {"python": [sys.executable, "examples/python/cavity.py"]}).items():
            with self.subTest(example=name):
                printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
                self.assertIn(("text", printed), blocks(Path(f"docs/{name}.md")))

    def test_the_decorated_callback_runs_as_a_kernel(self):
        command = [sys.executable, "examples/opendihu/decorated.py"]
        printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
        self.assertEqual(printed, "[0.0, 0.5, 1.0, 0.5, 0.0] None\n")


if __name__ == "__main__":
    unittest.main()
