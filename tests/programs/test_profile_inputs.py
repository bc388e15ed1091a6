"""seisfield-profiles on coarse logs, and on columns that must not be lost."""

import statistics
from pathlib import Path

from support import ProgramTest, read_csv

CASES = Path(__file__).resolve().parents[1] / "cases" / "site"


def vs30s(out):
    """Of each written profile, which must reach 30 m."""
    table, times = read_csv(out / "profiles.csv"), {}
    for number, top, thickness, vs in zip(*table.values()):
        times[number] = times.get(number, 0) + max(0, min(thickness, 30 - top)) / vs
    return [30 / time for time in times.values()]


class ProfileInputs(ProgramTest):
    program = "seisfield-profiles"

    def test_velstd_is_the_deviation(self):
        out = self.succeed("--dispersion", CASES / "dc_velstd.csv", "--count", 20, "--scored", 20)
        self.assertAlmostEqual(read_csv(out / "scores.csv")["dispersion_misfit"][0], 3.68, delta=0.005)

    def test_eight_rows_keep_their_vs30(self):
        own = 30 / (4 / 80 + 3 / 120 + 6 / 300 + 8 / 480 + 5 / 650 + 4 / 850)
        out = self.succeed("--log", CASES / "eight_rows.csv", "--scored", 50)
        self.assertAlmostEqual(statistics.mean(vs30s(out)) / own, 1, delta=0.02)
        self.assertGreater(read_csv(out / "scores.csv")["pearson_r"][0], 0.85)
        self.assertIn("each row is taken as a layer", self.printed)
        for flags in (("--max-layers", 1), ("--method", "stationary")):
            self.succeed("--log", CASES / "eight_rows.csv", "--scored", 0, *flags)
            self.assertIn("Warning: The mean Vs30", self.printed)

    def test_a_thick_row_varies(self):
        common = ("--log", CASES / "thick_top.csv", "--scored", 0)
        drawn = vs30s(self.succeed(*common))
        self.assertIn("10% is assumed", self.printed)
        # Vanmarcke's variance function, for a CoV of 10% and theta = 2 m over 30 m.
        self.assertAlmostEqual(statistics.stdev(drawn) / 180, 0.1 * (2 * 29 / 30**2) ** 0.5, delta=0.005)
        self.assertEqual(set(vs30s(self.succeed(*common, "--single-row-cov", 0))), {180})

    def test_curves_reach_the_response(self):
        for method in ("layered", "stationary", "toro"):
            out = self.succeed("--log", CASES / "two_soils.csv", "--method", method, "--count", 3,
                               "--scored", 0)
            table, top = read_csv(out / "layer_tables.csv"), 0
            for thickness, curve, density in zip(table["thickness_m"], table["curve"], table["density_kgm3"]):
                soil = "Seed & Idriss, Sand Mean" if top + thickness / 2 < 8 else "clay"
                self.assertEqual(curve, soil if thickness else None, method)
                if method == "layered":
                    self.assertEqual(density, {None: 2200, "clay": 1900}.get(curve, 1750))
                top = top + thickness if thickness else 0
        self.succeed("--profile", out / "layer_tables.csv", "--where", "realization=1", "--periods", 0,
                     "--curves", CASES / "two_curves.csv", "--motion", CASES / "ricker.csv",
                     "--analysis", "equivalent-linear", program="seisfield-response")

    def test_other_columns_reach_the_layer_tables_or_are_named(self):
        log = self.write("log.csv", "Depth;Vs;Vp;Damping (%);PI (%);OCR;SPT\n"
                                    "4;150;600;3;50;1,5;4\n9;250;500;1;;4;9\n")
        out = self.succeed("--log", log, "--count", 1, "--scored", 0)
        self.assertIn("SPT", self.printed)
        for name in ("layer_tables.csv", "base_profile.csv"):
            table = read_csv(out / name)
            ratios = [round(vp / vs, 9) for vp, vs in zip(table["vp_mps"], table["vs_mps"])]
            self.assertEqual(list(dict.fromkeys(zip(ratios, table["damping"], table["pi"], table["ocr"]))),
                             [(4, 0.03, 50, 1.5), (2, 0.01, None, 4), (2, 0.005, None, None)])

    def test_percentages_and_upward_logs(self):
        head = "thickness_m,vs_mps,density_kgm3,damping\n"
        self.refuse("percentage", "--log", self.write("a.csv", head + "5,200,1800,2\n"))
        self.refuse("--cov", "--cov", 10)
        self.refuse("--interfaces", "--interfaces", "-4,-10")
        for name, *flags in (("profiles", "--scored", 0, "--log"), ("site", "--profile")):
            for warning, rows in (("damping of 40%", "5,200,1800,0.4\n"),
                                  ("upper half", "5,600,1800,0\n5,150,1800,0\n"),
                                  (None, "5,200,1800,0.05\n5,150,1800,0.02\n")):
                profile = self.write("b.csv", head + rows + "0,900,2200,0\n")
                self.succeed(*flags, profile, program="seisfield-" + name)
                for words in ("damping of 40%", "upper half"):
                    self.assertEqual(words in self.printed, words == warning, self.printed)
