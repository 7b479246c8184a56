"""Draws the counterpart of each figure of the paper, and prints measurements: paper.py FOLDER"""

import sys
from functools import cache
from pathlib import Path

import numpy as np

from common import (Table, draw_log, draw_phase_space, findings, panels, read_phase_space,
                    read_table, save)

NORMS = {"field_norm": "‖E‖", "slow_field_norm": "‖E_slow‖"}


@cache
def series(folder: Path, length: float, kind: str = "reference") -> Table:
    return read_table(folder / f"{length:g}" / kind / "series.csv")


def gap(run: Table, other: Table, column: str, until: float = np.inf) -> float:
    """The largest difference of two runs at the second one's times, over the first one's peak."""
    times = other["time"][other["time"] <= until]
    values = np.interp(times, run["time"], run[column])
    return float(np.abs(values - other[column][:len(times)]).max() / values.max())


def report_convergence(folder: Path, lengths: tuple[float, ...], column: str,
                       until: float = np.inf) -> None:
    gaps = [gap(series(folder, length), series(folder, length, "check"), column, until)
            for length in lengths]
    span = f" up to t = {until:g}" if until < np.inf else ""
    print(f"{folder.name}: checks and references differ in {column} by {max(gaps):.1e}{span}")


def near_equilibrium(root: Path, alpha: float) -> None:
    folder = root / f"near_equilibrium_{alpha:g}"
    lengths = (0.1, 0.05, 0.02, 0.01)
    figure, (energy, orders, *histories) = panels(2, 2, f"Near equilibrium, α = {alpha:g}")
    for layer, length in enumerate(lengths):
        run = series(folder, length)
        energy.plot(run["time"], run["field_norm"] ** 2 / 2, label=f"λ = {length:g}",
                    zorder=10 - layer)
    energy.set(xlabel="t", title="(a) ½‖E‖²")
    energy.legend(loc="upper right").set_zorder(20)
    for n, axes in enumerate(histories):
        column = f"continuous_error_{n}"
        for length in lengths:
            run = series(folder, length)
            draw_log(axes, run["time"], run[column])
        axes.set(xlabel="t", title=f"({'cd'[n]}) error {n}")
        peaks = [series(folder, length)[column].max() for length in lengths]
        slope = np.polyfit(np.log(lengths), np.log(peaks), 1)[0]
        orders.loglog(lengths, peaks, "o-", label=f"error {n}: slope {slope:.2f}")
        print(f"{folder.name}: error {n} has the slope {slope:.2f}")
        report_convergence(folder, lengths, column)
    orders.set(xlabel="λ", title="(b) largest errors")
    orders.set_xticks(lengths, [f"{length:g}" for length in lengths])
    orders.set_xticks([], minor=True)
    orders.legend()
    save(figure, root / f"{folder.name}.png")


def large_steps(root: Path) -> None:
    figure, grid = panels(1, 3, "Near equilibrium with Δt = 0.2: ½‖E‖²")
    for axes, alpha in zip(grid, (0, 0.5, 1)):
        for length in (1, 0.1, 0.01, 0.001):
            run = series(root / f"near_equilibrium_{alpha:g}", length, "coarse")
            stopped = run["time"][-1] < 20
            draw_log(axes, run["time"], np.minimum(run["field_norm"], 1e14) ** 2 / 2,
                     label=f"λ = {length:g}{', blows up' if stopped else ''}",
                     marker="x" if stopped else "", markevery=[-1])
        axes.set(xlabel="t", ylim=(1e-16, 1e10), title=f"α = {alpha:g}")
        axes.legend(loc="upper right")
    save(figure, root / "near_equilibrium_large_steps.png")


def compare(folder: Path, lengths: tuple[float, ...], column: str, name: str) -> None:
    figure, grid = panels(len(lengths) // 2, 2, f"{folder.name.capitalize()}: {NORMS[column]}")
    for axes, length in zip(grid, lengths):
        fine, coarse = series(folder, length), series(folder, length, "coarse")
        draw_log(axes, fine["time"], fine[column], "tab:red", linewidth=0.7, label="reference")
        draw_log(axes, coarse["time"], coarse[column], "k.-", linewidth=0.4, markersize=2,
                 label=f"Δt = {coarse['time'][1]:g}")
        low = np.percentile(coarse[column][1:], 2) / 10
        axes.set(xlabel="t", title=f"λ = {length:g}", ylim=(low, 3 * fine[column].max()))
        if column == "slow_field_norm":
            print(f"{folder.name}: at λ = {length:g} the coarse ‖E_slow‖ is off by "
                  f"{gap(fine, coarse, column):.1e}")
    grid[0].legend(loc="lower left")
    report_convergence(folder, lengths, column)
    save(figure, folder.parent / f"{folder.name}_{name}.png")


def phase_spaces(run: Path, times: tuple[float, ...], signed: bool, path: Path) -> None:
    figure, grid = panels(3, 2, f"{'f − M' if signed else 'f'} at λ = {run.parent.name}")
    for axes, time in zip(grid, times):
        table = run / f"phase_space_{time:g}.csv"
        if time > read_table(run / "series.csv")["time"][-1]:
            axes.set(title=f"t = {time:g}: the run has blown up")
            continue
        x, v, f = read_phase_space(table)
        if signed:
            f = f - np.exp(-v[:, None] ** 2 / 2) / np.sqrt(2 * np.pi)
        draw_phase_space(axes, x, v, f, f"t = {time:g}", signed)
        if findings(run, f"{time:g}", of_f=True):
            axes.set_title(f"t = {time:g}: not resolved, says diagnose", color="tab:red")
    save(figure, path)


def echoes(folder: Path) -> None:
    run = series(folder, 0.001)
    for start, end in ((10, 20), (20, 40)):
        during = (run["time"] > start) & (run["time"] < end)
        peak = run["time"][during][run["slow_field_norm"][during].argmax()]
        print(f"{folder.name}: an echo peaks at t = {peak:.1f}")


def two_stream(folder: Path) -> None:
    lengths = (1, 0.1, 0.06, 0.04)
    for scaled in (False, True):
        figure, grid = panels(1, 2, "Two-stream instability")
        for axes, (column, label) in zip(grid, NORMS.items()):
            for length in lengths:
                run = series(folder, length)
                draw_log(axes, run["time"] / (length if scaled else 1), run[column],
                         label=f"λ = {length:g}")
            axes.set(xlabel="t/λ" if scaled else "t", title=label, ylim=(1e-4, 1e2))
        grid[1].legend()
        save(figure, folder.parent / f"two_stream_{'scaled' if scaled else 'fields'}.png")
    report_convergence(folder, lengths, "slow_field_norm", until=6)
    report_convergence(folder, lengths, "slow_field_norm")
    for length in lengths[1:]:
        run = series(folder, length)
        rates = np.gradient(np.log(run["slow_field_norm"]), run["time"])
        early = rates[(run["time"] > 3) & (run["time"] < 5)].mean()
        print(f"{folder.name}: at λ = {length:g} ‖E_slow‖ grows at {early:.2f} for 3 < t < 5, "
              f"and at most at {rates.max() * length:.3f}/λ")


def main(root: Path) -> None:
    for alpha in (0, 0.5, 1):
        near_equilibrium(root, alpha)
    large_steps(root)
    for case, lengths in (("smooth", (1, 0.3, 0.1, 0.03)), ("oscillatory", (1, 0.1, 0.01, 0.001))):
        compare(root / case, lengths, "field_norm", "field")
        compare(root / case, lengths, "slow_field_norm", "slow_field")
    compare(root / "smooth", (0.01, 0.003), "slow_field_norm", "limit")
    echoes(root / "oscillatory")
    phase_spaces(root / "oscillatory/0.001/reference", (10, 20, 25, 30, 40, 50), True,
                 root / "oscillatory_phase_space.png")
    two_stream(root / "two_stream")
    phase_spaces(root / "two_stream/0.04/reference", (0, 6, 6.5, 7, 7.5, 8), False,
                 root / "two_stream_phase_space.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
