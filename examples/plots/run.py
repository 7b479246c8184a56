"""Draws the results in the folder of one run: run.py FOLDER"""

import sys
from pathlib import Path

import numpy as np

from common import (draw_log, draw_phase_space, findings, mark, newest, panels, read_phase_space,
                    read_table, save, snapshots)


def draw_run(folder: Path) -> None:
    series = read_table(newest(folder, "series*.csv"))
    time = series["time"]
    figure, (field, energy) = panels(1, 2)
    for column, style, label in (("field_norm", "-", "‖E‖"), ("slow_field_norm", "--", "‖E_slow‖")):
        norm = series[column]
        # A field that starts from round-off would stretch the axis over ten empty decades.
        shown = np.where(norm > 1e-9 * norm[:2].max(), norm, 0)
        draw_log(field, time, shown, style, label=label)
    field.set(xlabel="t", title="The field")
    field.legend()
    with np.errstate(all="ignore"):
        draw_log(energy, time, np.abs(series["total_energy"] / series["total_energy"][0] - 1))
    if energy.get_yscale() == "log":
        low, high = energy.get_ylim()
        energy.set_ylim(low / 10, high * 10)
    energy.set(xlabel="t", title="Relative error of the total energy")
    mark(figure, findings(folder, "end", of_f=False))
    save(figure, folder / "series.png")

    for moment, path in snapshots(folder):
        x, v, f = read_phase_space(path)
        figure, (whole, ripple) = panels(1, 2)
        draw_phase_space(whole, x, v, f, f"f at t = {moment:g}", signed=False)
        draw_phase_space(ripple, x, v, f - f.mean(axis=1, keepdims=True),
                         "f less its mean over x", signed=True)
        mark(figure, findings(folder, path.stem.removeprefix("phase_space_"), of_f=True))
        save(figure, path.with_suffix(".png"))


def draw_limit(folder: Path) -> None:
    fields = read_table(folder / "fields.csv")
    limit = read_table(folder / "limit.csv")
    figure, (history, distance) = panels(1, 2, "One time step, Δt = 0.2, for every Debye length")
    for length, style in ((1, "-"), (0.1, "-"), (1e-3, "-"), (0, "k.")):
        rows = fields["debye_length"] == length
        history.plot(fields["time"][rows], fields["field_norm"][rows], style, markersize=3,
                     label=f"λ = {length:g}")
    history.set(xlabel="t", ylabel="‖E‖")
    history.legend()
    rows = limit["debye_length"] > 0
    lengths, gaps = limit["debye_length"][rows], limit["distance"][rows]
    distance.loglog(lengths, gaps, "o-", label="‖E − E₀‖ at t = 10")
    distance.loglog(lengths, gaps[-2] * (lengths / lengths[-2]) ** 2, "k:", label="slope 2")
    distance.set(xlabel="λ")
    distance.legend()
    save(figure, folder / "limit.png")


if __name__ == "__main__":
    results = Path(sys.argv[1])
    (draw_limit if "--limit" in sys.argv[2:] else draw_run)(results)
