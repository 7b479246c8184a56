"""Draws a run between walls: gap.py FOLDER"""

import sys
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from common import findings, mark, newest, panels, read_phase_space, read_table, save

NAMES = {True: "electrons", False: "ions"}


def draw_profiles(run: Any, names: list[str], potential: Any, density: Any) -> None:
    x = run["x"][:]
    values = np.r_[run["potential_left"][-1], run["potential"][-1], run["potential_right"][-1]]
    ends = np.r_[1.5 * x[0] - 0.5 * x[1], x, 1.5 * x[-1] - 0.5 * x[-2]]
    potential.plot(ends, values, ".-", markersize=3)
    potential.set(xlabel="x", ylabel="φ", title=f"The potential at t = {run['time'][-1]:g}")
    for s, name in enumerate(names):
        key = f"density_{s}" if len(names) > 1 else "density"
        density.plot(x, run[key][-1], "--" if s else "-", label=name)
    if "electron_density" in run.variables:
        density.plot(x, run["electron_density"][-1], "--", label="Boltzmann electrons")
    density.set(xlabel="x", ylabel="n", ylim=(0, None), title="The densities")
    density.legend()


def draw_gap(folder: Path) -> None:
    series = read_table(newest(folder, "series*.csv"))
    with netCDF4.Dataset(newest(folder, "fields*.nc")) as run:
        names = [NAMES[bool(run.getncattr(f"species_{s}_charge") < 0)]
                 for s in range(int(run.species_count))]
        absorbing = run.right_wall == 2
        tables = [path for s in range(len(names)) for path in folder.glob(f"species_{s}_*.csv")
                  if float(path.stem.split("_")[-1]) == series["time"][-1]]
        size = 3 + len(tables) + (1 if absorbing and tables else 0)
        figure, axes = panels(2, (size + 1) // 2, f"λ = {run.debye_length:g}")
        draw_profiles(run, names, axes[0], axes[1])

    if absorbing:
        for s, name in enumerate(names):
            axes[2].plot(series["time"][1:], series[f"outflow_{s}"][1:], "--" if s else "-",
                         label=name)
        axes[2].set(xlabel="t", ylim=(0, None), title="The flux to the right wall")
        axes[2].legend()
    else:
        axes[2].plot(series["time"], series["drop"])
        axes[2].set(xlabel="t", title="φ(left) − φ(right)")
    for name, path, panel in zip(names, tables, axes[3:]):
        x, v, f = read_phase_space(path)
        image = panel.pcolormesh(x, v, np.sqrt(np.maximum(f, 0)), shading="nearest", vmin=0)
        figure.colorbar(image, ax=panel)
        panel.set(xlabel="x", ylabel="v", title=f"√f of the {name}")
    if absorbing and tables:
        impacts = tables[0].name.replace("species_0", "impacts")
        _, energies, flux = read_phase_space(folder / impacts)
        axes[size - 1].step(energies, flux[:, 0], where="mid")
        axes[size - 1].set(xlabel="energy", ylabel="flux per unit of energy", ylim=(0, None),
                           title=f"The {names[-1]} that strike the right wall")
    for unused in axes[size:]:
        unused.remove()
    mark(figure, findings(folder, "end", of_f=True))
    save(figure, folder / "sheath.png")


if __name__ == "__main__":
    draw_gap(Path(sys.argv[1]))
