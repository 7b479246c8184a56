"""What the tests of the drivers share. Each takes the folder of the programs as its argument."""

import csv
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(sys.argv.pop(1)).resolve()


def table(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def column(path, name):
    return np.array([float(row[name]) for row in table(path)])


class Case(unittest.TestCase):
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

    def draw(self, script, *arguments):
        return subprocess.run([sys.executable, "-B", ROOT / "examples/plots" / script, *arguments],
                              cwd=self.folder, check=True, capture_output=True, text=True).stdout

    def start(self, command, launcher=(), **options):
        name, *flags = command.split()
        process = subprocess.Popen([*launcher, BIN / name, *flags], cwd=self.folder, **options)
        self.addCleanup(process.wait)
        self.addCleanup(process.terminate)
        return process

    def wait_for_lines(self, path, count):
        deadline = time.monotonic() + 100
        while not (path.exists() and path.read_text().count("\n") > count):
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)
