"""seisfield-medium."""

import array
import math
import unittest

from support import ProgramTest, read_npy


class Medium(ProgramTest):
    program = "seisfield-medium"

    def medium(self, *arguments):
        return read_npy(self.succeed(*arguments) / "medium.npy")

    def test_built_in_case_is_labelled(self):
        shape, values = self.medium()
        self.assertIn("synthetic", self.printed)
        self.assertEqual(shape, (1, 128, 128, 64))
        self.assertAlmostEqual(math.sqrt(sum(value**2 for value in values) / len(values)), 0.05, delta=0.003)

    def test_point_samples_have_the_covariance_along_axes_and_diagonals_without_wrapping(self):
        count, rows, columns = 4000, 9, 7
        _, values = self.medium("--shape", f"{rows},{columns}", "--spacing", "10,2", "--length", "40,3",
                                "--hurst", 0.5, "--sigma", 0.1, "--count", count)
        first = values[::rows * columns]
        for i, j in ((0, 0), (1, 0), (0, 1), (1, 1), (3, 2), (8, 0), (0, 6), (8, 6)):
            found = sum(a * b for a, b in zip(first, values[i * columns + j::rows * columns])) / count / 0.01
            expected = math.exp(-math.hypot(10 * i / 40, 2 * j / 3))
            self.assertAlmostEqual(found, expected, delta=4 * math.sqrt((1 + expected**2) / count))

    def test_a_band_limited_line_of_exponent_zero_has_the_spectrum_up_to_nyquist(self):
        _, values = self.medium("--shape", 200003, "--spacing", 16, "--length", 50, "--hurst", 0,
                                "--sampling", "band-limited")
        wavenumbers = [(i + 0.5) * math.pi / 1000 for i in range(1000)]
        power = [1 / math.hypot(1, k * 50 / 16) for k in wavenumbers]
        expected = sum(p * math.cos(k) for p, k in zip(power, wavenumbers)) / sum(power)
        found = sum(a * b for a, b in zip(values, values[1:])) / sum(a * a for a in values)
        self.assertAlmostEqual(found, expected, delta=0.01)

    def test_a_block_is_its_part_of_the_whole(self):
        common = ("--shape", "20,12,9", "--length", "30,30,10", "--seed", 5)
        _, whole = self.medium(*common, "--method", "blocks")
        shape, block = self.medium(*common, "--block-first", "7,3,2", "--block-shape", "5,4,7")
        self.assertEqual(shape, (1, 5, 4, 7))
        places = [(i * 12 + j) * 9 + k for i in range(7, 12) for j in range(3, 7) for k in range(2, 9)]
        self.assertTrue(all(abs(value - whole[place]) < 1e-14 for value, place in zip(block, places)))

    def test_a_realization_is_the_same_alone_and_in_every_format(self):
        _, three = self.medium("--shape", "11,13", "--count", 3)
        out = self.succeed("--shape", "11,13", "--first", 2, "--raw", "--vtk")
        self.assertEqual(read_npy(out / "medium.npy")[1], three[-143:])
        self.assertEqual(array.array("f", (out / "medium.f32").read_bytes()), array.array("f", three[-143:]))
        self.assertTrue((out / "medium_2.vtk").read_bytes().startswith(b"# vtk"))

    def test_values_in_the_wrong_unit_are_warned_of(self):
        for words, *flags in (("give 0.05", "--sigma", 5), ("10% of the variance", "--max-error", 0.1),
                              ("shorter than a cell", "--length", 0.25), ("between 0 and 1", "--hurst", 5),
                              ("longer than the grid", "--spacing", 0.016)):
            self.succeed("--shape", 64, *flags)
            self.assertRegex(self.printed, "Warning: .*" + words)
        self.succeed("--shape", 64, "--sigma", 0.2)
        self.assertNotIn("Warning", self.printed)

    def test_bad_requests_are_refused(self):
        self.refuse("GB", "--shape", "100000,100000,1000")
        self.refuse("band-limited", "--shape", "8,8", "--hurst", 0)
        self.refuse("one for each", "--shape", "8,8", "--length", "1,2,3")
        self.refuse("within the grid", "--shape", "8,8", "--block-first", "6,0", "--block-shape", "4,4")


if __name__ == "__main__":
    unittest.main()
