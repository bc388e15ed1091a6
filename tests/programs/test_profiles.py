import cmath
import math
import statistics

from support import DATA, ProgramTest, needs_data, read_csv, read_npy

LOGS = DATA / "data" / "profiles" / "VSPDB_velocity_profles.csv"
VS = [150, 171, 182, 165, 177, 190, 168, 174, 185, 310, 345, 322, 298, 331, 305, 340, 318]
LOG = "thickness_m,vs_mps\n" + "".join(f"{4 if i == 0 else 1},{vs}\n" for i, vs in enumerate(VS))


def realizations(out):
    """For each number, the (thickness, Vs) of its rows."""
    table, result = read_csv(out / "profiles.csv"), {}
    for number, thickness, vs in zip(table["realization"], table["thickness_m"], table["vs_mps"]):
        result.setdefault(int(number), []).append((thickness, vs))
    return result


def travel_time(rows):
    return sum(thickness / vs for thickness, vs in rows)


def amplification(rows, rock, frequency):
    """Surface over outcrop motion, by carrying displacement and stress down from the surface."""
    displacement, stress = 1, 0
    for thickness, vs in rows:
        vs *= cmath.sqrt(1 + 0.04j)
        phase, impedance = 2 * math.pi * frequency * thickness / vs, 1800 * vs
        cos, sin = cmath.cos(phase), cmath.sin(phase)
        displacement, stress = (displacement * cos + stress * sin / impedance,
                                stress * cos - displacement * sin * impedance)
    return 1 / abs(displacement - 1j * stress / (2500 * rock))


class Profiles(ProgramTest):
    program = "seisfield-profiles"

    def test_built_in_site_has_the_published_table(self):
        out = self.succeed("--count", 30)
        self.assertIn("synthetic", self.printed)
        layers, scores = read_csv(out / "layers.csv"), read_csv(out / "scores.csv")
        self.assertEqual(layers["thickness_m"], [4, 6, 15, 25.5, 9, 6, 3.5, 6, 21, 16])
        self.assertAlmostEqual(layers["cov"][7], 0.377)
        self.assertAlmostEqual(sum(layers["travel_time_s"]), 0.4)
        self.assertEqual(scores["method"], ["layered", "stationary", "toro"])
        self.assertTrue(195 < scores["vs30_mps"][0] < 216 and 0.7 < scores["peak1_hz"][0] < 0.8)
        self.assertTrue(scores["pearson_r"][0] > 0.9 and max(scores["pearson_r"][1:]) < 0.6)
        self.assertLess(scores["dispersion_misfit"][0], min(scores["dispersion_misfit"][1:]))

    def test_a_realization_depends_on_seed_and_number_alone(self):
        for method in ("layered", "stationary", "toro"):
            common = ("--log", self.write("log.csv", LOG), "--method", method, "--scored", 8)
            one, two = (self.succeed(*common, "--count", 1000, "--threads", threads) for threads in (1, 2))
            for file in one.glob("*.csv"):
                self.assertEqual(file.read_bytes(), (two / file.name).read_bytes(), file.name)
            alone = realizations(self.succeed(*common, "--first", 7, "--count", 1))
            self.assertEqual(alone, {7: realizations(one)[7]})
            other_seed = realizations(self.succeed(*common, "--first", 7, "--count", 1, "--seed", 2))
            self.assertNotEqual(alone, other_seed)

    def test_travel_times_are_kept_and_other_programs_read_the_profiles(self):
        out = self.succeed("--log", self.write("log.csv", LOG), "--interfaces", 12, "--keep-travel-time",
                           "--count", 5, "--bedrock-vs", 800, "--vp-ratio", 3, "--single-row-cov", 0)
        self.assertIn("thick row", self.printed)
        for rows in realizations(out).values():
            self.assertAlmostEqual(travel_time(rows), 4 / 150 + sum(1 / vs for vs in VS[1:]), places=14)
        site = self.succeed("--profile", out / "layer_tables.csv", "--where", "realization=3",
                            "--frequencies", 3, program="seisfield-site")
        expected = amplification(realizations(out)[3], 800, 3)
        self.assertAlmostEqual(read_csv(site / "transfer.csv")["outcrop"][0] / expected, 1, delta=0.01)
        self.assertEqual((out / "geopsy.model").read_text().splitlines()[:2], ["18", "4 450 150 1800"])

    def test_doubtful_results_come_with_a_warning(self):
        zigzag = "thickness_m,vs_mps\n" + "1,100\n1,500\n1,150\n1,900\n" * 3
        straight = "depth_m,vs_mps\n" + "".join(f"{i},{200 + 5 * i}\n" for i in range(1, 41))
        for warning, log, *flags in (("too few", zigzag), ("No layer varies", straight),
                                     ("10% is assumed", "thickness_m,vs_mps\n30,200\n"),
                                     ("mean travel time", LOG, "--cov", 0.4)):
            self.succeed("--log", self.write("log.csv", log), "--scored", 0, *flags)
            self.assertRegex(self.printed, "Warning: .*" + warning)
        self.succeed("--log", self.write("log.csv", LOG), "--scored", 0, "--interfaces", 12)
        self.assertNotIn("Warning", self.printed)

    def test_toro_flags(self):
        log = self.write("log.csv", "thickness_m,vs_mps\n10,200\n20,200\n0,900\n")
        common = ("--log", log, "--method", "toro", "--count", 2000, "--scored", 0)
        drawn = realizations(self.succeed(*common, "--toro-vary", "velocity", "--toro-sigma", "0.1,10,0.3",
                                          "--toro-rho", 0.6)).values()
        upper, lower = ([math.log(rows[i][1]) for rows in drawn] for i in (0, 1))
        error = 4 / math.sqrt(2000)
        self.assertAlmostEqual(statistics.stdev(upper), 0.1, delta=0.1 * error)
        self.assertAlmostEqual(statistics.stdev(lower), 0.3, delta=0.3 * error)
        self.assertAlmostEqual(statistics.correlation(upper, lower), 0.6, delta=0.64 * error)
        out = self.succeed(*common, "--toro-vary", "layering", "--toro-bedrock-depth", "20,60")
        drawn = realizations(out)
        self.assertEqual({vs for rows in drawn.values() for _, vs in rows}, {200})
        mean_depth = 200 * statistics.mean(map(travel_time, drawn.values()))
        self.assertAlmostEqual(mean_depth, 40, delta=11.6 * error)

    def test_fields_in_two_and_three_dimensions(self):
        common = ("--log", self.write("log.csv", LOG), "--scored", 0, "--count", 1, "--single-row-cov", 0)
        shape, values = read_npy(self.succeed(*common, "--extent", 40, "--fields", 2) / "fields.npy")
        self.assertEqual((shape, set(values[:4])), ((2, 20, 20), {150}))
        out = self.succeed(*common, "--extent", "20,10", "--interface-deviation", 1)
        shape, values = read_npy(out / "fields.npy")
        self.assertEqual((shape, values[-1]), ((1, 10, 5, 24), 1000))

    def test_bad_input_is_refused(self):
        log = self.write("log.csv", LOG)
        self.refuse("bad.csv:3: vs is -5", "--log", self.write("bad.csv", "depth_m,vs_mps\n1,200\n2,-5\n"))
        self.refuse("no column", "--log", self.write("other.csv", "depth_m,qc\n1,200\n2,5\n"))
        self.refuse("from 0 to 20 m", "--log", log, "--interfaces", "5,25")
        self.refuse("--keep-travel-time needs", "--log", log, "--method", "toro", "--keep-travel-time")
        self.refuse("--toro-sigma", "--log", log, "--toro-sigma", "0.1,50")
        self.refuse("slowness", "--log", log, "--dispersion", self.write("curve.txt", "1 0.004\n2 0.005\n"))
        self.refuse("GB", "--log", log, "--count", 10**12)
        self.refuse("GB", "--log", log, "--count", 1, "--extent", "1e6,1e6")

    @needs_data
    def test_log_32_keeps_its_resonances_and_travel_time(self):
        out = self.succeed("--log", LOGS, "--where", "VelID=32", "--interfaces", "6.5,13.5,94.5,119",
                           "--scored", 20)
        table = read_csv(LOGS)
        log = [(thickness, vs) for number, thickness, vs in zip(table["VelID"], table["Thk"], table["Vs"])
               if number == 32 and thickness]
        drawn = list(realizations(out).values())
        self.assertEqual(len(drawn), 200)
        self.assertAlmostEqual(statistics.mean(map(travel_time, drawn)) / travel_time(log), 1, delta=0.01)
        scan = [amplification(log, 2000, 0.05 * i) for i in range(300)]
        peaks = [0.05 * i for i in range(1, 299) if scan[i - 1] < scan[i] > scan[i + 1]]
        band = [peaks[0] * (peaks[3] / peaks[0]) ** (i / 49) for i in range(50)]
        base, *curves = ([amplification(rows, 2000, f) for f in band] for rows in [log, *drawn[:20]])
        pearson = statistics.mean(statistics.correlation(base, curve) for curve in curves)
        self.assertGreaterEqual(pearson, 0.85)
        self.assertAlmostEqual(read_csv(out / "scores.csv")["pearson_r"][0], pearson, delta=0.01)

    @needs_data
    def test_every_log_runs(self):
        for number in range(1, 74):
            with self.subTest(log=number):
                self.succeed("--log", LOGS, "--where", f"VelID={number}", "--count", 2, "--target-r", 0)
        self.refuse("select one log", "--log", LOGS)

    @needs_data
    def test_a_measured_curve_is_the_target(self):
        curve = LOGS.parent / "mirandola_dispersion" / "Average_interp60_cuttoff.txt"
        out = self.succeed("--dispersion", curve, "--count", 5)
        measured = [float(line.split()[1]) for line in curve.read_text().splitlines() if line.strip()]
        self.assertEqual(read_csv(out / "dispersion.csv")["target_mps"][:60], measured)
        self.assertLess(read_csv(out / "scores.csv")["dispersion_misfit"][0], 0.15)
