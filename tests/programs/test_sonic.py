"""seisfield-sonic."""

import math
import random
import unittest
from pathlib import Path

from support import DATA, ProgramTest, needs_data, read_csv

QUICK = ("--count", 20)


def markov_log(seed, size=3000, spacing=0.5):
    """Depth and velocity by an autoregression, which is von Karman of exponent 0.5: length 12 m, sigma 4%."""
    generator = random.Random(seed)
    rho = math.exp(-spacing / 12)
    value = generator.gauss(0, 1)
    for i in range(size):
        value = rho * value + math.sqrt(1 - rho**2) * generator.gauss(0, 1)
        depth = 249.25 + spacing * i
        yield depth, (1800 + 0.7 * depth) * math.exp(0.04 * value)


def table(rows):
    return "depth_m,vp_mps\n" + "".join(f"{depth},{vp}\n" for depth, vp in rows)


class Sonic(ProgramTest):
    program = "seisfield-sonic"

    def test_built_in_case_has_the_papers_figures(self):
        out = self.succeed("--count", 60)
        self.assertIn("synthetic", self.printed)
        estimate = read_csv(out / "estimate.csv")
        self.assertEqual(list(estimate), ["log", "hurst", "length_m", "sigma"])
        self.assertEqual(estimate["log"][-1], "all")
        self.assertAlmostEqual(estimate["hurst"][-1], 0.064, delta=0.02)
        report = (out / "report.html").read_text(encoding="utf-8")
        for number in (1, 4, 5, 6):
            self.assertIn(f"figure {number}", report)
        self.assertNotRegex(report, r"\b(nan|inf)\b")

    def test_markov_logs_give_their_parameters_in_a_wider_search(self):
        logs = [self.write(f"well{i}.csv", table(markov_log(i))) for i in range(20)]
        estimate = read_csv(self.succeed(*logs, "--hurst-range", "0.2,0.8", "--count", 100) / "estimate.csv")
        self.assertEqual(len(estimate["log"]), 21)
        self.assertAlmostEqual(estimate["hurst"][-1], 0.5, delta=0.03)
        self.assertAlmostEqual(estimate["length_m"][-1], 12, delta=2)
        self.assertAlmostEqual(estimate["sigma"][-1], 0.04, delta=0.002)
        self.assertNotIn("Warning", self.printed)
        self.succeed(*logs[:3], "--hurst-range", "0,0.3", *QUICK)
        self.assertIn("edge of the search", self.printed)

    def test_a_las_file_in_feet_and_upside_down_equals_its_table(self):
        rows = list(markov_log(1))
        las = self.write("=<b>well.las",
                         "~V\nVERS. 2.0:\nWRAP. YES:\n~W\nNULL. 999.25:\n~C\nDEPT.F:\nAC.US/F:\n~A\n"
                         + "".join(f"{depth / 0.3048}\n{304800 / vp}\n" for depth, vp in reversed(rows)))
        out = self.succeed(las, self.write("well.csv", table(rows)), *QUICK)
        estimate = read_csv(out / "estimate.csv")
        for column in ("hurst", "length_m", "sigma"):
            self.assertAlmostEqual(estimate[column][0] / estimate[column][1], 1, places=6)
        self.assertEqual(estimate["log"][0], "'=<b>well.las")
        self.assertNotIn("<b>well", (out / "report.html").read_text(encoding="utf-8"))

    def test_one_well_is_selected_from_a_table_of_two(self):
        both = self.write("both.csv", "well,depth,vp\n" + "".join(
            f"{well},{depth},{vp}\n" for well in (1, 2) for depth, vp in markov_log(well)))
        self.refuse("each well", both)
        paper = (*QUICK, "--misfit", "savran-olsen")
        chosen = self.succeed(both, "--where", "well=2", *paper)
        alone = self.succeed(self.write("second.csv", table(markov_log(2))), *paper)
        self.assertEqual(*(read_csv(out / "estimate.csv")["hurst"] for out in (chosen, alone)))

    def test_one_short_log_leaves_the_length_open(self):
        out = self.succeed(Path(__file__).resolve().parents[1] / "cases/maps/one_log.csv", "--count", 100)
        self.assertRegex(self.printed, r"Accepted range: .* to 500.0 or more")
        self.assertIn("Warning: The accepted range is open (length above)", self.printed)
        self.assertIn("or more", (out / "report.html").read_text(encoding="utf-8"))
        estimate, acceptance = read_csv(out / "estimate.csv"), read_csv(out / "acceptance.csv")
        self.assertEqual(list(estimate)[:4], ["log", "hurst", "length_m", "sigma"])
        accepted = [a for a, share in zip(acceptance["length_m"], acceptance["share_of_logs"]) if share]
        self.assertEqual([estimate[name][-1] for name in ("length_low_m", "length_high_m", "open")],
                         [min(accepted), 500, "length above"])

    def test_what_is_unused_or_doubtful_is_named(self):
        rows = list(markov_log(1, 800))
        las = self.write("a.txt", "~V\nVERS. 2.0:\n~C\nDEPT.F:\nGR.:\nDT.US/F:\nTVD.F:\n~A\n"
                         + "".join(f"{z / 0.3048} 1 {304800 / vp} 1\n" for z, vp in rows))
        same = self.write("b.csv", "depth,vp,caliper\n" + "".join(f"{z},{vp},1\n" for z, vp in rows))
        upward = self.write("c.csv", table((-z, vp) for z, vp in markov_log(2, 800)))
        self.succeed(las, same, upward, "--unit", "m/s", "--boundaries", 1500, *QUICK)
        for words in ("not used: GR, TVD", "not used: caliper", "along the hole", "it is read in US/F",
                      "a.txt: its depths are not in m", "b.csv: the depths state no unit",
                      "b.csv repeats a.txt", "c.csv: its depths are negative", "1500 m lies beyond"):
            self.assertIn(words, self.printed)
        self.refuse("holds none of its depths", same, "--depths", "0.3,0.6")

    def test_bad_input_is_refused(self):
        self.refuse("too short", self.write("short.csv", table(markov_log(1, 100))))
        self.refuse("check the unit", self.write("km.csv", table((z, vp / 1000) for z, vp in markov_log(1))))
        self.refuse("LOW,HIGH", "--hurst-range", "0.3,0.1")
        self.refuse("absent.las", "absent.las")

    @needs_data
    def test_real_logs_run_as_they_are(self):
        names = ("F03-02.las", "7264_l0701_1971_comp.las", "15-9-19_SR_COMP.LAS", "P-135_out.LAS")
        out = self.succeed(*(DATA / "data/logs" / name for name in names), *QUICK)
        estimate = read_csv(out / "estimate.csv")
        self.assertEqual(estimate["log"], [*names, "all"])
        for words in ("12081 values of DT from 305.1 to 2146.1 m; dropped 1988 written as -9999",
                      "35482 values of DT from 358.3 to 3915.8 m", "6996 values of AC", "11 outside",
                      "comp.las: the trend jumps at 13",
                      "4461 values of DT from 259.2 to 938.9 m"):
            self.assertIn(words, self.printed)
        for sigma in estimate["sigma"]:
            self.assertTrue(0.03 < sigma < 0.2, sigma)
        self.refuse('the curves are "DEPT", "GR"', DATA / "data/logs/24034.LAS")


if __name__ == "__main__":
    unittest.main()
