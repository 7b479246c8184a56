"""Draws the tables of the benchmarks: plots.py FOLDER"""

import csv
import sys
from pathlib import Path

import numpy as np

from common import panels, save

Rows = list[dict[str, str]]


def read(path: Path) -> Rows:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def where(rows: Rows, **wanted: str) -> Rows:
    return [row for row in rows if wanted.items() <= row.items()]


def distinct(rows: Rows, column: str) -> list[str]:
    return list(dict.fromkeys(row[column] for row in rows))


def numbers(rows: Rows, column: str) -> list[float]:
    return [float(row[column]) for row in rows]


def draw_rivals(folder: Path) -> None:
    rows = read(folder / "rivals.csv")
    figure, grid = panels(1, 2, "Time to a fixed error in the slow field")
    for axes, target in zip(grid, distinct(rows, "target")):
        for method in distinct(where(rows, target=target), "method"):
            runs = where(rows, target=target, method=method)
            axes.loglog(numbers(runs, "debye_length"), numbers(runs, "seconds"), "o-", label=method)
        axes.set(xlabel="λ", ylabel="seconds", title=f"relative error {float(target):.0e}")
        axes.legend()
    save(figure, folder / "rivals.png")


def draw_policies(folder: Path) -> None:
    rows = read(folder / "policies.csv")
    figure, grid = panels(2, 2, "Error in the slow field against time")
    for axes, (varied, length) in zip(grid, [("step", "1"), ("step", "0.1"), ("step", "0"),
                                             ("cells", "0")]):
        shown = where(rows, varied=varied, debye_length=length)
        for policy in distinct(shown, "policy"):
            runs = where(shown, policy=policy)
            axes.loglog(numbers(runs, "seconds"), numbers(runs, "error"), ".-", label=policy)
        change = "halving the step" if varied == "step" else "doubling the cells"
        axes.set(xlabel="seconds", ylabel="relative error", title=f"λ = {length}, {change}")
    grid[0].legend(loc="lower left")
    grid[3].legend()
    save(figure, folder / "policies.png")


def draw_stability(folder: Path) -> None:
    rows = read(folder / "stability.csv")
    lengths, steps = distinct(rows, "debye_length"), distinct(rows, "time_step")
    figure, grid = panels(2, 2, "Near equilibrium with α = 1, to t = 20\nGreen holds; yellow gains "
                                "over 10 % in energy; red blows up at the time shown")
    variants = [(name, strength) for strength in distinct(rows, "filter")
                for name in distinct(rows, "step")]
    for axes, (name, strength) in zip(grid, variants):
        runs = where(rows, step=name, filter=strength)
        times, gains = (np.reshape(numbers(runs, column), (len(lengths), len(steps)))
                        for column in ("end", "energy_gain"))
        verdicts = np.where(times < 20, 0, np.where(gains > 0.1, 1, 2))
        axes.imshow(verdicts, cmap="RdYlGn", vmin=-0.7, vmax=2.7, aspect="auto")
        for i, j in np.argwhere(times < 20):
            axes.text(j, i, f"{times[i, j]:.2g}", ha="center", va="center", fontsize=7)
        axes.set_xticks(range(len(steps)), steps)
        axes.set_yticks(range(len(lengths)), lengths)
        axes.set(xlabel="Δt", ylabel="λ", title=name + ("" if strength == "0" else ", filtered"))
    save(figure, folder / "stability.png")


def draw_sweep(folder: Path) -> None:
    rows = read(folder / "sweep.csv")
    figure, (axes,) = panels(1, 1, "The worst error of the whole field up to t = 5")
    figure.set_size_inches(8, 3.5)
    for method in distinct(rows, "method"):
        for step in distinct(where(rows, method=method), "time_step"):
            runs = where(rows, method=method, time_step=step)
            axes.loglog(numbers(runs, "debye_length"), numbers(runs, "error"),
                        label=f"{method}, Δt = {step}")
            print(f"{method} with Δt = {step}: at worst {max(numbers(runs, 'error')):.1e}")
    axes.set(xlabel="λ", ylabel="relative error")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    save(figure, folder / "sweep.png")


def draw_decay(folder: Path) -> None:
    rows = read(folder / "decay.csv")
    figure, (axes,) = panels(1, 1, "The wall's potential in the case decay")
    figure.set_size_inches(6, 3.2)
    lengths = numbers(rows, "debye_length")
    axes.plot(lengths, numbers(rows, "potential"), "o-", label="64 cells, Δt = 0.01")
    axes.plot(lengths, numbers(rows, "resolved"), "kx", label="plain runs that resolve λ")
    axes.set_xscale("symlog", linthresh=1e-4, linscale=0.5)
    axes.set(xlabel="λ", ylabel="φ(wall) − φ(0)")
    axes.legend()
    save(figure, folder / "decay.png")


if __name__ == "__main__":
    for draw in (draw_rivals, draw_policies, draw_stability, draw_sweep, draw_decay):
        draw(Path(sys.argv[1]))
