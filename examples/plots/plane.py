"""Draws a 2D2V run from its fields.nc: plane.py DRIVER FOLDER"""

import sys
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from common import draw_log, findings, mark, panels, save
from theory import bernstein_root, landau_root


def extent(run: Any) -> tuple[float, ...]:
    return 0, run["x"][0] + run["x"][-1], 0, run["y"][0] + run["y"][-1]


def draw_map(axes: Any, run: Any, values: Any, title: str, top: float) -> Any:
    axes.set(xlabel="x", ylabel="y", title=title)
    return axes.imshow(values, origin="lower", extent=extent(run), cmap="RdBu_r", vmin=-top,
                       vmax=top, interpolation="bicubic")


def oblique_landau(run: Any) -> Any:
    figure, (wave, history) = panels(1, 2, "Landau damping of an oblique wave")
    start = run["potential"][0]
    figure.colorbar(draw_map(wave, run, start, "The potential at the start", np.abs(start).max()))
    time = run["time"][:]
    field = np.sqrt((run["E_x"][:] ** 2 + run["E_y"][:] ** 2).mean(axis=(1, 2)))
    draw_log(history, time, field, label="the run")
    history.set(xlabel="t", title="The root mean square of E")
    # The first peak still holds the more damped roots.
    peaks = 1 + np.flatnonzero((field[1:-1] > field[:-2]) & (field[1:-1] > field[2:]))[1:]
    wavenumber = 2 * np.pi * np.sqrt(2) / extent(run)[1]
    if len(peaks) >= 2 and wavenumber * run.debye_length > 0.1:
        rate = np.polyfit(time[peaks], np.log(field[peaks]), 1)[0]
        theory = landau_root(wavenumber, run.debye_length).imag
        history.plot(time[peaks], field[peaks], ".", label=f"its peaks: rate {rate:.4f}")
        history.plot(time, field[peaks[0]] * np.exp(theory * (time - time[peaks[0]])), "k--",
                     label=f"theory: rate {theory:.4f}")
        print(f"the rate is {rate:.4f}, and that of the theory {theory:.4f}")
    history.legend(loc="upper right")
    return figure


def bernstein(run: Any) -> Any:
    figure, (axes,) = panels(1, 1, "Bernstein waves: the spectrum of E")
    figure.set_size_inches(6.5, 4.5)
    time, field = run["time"][:], run.magnetic_field_z
    unit = abs(field) or 1
    waves = np.arange(1, (len(run["y"]) + 2) // 3)
    if len(time) < 3 or len(waves) == 0:
        return figure
    wavenumbers = 2 * np.pi * waves / extent(run)[3]
    signals = np.fft.rfft(run["E_y"][:].mean(axis=2))[:, waves]
    window = np.sin(np.pi * (time - time[0]) / np.ptp(time)) ** 4 * np.gradient(time)
    frequencies = np.linspace(0, 5 * unit, 1000)
    power = np.abs(np.exp(1j * np.outer(frequencies, time)) @ (signals * window[:, None]))
    with np.errstate(all="ignore"):
        image = axes.pcolormesh(wavenumbers, frequencies / unit, np.log10(power / power.max(0)),
                                shading="nearest", vmin=-3, vmax=0, cmap="magma_r")
    figure.colorbar(image, label="log₁₀ of the amplitude, over its peak at that k")
    fine = np.linspace(wavenumbers[0] / 2, wavenumbers[-1] + wavenumbers[0] / 2, 200)
    for branch in range(1, 5 if field else 0):
        axes.plot(fine, bernstein_root(fine, branch, run.debye_length, field) / unit, "c--",
                  label="theory" if branch == 1 else None)
        axes.legend(loc="lower right")
    axes.set(xlabel="k", ylabel="ω/Ω" if field else "ω")
    return figure


def kelvin_helmholtz(run: Any) -> Any:
    figure, grid = panels(1, 3, f"Vorticity of a magnetised shear flow at λ = {run.debye_length:g}")
    figure.set_size_inches(10, 3.5)
    kx, ky = (2j * np.pi * np.fft.fftfreq(len(run[axis]), 2 * run[axis][0]) for axis in "xy")
    top = 0.0
    for axes, share in zip(grid, (0, 0.6, 1)):
        record = round(share * (len(run["time"]) - 1))
        u, v = (np.fft.fft2(run[f"current_{axis}"][record] / run["density"][record])
                for axis in "xy")
        vorticity = np.fft.ifft2(kx * v - ky[:, None] * u).real
        top = top or np.abs(vorticity).max()
        image = draw_map(axes, run, vorticity, f"t = {run['time'][record]:.4g}", top)
    figure.colorbar(image, ax=grid)
    return figure


def main(name: str, folder: Path) -> None:
    draw = {one.__name__: one for one in (oblique_landau, bernstein, kelvin_helmholtz)}[name]
    newest = max(folder.glob("fields*.nc"), key=lambda path: path.stat().st_mtime)
    with netCDF4.Dataset(newest.resolve()) as run:
        run.set_auto_mask(False)
        figure = draw(run)
    mark(figure, findings(folder, "end", of_f=False))
    save(figure, folder / f"{name}.png")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
