"""The soil and a random field inside GetFEM, by the examples that the manual runs."""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np

EXAMPLES = Path(__file__).resolve().parents[2] / "examples" / "hosts" / "getfem"
BIN = Path(os.environ["SEISFIELD_BIN"])
PERIODS = "0,0.05,0.1,0.15,0.2,0.3,0.5,1,2"


class GetfemTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        (self.folder /
         "site.csv").write_text("thickness_m,vs_mps,density_kgm3\n6,180,1900\n8,300,1900\n0,800,2200\n")
        times = 0.005 * np.arange(500)
        for name, shift in (("x.csv", 0), ("y.csv", 2)):
            waves = sum(
                np.sin(2 * np.pi * hertz * times + shift * hertz) for hertz in (1.1, 2.3, 3.7, 5.9, 8.3))
            waves *= np.sin(np.pi * np.minimum(times / 2, 1)) ** 2
            self.write_motion(name, times, 0.3 * waves / np.abs(waves).max())

    def write_motion(self, name, times, values):
        np.savetxt(self.folder / name, np.column_stack([times, values]), delimiter=",",
                   header="time_s,acceleration_g", comments="")

    def run_command(self, name, *arguments):
        start = [sys.executable, "-B", EXAMPLES / name] if name.endswith(".py") else [BIN / name]
        result = subprocess.run([*start, *map(str, arguments)], cwd=self.folder, capture_output=True,
                                text=True)
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout

    def table(self, name):
        return np.loadtxt(self.folder / name, delimiter=",", skiprows=1)

    def spectrum_of(self, times, values):
        self.write_motion("one.csv", times, values)
        self.run_command("seisfield-spectrum", "--motion", "one.csv", "--periods", PERIODS, "--out",
                         "spectrum")
        return self.table("spectrum/spectrum.csv")[:, 1]

    def test_newtons_method_converges_under_two_directions(self):
        printed = self.run_command("column.py", "site.csv", "x.csv", "y.csv", "--substeps", 1)
        mean, strain = map(float, re.search(r"([\d.]+) iterations .* strain ([\d.]+)%", printed).groups())
        self.assertLessEqual(mean, 6)
        self.assertGreater(strain, 0.15)  # three reference strains

    def test_one_direction_gives_the_spectrum_of_nonlinear_response(self):
        # A damping ratio stands for beta at the column's fundamental frequency.
        flags = ("--profile", "site.csv", "--motion", "x.csv", "--periods", PERIODS, "--damping", 0.015,
                 "--reference-strain", 5e-4, "--reversals", "masing", "--column-damping", "viscous", "--out",
                 "ours")
        hertz = float(
            re.search(r"fundamental is ([\d.]+) Hz", self.run_command("seisfield-response", *flags))[1])
        self.run_command("column.py", "site.csv", "x.csv", "--beta", 0.015 / (np.pi * hertz))
        times, along, across = self.table("surface.csv").T
        ratios = self.spectrum_of(times, along) / self.table("ours/spectrum.csv")[:, 2]
        self.assertLess(np.abs(ratios - 1).max(), 0.03, ratios)
        self.assertLess(np.abs(across).max(), 1e-9)

    def test_a_section_takes_its_vs_from_seisfield_field(self):
        self.write_motion("short.csv", *self.table("x.csv")[:220].T)
        self.run_command("section.py", "--points", "points.csv")
        spreads = []
        for cov in (1e-6, 0.2):
            (self.folder / "vs.csv").write_text(f"name,marginal,mean,cov\nvs,lognormal,250,{cov}\n")
            self.run_command("seisfield-field", "--targets", "points.csv", "--properties", "vs.csv",
                             "--length", "20,2", "--count", 1, "--out", "field")
            self.run_command("section.py", "--vs", "field/realizations.npy", "--motion", "short.csv")
            peaks = np.abs(self.table("surface.csv")[:, 1:]).max(axis=0)
            spreads.append(peaks.max() / peaks.min() - 1)
        self.assertLess(spreads[0], 1e-4)
        self.assertGreater(spreads[1], 0.01)
