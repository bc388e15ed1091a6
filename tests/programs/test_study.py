"""Studies, soils and other programs' profiles in seisfield-response, as a user runs them."""

import math
import statistics
from pathlib import Path

from support import DATA, REFERENCE, ProgramTest, needs_data, read_csv

CASES = Path(__file__).resolve().parents[1] / "cases" / "site"
SITE = ("thickness_m,vs_mps,density_kgm3,soil,curve,pi,su (kPa),phi\n"
        "5,160,1750,Bay mud,vucetic-dobry,40,35,\n9,260,1900,Sand,epri,,,34\n"
        "6,800,2200,Rock,linear,,,\n0,1000,2300,,,,,\n")
QUICK = ("--periods", "0,0.2,0.5", "--analysis", "equivalent-linear", "--split", 10)


def pulse(hertz, peak):
    squares = [(math.pi * (hertz * 0.01 * i - 1.5)) ** 2 for i in range(300)]
    return "time_s,acceleration_g\n" + "".join(
        f"{0.01 * i:.2f},{peak * (1 - 2 * x) * math.exp(-x)!r}\n" for i, x in enumerate(squares))


def amplification(out):
    spectrum = read_csv(out / "spectrum.csv")
    return [surface / rock for surface, rock in zip(spectrum["surface_psa_g"], spectrum["input_psa_g"])]


class StudyTest(ProgramTest):
    program = "seisfield-response"

    def setUp(self):
        super().setUp()
        self.records = [self.write(f"pulse {hertz}.csv", pulse(hertz, 0.2)) for hertz in (2, 3, 5)]
        self.site = ("--profile", self.write("site.csv", SITE), "--damping", 0.015)
        self.one = ("--motion", self.records[1], *QUICK)

    def test_a_suite_has_the_statistics_of_its_single_runs(self):
        suite = self.write("suite.csv", "File;Scale\npulse 2.csv;0,5\npulse 3.csv;\npulse 5.csv;2\n")
        out = self.succeed(*self.site, "--suite", suite, *QUICK)
        singles = [amplification(self.succeed(*self.site, "--motion", record, "--scale", scale, *QUICK))
                   for record, scale in zip(self.records, (0.5, 1, 2))]
        table = read_csv(out / "amplification.csv")
        self.assertEqual(list(table), ["level_g", "period_s", "median", "sigma_ln", "count"])
        self.assertEqual((table["level_g"], table["count"]), ([None] * 3, [3] * 3))
        for j, ratios in enumerate(zip(*singles)):
            self.assertAlmostEqual(table["median"][j], statistics.geometric_mean(ratios), places=10)
            self.assertAlmostEqual(table["sigma_ln"][j], statistics.stdev(map(math.log, ratios)), places=10)
        self.assertEqual(read_csv(out / "analyses.csv")["motion"], [path.name for path in self.records])

    def test_a_suite_may_be_a_plain_list_or_stratas(self):
        for content, peak in (("file\npulse 2.csv\npulse 3.csv\n", 0.2), ("pulse 2.csv\npulse 3.csv\n", 0.2),
                              ("pulse 2.csv,0.5\npulse 3.csv,0.5\n", 0.1)):
            out = self.succeed(*self.site, "--suite", self.write("suite.csv", content), *QUICK)
            analyses = read_csv(out / "analyses.csv")
            self.assertEqual(analyses["motion"], ["pulse 2.csv", "pulse 3.csv"])
            self.assertAlmostEqual(analyses["input_pga_g"][0], peak)
        self.refuse("suite.csv:3: there is no file", *self.site, "--suite",
                    self.write("suite.csv", "file\npulse 2.csv\npulse 4.csv\n"))

    def test_a_whole_study_is_the_same_on_any_threads(self):
        flags = (*self.site, "--motion", self.records[0], "--motion", self.records[2], "--levels", "0.02,0.4",
                 "--periods", "0,0.3", "--randomize", "toro", "--toro-bedrock-depth", "15,25",
                 "--vary-curves", "--material", "calibrated", "--count", 4)
        out, other = self.succeed(*flags, "--threads", 1), self.succeed(*flags, "--threads", 2)
        for name in ("amplification", "analyses", "scatter", "strains", "profiles"):
            self.assertEqual((out / f"{name}.csv").read_bytes(), (other / f"{name}.csv").read_bytes())
        table = read_csv(out / "amplification.csv")
        self.assertEqual((table["level_g"], table["count"]), ([0.02, 0.02, 0.4, 0.4], [8] * 4))
        self.assertLess(table["median"][2], table["median"][0])
        self.assertEqual(set(read_csv(out / "profiles.csv")["soil"]),
                         {"Bay mud", "Sand", "Rock", "half-space"})
        self.assertLess(read_csv(out / "strains.csv")["count"][-1], 8)
        self.assertIn("Toro's generic variability", self.printed)

    def test_curves_alone_vary_unless_a_method_is_named(self):
        out = self.succeed(*self.site, *self.one, "--vary-curves")
        scatter = read_csv(out / "scatter.csv")
        self.assertEqual(len(set(read_csv(out / "analyses.csv")["vs30_mps"])), 1)
        self.assertEqual(read_csv(out / "amplification.csv")["count"], [30] * 3)
        self.assertAlmostEqual(scatter["sigma_curves"][0], scatter["sigma_ln"][0])
        self.assertGreater(scatter["sigma_ln"][0], 0.02)

    def test_layered_profiles_keep_their_soils_from_program_to_program(self):
        log = self.site[1]
        drawn = self.succeed("--log", log, "--count", 3, "--scored", 0, "--layer-sigma", "stewart",
                             program="seisfield-profiles") / "layer_tables.csv"
        self.assertIn("between boreholes at one site", self.printed)
        out = self.succeed("--profiles", drawn, *self.one, "--material", "calibrated")
        single = self.succeed("--profile", drawn, "--where", "realization=2", *self.one, "--material",
                              "calibrated")
        self.assertAlmostEqual(
            read_csv(out / "analyses.csv")["amplification_0.2s"][2],
            amplification(single)[1])
        soils = read_csv(single / "soils.csv")
        self.assertEqual((soils["soil"][0], soils["strength_kpa"][0]), ("Bay mud", 35))
        self.assertEqual((soils["soil"][-1], soils["strength_kpa"][-1]), ("Rock", None))

        out = self.succeed("--profiles", drawn.with_name("profiles.csv"), *self.site, *self.one)
        self.assertEqual(set(read_csv(out / "profiles.csv")["soil"]),
                         {"Bay mud", "Sand", "Rock", "half-space"})
        self.refuse("reach past the 3 profiles", "--profiles", drawn, *self.one, "--count", 4)

    def test_the_layered_method_drives_a_study(self):
        spreads = []
        for flags in ((), ("--layer-sigma", 0.3)):
            out = self.succeed(*self.site, *self.one, "--randomize", "layered", *flags)
            self.assertEqual("not between boreholes" in self.printed, not flags)
            spreads.append(statistics.stdev(map(math.log, read_csv(out / "analyses.csv")["vs30_mps"])))
        self.assertTrue(0 < 3 * spreads[0] < spreads[1])

    def test_geopsys_and_nieds_files_are_profiles(self):
        tables = {"geopsy.txt": "5,180,1800\n20,350,1900\n0,900,2200\n",
                  "kiknet_soil.txt": "3,130,1900\n9,240,1900\n28,450,1900\n0,1100,1900\n"}
        for name, rows in tables.items():
            table = self.write("plain.csv", "thickness_m,vs_mps,density_kgm3\n" + rows)
            self.assertEqual(
                amplification(self.succeed("--profile", CASES / name, "--density", 1900, *self.one)),
                amplification(self.succeed("--profile", table, *self.one)))
            self.succeed("--profile", CASES / name, program="seisfield-site")
            self.assertEqual("Boore (2016)" in self.printed, name == "kiknet_soil.txt")
            self.succeed("--log", CASES / name, "--count", 2, "--scored", 0, program="seisfield-profiles")
        models = self.write("models.txt", "2\n5 400 180 1800 50 25\n0 2400 900 2200 100 50\n" * 2)
        self.assertEqual(read_csv(self.succeed("--profiles", models, *self.one) / "profiles.csv")["damping"],
                         [0.02, 0.01] * 2)
        self.refuse("ends 1 layers before", "--profiles",
                    self.write("cut.txt", "3\n5 400 180 1800\n9 900 300 1900\n"), *self.one)
        wrong = (CASES / "kiknet_soil.txt").read_text().replace("12.00", "13.00")
        self.refuse("wrong.txt:4: a layer of", "--profile", self.write("wrong.txt", wrong), *self.one)

    def test_random_vibration_theory_from_either_spectrum(self):
        folder = REFERENCE / "site"
        expected = read_csv(folder / "rvt_spectrum.csv")
        flags = ("--profile", folder / "eql_profile.csv", "--curves", folder / "eql_curves.csv", "--duration",
                 6.08, "--periods", ",".join(map(str, expected["period_s"])))
        for source, tolerance in ((("--fourier", folder / "rvt_fourier.csv"), 1e-3),
                                  (("--target-spectrum", folder / "rvt_spectrum.csv"), 0.03)):
            found = read_csv(self.succeed(*flags, *source) / "spectrum.csv")
            for column in ("input_psa_g", "surface_psa_g")[:1 if tolerance > 0.01 else 2]:
                for ours, theirs in zip(found[column], expected[column]):
                    self.assertAlmostEqual(ours / theirs, 1, delta=tolerance)
        self.refuse("needs a linear or equivalent-linear", *flags, *source, "--analysis", "nonlinear")

    def test_a_spectrums_unit_is_never_guessed(self):
        def peak(header, value, *flags):
            table = self.write("fas.csv", f"{header}\n0.05,{value}\n20,{value}\n")
            out = self.succeed(*self.site, "--fourier", table, "--duration", 5, "--analysis", "linear",
                               *flags)
            return read_csv(out / "spectrum.csv")["input_psa_g"][0]

        expected = peak("frequency_hz,fourier_amplitude_gs", 0.01)
        for header, value, *flags in (("Freq (Hz),FAS (g-s)", 0.01), ("f,FAS (g*sec)", 0.01),
                                      ("f,FAS (cm/s)", 9.80665), ("f,amplitude_mps",
                                                                  0.0980665), ("f,fas", 0.01, "--unit", "g")):
            self.assertAlmostEqual(peak(header, value, *flags), expected, msg=header)
        for flag, table in (("--fourier", "f,fas\n1,1\n2,1\n"), ("--target-spectrum",
                                                                 "T,Sa\n0,1\n1,2\n2,1\n")):
            self.refuse("use --unit", *self.site, flag, self.write("bare.csv", table), "--duration", 5)
        for unit in ("mg s", "%g-s"):
            table = self.write("odd.csv", f"f,FAS ({unit})\n1,1\n2,1\n")
            self.refuse("not in", *self.site, "--fourier", table, "--duration", 5)

    def test_large_strains_bring_warnings_and_advice(self):
        soft = ("--profile",
                self.write("soft.csv", "thickness_m,vs_mps,density_kgm3\n12,170,1800\n0,900,2300\n"),
                "--motion", self.records[0], "--water-table", 0)
        self.succeed(*soft, "--scale", 4, "--strength", 25)
        for words in ("fits its curves poorly", "times the given strength", "--material calibrated"):
            self.assertIn(words, self.printed)
        self.succeed(*soft, "--scale", 4, "--analysis", "linear")
        self.assertIn("any plausible strength", self.printed)
        for flags in (("--scale", 0.02), ("--material", "calibrated")):
            self.succeed(*soft, *flags)
            self.assertNotRegex(self.printed, "poorly|plausible|--material calibrated")

    def test_flags_that_contradict_each_other_are_refused(self):
        for cause, *flags in (("--layer-sigma needs --randomize layered", "--count", 3, "--layer-sigma", 0.1),
                              ("--toro-class needs", "--randomize", "layered", "--toro-class", "usgs-c"),
                              ("a level twice", "--levels", "0.1,0.1"),
                              ("--depths needs one record", "--levels", "0.1,0.2", "--depths", 3),
                              ("--duration needs", "--duration", 5)):
            self.refuse(cause, *self.site, *self.one, *flags)

    def residuals(self, flags, pairs):
        """The mean of ln(computed / recorded), that up to 0.2 s, and the root mean square."""
        rows = []
        for borehole, surface in pairs:
            table = read_csv(
                self.succeed(*flags, "--motion", borehole, "--recorded", surface, "--base", "within",
                             "--periods", "0,0.05,0.1,0.2,0.3,0.5,0.75,1,2,3") / "spectrum.csv")
            rows.append([math.log(a / b) for a, b in zip(table["surface_psa_g"], table["recorded_psa_g"])])
        values = [value for row in rows for value in row]
        return (abs(statistics.mean(values)), abs(statistics.mean(value for row in rows
                                                                  for value in row[:4])),
                math.sqrt(statistics.mean(value**2 for value in values)))

    @needs_data
    def test_the_calibrated_soil_agrees_with_recordings(self):
        folder = DATA / "data"
        strong, weak = [], []
        for surface in sorted((folder / "downhole").glob("*_surface.csv")):
            peak = max(map(abs, list(read_csv(surface).values())[-1]))
            (strong if peak > 0.2 else weak).append((str(surface).replace("_surface", "_borehole"), surface))
        self.assertEqual((len(strong), len(weak)), (5, 8))
        site = ("--profile", folder / "downhole" / "FKSH11_profile.csv", "--plasticity", 10, "--water-table",
                1)
        other = ("--profile", folder / "profiles" / "profile_FKSH14.txt", "--unit", "cm/s2")
        tohoku = [[folder / "motions" / f"FKSH141103111446.SH{i}.txt" for i in (1, 2)]]
        for flags, pairs in ((site, strong), (other, tohoku)):
            for found, most in zip(self.residuals((*flags, "--material", "calibrated"), pairs),
                                   (0.12, 0.25, 0.40)):
                self.assertLess(found, most)
        default, calibrated = self.residuals(site, weak), self.residuals((*site, "--material", "calibrated"),
                                                                         weak)
        self.assertLess(calibrated[0], default[0])
        self.assertLess(calibrated[2], default[2] + 0.005)
