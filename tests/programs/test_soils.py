"""Soils by layer, units, and what is taken from the nonlinear solver, in both programs that run it."""

import math
from pathlib import Path

from support import DATA, ProgramTest, needs_data, read_csv, read_npy

SITE = Path(__file__).resolve().parents[1] / "cases" / "site"
RICKER = ("--motion", SITE / "ricker.csv")
CLAY = ("--profile", SITE / "pi_column.csv")
SOFT = ("--profile", SITE / "soft.csv", *RICKER)
BARE = "thickness_m,vs_mps,density_kgm3\n10,140,1650\n15,200,1750\n0,760,2200\n"
BY_FLAGS = ("--plasticity", 50, "--ocr", 2)


class Response(ProgramTest):
    program = "seisfield-response"

    def pga(self, *arguments):
        return read_csv(self.succeed(*arguments, "--periods", 0) / "spectrum.csv")["surface_psa_g"][0]

    def test_pi_and_ocr_by_layer_act_as_their_flags_do_in_random_profiles_too(self):
        self.assertAlmostEqual(self.pga(*CLAY, *RICKER), 0.420, delta=0.002)
        self.assertEqual(self.printed.count("Warning"), 1)
        self.assertIn("fits its curves poorly", self.printed)  # the strain passes 1%
        for analysis in ("equivalent-linear", "nonlinear"):
            common = (*RICKER, "--analysis", analysis, "--count", 3, "--periods", "0,0.3")
            by_column = self.succeed(*CLAY, *common)
            by_flags = self.succeed("--profile", self.write("bare.csv", BARE), *BY_FLAGS, *common)
            self.assertEqual(read_npy(by_column / "spectra.npy"), read_npy(by_flags / "spectra.npy"))

    def test_strains_in_percent_must_say_so(self):
        curves = SITE / "strain_percent.csv"
        self.refuse("strain (%)", *SOFT, "--curves", curves)
        named = self.write("named.csv", curves.read_text().replace("strain", "strain (%)"))
        self.assertAlmostEqual(self.pga(*SOFT, "--curves", named), 0.205, delta=0.002)

    def test_flags_that_look_like_another_unit_are_doubted(self):
        for flag, value, words in (("--reference-strain", 0.05, "is 5%"), ("--max-strain", 5, "is 500%"),
                                   ("--plasticity", 0.3, "in percent"), ("--damping", 0.15, "is 15%")):
            self.call(("--profile", self.write("bare.csv", BARE), *RICKER, flag, value, "--periods", 0))
            self.assertIn(words, self.printed)

    def test_a_reference_strain_silences_plasticity_only_in_the_nonlinear_analysis(self):
        flags = (*SOFT, "--plasticity", 30, "--reference-strain", 1e-3)
        self.pga(*flags)
        self.assertIn("affects only a damping", self.printed)
        iterated = self.pga(*flags, "--analysis", "equivalent-linear")
        self.assertNotIn("affects only a damping", self.printed)
        self.assertEqual(iterated, self.pga(*flags[:-2], "--analysis", "equivalent-linear"))

    def test_spectra_come_from_the_steps_of_the_solver(self):
        out = self.succeed(*SOFT, "--reference-strain", 5e-4, "--max-frequency", 200, "--periods", "0,0.01",
                           "--count", 1, "--toro-vary", "neither")
        spectrum = read_csv(out / "spectrum.csv")["surface_psa_g"]
        self.assertAlmostEqual(spectrum[1], 0.182, delta=0.003)
        self.assertAlmostEqual(read_npy(out / "spectra.npy")[1][1], 0.182, delta=0.003)
        self.assertAlmostEqual(read_csv(out / "surface.csv")["time_s"][1], 0.005)
        every_step = read_csv(out / "surface_fine.csv")["acceleration_g"]
        self.assertAlmostEqual(max(map(abs, every_step)), spectrum[0])


class Uncertainty(ProgramTest):
    program = "seisfield-uncertainty"

    def check_surfaces(self, *arguments):
        fresh = read_csv(self.succeed(*arguments, "--count", 2) / "validation.csv")
        thesis, selected = (math.dist(fresh[f"{name}_surface_mps2"], fresh["pga_mps2"])
                            for name in ("thesis", "selected"))
        self.assertLess(selected, 1.5 * thesis)

    def test_pi_and_ocr_by_layer_act_as_their_flags_do(self):
        common = (*RICKER, "--levels", "0.1,0.3", "--count", 2, "--validation", 3)
        by_column = self.succeed(*CLAY, *common)
        by_flags = self.succeed("--profile", self.write("bare.csv", BARE), *BY_FLAGS, *common)
        self.assertEqual(read_csv(by_column / "design.csv"), read_csv(by_flags / "design.csv"))

    def test_selected_terms_hold_on_fresh_cases(self):
        self.check_surfaces("--profile", SITE / "unc_site.csv", *RICKER, "--levels", "0.1,0.2,0.3")

    @needs_data
    def test_selected_terms_hold_under_a_real_record(self):
        for site in (SITE / "unc_site.csv", DATA / "data/downhole/FKSH11_profile.csv"):
            self.check_surfaces("--profile", site, "--motion", DATA / "data/motions/RSN763_LOMAP_GIL067.AT2",
                                "--levels", "0.1,0.2,0.3")
