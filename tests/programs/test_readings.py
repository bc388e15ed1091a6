"""Columns, file names and flags that could be taken in two ways."""

import math

from support import ProgramTest, read_csv, read_npy
from test_response import CURVES, HEADER, motion_text

MODEL = ("--kernel", "exponential", "--length", 200, "--sill", 0.09, "--nugget", 0)
SITES = "lon,lat\n26.1,44.4\n26.2,44.5\n"
SCENARIO = ("--gmm", "cauzzi", "--magnitude", 6, "--epicentre", "26.5,44.5", "--depth-km", 10)


class Values(ProgramTest):
    program = "seisfield-map"

    def kriged_at_first_datum(self, heading, value, *flags):
        points = self.write("p.csv", f"x,y,{heading}\n0,0,{value}\n90,0,{2 * value}\n0,70,{3 * value}\n")
        out = self.succeed("--points", points, "--targets", self.write("t.csv", "x,y\n0,0\n"), *MODEL,
                           "--krige", "ordinary", *flags)
        return read_csv(out / "kriging.csv")["mean"][0]

    def test_only_velocities_are_converted(self):
        cases = (("pga_g", "pga_g", 100), ("z1_km", "z1_km", 100), ("vs30_ms", "vs30", 100),
                 ("Vs30 (ft/s)", "vs30", 30.48), ("vs_fps", "vs_fps", 30.48))
        for heading, name, expected in cases:
            self.assertAlmostEqual(self.kriged_at_first_datum(heading, 100, "--value", name), expected)

    def test_degrees_named_x_and_y_bring_a_warning(self):
        for header, doubted in (("X,Y", True), ("x_m,y_m", False)):
            points = self.write("p.csv", header + ",vs30\n26.1,44.4,200\n26.3,44.4,300\n26.2,44.6,400\n")
            self.succeed("--points", points, "--cell", 0.1, "--count", 2, *MODEL)
            self.assertEqual("look like degrees" in self.printed, doubted)


class Recordings(ProgramTest):
    program = "seisfield-shaking"

    def observed(self, header, row):
        return ("--sites", self.write("s.csv", SITES), "--count", 1,
                "--observed", self.write("o.csv", f"lon,lat,{header}\n26.1,44.4,{row}\n"))

    def test_shakemap_periods_are_tenths(self):
        flags = self.observed("psa03_g,psa10_g,psa30_g", "0.3,0.1,0.02")
        out = self.succeed(*flags, "--periods", "0.3,1,3", "--median-g", 0.1, "--tau", 0.3, "--phi", 0.5)
        (name,) = out.glob("intensit*.npy")
        for found, expected in zip(read_npy(name)[1][::2], (0.3, 0.1, 0.02)):
            self.assertAlmostEqual(found, expected)
        self.refuse("1 s or 10 s", *self.observed("psa10_g", 0.1), "--periods", 1, *SCENARIO)

    def test_a_height_is_no_residual(self):
        self.refuse("standardized residuals", *self.observed("z,pga_g", "3,0.1"))

    def test_a_distance_needs_its_unit(self):
        sites = self.write("s.csv", "lon,lat,rupture_distance\n26.1,44.4,40\n")
        self.refuse("needs its unit", "--sites", sites, *SCENARIO)

    def test_medians_at_one_period_are_not_dropped(self):
        sites = self.write("s.csv", "lon,lat,median_0.3_g,tau,phi\n26.1,44.4,0.1,0.3,0.5\n")
        self.refuse("median_pga", "--sites", sites, "--periods", "0,0.3")


class FileNames(ProgramTest):
    program = "seisfield-interpolate"

    def flags(self, east, north):
        folder = f"in{east}"
        for i in range(3):
            for name, sign in ((east, 1), (north, -1)):
                samples = (sign * math.sin(0.2 * j + i) * math.exp(-j / 80) for j in range(300))
                self.write(f"{folder}/South_Napa_A{i}_{name}.txt", "".join(f"{a:.6f}\n" for a in samples))
        return ("--stations", self.write("s.csv", "station,x,y\nA0,0,0\nA1,900,0\nA2,0,900\n"),
                "--targets", self.write("t.csv", "station,x,y\nP,0,0\nP_0,900,0\n"), "--method", "nearest",
                "--records", self.folder / folder, "--unit", "g", "--dt", 0.02)

    def test_the_last_direction_in_a_name_holds(self):
        for east, north, sign in (("east", "north", 1), ("E-W", "N-S", 1), ("west", "south", -1)):
            record = read_csv(self.succeed(*self.flags(east, north)) / "records/P.csv")
            expected = sign * math.sin(1) * math.exp(-5 / 80)
            self.assertAlmostEqual(record["east_g"][5], expected, places=4)
            self.assertAlmostEqual(record["north_g"][5], -expected, places=4)
        self.refuse("direction of its motion is not known", *self.flags("W-E", "S-N"))

    def test_a_realization_cannot_replace_another_target(self):
        out = self.succeed(*self.flags("east", "north"), "--at2", "--count", 1)
        self.assertEqual(len(list(out.glob("records/*.AT2"))), 8)


class Flags(ProgramTest):
    program = "seisfield-response"

    def test_a_filter_keeps_the_time_of_the_peak(self):
        motion = self.write("m.csv", motion_text(0.1))
        times = []
        for flags in ((), ("--high-pass", 0.1)):
            out = self.succeed("--motion", motion, *flags, program="seisfield-spectrum")
            table = read_csv(out / "motion.csv")
            times.append(max(zip(map(abs, table["acceleration_g"]), table["time_s"]))[1])
        self.assertAlmostEqual(*times, delta=0.011)

    def test_curves_follow_the_soil_into_a_random_layer(self):
        def ensemble(rock_curve):
            site = f"{HEADER}8,150,1700,0.02,clay\n25,1000,2200,0.02,{rock_curve}\n0,1000,2200,0.02,\n"
            curves = CURVES + "rock,1e-6,1,0.02\nrock,3e-5,1,0.02\nrock,1e-4,1,0.02\nrock,2e-4,0.1,0.3\n"
            out = self.succeed("--profile", self.write("s.csv", site), "--periods", 0, "--count", 20,
                               "--curves", self.write("c.csv", curves),
                               "--motion", self.write("m.csv", motion_text(0.1)),
                               "--analysis", "equivalent-linear", "--toro-vary", "layering")
            return read_csv(out / "realizations.csv")["pga_g"]

        # Rock never strains to 1e-4, so its curve counts only if clay is given it.
        for linear, curved in zip(ensemble(""), ensemble("rock")):
            self.assertAlmostEqual(curved / linear, 1, delta=1e-3)

    def test_a_flag_without_effect_is_refused(self):
        self.refuse("needs --toro-vary", "--count", 2, "--toro-vary", "layering", "--toro-sigma", 0.2)
        for program, flags in (("sonic", ("--tolerance", 1)), ("sonic", ("--depths", "0,9")),
                               ("medium", ("--method", "blocks", "--max-cells", 9)),
                               ("map", ("--where", "a=1")), ("scenario", ("--value", "a")),
                               ("profiles", ("--scored", 0, "--toro-rho", 0.5))):
            result, _ = self.call(flags, "seisfield-" + program)
            self.assertEqual(result.returncode, 2, program)
            self.assertIn(f"{flags[-2]} needs", result.stderr)
