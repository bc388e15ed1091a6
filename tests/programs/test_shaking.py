import itertools
import math
import operator
import statistics

from support import DATA, REFERENCE, ProgramTest, needs_data, read_csv, read_npy

SCENARIO = ("--magnitude", 7, "--epicentre", "26.5,45.5", "--depth-km", 120)
DISCRETIZERS = ("cholesky", "sequential")
TARGETS = "station,lon,lat,vs30\nA,26.1,44.4,300\n=B,26.2,44.5,500\nC,26.5,44.9,\n"


def kilometres(a, b):
    lon1, lat1, lon2, lat2 = map(math.radians, (*a, *b))
    across = math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * 6371 * math.asin(math.sqrt(math.sin((lat2 - lat1) / 2) ** 2 + across))


def series(path):
    """The realizations of each (period, site)."""
    (_, periods, sites), values = read_npy(path)
    return [[values[p * sites + i::periods * sites] for i in range(sites)] for p in range(periods)]


class Shaking(ProgramTest):
    program = "seisfield-shaking"

    def test_correlation_fattens_the_tail_of_the_built_in_case(self):
        curve = read_csv(self.succeed("--count", 2000) / "exceedance.csv")
        self.assertIn("synthetic", self.printed)
        at = curve["share"].index(0.8)
        self.assertGreater(curve["probability"][at] - curve["probability_uncorrelated"][at],
                           4 * curve["standard_error"][at])

    @needs_data
    def test_fields_at_the_real_stations_have_the_model_correlation(self):
        file = DATA / "data/array/stations.csv"
        table = read_csv(file)
        places = list(zip(table["longitude"], table["latitude"]))
        count = 1500
        models = {"vrancea": lambda h: math.exp(-0.143 * h ** 0.5),
                  "jayaram-baker": lambda h: math.exp(-3 * h / 25.7)}
        for (model, rho), discretizer in itertools.product(models.items(), DISCRETIZERS):
            out = self.succeed("--sites", file, "--correlation", model, "--periods", 1, "--count", count,
                               "--discretizer", discretizer)
            (z,) = series(out / "within.npy")
            self.assertEqual(len(z), 282)
            for i in range(0, 282, 9):
                for j in range(i % 7, 282, 23):
                    expected = rho(kilometres(places[i], places[j]))
                    error = math.sqrt((1 + expected ** 2) / count)
                    found = sum(map(operator.mul, z[i], z[j])) / count
                    self.assertAlmostEqual(found, expected, delta=4.5 * error)

    def test_a_realization_depends_on_nothing_but_its_number(self):
        for discretizer in DISCRETIZERS:
            self.check_bits(discretizer)

    def check_bits(self, discretizer):
        flags = ("--periods", "0,1", *SCENARIO, "--discretizer", discretizer,
                 "--observed", self.write("stations.csv", "lon,lat,pga_g\n26,44.6,0.2\n"))
        _, one = read_npy(self.succeed(*flags, "--count", 200, "--threads", 1) / "intensity_g.npy")
        _, two = read_npy(self.succeed(*flags, "--count", 200, "--threads", 2) / "intensity_g.npy")
        _, alone = read_npy(self.succeed(*flags, "--first", 7, "--count", 1) / "intensity_g.npy")
        self.assertEqual(one, two)
        self.assertEqual(alone, one[7 * 800:8 * 800])

    def test_awkward_sites(self):
        sites = self.write("sites.csv",
                           "lon,lat\n179.99,-17\n-179.99,-17\n179.99,-17\n179.99,-17.000000009\n")
        for discretizer in DISCRETIZERS:
            out = self.succeed("--sites", sites, "--periods", 0.28, "--count", 3000,
                               "--discretizer", discretizer)
            (z,) = series(out / "within.npy")
            self.assertEqual(z[0], z[2])
            self.assertGreater(statistics.correlation(z[0], z[3]), 0.999)
            expected = math.exp(-0.2524 * kilometres((179.99, -17), (-179.99, -17)) ** 0.5)
            self.assertAlmostEqual(statistics.correlation(z[0], z[1]), expected, delta=0.04)

    def test_two_stations_and_three_targets_give_three_rows(self):
        stations = self.write("stations.csv", "lon;lat;vs30;PGA (cm/s2);SA(0.28)\n"
                                              "26,1;44,4;300;98,0665;0,3\n26;45;400;50;\n")
        for discretizer in DISCRETIZERS:
            out = self.succeed("--sites", self.write("sites.csv", TARGETS), "--observed", stations, *SCENARIO,
                               "--periods", "0,0.28", "--count", 5, "--discretizer", discretizer)
            self.assertEqual(read_npy(out / "within.npy")[0], (5, 2, 3))
            self.assertEqual(read_csv(out / "sites.csv")["station"], ["A", "'=B", "C"])
            for at_period, recorded in zip(series(out / "intensity_g.npy"), (0.1, 0.3)):
                for value in at_period[0]:
                    self.assertAlmostEqual(value, recorded, places=9)

    def test_own_medians_and_deviations_vary_by_site(self):
        sites = self.write("sites.csv", "x,y,median_g,tau,phi\n0,0,0.1,0.3,0.4\n5000,0,0.4,0.5,1.2\n")
        out = self.succeed("--sites", sites, "--level-g", 0.2, "--count", 4000)
        scores = math.log(0.5) / 0.5, math.log(2) / 1.3
        for found, z in zip(read_csv(out / "sites.csv")["exceedance_pga"], scores):
            self.assertAlmostEqual(found, statistics.NormalDist().cdf(z), delta=0.03)

    def test_a_random_component_scatters_more_than_the_geometric_mean(self):
        flags = ("--sites", self.write("sites.csv", TARGETS), *SCENARIO, "--periods", 1, "--count", 1)
        mean, single = (read_csv(self.succeed(*flags, "--component", component) / "sites.csv")
                        for component in ("geometric-mean", "random"))
        self.assertAlmostEqual(single["sd_within_1"][0] / mean["sd_within_1"][0], math.sqrt(2 / 1.79))

    def test_periods_are_correlated_as_published(self):
        sites = self.write("sites.csv", TARGETS)
        for model, expected in (("vrancea", 0.5191), ("loth-baker", 0.43)):
            out = self.succeed("--sites", sites, "--correlation", model, "--periods", "0,1", "--count", 5000)
            pga, long = series(out / "within.npy")
            self.assertAlmostEqual(statistics.correlation(pga[1], long[1]), expected, delta=0.045)

    def test_a_shakemap_verification_case(self):
        lines = (REFERENCE / "motion/conditioned_stations.csv").read_text().splitlines()
        stations = self.write("09.csv", "".join(x + "\n" for x in lines if x.startswith(("case", "09"))))
        targets = REFERENCE / "motion/conditioned_targets.csv"
        out = self.succeed("--sites", targets, "--where", "case=09", "--observed", stations,
                           "--median-g", 1, "--tau", 0.6, "--phi", 0.8,
                           "--correlation", "custom", "--alpha", 0.1, "--beta", 1, "--count", 2)
        ours, reference = read_csv(out / "sites.csv"), read_csv(targets)
        ours["mean_pga"] = [math.log(median) for median in ours["median_pga_g"]]
        for i, line in enumerate(ours["line"]):
            for name in ("mean", "sd_total", "sd_within", "sd_between"):
                self.assertAlmostEqual(ours[name + "_pga"][i], reference[name][int(line) - 2], delta=1e-6)

    def test_bad_input_is_refused(self):
        sites = self.write("sites.csv", TARGETS)
        zero = self.write("zero.csv", "lon,lat,pga_g\n26,44,0.1\n26,45,0\n")
        self.refuse('zero.csv:3: "pga_g" is 0', "--sites", sites, *SCENARIO, "--observed", zero)
        self.refuse('zero.csv:3: "pga_g" is 0', "--sites", sites, "--observed", zero)
        self.refuse("far.csv:2: latitude is 118", "--sites", self.write("far.csv", "lon,lat\n34,118\n"))
        self.refuse("0.01 to 3 s", "--periods", 3.5)
        self.refuse("column tau", "--sites", sites, "--median-g", 0.1)
        self.refuse("GB", "--count", 10 ** 12)

    def test_a_recording_in_another_unit_warns(self):
        stations = self.write("gal.csv", "lon,lat,pga\n26,44.5,0.2\n26.1,44.4,210\n")
        self.succeed("--observed", stations, "--count", 1)
        self.assertIn("gal.csv: 1 recording", self.printed)
        self.assertIn("line 3", self.printed)

    def test_a_vs30_map_supplies_the_site_terms(self):
        raster = self.write("vs30.asc", "ncols 2\nnrows 2\nxllcorner 26\nyllcorner 44\ncellsize 0.5\n"
                                        "NODATA_value -9999\n250 -9999\n400 700\n")
        flags = (*SCENARIO, "--gmm", "cauzzi", "--count", 2)
        cells = "26.25,44.25,{}\n26.25,44.75,{}\n26.75,44.25,{}\n"
        typed = self.write("typed.csv", "lon,lat,vs30\n" + cells.format(400, 250, 700))
        expected = read_csv(self.succeed("--sites", typed, *flags) / "sites.csv")["median_pga_g"]
        bare = self.write("bare.csv", "lon,lat,vs30\n" + cells.format("", "", "") + "26.9,44.9,\n")
        out = self.succeed("--sites", bare, "--vs30-map", raster, *flags)
        self.assertEqual(read_csv(out / "sites.csv")["median_pga_g"][:3], expected)
        self.assertIn("no value for 1 site", self.printed)
        medians = (self.succeed("--vs30-map", raster, *flags) / "median_pga_g.asc").read_text().split()[-4:]
        for found, value in zip(medians, (expected[1], -9999, expected[0], expected[2])):
            self.assertAlmostEqual(float(found), value, places=12)
        plane = self.write("plane.csv", "x,y\n0,0\n")
        self.refuse("sites are in metres", "--sites", plane, "--vs30-map", raster, *flags)

    def test_many_sites_take_the_sequential_discretizer(self):
        rows = "".join(f"{i % 50 * 300},{i // 50 * 300}\n" for i in range(2500))
        self.succeed("--sites", self.write("sites.csv", "x,y\n" + rows), "--count", 2)
        self.assertIn("sequential", self.printed)

    def test_a_model_outside_its_range_warns(self):
        self.succeed("--sites", self.write("sites.csv", TARGETS), *SCENARIO, "--gmm", "cauzzi", "--count", 1)
        self.assertIn("focal depths up to 23 km", self.printed)
