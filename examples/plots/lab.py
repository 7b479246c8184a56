"""Draws a run in a gas: lab.py swarm|discharge FOLDER"""

import sys
from pathlib import Path

import numpy as np

from common import draw_log, findings, mark, panels, read_phase_space, read_table, save


def draw_swarm(folder: Path) -> None:
    table = read_table(folder / "swarm.csv")
    order = np.argsort(table["townsend"])
    table = {name: values[order] for name, values in table.items()}
    field = table["townsend"]
    figure, (drift, energy, rates) = panels(1, 3)
    draw_log(drift, field, table["drift_m_per_s"], ".-")
    drift.set(ylabel="m/s", title="The electrons' drift")
    energy.plot(field, table["mean_energy_eV"], ".-")
    energy.set(ylabel="eV", ylim=(0, None), title="Their mean energy")
    for kind in ("elastic", "excitation", "ionisation", "attachment"):
        columns = [values for name, values in table.items() if name.startswith(kind)]
        if columns:
            total = np.sum(columns, axis=0)
            draw_log(rates, field, np.where(total > 1e-22, total, 0), ".-", label=kind)
    rates.set(ylabel="m³/s", title="The rate coefficients")
    rates.legend()
    for axes in (drift, energy, rates):
        axes.set(xscale="log", xlabel="E/N (Td)")
    mark(figure, findings(folder, "end", of_f=True))
    save(figure, folder / "swarm.png")


def draw_discharge(folder: Path) -> None:
    figure, (densities, ionisation, electrons, impacts) = panels(2, 2)
    profiles = read_table(folder / "profiles.csv")
    for name, style in (("ions", "-"), ("electrons", "--"), ("negative_ions", ":")):
        if f"{name}_per_m3" in profiles:
            densities.plot(profiles["x_mm"], profiles[f"{name}_per_m3"], style,
                           label=name.replace("_", " "))
    densities.set(xlabel="x (mm)", ylabel="m⁻³", ylim=(0, None), title="The mean densities")
    densities.legend()

    x, phase, rate = read_phase_space(folder / "ionisation.csv")
    image = ionisation.pcolormesh(x, phase, rate, shading="nearest", vmin=0)
    figure.colorbar(image, ax=ionisation, label="m⁻³ s⁻¹")
    ionisation.set(xlabel="x (mm)", ylabel="t / period", title="The ionisation")

    table = read_table(folder / "electrons.csv")
    energy, amounts = table["energy_eV"], table["per_m3_and_eV"]
    # Over √ε, a Maxwellian is a straight line.
    shape = amounts / np.sqrt(energy) / max(float(amounts.sum() * 2 * energy[0]), 1e-300)
    draw_log(electrons, energy, np.where(shape > 1e-9, shape, 0))
    electrons.set(xlabel="energy (eV)", ylabel="share / eV$^{3/2}$",
                  title="The electrons' energies in the middle")

    table = read_table(folder / "impacts.csv")
    impacts.step(table["energy_eV"], table["per_m2_s_and_eV"], where="mid")
    impacts.set(xlabel="energy (eV)", ylabel="m⁻² s⁻¹ eV⁻¹", ylim=(0, None),
                title="The ions that strike the right plate")
    mark(figure, findings(folder, "end", of_f=True))
    save(figure, folder / "discharge.png")


if __name__ == "__main__":
    {"swarm": draw_swarm, "discharge": draw_discharge}[sys.argv[1]](Path(sys.argv[2]))
