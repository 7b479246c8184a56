"""Includes point one way, the engine names no basis, the policies name no machinery, and only the
models ask for the family."""

import re
import sys
from pathlib import Path

root = Path(__file__).resolve().parents[2] / "include/debye"
order = ["detail", "time", "space", "velocity", "steps", "engine", "transport", "field",
         "collisions", "projection", "splitting", "terms", "models", "solver", "diagnostics",
         "steady", "io", "gas", "mpi"]
words = {"engine detail": "(?i)hermite|VelocityGrid|TensorBasis",
         "space velocity time steps": r"(?i)simd|\btiles?\b|thread|transpos|\blanes?\b",
         "engine transport field collisions projection splitting terms solver"
         " diagnostics steady io gas": r"\bBounded\b|is_drift_kick|HasExactFlow|HasSparseLu",
         "solver diagnostics io mpi": r"kernels\(\)|integrator|\w+Model\b"}
problems = [f"{folder} has no place among the layers" for folder in root.iterdir()
            if folder.is_dir() and folder.name not in order]
for rank, layer in enumerate(order):
    for header in (root / layer).rglob("*.hpp"):
        text = header.read_text("utf-8")
        problems += [f"{header} includes {other}/"
                     for other in re.findall(r"#include <debye/(\w+)/", text)
                     if order.index(other) > rank]
        problems += [f"{header} names {word}" for layers, pattern in words.items()
                     if layer in layers.split() for word in re.findall(pattern, text)]

sys.exit("\n".join(problems) or None)
