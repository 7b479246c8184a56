"""Reading the drivers' tables, and the look that all pictures share."""

import csv
import re
import textwrap
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import numpy.typing as npt
from matplotlib.figure import Figure

Array = npt.NDArray[np.float64]
Table = dict[str, Array]

matplotlib.rcParams.update({
    "font.size": 9, "axes.titlesize": 9, "legend.fontsize": 8, "lines.linewidth": 1.0,
    "axes.formatter.limits": (-3, 4), "axes.formatter.useoffset": False,
})


def read_table(path: Path) -> Table:
    with path.open(newline="", encoding="utf-8-sig") as file:
        names, *rows = (row for row in csv.reader(file) if "".join(row).strip())
    values = np.array(rows, dtype=float).reshape(-1, len(names))
    return {name: values[:, i] for i, name in enumerate(names)}


def newest(folder: Path, pattern: str) -> Path:
    """A resumed run may go on in a new file beside the first."""
    return max(folder.glob(pattern), key=lambda path: path.stat().st_mtime,
               default=folder / pattern.replace("*", ""))


def read_phase_space(path: Path) -> tuple[Array, Array, Array]:
    """Returns x, v and f[v, x]."""
    values = np.genfromtxt(path, delimiter=",")
    return values[0, 1:], values[1:, 0], values[1:, 1:]


def snapshots(folder: Path) -> list[tuple[float, Path]]:
    """The tables of f in a run's folder, by time."""
    found = []
    for path in folder.glob("phase_space_*.csv"):
        try:
            found.append((float(path.stem.removeprefix("phase_space_")), path))
        except ValueError:
            continue
    return sorted(found)


def findings(folder: Path, when: str, of_f: bool) -> list[str]:
    """What `diagnose` found at a time, or at the "end", that concerns a picture."""
    lines = [line.split(": ", 1) for path in folder.glob(f"findings_{when}.txt")
             for line in path.read_text("utf-8-sig").splitlines() if ": " in line]
    return [message for scope, message in lines if of_f or scope != "f"]


def mark(figure: Any, messages: list[str]) -> None:
    """Writes what is wrong under the picture, without the advice."""
    if messages:
        causes = "; ".join(re.split("[:;]", message)[0] for message in messages)
        figure.supxlabel(textwrap.fill(f"Warning: {causes}", int(14 * figure.get_figwidth())),
                         color="tab:red", fontsize=9, parse_math=False)


def panels(rows: int, columns: int, title: str = "") -> tuple[Any, list[Any]]:
    figure = Figure(figsize=(4.0 * columns, 2.8 * rows + 0.3), layout="constrained")
    if title:
        figure.suptitle(title, parse_math=False)
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def draw_log(axes: Any, x: Array, y: Array, *style: str, **options: Any) -> None:
    """Draws on a logarithmic axis what it can show: not zeros, nor the end of a blow-up."""
    shown = np.where((y > 0) & (y < 1e30), y, np.nan)
    axes.plot(x, shown, *style, **options)
    if np.isfinite(shown).any():
        axes.set_yscale("log")


def draw_phase_space(axes: Any, x: Array, v: Array, f: Array, title: str, signed: bool) -> None:
    peaks = np.abs(f).max(axis=0)
    # Noise in a few cells would otherwise set the colours for all.
    usual = float(np.percentile(peaks, 90))
    clipped = 0 < 10 * usual < peaks.max()
    top = usual if clipped else float(peaks.max()) or 1.0
    image = axes.imshow(f, origin="lower", aspect="auto", extent=(x[0], x[-1], v[0], v[-1]),
                        cmap="RdBu_r" if signed else "viridis", vmin=-top if signed else 0,
                        vmax=top)
    axes.figure.colorbar(image, ax=axes, extend="both" if clipped else "neither")
    axes.set(xlabel="x", ylabel="v", title=title)


def save(figure: Any, path: Path) -> None:
    figure.savefig(path, dpi=100)
    print(f"wrote {path}")
