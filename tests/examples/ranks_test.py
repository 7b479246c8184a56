"""The 2D2V drivers and the 3D3V host code under mpirun."""

import os
import signal
import subprocess
import time
import unittest
from pathlib import Path

import h5py
import numpy as np
import xarray

from programs import ROOT, Case

SHEAR = "kelvin_helmholtz --cells 32 --degree 5"


def launcher(ranks):
    return ["bash", "-c", 'source "$0"; on_ranks "$@"', ROOT / "cmake/setup.sh", str(ranks),
            "--timeout", "100"]


def descendants(pid):
    found = [int(child) for task in Path(f"/proc/{pid}/task").iterdir()
             for child in (task / "children").read_text().split()]
    return found + [below for child in found for below in descendants(child)]


class Ranks(Case):
    def on_ranks(self, ranks, command, status=0):
        process = self.start(command, launcher(ranks), text=True, stdout=subprocess.PIPE,
                             stderr=subprocess.STDOUT)
        output = process.communicate()[0]
        self.assertEqual(process.returncode, status, output)
        return output

    def test_ranks_give_one_set_of_results_and_restart_on_another_number(self):
        # DriftKick finds a field anew after a stop, so the serial run makes the same one.
        flags = "--fields-every 5 --output serial"
        self.call(f"{SHEAR} --final-time 1 {flags} --checkpoint serial.h5")
        self.call(f"kelvin_helmholtz --final-time 2 {flags} --resume serial.h5")
        flags = "--fields-every 5 --output spread"
        output = self.on_ranks(3, f"{SHEAR} --final-time 1 {flags} --checkpoint a.h5")
        self.assertEqual(output.count("after 20 steps"), 1)
        self.on_ranks(2, f"kelvin_helmholtz --final-time 2 {flags} --resume a.h5")
        with xarray.open_dataset(self.folder / "serial/fields.nc") as serial:
            with xarray.open_dataset(self.folder / "spread/fields.nc") as spread:
                xarray.testing.assert_allclose(serial, spread, rtol=0, atol=1e-11)
        self.draw("plane.py", "kelvin_helmholtz", "spread")

    def test_a_host_code_writes_three_dimensions_from_uneven_slabs(self):
        self.on_ranks(5, "many_ranks")
        with xarray.open_dataset(self.folder / "output/many_ranks/fields.nc") as run:
            self.assertEqual(run.E_z.dims, ("time", "z", "y", "x"))
            start, phase = run.isel(time=0), (run.z + run.y + run.x) / 2
            np.testing.assert_allclose(start.E_z, 0.02 / 3 * np.sin(phase), atol=1e-14)

    def test_the_progress_bar_stays_out_of_a_log(self):
        self.assertNotIn("left", self.on_ranks(2, "kelvin_helmholtz --final-time 4"))

    def test_a_mistake_is_named_once(self):
        for flags, status, words in (("--cells 3", 2, "number of ranks"), ("--cels 3", 2, "--cels"),
                                     ("--checkpoint no/a.h5", 1, "no/a.h5"),
                                     ("--cells 90000", 1, "GB of memory")):
            output = self.on_ranks(4, f"kelvin_helmholtz {flags}", status)
            self.assertEqual(output.count(words), 1, output)

    def test_a_rank_that_is_killed_during_a_save_leaves_a_whole_file(self):
        command = "kelvin_helmholtz --cells 128 --degree 31 --final-time 0 --checkpoint a.h5"
        self.on_ranks(2, command)
        for victim in (-1, -2):
            process = self.start(command, launcher(2), stderr=subprocess.DEVNULL)
            # An empty one is the early check of the folder.
            while process.poll() is None and not self.partial_bytes():
                time.sleep(0.002)
            os.kill(descendants(process.pid)[victim], signal.SIGKILL)
            self.assertNotEqual(process.wait(100), 0)
            with h5py.File(self.folder / "a.h5") as file:
                self.assertTrue(np.isfinite(file["species/0/perturbation"][:]).all())
            self.call("kelvin_helmholtz --resume a.h5 --final-time 0 --output other")
            for partial in self.folder.glob("a.h5.partial*"):
                partial.unlink()

    def partial_bytes(self):
        try:
            return (self.folder / "a.h5.partial0").stat().st_size
        except FileNotFoundError:
            return 0


unittest.main()
