"""Runs the example programs as a user would. SEISFIELD_BIN names their folder."""

import array
import ast
import csv
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

BIN = Path(os.environ.get("SEISFIELD_BIN", Path(__file__).resolve().parents[2] / "build" / "bin"))
DATA = Path(os.environ.get("SEISFIELD_DATA", ""))
REFERENCE = Path(__file__).resolve().parents[1] / "reference"
needs_data = unittest.skipUnless(os.environ.get("SEISFIELD_DATA"), "SEISFIELD_DATA is not set")


def read_csv(path):
    """The columns by name: floats where they are numbers, None where they are empty."""
    def parse(cell):
        try:
            return float(cell)
        except ValueError:
            return cell or None

    with open(path, newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    return {name: [parse(row[i]) for row in rows] for i, name in enumerate(header)}


def read_npy(path):
    """The shape, and the values in C order."""
    content = Path(path).read_bytes()
    assert content.startswith(b"\x93NUMPY\x01")
    start = 10 + int.from_bytes(content[8:10], "little")
    header = ast.literal_eval(content[10:start].decode())
    assert not header["fortran_order"]
    return header["shape"], array.array({"<f8": "d", "<f4": "f"}[header["descr"]], content[start:])


class ProgramTest(unittest.TestCase):
    """A subclass sets `program`, such as "seisfield-site"."""

    program = ""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.printed = ""

    def write(self, name, content):
        """Makes an input file, and returns its path."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def call(self, arguments, program=None):
        out = Path(tempfile.mkdtemp(dir=self.folder))
        command = [BIN / (program or self.program), *map(str, arguments), "--out", out]
        result = subprocess.run(command, capture_output=True, text=True, timeout=600, cwd=self.folder)
        self.printed = result.stdout + result.stderr
        return result, out

    def succeed(self, *arguments, program=None):
        """Returns the output folder. What the program printed is in `self.printed`."""
        result, out = self.call(arguments, program)
        self.assertEqual(result.returncode, 0, self.printed)
        self.assertIn("</html>", (out / "report.html").read_text(encoding="utf-8"))
        return out

    def refuse(self, cause, *arguments):
        """Expects exit 2 with a last line that holds `cause`, and no output file."""
        result, out = self.call(arguments)
        self.assertEqual(result.returncode, 2, self.printed)
        self.assertIn(cause, result.stderr.splitlines()[-1])
        self.assertEqual([path for path in out.rglob("*") if path.is_file()], [])
