"""The drivers as a user meets them: drivers_test.py FOLDER_OF_THE_PROGRAMS"""

import csv
import os
import pty
import signal
import subprocess
import sys
import tempfile
import time
import unittest
import zlib
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(sys.argv.pop(1)).resolve()


def table(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def reference(case, **wanted):
    rows = table(ROOT / "tests/data/scheme.csv")
    return next(row for row in rows if row["case"] == case and wanted.items() <= row.items())


class Drivers(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, command, *more, status=0):
        name, *flags = command.split()
        done = subprocess.run([BIN / name, *flags, *more], cwd=self.folder, text=True,
                              capture_output=True, timeout=120)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertEqual(len(done.stderr.splitlines()), 1 if status else 0, done.stderr)
        return done

    def test_the_papers_cases_match_the_reference(self):
        for name, case, extra in (("smooth", "smooth", ""), ("oscillatory", "oscillatory", ""),
                                  ("two_stream", "two_stream", "--filter 0"),
                                  ("near_equilibrium", "near_equilibrium_alpha0.5", "--alpha 0.5")):
            row = reference(case, order="2", steps="1")
            self.call(f"{name} --debye-length {row['debye_length']} --cells {row['cells']} "
                      f"--degree {row['degree']} --time-step {row['time_step']} "
                      f"--final-time {row['time_step']} {extra}")
            found = table(self.folder / "output" / name / "series.csv")[-1]
            for column in ("field_norm", "slow_field_norm"):
                self.assertAlmostEqual(float(found[column]), float(row[column]), delta=1e-10)

    def test_the_other_drivers_keep_their_energy_and_are_drawn(self):
        odd = "it's $(a) b; c"
        for name in ("landau", "strong_landau", "bump_on_tail", "ion_sound"):
            self.call(f"{name} --every 10 --output", odd)
            series = table(self.folder / odd / "series.csv")
            change = float(series[-1]["total_energy"]) / float(series[0]["total_energy"]) - 1
            self.assertLess(abs(change), 1e-4)
        subprocess.run([sys.executable, "-B", ROOT / "examples/plots/run.py", self.folder / odd],
                       check=True, capture_output=True)
        self.assertEqual(sorted(path.name for path in (self.folder / odd).glob("*.png")),
                         ["phase_space_3000.png", "series.png"])

    def test_ion_sound_has_the_root_of_the_dispersion_relation(self):
        self.call("ion_sound")
        series = table(self.folder / "output/ion_sound/series.csv")
        times, norms = (np.array([float(row[column]) for row in series])
                        for column in ("time", "field_norm"))
        peaks = 1 + np.flatnonzero((norms[1:-1] > norms[:-2]) & (norms[1:-1] > norms[2:]))[2:]
        half_period = np.polyfit(range(len(peaks)), times[peaks], 1)[0]
        rate = np.polyfit(times[peaks], np.log(norms[peaks]), 1)[0]
        self.assertAlmostEqual(np.pi / half_period / 0.0137758, 1, delta=0.01)
        self.assertAlmostEqual(rate / -0.00037566, 1, delta=0.01)

    def test_the_distance_from_the_limit_falls_as_lambda_squared(self):
        self.call("quasineutral_limit here")
        distance = {row["debye_length"]: float(row["distance"])
                    for row in table(self.folder / "here/limit.csv")}
        self.assertAlmostEqual(distance["1e-06"] / distance["0.001"] * 1e6, 1, delta=0.05)

    def test_a_mistake_gets_one_line_and_loses_nothing(self):
        self.assertIn("--debye-length", self.call("smooth --help").stdout)
        self.call("smooth --final-time 1")
        series = self.folder / "output/smooth/series.csv"
        before = series.read_bytes()
        (self.folder / "file").write_text("text")
        for flags, status, words in (("--cels 8", 2, "--cels"), ("--cells many", 2, "many"),
                                     ("--cells 2", 2, "cells is 2"),
                                     ("--time-step nan", 2, "time_step"),
                                     ("--final-time -1", 2, "--final-time"),
                                     ("--output file/below", 1, "file/below"),
                                     ("--checkpoint file/below", 1, "file/below"),
                                     ("--resume file", 1, "not a debye file")):
            self.assertIn(words, self.call(f"smooth {flags}", status=status).stderr)
        self.assertEqual(series.read_bytes(), before)

    def test_a_blow_up_keeps_the_series(self):
        done = self.call("near_equilibrium --alpha 1 --time-step 0.2 --final-time 20", status=3)
        last = int(table(self.folder / "output/near_equilibrium/series.csv")[-1]["step"])
        self.assertIn(f"at step {last + 1},", done.stderr)

    def test_ctrl_c_and_resume_give_the_unbroken_run(self):
        flags = "smooth --cells 200 --time-step 0.001 --final-time 10 --every 7"
        terminal, device = pty.openpty()
        self.addCleanup(os.close, terminal)
        with subprocess.Popen([BIN / "smooth", *flags.split()[1:], "--checkpoint", "a.h5"],
                              cwd=self.folder, stderr=device) as process:
            os.close(device)
            shown, deadline = b"", time.monotonic() + 60
            while b"left" not in shown and time.monotonic() < deadline:
                shown += os.read(terminal, 1000)
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(60), 130)
        self.call("smooth --resume a.h5 --final-time 10 --every 7")
        self.call(f"{flags} --output whole")
        for name in ("series.csv", "phase_space_10.csv"):
            self.assertEqual((self.folder / "output/smooth" / name).read_bytes(),
                             (self.folder / "whole" / name).read_bytes())

    def test_a_series_that_an_editor_saved_is_continued(self):
        self.call("smooth --final-time 0.6 --checkpoint a.h5")
        series = self.folder / "output/smooth/series.csv"
        text = series.read_bytes()
        for edited in (text.rstrip(), text + b"\n\n",
                       b"\xef\xbb\xbf" + text.replace(b"\n", b"\r\n")):
            series.write_bytes(edited)
            self.call("smooth --final-time 1 --resume a.h5")
            steps = [line.split(b",")[0] for line in series.read_bytes().splitlines()[1:]]
            self.assertEqual(steps, [b"0", b"1", b"2", b"3", b"4", b"5"])

    def test_h5py_reads_a_checkpoint_and_the_table_has_its_digits(self):
        self.call("smooth --final-time 0.6 --time-step 0.1 --checkpoint a.h5")
        last = table(self.folder / "output/smooth/series.csv")[-1]
        with h5py.File(self.folder / "a.h5") as file:
            self.assertEqual(file.attrs["format_version"], 2)
            self.assertEqual(file.attrs["time"], float(last["time"]))
            norm = (0.2 * (file["field"][:] ** 2).sum()) ** 0.5
            self.assertAlmostEqual(norm, float(last["field_norm"]), delta=1e-16)
            rows = file["species/0/perturbation"]
            self.assertEqual(rows.shape, (401, 100))
            self.assertTrue(rows.fletcher32)
        image = (self.folder / "a.h5").read_bytes()
        self.assertEqual(zlib.crc32(image[:-4]), int.from_bytes(image[-4:], "little"))
        with h5py.File(self.folder / "a.h5", "r+") as file:
            file.attrs["note"] = "a user's own"
        self.call("smooth --final-time 1 --resume a.h5")


unittest.main()
