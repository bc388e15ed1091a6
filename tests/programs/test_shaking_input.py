"""Files and flags of seisfield-shaking and seisfield-correlation that could be misread."""

import math
from pathlib import Path

from support import ProgramTest, read_csv, read_npy

CASES = Path(__file__).resolve().parents[1] / "cases" / "motion"
SITES = ("--sites", CASES / "sites.csv")
MODEL = ("--correlation", "jayaram-baker")
DEVIATIONS = ("--tau", 0.35, "--phi", 0.55)
OWN = ("--median-g", 0.2, *DEVIATIONS, *MODEL)
SHALLOW = ("--gmm", "cauzzi", "--magnitude", 6, "--depth-km", 10, *MODEL)


class Shaking(ProgramTest):
    program = "seisfield-shaking"

    def sites(self, *flags):
        return read_csv(self.succeed(*flags, "--count", 1) / "sites.csv")

    def station(self, header, row):
        return (*SITES, "--observed", self.write("o.csv", f"lon,lat,{header}\n30,40,{row}\n"))

    def test_an_error_counts_under_its_usual_names(self):
        found = self.sites(*SITES, "--observed", CASES / "oq_renamed.csv", *OWN)
        self.assertAlmostEqual(found["median_pga_g"][0], 0.2879, places=4)
        self.assertAlmostEqual(found["sd_total_pga"][0], 0.4921, places=4)
        self.assertIn('"SA(0.3)_VALUE" is not read', self.printed)
        self.assertEqual(found["station"], ["shop", "mill"])
        expected = 0.2 * 3 ** (0.425 / (0.425 + 0.64))
        names = ("sigma", "ln_sigma", "Std Dev", "sa_0.3_ln_sigma", "SA(0.3)_LN_SIGMA", "sd_0.3", "psa03_std",
                 "sa_0.3s_sigma", "ln_stddev", "Std. Error", "uncertainty (ln)")
        others = ("error (%)", 80), ("sigma_log10", 0.8 / math.log(10)), ("variance", 0.64)
        for name, value in (*((name, 0.8) for name in names), *others):
            found = self.sites(*self.station(f"sa_0.3_g,{name}", f"0.6,{value}"), *OWN, "--periods", 0.3)
            self.assertAlmostEqual(found["median_0.3_g"][0], expected, msg=name)
        found = self.sites(*self.station("pga_g,error_m", "0.6,2"), *OWN)
        self.assertAlmostEqual(found["median_pga_g"][0], 0.6)
        self.refuse("deviation of ln", *self.station("pga_g,pga_sd_g", "0.6,0.1"), *OWN)
        found = self.sites(*self.station("pga_g,sigma", "0.6,0.652"), *OWN)
        self.assertAlmostEqual(found["median_pga_g"][0], 0.6)
        self.assertIn("total of tau and phi", self.printed)

    def test_an_intensity_is_never_a_residual(self):
        stations = (*SITES, "--observed", CASES / "oq_stations.csv")
        self.refuse('"PGA_VALUE" is an intensity, and there are no medians', *stations, *MODEL)
        self.refuse("no recording", *stations, *OWN)
        for header in ("value (g)", "value_pga", "z1", "z2.5", "z_1_km"):
            self.refuse("standardized residuals", *self.station(header, 0.6), *MODEL)

    def test_gmv_is_the_median(self):
        flags = ("--sites", CASES / "avg_gmf.csv", *MODEL)
        self.refuse('"gmv_PGA" is the median, so it needs a column tau', *flags)
        medians = self.sites(*flags, *DEVIATIONS, "--unit", "%g")["median_pga_g"]
        for found, expected in zip(medians, (0.2, 0.21)):
            self.assertAlmostEqual(found, expected)

    def test_every_recording_informs_every_period(self):
        flags = (*SITES, "--observed", CASES / "bracket.csv", *OWN)
        for periods in ("0.3,0.6,1", "0.3,0.6", "0.6"):
            found = self.sites(*flags, "--periods", periods)
            self.assertAlmostEqual(found["median_0.6_g"][0], 1.005, places=3)
        out = self.succeed(*flags, "--periods", 0.6, "--count", 3)
        self.assertEqual(read_npy(out / "within.npy")[0], (3, 1, 2))
        self.assertEqual(read_npy(out / "between.npy")[0], (3, 1))
        found = self.sites(*self.station("within_1", 2), "--correlation", "none", "--periods", 0.2)
        self.assertAlmostEqual(found["mean_0.2"][0], 2 * 0.4444, places=3)
        self.sites(*self.station("pga_g,sa_20_g", "0.3,0.01"), *OWN)
        self.assertIn("SA(20 s) are left out", self.printed)
        flags = (*self.station("sa_0.3_g,sa_0.35_g,sa_0.4_g", "0.3,0.5,0.3"), "--median-g", 0.2, *DEVIATIONS)
        found = self.sites(*flags, "--periods", 0.35, "--correlation", "markhvida")
        self.assertAlmostEqual(found["median_0.35_g"][0], 0.5)
        self.assertIn("a blend of the others", self.printed)

    def test_rows_of_several_periods_or_events_are_not_pooled(self):
        self.refuse('differ in "period"', *self.station("period,sa_g", "0.3,0.5\n30.1,40,1,0.2"), *OWN)
        self.refuse('differ in "eqid"', *self.station("eqid,pga_g", "1,0.5\n30.1,40,2,0.2"), *OWN)

    def test_vrancea_is_no_silent_default_elsewhere(self):
        self.sites(*SITES, "--median-g", 0.2, *DEVIATIONS)
        self.assertIn("Warning: No --correlation", self.printed)
        self.sites(*SITES, "--magnitude", 7, "--epicentre", "30,40.5", "--depth-km", 100, *MODEL)
        self.assertIn("Warning: No --gmm", self.printed)
        for flags in ((*SITES, *OWN), ()):
            self.sites(*flags)
            self.assertNotIn("Warning", self.printed)

    def test_uncorrelated_sites_keep_their_conditioned_marginals(self):
        out = self.succeed("--sites", CASES / "block.csv", "--observed", CASES / "block_stations.csv", *OWN,
                           "--level-g", 0.4, "--count", 20000)
        curve = read_csv(out / "exceedance.csv")
        at = curve["share"].index(0.8)
        self.assertAlmostEqual(curve["probability_uncorrelated"][at], 0.998, delta=0.0015)

    def test_shakemap_percent_of_g(self):
        flags = (*SITES, "--median-g", 0.01, *DEVIATIONS, *MODEL)
        typed = self.write("g.csv", "lon,lat,pga_g,sa_0.3_g,sa_1_g,sa_3_g\n30.02,40,.009,.018,.006,.001\n"
                                    "30.3,40.1,.007,.015,.005,.0008\n")
        expected = self.sites(*flags, "--observed", typed)["median_pga_g"][0]
        flags += ("--observed", CASES / "shakemap_pctg.csv")
        self.assertAlmostEqual(self.sites(*flags, "--unit", "%g")["median_pga_g"][0], expected, places=12)
        self.sites(*flags)
        self.assertIn("say --unit %g", self.printed)

    def test_logarithms_keep_their_base_and_unit(self):
        gal = 0.6 * 980.665
        for header, value in (("ln_pga_gal", math.log(gal)), ("log10_pga (cm/s2)", math.log10(gal)),
                              ("ln(PGA)", math.log(0.6))):
            self.assertAlmostEqual(self.sites(*self.station(header, value), *OWN)["median_pga_g"][0], 0.6)
        self.refuse("ln or log10", *self.station("log_pga", -0.3), *OWN)
        sites = self.write("s.csv", "lon,lat,ln_median,tau_log10,phi (log10)\n30,40,-1,0.15,0.2\n")
        found = self.sites("--sites", sites, *MODEL)
        self.assertAlmostEqual(found["sd_total_pga"][0], 0.25 * math.log(10))
        self.assertAlmostEqual(found["median_pga_g"][0], math.exp(-1))

    def test_values_that_cannot_be_meant(self):
        self.refuse("196 g cannot be meant", *SITES, "--median-g", 196, *DEVIATIONS)
        self.refuse("196 g cannot be meant", "--sites", self.write("s.csv", "lon,lat,median\n30,40,196\n"),
                    *DEVIATIONS)
        self.refuse("not percent", *SITES, "--median-g", 0.2, "--tau", 35, "--phi", 55)
        self.refuse("cannot be meant", *self.station("pga", 210), *OWN)
        far = self.write("far.csv", "lon,lat,pga_g\n40,30,0.2\n")
        rupture = self.write("r.csv", "lon,lat,rrup_m\n30,40.8,85\n")
        for warning, *flags in (("log10", *SITES, "--median-g", 0.2, "--tau", 0.15, "--phi", 0.24),
                                ("recordings average", *self.station("pga", 1.96), *OWN),
                                ("x_km", "--sites", self.write("km.csv", "x,y\n0,0\n12,30\n")),
                                ("no station is within", *SITES, "--observed", far, *OWN),
                                ("h in km", *SITES, "--correlation", "custom", "--alpha", 0.005),
                                ("--level-g is 40", *SITES, *OWN, "--level-g", 40),
                                ("to the rupture", "--sites", rupture, *SHALLOW, "--epicentre", "30,40")):
            self.sites(*flags)
            self.assertIn(warning, self.printed)

    def test_coordinates_go_out_and_the_epicentre_comes_in_in_the_unit_of_the_sites(self):
        metres = self.write("m.csv", "x,y\n500000,4000000\n512000,4000000\n")
        expected = self.sites("--sites", metres, *SHALLOW, "--epicentre", "505000,4010000")
        self.assertEqual(expected["x_m"], [500000, 512000])
        km = self.write("km.csv", "Easting (km),Northing (km)\n500,4000\n512,4000\n")
        for epicentre in ("505,4010", "505000,4010000"):
            found = self.sites("--sites", km, *SHALLOW, "--epicentre", epicentre)
            self.assertEqual((found["x_km"], found["median_pga_g"]), ([500, 512], expected["median_pga_g"]))

    def test_a_vs30_map_in_feet_stays_in_feet(self):
        raster = self.write("v.asc", "ncols 2\nnrows 1\nxllcorner 6000000\nyllcorner 2100000\n"
                                     "cellsize 1000\n250 700\n")
        self.write("v.prj", "+proj=lcc +lat_0=36.5 +lon_0=-120.5 +lat_1=38.4 +lat_2=37.1 +units=us-ft")
        flags = (*SHALLOW, "--epicentre", "6030000,2100000", "--count", 1)
        typed = self.write("t.csv", "x_usft,y_usft,vs30\n6000500,2100500,250\n6001500,2100500,700\n")
        expected = read_csv(self.succeed("--sites", typed, *flags) / "sites.csv")
        out = self.succeed("--vs30-map", raster, *flags)
        self.assertEqual(read_csv(out / "sites.csv"), expected)
        self.assertIn("xllcorner 6", (out / "median_pga_g.asc").read_text())
        self.write("v.prj", "nonsense")
        self.refuse("v.prj", "--vs30-map", raster, *flags)

    def test_backarc_is_the_opposite_of_fore_arc(self):
        def medians(header, cells):
            sites = self.write("s.csv", "lon,lat,{}\n26,44.5,{}\n26,44.6,{}\n".format(header, *cells))
            return self.sites("--sites", sites, "--magnitude", 7, "--epicentre", "26.5,45.5",
                              "--depth-km", 120)["median_pga_g"]

        expected = medians("fore_arc", (0, 1))
        self.assertLess(expected[0], expected[1] / 3)
        self.assertEqual(medians("backarc", (1, 0)), expected)
        self.assertEqual(medians("backarc", ("True", "False")), expected)


class Correlation(ProgramTest):
    program = "seisfield-correlation"

    def file(self, header, first, second):
        return ("--residuals", self.write("r.csv", f"event,x,y,{header}\n1,0,0,{first}\n1,3000,0,{second}\n"))

    def test_only_residuals_are_studied(self):
        out = self.succeed(*self.file("z1,z2.5 (km),res_1", "300,1.2,0.5", "20,0.4,-0.5"))
        self.assertEqual(read_csv(out / "model.csv")["value"], ["res_1"])
        self.refuse("is an intensity", *self.file("pga_g", 0.1, 0.3), "--value", "pga_g")
        self.refuse('differ in "period"', *self.file("period,residual", "1,0.5", "3,-0.5"))

    def test_scales(self):
        out = self.succeed(*self.file("residual_log10", 0.2, -0.2), "--phi", 0.6)
        self.assertAlmostEqual(read_csv(out / "correlation.csv")["semivariance"][0], 0.08 * math.log(10) ** 2)
        self.assertNotIn("phi is given", self.printed)
        self.succeed(*self.file("residual", 0.2, -0.2), "--phi", 0.6)
        self.assertIn("phi is given as 0.6", self.printed)
        self.succeed(*self.file("residual", 0.2, -0.2), "--bin-km", 5000, "--max-lag-km", 100000)
        self.assertIn("in km, not m", self.printed)
