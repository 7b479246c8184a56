"""The drivers as a user meets them."""

import subprocess
import sys
import unittest

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.image import imread

from programs import ROOT, Case, column, table


def reference(case, **wanted):
    rows = table(ROOT / "tests/data/scheme.csv")
    return next(row for row in rows if row["case"] == case and wanted.items() <= row.items())


class Drivers(Case):
    def test_the_papers_cases_match_the_reference(self):
        for name, case, extra in (("smooth", "smooth", ""), ("oscillatory", "oscillatory", ""),
                                  ("two_stream", "two_stream", "--filter 0"),
                                  ("near_equilibrium", "near_equilibrium_alpha0.5", "--alpha 0.5")):
            row = reference(case, order="2", steps="1")
            self.call(f"{name} --debye-length {row['debye_length']} --cells {row['cells']} "
                      f"--degree {row['degree']} --time-step {row['time_step']} "
                      f"--final-time {row['time_step']} {extra}")
            found = table(self.folder / "output" / name / "series.csv")[-1]
            for quantity in ("field_norm", "slow_field_norm"):
                self.assertAlmostEqual(float(found[quantity]), float(row[quantity]), delta=1e-10)

    def test_the_other_drivers_keep_their_energy_and_are_drawn(self):
        odd = "it's $(a) b; c"
        for name in ("landau", "strong_landau", "bump_on_tail", "cold_beams", "ion_trapping",
                     "ion_sound"):
            self.call(f"{name} --every 10 --output", odd)
            series = table(self.folder / odd / "series.csv")
            change = float(series[-1]["total_energy"]) / float(series[0]["total_energy"]) - 1
            self.assertLess(abs(change), 1e-4)
        self.draw("run.py", odd)
        self.assertEqual(sorted(path.name for path in (self.folder / odd).glob("*.png")),
                         ["phase_space_3000.png", "series.png"])

    def test_ion_sound_has_the_root_of_the_dispersion_relation(self):
        self.call("ion_sound")
        series = self.folder / "output/ion_sound/series.csv"
        times, norms = (column(series, name) for name in ("time", "field_norm"))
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
                                     ("--debye-length 0,5", 2, "--debye-length is '0,5'"),
                                     ("--cells 8.5", 2, "--cells"),
                                     ("--amplitude 1e999", 2, "--amplitude"),
                                     ("--amplitude= --cells 8", 2, "--amplitude"),
                                     ("--snapshots 1,,2", 2, "--snapshots"),
                                     ("--cells 4194304 --degree 600", 2, "at most"),
                                     ("--basis grid --degree 9", 2, "--degree"),
                                     ("--points 64 --scheme uniformly-accurate", 2, "--scheme"),
                                     ("--velocity-range=-9,2", 2, "right"),
                                     ("--output file/below", 1, "file/below"),
                                     ("--checkpoint file/below", 1, "file/below"),
                                     ("--resume file", 1, "not a debye file")):
            self.assertIn(words, self.call(f"smooth {flags}", status=status).stderr)
        for flag in ("--final-time", "--amplitude", "--resume", "--checkpoint", "--output"):
            self.assertIn(flag, self.call("smooth", flag, "", status=2).stderr)
        self.assertEqual(series.read_bytes(), before)

    def test_a_run_that_no_machine_holds_is_refused_before_it_takes_memory(self):
        self.assertIn("GB of memory", self.call("kelvin_helmholtz --cells 90000", status=1).stderr)

    def test_a_leading_zero_is_not_octal(self):
        self.call("smooth --cells 064 --final-time 0")
        self.assertEqual(len(table(self.folder / "output/smooth/phase_space_0.csv")[0]), 1 + 64)

    def test_the_defaults_have_the_converged_values(self):
        self.call("strong_landau --final-time 20 --every 200")
        found = column(self.folder / "output/strong_landau/series.csv", "field_norm")[1:]
        expected = [float(row["field_norm"]) for row in table(ROOT / "tests/data/converged.csv")
                    if row["case"] == "strong_landau"]
        np.testing.assert_allclose(found, expected, rtol=0.01)

        self.call("buneman --final-time 30")
        squares = column(self.folder / "output/buneman/series.csv", "field_norm") ** 2
        row, = (row for row in table(ROOT / "tests/data/nonlinear.csv") if row["case"] == "buneman")
        np.testing.assert_allclose([half.mean() ** 0.5 for half in np.array_split(squares, 2)],
                                   [float(row["first"]), float(row["second"])], rtol=0.01)

    def test_findings_are_printed_and_mark_the_picture_until_a_sound_run(self):
        pictures = []
        for degree, marked in ((30, True), (300, False)):
            done = self.call(f"landau --degree {degree} --final-time 12")
            self.assertEqual("warning: at t = 12, the degree 30" in done.stdout, marked)
            self.draw("run.py", "output/landau")
            pixels = imread(self.folder / "output/landau/series.png")
            pictures.append((np.abs(pixels[-25:, :, :3] - to_rgb("tab:red")).sum(2) < 0.2).any())
        self.assertEqual(pictures, [True, False])

    def test_the_oblique_wave_has_landaus_rate(self):
        self.assertNotIn("warning", self.call("oblique_landau --cells 4").stdout)
        words = self.draw("plane.py", "oblique_landau", "output/oblique_landau").split()
        self.assertAlmostEqual(float(words[3].rstrip(",")), -0.4020806, delta=0.004)
        self.assertEqual(words[9], "-0.4021")

    def test_bernsteins_branches_are_the_reference_roots(self):
        self.call("bernstein --cells 12 --final-time 5")
        self.draw("plane.py", "bernstein", "output/bernstein")
        sys.path.append(str(ROOT / "examples/plots"))
        from theory import bernstein_root
        np.testing.assert_allclose([bernstein_root(np.ones(1), n, 1, 0.5)[0] for n in (1, 2, 3)],
                                   [0.5541867, 1.088815, 1.589992], rtol=1e-6)

    def test_the_drivers_between_walls_are_sound_and_are_drawn(self):
        for command in ("sheath --mass-ratio 100 --final-time 40", "diode", "expansion",
                        "resolved_sheath --final-time 2", "magnetised_sheath --final-time 0.1"):
            self.assertNotIn("warning", self.call(command).stdout)
        last = {name: table(self.folder / "output" / name / "series.csv")[-1]
                for name in ("sheath", "diode")}
        # In a steady state, the wall takes what the source gives.
        for name in ("outflow_0", "outflow_1"):
            self.assertAlmostEqual(float(last["sheath"][name]) / 0.07, 1, delta=0.01)
        row, = (row for row in table(ROOT / "tests/data/bounded.csv") if row["case"] == "diode")
        self.assertAlmostEqual(float(last["diode"]["outflow_0"]) / float(row["figure"]), 1, 2)
        for name in ("sheath", "expansion", "magnetised_sheath"):
            self.assertIn("sheath.png", self.draw("gap.py", f"output/{name}"))

    def test_a_sheath_settles_unless_a_flag_asks_for_its_course(self):
        self.assertIn("steady at t", self.call("diode --cells 32 --checkpoint a.h5").stdout)
        self.assertIn("sheath.png", self.draw("gap.py", "output/diode"))
        self.assertIn("steady at t", self.call("diode --resume a.h5 --tolerance 1e-4").stdout)
        self.assertIn("t = 3 after", self.call("diode --cells 32 --every 500").stdout)
        self.assertIn("takes no --final-time",
                      self.call("diode --tolerance 0.01 --final-time 1", status=2).stderr)

    def test_a_swarm_from_a_file_has_the_published_drift(self):
        (self.folder / "reid.txt").write_text(
            "ELASTIC\n=Ramp\n1.3715e-4\n-----\n0 6e-20\n-----\n"
            "EXCITATION\n=Ramp\n0.2\n-----\n0.2 0\n100.2 1e-17\n-----\n")
        done = self.call("swarm --cross-sections reid.txt --townsends 12 --temperature 1")
        self.assertNotIn("warning", done.stdout)
        found, = table(self.folder / "output/swarm/swarm.csv")
        for name, value in table(ROOT / "tests/data/swarms.csv")[0].items():
            if name in ("mean_energy_eV", "drift_m_per_s"):
                self.assertAlmostEqual(float(found[name]) / float(value), 1, delta=0.01)
        self.assertFalse(any(name.startswith("=") for name in found))
        self.assertIn("swarm.png", self.draw("lab.py", "swarm", "output/swarm"))
        self.assertIn("no IONIZATION",
                      self.call("discharge --cross-sections reid.txt", status=2).stderr)

    def test_a_discharge_with_two_harmonics_is_biased_against_the_larger_peak(self):
        command = ("discharge --cells 32 --points 32 --ion-points 48 --volts 70 --second-volts 70 "
                   "--capacitance 10 --yield 0.02 --electron-speed 5e6 --tolerance 0.05")
        bias = float(self.call(command).stdout.split("a bias of ")[1].split()[0])
        # Two equal sheaths would take half of the sum of the peaks, 140 V and -79 V.
        self.assertTrue(-31 < bias < -15, bias)
        self.assertIn("discharge.png", self.draw("lab.py", "discharge", "output/discharge"))
        for flag in ("--recombination -1", "--pressure 0", "--gap -1", "--volts nan",
                     "--yield -1", "--points 3", "--grading 0"):
            self.assertIn(flag.split()[0], self.call(f"discharge {flag}", status=2).stderr)

    def test_a_discharge_resumes_on_graded_cells_and_other_rings(self):
        command = "discharge --volts 70 --points 32 --ion-points 40 --steps 100 --tolerance 0.09"
        currents = [
            float(self.call(f"{command} {more}").stdout.split("plate: ")[1].split()[0])
            for more in ("--cells 48 --ion-rings 3",
                         "--cells 56 --grading 0.8 --ion-rings 4 "
                         "--resume output/discharge/state.h5")]
        self.assertAlmostEqual(currents[1] / currents[0], 1, delta=0.05)

    def test_the_usage_has_a_line_for_each_driver(self):
        usage = subprocess.check_output([ROOT / "examples/run", "--help"], text=True)
        for source in (ROOT / "examples").glob("*.cpp"):
            if source.stem not in ("quasineutral_limit", "tutorial"):
                summary = self.call(f"{source.stem} --help").stdout.splitlines()[0]
                self.assertIn(f"  {source.stem:18} {summary}\n", usage)

    def test_a_blow_up_keeps_the_series(self):
        done = self.call("near_equilibrium --alpha 1 --time-step 0.2 --final-time 20", status=3)
        last = int(table(self.folder / "output/near_equilibrium/series.csv")[-1]["step"])
        self.assertIn(f"at step {last + 1},", done.stderr)


unittest.main()
