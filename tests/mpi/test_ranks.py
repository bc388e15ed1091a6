"""The programs under mpirun. PYTHONPATH must hold tests/programs."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from support import BIN, ProgramTest, read_npy

LAUNCH = Path(__file__).with_name("launch.sh")
PEAK_MEMORY = ("import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, close_fds=False); "
               "sys.stdout.write(f'peak {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss} kB\\n')")


class RanksTest(ProgramTest):
    def launch(self, *command):
        return subprocess.run([LAUNCH, *map(str, command)], capture_output=True, text=True, timeout=120)

    def on_ranks(self, ranks, *arguments, wrapper=()):
        out = Path(tempfile.mkdtemp(dir=self.folder))
        result = self.launch("-n", ranks, *wrapper, BIN / self.program, *arguments, "--out", out)
        self.printed = result.stdout + result.stderr
        self.assertEqual(result.returncode, 0, self.printed)
        self.assertEqual(self.printed.count("Report: "), 1)
        return out

    def check_same_files(self, *arguments):
        def contents(out):
            return {path.name: path.read_bytes() for path in out.iterdir() if path.suffix != ".html"}

        alone = contents(self.succeed(*arguments))
        for ranks in (2, 3):
            self.assertTrue(contents(self.on_ranks(ranks, *arguments)) == alone, f"{ranks} ranks differ")

    def check_failure(self, cause, *flags_of_each_rank):
        out = self.folder / "failed"
        command = [word for flags in flags_of_each_rank
                   for word in (":", "-n", 1, BIN / self.program, *flags, "--out", out)]
        result = self.launch(*command[1:])
        self.assertNotEqual(result.returncode, 0)
        self.assertEqual(result.stderr.count(f"{self.program}: "), 1, result.stderr)
        self.assertIn(cause, result.stderr)
        self.assertEqual([path for path in out.rglob("*") if path.is_file()], [])


class MediumTest(RanksTest):
    program = "seisfield-medium"
    grid = ("--shape", "23,18,15", "--length", 20, "--count", 2, "--first", 3)

    def test_any_number_of_ranks_writes_the_same_bits(self):
        self.check_same_files(*self.grid, "--tile-shape", "10,7,8", "--raw", "--vtk")
        self.check_same_files(*self.grid)

    def test_tiles_equal_the_whole(self):
        whole = self.succeed(*self.grid, "--method", "blocks")
        tiled = self.on_ranks(2, *self.grid, "--tile-shape", "9,18,4")
        (shape, expected), (found_shape, found) = (read_npy(out / "medium.npy") for out in (whole, tiled))
        self.assertEqual(found_shape, shape)
        self.assertTrue(all(abs(a - b) < 1e-14 for a, b in zip(expected, found)))

    def test_memory_follows_the_tile(self):
        def peak_kilobytes(side):
            self.on_ranks(2, "--shape", f"{side},{side}", "--tile-shape", 500,
                          wrapper=(sys.executable, "-c", PEAK_MEMORY))
            return max(map(int, re.findall(r"peak (\d+) kB", self.printed)))

        self.assertLess(peak_kilobytes(3000) - peak_kilobytes(1000), 8_000)  # the medium grows by 64,000

    def test_a_failure_on_any_rank_ends_the_job_with_one_message(self):
        good, bad_flag, bad_job = self.grid, (*self.grid, "--hurst", -1), (*self.grid, "--hurst", 0)
        self.check_failure("--hurst", bad_flag, bad_flag, bad_flag)
        self.check_failure("rank 1: --hurst", good, bad_flag)
        self.check_failure("--hurst", bad_flag, good)
        self.check_failure("rank 2: at --hurst 0", good, good, bad_job)
        huge = ("--shape", "90000,90000,9000", "--length", 9, "--method", "blocks")
        self.check_failure("the disk has", huge, huge)


class ResponseTest(RanksTest):
    program = "seisfield-response"

    def test_any_number_of_ranks_writes_the_same_bits(self):
        self.check_same_files("--periods", "0,0.3", "--count", 5, "--first", 2)
        self.check_same_files("--periods", "0,0.3", "--count", 2, "--analysis", "equivalent-linear")
        self.check_same_files("--periods", "0,0.3", "--count", 2, "--analysis", "equivalent-linear",
                              "--levels", "0.1,0.3", "--randomize", "toro", "--vary-curves")

    def test_a_file_that_one_rank_cannot_read_ends_the_job(self):
        self.check_failure("rank 1: ", ("--count", 4), ("--count", 4, "--motion", self.folder / "absent.AT2"))
