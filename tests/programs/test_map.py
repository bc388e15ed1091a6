"""seisfield-map, as a user runs it."""

import json
import math
import re
import shutil
import statistics
import subprocess
import unittest

from support import DATA, ProgramTest, needs_data, read_csv, read_npy

MODEL = ("--kernel", "exponential", "--length", 200, "--sill", 0.09, "--nugget", 0, "--mean", 5.7)
POINTS = "x,y,vs30\n50,50,170\n450,50,400\n50,250,800\n"
GRID = ("--cell", 100, *MODEL)


def read_raster(path):
    """The header by key, and the rows from north to south with None for no data."""
    lines = [line.split() for line in path.read_text().splitlines()]
    header = {key.lower(): float(value) for key, value in lines[:6]}
    empty = header["nodata_value"]
    return header, [[None if float(v) == empty else float(v) for v in row] for row in lines[6:]]


class MapTest(ProgramTest):
    program = "seisfield-map"

    def points(self, content=POINTS):
        return "--points", self.write("points.csv", content)

    def targets(self, content):
        return "--targets", self.write("targets.csv", content)

    def test_built_in_case(self):
        out = self.succeed("--count", 20)
        self.assertIn("synthetic", self.printed)
        self.assertTrue((out / "probability_d.asc").exists())

    def test_rasters_hold_the_data_in_their_cells(self):
        out = self.succeed(*self.points(), *GRID, "--count", 50, "--realizations")
        header, mean = read_raster(out / "mean.asc")
        self.assertEqual([header[key] for key in ("ncols", "nrows", "xllcorner", "cellsize")], [5, 3, 0, 100])
        self.assertAlmostEqual(mean[0][0], 800)
        self.assertAlmostEqual(mean[2][4], 400)
        self.assertEqual(read_raster(out / "cov.asc")[1][2][0], 0)
        self.assertEqual([read_raster(out / "class.asc")[1][row][0] for row in (0, 2)], [2, 5])
        self.assertAlmostEqual(read_raster(out / "amplification_fa.asc")[1][2][4], (400 / 532) ** -0.46)
        self.assertAlmostEqual(sum(read_raster(out / f"probability_{c}.asc")[1][1][2] for c in "abcde"), 1)
        shape, values = read_npy(out / "realizations.npy")
        self.assertEqual(shape, (50, 5, 3))
        self.assertAlmostEqual(statistics.fmean(values[2 * 3 + 1::15]), mean[1][2])

    def test_one_datum_gives_the_closed_form(self):
        common = *self.points("x,y,vs30\n0,0,400\n"), *self.targets("x,y\n0,0\n100,0\n"), *MODEL
        rho = math.exp(-0.5)
        centre, variance = 5.7 + rho * (math.log(400) - 5.7), 0.09 * (1 - rho**2)
        kriged = read_csv(self.succeed(*common, "--krige", "simple") / "kriging.csv")
        self.assertEqual(kriged["variance"][0], 0)
        self.assertAlmostEqual(kriged["mean"][1], math.exp(centre + variance / 2))
        shape, values = read_npy(self.succeed(*common, "--count", 4000) / "realizations.npy")
        self.assertEqual(shape, (4000, 2))
        self.assertLess(max(abs(value - 400) for value in values[::2]), 1e-10)
        logs = [math.log(value) for value in values[1::2]]
        self.assertAlmostEqual(statistics.fmean(logs), centre, delta=4 * math.sqrt(variance / 4000))
        self.assertAlmostEqual(statistics.variance(logs), variance, delta=4 * variance * math.sqrt(2 / 4000))

    def test_a_realization_depends_on_seed_and_number_alone(self):
        common = *self.points(), *self.targets("x,y\n0,0\n100,0\n"), *MODEL, "--marginal", "empirical"
        whole = read_npy(self.succeed(*common, "--count", 20, "--threads", 2) / "realizations.npy")[1]
        out = self.succeed(*common, "--first", 19, "--count", 1, "--threads", 1)
        self.assertEqual(read_npy(out / "realizations.npy")[1], whole[-2:])

    def test_two_data_at_one_place_and_one_realization(self):
        out = self.succeed(*self.points(POINTS + "450,50,100\n"), *GRID, "--count", 1, "--path", "random")
        self.assertAlmostEqual(read_raster(out / "mean.asc")[1][2][4], 200)
        self.assertIn("repeat", self.printed)
        self.assertFalse((out / "cov.asc").exists())

    def test_a_mask_leaves_cells_out(self):
        mask = self.write("land.asc", "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 300\n1 0\n")
        out = self.succeed(*self.points(), *GRID, "--mask", mask, "--within", 120, "--krige", "ordinary")
        self.assertEqual([v is not None for v in read_raster(out / "mean.asc")[1][2]], [1, 1, 0, 0, 0])

    def test_refined_cells_average_to_the_coarse_ones(self):
        common = *self.points(), *MODEL, "--cell", 300, "--bounds", "0,0,1500,300", "--count", 1
        rows = read_raster(self.succeed(*common, "--refine", 3) / "realization.asc")[1]
        self.assertEqual((len(rows), len(rows[0])), (3, 15))
        self.assertAlmostEqual(rows[2][4], 400)
        self.assertEqual(len({value for row in rows for value in row[12:]}), 1)

    def test_secondary_data_pull_harder_as_b_grows(self):
        common = *self.points(), *self.targets("x,y\n5000,0\n"), *MODEL, "--krige", "simple"
        proxy = "--secondary", self.write("proxy.csv", "x,y,vs30\n5000,0,1000\n")
        for b in (0, 0.25, 1):
            kriged = read_csv(self.succeed(*common, *proxy, "--markov-bayes", b) / "kriging.csv")
            self.assertAlmostEqual(kriged["transformed_mean"][0], 5.7 + b * (math.log(1000) - 5.7))
        units = self.write("units.csv", "x,y,unit\n50,60,Qi\n60,50,Qi\n50,240,Serpentine\n440,50,Qal2\n")
        self.succeed(*common, "--secondary", units)
        self.assertIn("B = 1.", self.printed)
        self.assertIn("denser", self.printed)

    def test_a_smooth_kernel_across_the_date_line(self):
        points = self.points("lon,lat,vs30\n179.99,-17,300\n-179.98,-17.02,500\n")
        model = "--hurst", 1.2, "--length", 2000, "--sill", 0.1, "--nugget", 0, "--mean", 6
        out = self.succeed(*points, *model, "--cell", 500, "--count", 4)
        self.assertLess(read_raster(out / "mean.asc")[0]["ncols"], 10)

    @unittest.skipUnless(shutil.which("gdallocationinfo"), "GDAL is not installed")
    def test_gdal_finds_each_datum_at_its_coordinates(self):
        points = self.points("longitude,latitude,vs30\n-118.3,34.1,250\n-118.1,34.2,900\n")
        model = "--length", 5000, "--sill", 0.1, "--nugget", 0, "--mean", 6, "--kernel", "spherical"
        raster = self.succeed(*points, *model, "--cell", 100, "--krige", "simple") / "mean.asc"
        for place, vs30 in ((("-118.3", "34.1"), 250), (("-118.1", "34.2"), 900)):
            found = subprocess.check_output(["gdallocationinfo", "-valonly", "-wgs84", raster, *place])
            self.assertAlmostEqual(float(found) / vs30, 1, delta=0.02)
        self.assertIn("wgs84Extent", json.loads(subprocess.check_output(["gdalinfo", "-json", raster])))

    def test_bad_input(self):
        self.refuse("points.csv:5: a lognormal value is 0", *self.points(POINTS + "1,1,0\n"), *GRID)
        self.refuse("GB of memory", *self.points(), *MODEL, "--cell", 1e-4)
        self.refuse("one kind of coordinates", *self.points(), *self.targets("lon,lat\n1,2\n"), *MODEL)
        self.refuse("mean of the logarithm", *self.points(), "--mean", 300)
        units = self.write("units.csv", "x,y,unit\n1,1,mud\n")
        self.refuse("units.csv:2", *self.points(), *GRID, "--secondary", units)

    @needs_data
    def test_kriging_matches_gstat(self):
        folder = DATA / "reference" / "geostat"
        reference = read_csv(folder / "kriging.csv")
        rows = [i for i, name in enumerate(reference["model"]) if name == "exp"]
        targets = self.targets("x,y\n" + "".join(f"{reference['x'][i]},{reference['y'][i]}\n" for i in rows))
        common = ("--points", folder / "points.csv", "--value", "z", *targets, "--kernel", "exponential",
                  "--length", 8000, "--sill", 0.09, "--nugget", 0.02)
        for name, *flags in (("sk", "simple", "--mean", 5.9), ("ok_local", "ordinary", "--neighbours", 30)):
            kriged = read_csv(self.succeed(*common, "--krige", *flags) / "kriging.csv")
            for k, i in enumerate(rows):
                self.assertAlmostEqual(kriged["mean"][k], reference[f"{name}_mean"][i], delta=1e-9)
                self.assertAlmostEqual(kriged["variance"][k], reference[f"{name}_var"][i], delta=1e-9)

    @needs_data
    def test_real_tables_need_no_tuning(self):
        for name in ("usgs_las_vegas", "measured_sites", "McGann_cptVs30data", "usgs_los_angeles"):
            out = self.succeed("--points", DATA / "data" / "vs30" / f"{name}.csv", "--count", 16)
            # A lognormal field over all New Zealand has a tail beyond any rock, which is bent.
            tail = ["bend toward 3000"] if name == "measured_sites" else []
            self.assertEqual(re.findall("Warning: (?:.*(bend toward 3000))?", self.printed), tail)
            self.assertTrue(all(100 < v < 3000 for row in read_raster(out / "mean.asc")[1] for v in row))
            rmse, spread, covered = map(float, re.search(
                r"RMSE of ln Vs30: ([\d.]+) .* by ([\d.]+)\).* cover ([\d.]+)%", self.printed).groups())
            self.assertLess(rmse, 0.7 * spread)
        self.assertLessEqual(rmse, 0.20)
        self.assertTrue(85 <= covered <= 95)
