"""In every program that draws an ensemble, the parts that --first cuts hold the realizations of the whole."""

import subprocess

from support import BIN, ProgramTest, read_csv, read_npy

POINTS = "x,y,vs30\n" + "".join(f"{i * 370 % 1100},{i * 230 % 900},{200 + i * 53 % 170}\n" for i in range(12))
SITES = "x,y\n" + "".join(f"{i * 410 % 1000},{i * 170 % 800}\n" for i in range(9))
MAP = ("--points", "points.csv", "--value", "vs30", "--targets", "sites.csv")

# A program, the files that hold its realizations, and the flags of each way to draw them.
CASES = [
    ("profiles", "profiles.csv", [("--method", method) for method in ("layered", "stationary", "toro")]),
    ("medium", "medium.npy", [("--shape", "9,8,7", "--length", 9), ("--shape", "40,30", "--tile-shape", 16)]),
    ("shaking", "*.npy", [("--sites", "sites.csv", "--periods", "0,1", "--discretizer", discretizer)
                          for discretizer in ("cholesky", "sequential")]),
    ("map", "realizations.npy", [MAP, (*MAP, "--neighbours", 4)]),
    ("field", "realizations.npy", [()]),
    ("interpolate", "records/*.npy", [()]),
    ("response", "spectra.npy", [("--periods", "0,0.3")]),
    ("scenario", "*.npy", [()]),
    ("uncertainty", "realizations.csv", [()]),
]


def realizations(path, first):
    """By number."""
    if path.suffix == ".npy":
        shape, values = read_npy(path)
        size = len(values) // shape[0]
        return {first + i: values[i * size:(i + 1) * size] for i in range(shape[0])}
    table = read_csv(path)
    found = {}
    for number, *row in zip(table["realization"], *table.values()):
        found.setdefault(number, []).append(row)
    return found


class FirstTest(ProgramTest):
    def test_every_program_with_the_flag_is_listed(self):
        offered = {path.name for path in BIN.glob("seisfield-*")
                   if "--first " in subprocess.run([path, "--help"], capture_output=True, text=True).stdout}
        self.assertEqual(offered, {f"seisfield-{name}" for name, _, _ in CASES})

    def test_parts_equal_the_whole(self):
        self.write("points.csv", POINTS)
        self.write("sites.csv", SITES)
        for name, pattern, ways in CASES:
            for flags in ways:
                with self.subTest(name, flags=flags):
                    self.check_split(f"seisfield-{name}", pattern, flags)

    def check_split(self, program, pattern, flags):
        def draw(first, count):
            out = self.succeed(*flags, "--seed", 11, "--first", first, "--count", count, program=program)
            return {(path.name, number): values for path in out.glob(pattern)
                    for number, values in realizations(path, first).items()}

        whole = draw(0, 5)
        self.assertEqual({number for _, number in whole}, set(range(5)))
        self.assertTrue({**draw(0, 3), **draw(3, 2)} == whole)
