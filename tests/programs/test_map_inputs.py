"""Ordinary inputs on which a map could be wrong without a word."""

import math
import re
import subprocess
from pathlib import Path

from support import BIN, DATA, ProgramTest, needs_data, read_csv
from test_map import read_raster

CASES = Path(__file__).resolve().parents[1] / "cases" / "maps"
KERNEL = ("--kernel", "exponential", "--sill", 0.25, "--nugget", 0, "--length", 300)
KRIGE = ("--krige", "ordinary")
MEUSE = DATA / "data" / "classic" / "meuse.csv"


def cells_of(path):
    values = [value for row in read_raster(path)[1] for value in row]
    assert all(map(math.isfinite, values))
    return values


class MapCase(ProgramTest):
    program = "seisfield-map"

    def table(self, heading, *rows):
        """Three places, with these further cells."""
        lines = (f"{place},{row}\n" for place, row in zip(("0,0", "400,50", "100,500"), rows))
        return "--points", self.write("points.csv", f"x,y,{heading}\n" + "".join(lines))


class Levels(MapCase):
    def test_boreholes_are_refused_by_their_depth(self):
        points = "--points", CASES / "boreholes.csv", "--value", "vs"
        targets = "--targets", CASES / "borehole_targets.csv", *KRIGE
        self.refuse('"depth" differs', *points, *targets)
        result, _ = self.call(points, "seisfield-variogram")
        self.assertEqual((result.returncode, '"depth" differs' in result.stderr), (2, True))
        out = self.succeed(*points, *targets, "--where", "depth=20", *KERNEL)
        self.assertEqual(read_csv(out / "kriging.csv")["mean"][0], 420)
        self.assertRegex(self.printed, 'Warning: .*borehole_targets.csv:3: "depth"')


class Errors(MapCase):
    def at_first_datum(self, heading, error, *flags):
        points = self.table(heading, f"400,{error}", f"200,{error}", f"250,{error}")
        targets = "--targets", self.write("targets.csv", "x,y\n0,0\n")
        out = self.succeed(*points, *targets, *KERNEL[:-1], 10, "--mean", 6, "--krige", "simple", *flags)
        return read_csv(out / "kriging.csv")["transformed_variance"][0]

    def test_an_error_is_used_under_its_usual_names(self):
        in_mps = 400 * math.sinh(0.3)
        cases = (("sigma", 0.3), ("LN_SIGMA", 0.3), ("uncertainty", 0.3), ("vs30_std", in_mps),
                 ("Vs30 SD (ft/s)", in_mps / 0.3048), ("CoV (%)", 100 * math.sqrt(math.expm1(0.09))))
        variance = 1 / (1 / 0.25 + 1 / 0.09)
        for name, error in cases:
            self.assertAlmostEqual(self.at_first_datum("vs30," + name, error), variance, msg=name)
        self.assertAlmostEqual(self.at_first_datum("vs30,e", in_mps, "--error", "e"), variance)
        self.assertEqual(self.at_first_datum("vs30,sigma", 0.3, "--error", "none"), 0)
        self.assertEqual(self.at_first_datum("vs30,slope_std", 0.3), 0)
        self.assertIn("not used: slope_std", self.printed)

    def test_an_error_of_unknown_scale_is_refused(self):
        points = self.table("pga,sigma", "0.2,0.1", "0.3,0.1", "0.5,0.1")
        self.refuse("or of their logarithm", *points, "--value", "pga", "--marginal", "lognormal", *KERNEL)


class Units(MapCase):
    feet = "--points", CASES / "state_plane_feet.csv", *KERNEL, *KRIGE, "--cell", 15.24

    def test_coordinates_go_out_and_bounds_come_in_in_feet(self):
        header = read_raster(self.succeed(*self.feet) / "mean.asc")[0]
        self.assertAlmostEqual(header["xllcorner"], 6e6, delta=51)
        self.assertAlmostEqual(header["cellsize"], 50)
        out = self.succeed(*self.feet, "--bounds", "6000000,2100000,6002000,2102000")
        values = cells_of(out / "mean.asc")
        self.assertEqual(len(values), 1600)
        self.assertTrue(200 < min(values) < 215 and 305 < max(values) < 320)
        self.assertNotIn("Warning", self.printed)
        self.assertIn("0.3048", (out / "mean.prj").read_text())

    def test_refined_cells_and_a_mask_are_in_feet_too(self):
        common = *self.feet[:-4], "--cell", 152.4, "--bounds", "6000000,2100000,6002000,2102000", "--count", 1
        rows = read_raster(self.succeed(*common, "--refine", 4) / "mean.asc")[1]
        self.assertAlmostEqual(rows[2][3], 310, delta=60)
        mask = self.write("m.asc", "ncols 2\nnrows 1\nxllcorner 6e6\nyllcorner 2.1e6\ncellsize 1000\n0 1\n")
        rows = read_raster(self.succeed(*common, "--mask", mask) / "mean.asc")[1]
        self.assertEqual([value is not None for value in rows[3]], [False, False, True, True])

    def test_what_cannot_be_meant_is_warned_of(self):
        points = self.table("vs30", 200, 300, 400)
        cases = (("holds no datum", *KERNEL, "--bounds", "5000,5000,6000,6000"),
                 ("far under the distance", *KERNEL[:-1], 2),
                 ("far from the variance", *KERNEL, "--marginal", "normal"),
                 ("beyond any record", *KERNEL, "--rock-pga-g", 20))
        for words, *flags in cases:
            self.succeed(*points, *KRIGE, "--cell", 100, *flags)
            self.assertRegex(self.printed, "Warning: .*" + words)
        self.succeed(*points, *KERNEL, *KRIGE, "--targets", self.write("t.csv", "X,Y\n26.1,44.4\n"))
        self.assertRegex(self.printed, "t.csv: .*look like degrees")
        self.succeed(*points, *KERNEL, *KRIGE, "--targets", self.write("t.csv", "x,y\n500000,4000000\n"))
        self.assertIn("same coordinates", self.printed)
        self.refuse("variances of ln Vs30", *points, "--sill", 2500)

    def test_a_users_own_projection_stays(self):
        out = self.folder / "out"
        own = self.write("out/mean.prj", "+proj=longlat +datum=NAD83")
        degrees = self.write("degrees.csv", "lon,lat,vs30\n10,45,200\n10.01,45.01,300\n")
        for points, fits in ((degrees, True), (CASES / "one_soft.csv", False)):
            command = [BIN / self.program, "--points", points, *KERNEL, *KRIGE, "--cell", 200, "--out", out]
            result = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True)
            self.assertEqual(own.read_text(), "+proj=longlat +datum=NAD83")
            self.assertEqual((out / "cov.prj").exists(), fits)
            self.assertEqual("own .prj" in result.stderr, not fits)


class Classes(MapCase):
    def has_classes(self, *flags):
        return (self.succeed(*flags, *KERNEL, "--cell", 200, "--count", 2) / "class.asc").exists()

    def test_vs30_is_known_by_name_unit_or_flag(self):
        zinc = "--points", CASES / "zinc.csv", "--value", "zinc", "--marginal", "lognormal"
        self.assertFalse(self.has_classes(*zinc))
        cases = (("vs30_measured", True), ("Vs (m/s)", True), ("Vp (m/s)", False), ("v", False),
                 ("v", True, "--vs30", "yes"), ("vs30", False, "--vs30", "no"))
        for name, expected, *flags in cases:
            points = self.table(name, 200, 300, 400)
            self.assertEqual(self.has_classes(*points, "--value", name, *flags), expected, name)
        self.assertFalse(self.has_classes(*self.table("vs30", 0.2, 0.3, 0.4)))
        self.assertIn("cannot be Vs30", self.printed)

    def test_one_soft_value_keeps_the_classes(self):
        self.assertTrue(self.has_classes("--points", CASES / "one_soft.csv"))
        self.assertRegex(self.printed, "Warning: .*one_soft.csv:4: a Vs30 of 28")


class DefaultModel(MapCase):
    def test_the_valley_stays_in_its_range(self):
        values = cells_of(self.succeed("--points", CASES / "valley.csv", *KRIGE, "--cell", 50) / "mean.asc")
        self.assertTrue(160 < min(values) < 200 and 600 < max(values) < 760)
        self.assertIn("passed over", self.printed)

    def test_secondary_data_that_disagree_are_left_out(self):
        common = *self.table("vs30", 200, 300, 400), *KERNEL, *KRIGE, "--cell", 200
        proxy = self.write("proxy.csv", "x,y,vs30\n10,0,900\n410,50,800\n110,500,100\n")
        self.assertEqual(cells_of(self.succeed(*common, "--secondary", proxy) / "mean.asc"),
                         cells_of(self.succeed(*common) / "mean.asc"))

    @needs_data
    def test_meuse_stays_in_range_whole_or_halved(self):
        header, *rows = MEUSE.read_text().splitlines(keepends=True)
        for metal, part in (("zinc", rows), ("cadmium", rows), ("copper", rows[:77]), ("cadmium", rows[::2])):
            points = self.write("meuse.csv", header + "".join(part))
            out = self.succeed("--points", points, "--value", metal, "--marginal", "lognormal", *KRIGE,
                               "--cell", 100)
            values, data = cells_of(out / "mean.asc"), read_csv(points)[metal]
            self.assertTrue(min(data) / 1.5 < min(values) and max(values) < 1.5 * max(data), metal)

    @needs_data
    def test_swiss_rainfall_is_within_4_percent_of_gstat(self):
        train, test = (MEUSE.with_name(f"sic97_{part}.csv") for part in ("train", "test"))
        out = self.succeed("--points", train, "--value", "v", "--targets", test, *KRIGE)
        kriged, truth = read_csv(out / "kriging.csv")["mean"], read_csv(test)["v"]
        self.assertLess(math.dist(kriged, truth) / math.sqrt(len(truth)), 1.04 * 55.1)

    @needs_data
    def test_a_vague_error_that_the_data_contradict_is_left_out(self):
        targets = "--targets", self.write("t.csv", "x,y\n1576000,5180000\n")
        self.succeed("--points", DATA / "data" / "vs30" / "measured_sites.csv", *targets, "--count", 1)
        self.assertIn("uncertainty is left out", self.printed)
        self.assertLessEqual(float(re.findall(r"RMSE of ln Vs30: ([\d.]+)", self.printed)[0]), 0.249)
