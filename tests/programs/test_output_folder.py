"""After a run, --out holds that run's results and the user's own files, and nothing else."""

import base64
import re
import struct
import subprocess
import zlib

from support import BIN, ProgramTest

PROFILE = "thickness_m,vs_mps,density,damping\n10,200,1800,0.02\n0,800,2200,0.01\n"
WITH_VP = "thickness_m,vs_mps,vp_mps,density,damping\n10,200,500,1800,0.02\n0,800,1600,2200,0.01\n"
WITHOUT_VP = {"transfer.csv", "transfer_complex.csv", "love.csv", "report.html"}


class OutputFolder(ProgramTest):
    program = "seisfield-site"

    def setUp(self):
        super().setUp()
        self.out = self.folder / "out"
        self.write("plain.csv", PROFILE)
        self.write("with_vp.csv", WITH_VP)

    def run_into_out(self, program, *arguments, status=0):
        result = subprocess.run([BIN / f"seisfield-{program}", *map(str, arguments), "--out", self.out],
                                capture_output=True, text=True, cwd=self.folder)
        self.assertEqual(result.returncode, status, result.stderr)
        self.printed = result.stdout + result.stderr
        return {str(path.relative_to(self.out)) for path in self.out.rglob("*") if path.name[0] != "."}

    def test_results_of_an_earlier_run_go_and_the_users_files_stay(self):
        self.assertIn("dispersion.csv", self.run_into_out("site", "--profile", "with_vp.csv"))
        self.write("out/notes.csv", "mine")
        self.write("out/transfer.prj", "mine")
        self.assertEqual(self.run_into_out("site", "--profile", "plain.csv"),
                         WITHOUT_VP | {"notes.csv", "transfer.prj"})
        self.assertNotIn("Warning", self.printed)

    def test_another_programs_results_go_with_their_folders(self):
        self.assertIn("records", self.run_into_out("interpolate"))
        self.assertEqual(self.run_into_out("site", "--profile", "plain.csv"), WITHOUT_VP)

    def test_a_result_that_was_edited_is_the_users(self):
        self.run_into_out("site", "--profile", "with_vp.csv")
        for name in ("dispersion.csv", "transfer.csv"):
            self.write(f"out/{name}", (self.out / name).read_bytes().replace(b"frequency", b"Frequency"))
        self.run_into_out("site", "--profile", "plain.csv")
        self.assertIn("dispersion.csv is from an earlier run", self.printed)
        self.assertIn("Frequency", (self.out / "dispersion.csv").read_text())
        self.assertIn("Frequency", (self.out / "transfer.csv.kept").read_text())
        self.assertIn("frequency", (self.out / "transfer.csv").read_text())

    def test_an_earlier_result_that_this_run_reads_stays_until_the_next(self):
        self.run_into_out("profiles", "--count", 2)
        left = self.run_into_out("site", "--profile", "out/layer_tables.csv", "--where", "realization=1")
        self.assertIn("layer_tables.csv", left)
        self.assertNotIn("profiles.csv", left)
        self.assertNotIn("layer_tables.csv", self.run_into_out("site"))

    def test_an_input_is_never_replaced(self):
        self.write("out/transfer.csv", PROFILE)
        self.run_into_out("site", "--profile", "out/transfer.csv", status=2)
        self.assertIn("a result would replace it", self.printed)
        self.assertEqual((self.out / "transfer.csv").read_text(), PROFILE)

    def test_a_refused_run_removes_nothing(self):
        before = self.run_into_out("site", "--profile", "with_vp.csv")
        self.assertEqual(self.run_into_out("site", "--profile", "absent.csv", status=2), before)
        self.assertNotIn("dispersion.csv", self.run_into_out("site", "--profile", "plain.csv"))

    def test_results_of_the_first_release_are_known_by_their_report(self):
        self.run_into_out("site", "--profile", "with_vp.csv")
        (self.out / ".seisfield-results").unlink()
        self.assertEqual(self.run_into_out("site", "--profile", "plain.csv"), WITHOUT_VP)

    def test_the_list_of_results_reaches_nothing_outside(self):
        self.write("out/.seisfield-results", f"{len(PROFILE)}-{zlib.crc32(PROFILE.encode())} ../plain.csv\n")
        self.run_into_out("site", "--profile", "with_vp.csv")
        self.assertEqual((self.folder / "plain.csv").read_text(), PROFILE)

    def test_unread_columns_are_named_in_one_note(self):
        rows = PROFILE.splitlines()
        self.write("more.csv", f"{rows[0]},colour,N60\n{rows[1]},grey,7\n{rows[2]},red,\n")
        self.run_into_out("site", "--profile", "more.csv")
        self.assertEqual(re.findall("Note: Columns that were not used: (.*)", self.printed),
                         ["colour, N60 (more.csv)"])
        self.run_into_out("site", "--profile", "plain.csv")
        self.assertNotIn("not used", self.printed)

    def test_an_image_in_a_report_is_a_whole_png(self):
        self.run_into_out("medium", "--shape", "41,30")
        page = (self.out / "report.html").read_text(encoding="utf-8")
        image = base64.b64decode(re.search('data:image/png;base64,([^"]*)', page)[1], validate=True)
        self.assertEqual(image[:4], b"\x89PNG")
        width, height = struct.unpack(">II", image[16:24])
        self.assertEqual((width % 41, height % 30), (0, 0))  # whole pixels for each cell
        self.assertEqual(image[-8:-4], b"IEND")
