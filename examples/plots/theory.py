"""Roots of the dispersion relations of a unit Maxwellian, to draw beside the runs."""

import numpy as np

from common import Array


def landau_root(wavenumber: float, debye_length: float) -> complex:
    """The least damped ω of λ² + ∫ t·exp(iωt − k²t²/2) dt = 0, by Newton's method."""
    time = np.linspace(0, 20 / wavenumber, 4001)
    simpson = (2 + 2 * (np.arange(len(time)) % 2)) * time[1] / 3
    root = complex(np.sqrt(debye_length ** -2 + 3 * wavenumber ** 2), -0.1 * wavenumber)
    for _ in range(50):
        terms = np.exp(1j * root * time - (wavenumber * time) ** 2 / 2) * time * simpson
        change = (debye_length ** 2 + terms.sum()) / (1j * time * terms).sum()
        root -= change / max(1, 2 * abs(change) / wavenumber)
    return root


def bernstein_root(wavenumbers: Array, branch: int, debye_length: float, field: float) -> Array:
    """The ω between the harmonics `branch` and `branch + 1`, by bisection of

    k²λ² = Σ 2n² exp(−b) I_n(b)/((ω/B)² − n²), with b = k²/B².
    """
    harmonics = np.arange(1, 100)
    angles = np.linspace(0, 2 * np.pi, 512, endpoint=False)
    bessel = np.fft.rfft(np.exp(np.outer((wavenumbers / field) ** 2, np.cos(angles) - 1))).real
    weights = 2 * harmonics ** 2 * bessel[:, harmonics] / len(angles)
    ratio = np.full(len(wavenumbers), branch + 0.5)
    for halving in range(2, 30):
        sums = (weights / (ratio[:, None] ** 2 - harmonics ** 2)).sum(axis=1)
        ratio += np.sign(sums - (wavenumbers * debye_length) ** 2) / 2 ** halving
    return abs(field) * ratio
