"""Draws the pictures of docs/tutorial.md from output/tutorial."""

from pathlib import Path

import numpy as np
import xarray

from common import panels, save

FOLDER = Path("output/tutorial")


def draw_landau() -> None:
    time, size = np.loadtxt(FOLDER / "landau.csv", delimiter=",").T
    figure, (axes,) = panels(1, 1)
    axes.semilogy(time, size, label="debye")
    axes.semilogy(time, size[400:].max() * np.exp(-0.1534 * (time - 4.74)), "k:", label="theory")
    axes.set(xlabel="t", ylabel="‖E‖", ylim=(1e-5, 1e-2))
    axes.legend()
    save(figure, FOLDER / "tutorial_landau.png")


def draw_by_length(name: str, xlabel: str, ylabel: str) -> None:
    lengths, x, y = np.loadtxt(FOLDER / f"{name}.csv", delimiter=",").T
    figure, (axes,) = panels(1, 1)
    figure.set_size_inches(6, 3)
    for length in np.unique(lengths)[::-1]:
        rows = lengths == length
        axes.plot(x[rows], y[rows], "-" if length else "k:", label=f"λ = {length:g}")
    axes.set(xlabel=xlabel, ylabel=ylabel)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    save(figure, FOLDER / f"tutorial_{name}.png")


def draw_series() -> None:
    figure, (left, right) = panels(1, 2)
    with xarray.open_dataset("output/tutorial/sheath.nc") as run:
        run.density_1.plot(ax=left)
        run.potential_left.plot(ax=right)
        print(f"at t = {float(run.time[-1]):g}, the drop is {float(run.potential_left[-1]):.2f}")
    save(figure, FOLDER / "tutorial_output.png")


def draw_impacts() -> None:
    figure, (axes,) = panels(1, 1)
    axes.stairs(np.loadtxt(FOLDER / "impacts.csv"))
    axes.set(xlabel="energy (eV)", ylabel="ions in a m², a second and an eV")
    save(figure, FOLDER / "tutorial_impacts.png")


if __name__ == "__main__":
    draw_landau()
    draw_by_length("sound", "t", "the ions' density at x = 0, less 1")
    draw_by_length("sheath", "x", "φ")
    draw_impacts()
    draw_series()
