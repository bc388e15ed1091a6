"""seisfield-site, and through it the flags and the report that all programs share."""

import cmath
import math
import re
import subprocess
import unittest
from xml.etree import ElementTree

from support import BIN, DATA, REFERENCE, ProgramTest, needs_data, read_csv

HEADER = "thickness_m,vs_mps,density_kgm3,damping\n"
ONE_LAYER = HEADER + "30,200,1800,0.05\n0,1000,2200,0\n"


def listed(values):
    return ",".join(map(repr, values))


class Site(ProgramTest):
    program = "seisfield-site"

    def test_built_in_case_is_labelled_and_drawn(self):
        out = self.succeed()
        self.assertIn("synthetic", self.printed)
        self.assertEqual(list(read_csv(out / "transfer.csv")), ["frequency_hz", "outcrop", "within"])
        self.assertEqual(list(read_csv(out / "dispersion.csv")), ["frequency_hz", "mode0_mps", "mode1_mps"])
        figures = re.findall(r"<figure>(<svg.*?</svg>)(?:<figcaption|</figure>)",
                             (out / "report.html").read_text(encoding="utf-8"), re.DOTALL)
        self.assertEqual(len(figures), 4)
        for figure in figures:
            words = "".join(ElementTree.fromstring(figure).itertext())
            self.assertRegex(words, r"Frequency \(Hz\)|Depth \(m\)")
            self.assertNotRegex(figure, r"\b(nan|inf)\b")

    def test_one_layer_has_the_closed_form_at_frequencies_in_any_order(self):
        frequencies = [7.5, 0, 1.6, 40, 1.6]
        out = self.succeed("--profile", self.write("site.csv", ONE_LAYER), "--modulus", "seed",
                           "--frequencies", listed(frequencies))
        transfer = read_csv(out / "transfer.csv")
        self.assertEqual(transfer["frequency_hz"], frequencies)
        for frequency, within in zip(frequencies, transfer["within"]):
            phase = 2 * math.pi * frequency * 30 / (200 * cmath.sqrt(1 + 0.1j))
            self.assertAlmostEqual(within * abs(cmath.cos(phase)), 1, 12)
        self.assertFalse((out / "dispersion.csv").exists())

    def test_threads_change_nothing(self):
        one, two = (self.succeed("--threads", threads, "--points", 3000) for threads in (1, 2))
        for name in ("transfer_complex.csv", "dispersion.csv", "love.csv"):
            self.assertEqual((one / name).read_bytes(), (two / name).read_bytes())

    def test_where_selects_a_profile_and_its_text_stays_text(self):
        table = self.write("<b>&.csv", "site,h,vs,vp\n<i>,0,500,1000\nb,9,100,300\nb,0,800,1500\n")
        out = self.succeed("--profile", table, "--where", "site=<i>", "--density", 2000, "--frequencies", 3)
        self.assertEqual(read_csv(out / "transfer.csv")["outcrop"], [1])
        self.assertAlmostEqual(read_csv(out / "dispersion.csv")["mode0_mps"][0] / 500, 0.9325, 4)
        self.assertIn("no damping column", self.printed)
        self.assertNotRegex((out / "report.html").read_text(encoding="utf-8"), "<[bi]>")

    def test_bad_input_gets_one_line(self):
        gap = "h,vs,vp,rho\n5,200,,1800\n0,900,2000,2200\n"
        for cause, *arguments in [
            ("a.csv:3: vs is -5", "--profile", self.write("a.csv", HEADER + "9,200,1800,0\n0,-5,2000,0\n")),
            ("b.csv:2: the thickness is 9", "--profile", self.write("b.csv", HEADER + "9,200,1800,0\n")),
            ('c.csv:2: "vp" has no value', "--profile", self.write("c.csv", gap)),
            ("absent.csv: cannot be opened", "--profile", "absent.csv"),
            ("--frequencies is -1", "--frequencies", "2,-1"),
            ("--frequencies is 'nan'", "--frequencies", "nan"),
            ("item 2 of the list is empty", "--frequencies", "1,,2"),
            ("--points is 1e12", "--points", "1e12"),
            ("whole number", "--modes", "1.5"),
            ("more than once", "--modes", 1, "--modes", 2),
            ("cannot be given together", "--band", "1,2", "--frequencies", 1),
            ("LOW < HIGH", "--band", "2,1"),
            ("one of dormieux|seed", "--modulus", "a\nb"),
            ("did you mean --profile?", "--profil", "a.csv"),
            ("follows no flag", "a.csv"),
        ]:
            with self.subTest(cause):
                self.refuse(cause, *arguments)
                self.assertEqual(len(self.call(arguments)[0].stderr.splitlines()), 1)

    def test_help_gives_units_defaults_and_an_example(self):
        page = subprocess.check_output([BIN / self.program, "--help"], text=True)
        for words in ("in Hz", "[default: 0.1,50]", "Example:"):
            self.assertIn(words, page)

    def test_reference_values(self):
        folder = REFERENCE / "site"
        transfer = ("tf", "transfer.csv", 1e-8, {key: f"dormieux_{key}_abs" for key in ("outcrop", "within")})
        dispersion = ("curves", "dispersion.csv", 1e-4, {name: name for name in ("mode0_mps", "mode1_mps")})
        for site in ("sh_gradient", "sh_lvl", "rayleigh_gradient", "rayleigh_lvl", "rayleigh_fine"):
            suffix, output, tolerance, columns = transfer if site.startswith("sh") else dispersion
            reference = read_csv(folder / f"{site}_{suffix}.csv")
            out = self.succeed("--profile", folder / f"{site}_profile.csv",
                               "--frequencies", listed(reference["freq_hz"]))
            for ours, theirs in columns.items():
                for value, expected in zip(read_csv(out / output)[ours], reference[theirs], strict=True):
                    self.assertAlmostEqual((value or -1) / (expected or -1), 1, delta=tolerance, msg=site)

    @needs_data
    def test_fksh14_resonates_at_its_published_frequency(self):
        out = self.succeed("--profile", DATA / "data/profiles/profile_FKSH14.txt")
        transfer = read_csv(out / "transfer.csv")
        self.assertAlmostEqual(max(zip(transfer["within"], transfer["frequency_hz"]))[1], 1.25, delta=0.02)


if __name__ == "__main__":
    unittest.main()
