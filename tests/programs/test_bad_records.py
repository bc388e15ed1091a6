"""Records that seisfield-spectrum and seisfield-interpolate must not take at face value."""

import math
import unittest
from pathlib import Path

from support import ProgramTest, read_csv

CASES = Path(__file__).resolve().parents[1] / "cases" / "motion"


def array(name, targets=None):
    folder = CASES / name
    return ("--stations", folder / "stations.csv", "--records", folder / "records",
            "--targets", targets or folder / "targets.csv")


def pair(first, second):
    return "--motion", CASES / first, "--motion", CASES / second


class Spectrum(ProgramTest):
    program = "seisfield-spectrum"

    def test_components_keep_their_starts(self):
        out = self.succeed(*pair("afad_E.txt", "afad_N.txt"), "--periods", 0.5)
        self.assertAlmostEqual(read_csv(out / "spectrum.csv")["rotd100_g"][0], 0.534, delta=0.001)

    def test_sac_states_its_quantity_and_unit(self):
        self.refuse("velocity", "--motion", CASES / "ivolts.sac", "--unit", "g")
        weak = ("--motion", CASES / "weak_iacc.sac", "--periods", 0)
        self.refuse("--unit", *weak)
        self.refuse("check --unit", *weak, "--unit", "g")
        out = self.succeed(*weak, "--unit", "nm/s2")
        self.assertAlmostEqual(read_csv(out / "spectrum.csv")["psa_g"][0] * 9.80665e9, 3997.24, delta=0.01)

    def test_a_pair_is_two_horizontals_of_one_station(self):
        self.refuse("vertical", *pair("north.AT2", "up.AT2"))
        self.succeed(*pair("alpha.AT2", "beta.AT2"))
        self.assertRegex(self.printed, "Warning: .*two stations")

    def test_unread_columns_and_unlikely_values_are_named(self):
        rows = "".join(f"{10 * i},{0.3 * math.sin(i)},1\n" for i in range(200))
        motion = self.write("m.csv", "time,acc,quality\n" + rows)
        self.succeed("--motion", motion, "--unit", "cm/s2", "--damping", 0.5)
        for words in ("not used: quality", "too weak to be felt", "time step of 10 s", "means 50%"):
            self.assertIn(words, self.printed)


class Interpolate(ProgramTest):
    program = "seisfield-interpolate"

    def test_a_channel_of_noise_is_refused_or_skipped(self):
        self.refuse("east channel of station S11 holds only noise", *array("quiet_channel"))
        out = self.succeed(*array("quiet_channel"), "--skip-bad")
        self.assertEqual(self.printed.count("is left out"), 1)
        for peak in read_csv(out / "targets.csv")["east_pga_g"]:
            self.assertAlmostEqual(peak, 0.2, delta=0.05)
        out = self.succeed(*array("quiet_channel"), "--trust", "S11")
        self.assertRegex(self.printed, "Warning: .*S11 holds only noise")
        self.assertLess(read_csv(out / "targets.csv")["east_pga_g"][0], 0.01)

    def test_an_estimate_is_checked_against_its_stations(self):
        self.refuse("Tamhidi et al. gives a target 30.6 g", *array("cluster"), "--method", "tamhidi")
        self.succeed(*array("cluster")[:4], "--method", "tamhidi")
        self.assertIn("Warning: --method tamhidi", self.printed)
        self.succeed(*array("cluster"))
        self.assertNotIn("Warning", self.printed)

    def test_coordinates_go_out_as_they_came(self):
        targets = self.write("t.csv", "station,x (ft),y (ft),owner\nP,1312.5,328,me\n")
        table = read_csv(self.succeed(*array("cluster", targets)) / "targets.csv")
        self.assertEqual((table["x (ft)"], table["y (ft)"]), ([1312.5], [328]))
        self.assertIn("not used: owner", self.printed)


if __name__ == "__main__":
    unittest.main()
