"""Every program, with too little memory or disk."""

import resource
import subprocess

from support import BIN, ProgramTest

PROGRAMS = sorted(path.name for path in BIN.glob("seisfield-*"))
HUGE = 10**12

BEYOND_MEMORY = [
    *((name, "--count", HUGE) for name in
      ("field", "interpolate", "map", "medium", "profiles", "response", "scenario", "shaking",
       "uncertainty")),
    ("map", "--cell", 0.001),
    ("medium", "--shape", "100000,100000,100000"),
    ("profiles", "--step", 1e-9),
    ("response", "--max-frequency", 1e9),
    ("variogram", "--bin", 1e-9),
    ("correlation", "--bin-km", 1e-12),
]


class Limits(ProgramTest):
    def capped(self, limit, size, program, *arguments):
        # Python ignores SIGXFSZ and passes that on, so that a write past the cap fails as on a full disk.
        return subprocess.run([BIN / program, *map(str, arguments)], capture_output=True, text=True,
                              timeout=60, restore_signals=False,
                              preexec_fn=lambda: resource.setrlimit(limit, (size, size)))

    def assert_refused(self, result, cause=""):
        self.assertEqual(result.returncode, 2, result.stderr)
        self.assertEqual(len(result.stderr.splitlines()), 1, result.stderr)
        self.assertIn(cause, result.stderr)

    def test_a_request_beyond_the_machine_is_refused_before_the_work(self):
        for name, *flags in BEYOND_MEMORY:
            with self.subTest(name, flags=flags):
                result = self.capped(resource.RLIMIT_AS, 2 << 30, f"seisfield-{name}", *flags,
                                     "--threads", 1, "--out", self.folder)
                self.assert_refused(result)
                self.assertNotIn("not enough memory", result.stderr)  # an allocation was tried
                self.assertEqual([path for path in self.folder.rglob("*") if path.is_file()], [])

    def test_a_full_disk_leaves_earlier_output_whole(self):
        for program in ("seisfield-site", "seisfield-spectrum", "seisfield-medium"):
            with self.subTest(program):
                out = self.succeed(program=program)
                before = {path: path.read_bytes() for path in out.iterdir()}
                result = self.capped(resource.RLIMIT_FSIZE, 2000, program, "--out", out)
                self.assert_refused(result, "cannot be written")
                self.assertEqual({path: path.read_bytes() for path in out.iterdir()}, before)

    def test_a_folder_that_cannot_be_made_is_named(self):
        blocked = self.write("file", "") / "out"
        for program in PROGRAMS:
            with self.subTest(program):
                result = subprocess.run([BIN / program, "--out", blocked], capture_output=True, text=True)
                self.assert_refused(result, str(blocked.parent))
