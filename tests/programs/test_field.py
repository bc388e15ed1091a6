"""seisfield-field, on tables of properties, meshes and soundings."""

import math
import random
import re
import statistics
from pathlib import Path

from support import DATA, ProgramTest, needs_data, read_csv, read_npy

MESHES = Path(__file__).resolve().parents[1] / "fuzz" / "seeds" / "mesh"
PAIR = "name,marginal,mean,cov\ncohesion,lognormal,20,0.5\nfriction,normal,30,0.1\n"
BY_REGION = "name,marginal,mean,cov,region\nsu,lognormal,20,0.3,soft clay\nsu,lognormal,90,0.3,sand\n"


def readings():
    """Six soundings of 30 readings, whose values grow with depth."""
    noise = random.Random(1)
    return [(4 * (k % 3), 5 * (k // 3), i / 4, math.exp(i / 20 + noise.gauss(0, 0.2)))
            for k in range(6) for i in range(30)]


def table(header, rows):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


class FieldTest(ProgramTest):
    program = "seisfield-field"

    def test_properties_have_their_marginals_and_correlations(self):
        count = 4000
        out = self.succeed("--targets", self.write("t.csv", "x,depth\n0,1\n10,1\n0,2\n"), "--count", count,
                           "--properties", self.write("p.csv", PAIR), "--correlation", -0.6,
                           "--length", "20,1")
        shape, values = read_npy(out / "realizations.npy")
        self.assertEqual(shape, (count, 2, 3))
        cohesion, friction, beside, below = (values[k::6] for k in (0, 3, 4, 5))
        error = 4 / math.sqrt(count)
        self.assertAlmostEqual(statistics.mean(cohesion), 20, delta=10 * error)
        self.assertAlmostEqual(statistics.stdev(friction), 3, delta=3 * error)
        for other, expected in ((cohesion, -0.6), (beside, math.exp(-0.5)), (below, math.exp(-1))):
            self.assertAlmostEqual(statistics.correlation(friction, other), expected, delta=error)
        means = read_csv(out / "targets.csv")["cohesion_mean"]
        self.assertAlmostEqual(means[0], statistics.mean(cohesion), 4)

    def test_every_format_of_a_mesh_gives_one_table_by_its_own_numbers(self):
        flags = ("--properties", self.write("p.csv", BY_REGION), "--length", 2, "--count", 400)
        first, *others = (read_csv(self.succeed("--mesh", MESHES / name, *flags) / "targets.csv")
                          for name in ("square.msh", "blocks.msh", "part.inp"))
        self.assertEqual(first["element"], [31, 12])
        self.assertAlmostEqual(first["su_mean"][1], 90, delta=4 * 27 / 20)
        for other in others:
            self.assertEqual(other["su_mean"], first["su_mean"])
        out = self.succeed("--mesh", MESHES / "square.msh", *flags, "--average")
        averaged = read_csv(out / "targets.csv")
        expected = 6 * math.sqrt(0.61)  # the mean of exp(-h) over a unit square is 0.61
        self.assertAlmostEqual(averaged["su_deviation"][0], expected, delta=4 * expected / math.sqrt(2 * 400))

    def test_realizations_pass_through_the_readings_given_as_depths_or_elevations(self):
        rows = readings()
        for header, place, flags in (("depth", lambda z: z, ()), ("z", lambda z: 50 - z, ("--surface", 50))):
            moved = [(x, y, place(z), value) for x, y, z, value in rows]
            points = self.write("r.csv", table(f"x,y,{header},qc", moved))
            targets = self.write("t.csv", table(f"x,y,{header}", [moved[40][:3], (2, 2, place(3))]))
            found = read_csv(self.succeed("--points", points, "--value", "qc", "--targets", targets, *flags)
                             / "targets.csv")
            self.assertAlmostEqual(found["qc_mean"][0], rows[40][3], 5)
            self.assertLess(found["qc_deviation"][0], 1e-6)
            self.assertAlmostEqual(math.log(found["qc_mean"][1]), 12 / 20, delta=0.15)
            self.assertIn("too far apart", self.printed)

    def test_targets_in_other_coordinates_get_a_warning(self):
        self.succeed("--points", self.write("r.csv", table("x,y,depth,qc", readings())), "--value", "qc",
                     "--length", "5,1", "--targets", self.write("t.csv", "x,y,depth\n512000,4100000,1\n"))
        self.assertIn("share their coordinates", self.printed)

    def test_bad_input_is_refused_with_its_cause(self):
        mesh = ("--mesh", MESHES / "square.msh", "--length", 2, "--properties")
        self.refuse("no region peat", *mesh, self.write("a.csv", BY_REGION.replace("sand", "peat")))
        self.refuse("looks like percent", *mesh, self.write("b.csv", PAIR.replace("0.5", "50")))
        self.refuse("correlation", *mesh, self.write("c.csv", PAIR), "--correlation", "0.1,0.2")
        one = self.write("one.csv", table("x,y,depth,qc", readings()[:30]))
        self.refuse("horizontal length", "--points", one, "--value", "qc", "--targets",
                    self.write("t.csv", "x,y,depth\n9,9,1\n"))

    @needs_data
    def test_raw_soundings_predict_each_other(self):
        self.succeed("--points", DATA / "data/soundings/Jaksa.csv", "--value", "log_q_c", "--count", 2)
        error, cover = re.search(r"log_q_c ([\d.]+); 90% intervals cover ([\d.]+)%", self.printed).groups()
        self.assertLessEqual(float(error), 0.38)
        self.assertTrue(85 <= float(cover) <= 95, cover)

    def test_profiles_draw_density_with_vs_and_keep_their_vs(self):
        def layers(*flags):
            out = self.succeed("--count", 3, "--scored", 0, *flags, program="seisfield-profiles")
            return read_csv(out / "layer_tables.csv")

        plain, varied = layers(), layers("--vary-density", "0.05,0.9")
        self.assertEqual(plain["vs_mps"], varied["vs_mps"])
        self.assertEqual(len(set(plain["density_kgm3"]) & set(varied["density_kgm3"])), 1)  # the half-space
