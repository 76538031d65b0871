"""
From a recipe to a part
=======================

A silicone's recipe becomes a material, and that an Ogden card. CalculiX then stretches a quarter of a plate with a hole
to 1.5 times its length. It needs ``ccx`` on the PATH: in Debian and Ubuntu that is the package ``calculix-ccx``.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import PolyCollection

import entnet_core as en

rubber = en.Material(en.Recipe("PDMS", "12 kg/mol", conversion=0.95, strands=1000), progress=False)
ogden = rubber.hyperelastic("ogden", up_to=3)
card = ogden.card("calculix", name="silicone", unit="MPa")
print(card)

# One layer of bricks, in rings from a hole of 3 mm to a square of 10 mm.
RINGS, RAYS = 15, 25
angle = np.linspace(0, np.pi / 2, RAYS)
ray = np.column_stack([np.cos(angle), np.sin(angle)])
outward = np.linspace(0, 1, RINGS)[:, None, None] ** 1.5
plane = ((1 - outward) * 3 * ray + outward * 10 * ray / ray.max(axis=1, keepdims=True)).reshape(-1, 2)
nodes = np.vstack([np.column_stack([plane, np.full(len(plane), z)]) for z in (0, 0.5)])
grid = np.arange(len(plane)).reshape(RINGS, RAYS)
faces = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-1).reshape(-1, 4)


def held(axis: int, at: float, moved: float = 0.0) -> list[str]:
    return [f"{k + 1}, {axis + 1}, {axis + 1}, {moved}" for k in np.flatnonzero(np.isclose(nodes[:, axis], at))]


def solved() -> tuple[np.ndarray, np.ndarray]:
    """Each node's displacement, and each brick's true stress along the pull."""
    lines = ["*NODE, NSET=NODES", *(f"{k + 1}, {x:.6f}, {y:.6f}, {z}" for k, (x, y, z) in enumerate(nodes))]
    lines += ["*ELEMENT, TYPE=C3D8I, ELSET=PLATE"]
    lines += [", ".join(map(str, [k + 1, *(face + 1), *(face + 1 + len(plane))])) for k, face in enumerate(faces)]
    lines += [card.strip(), "*SOLID SECTION, ELSET=PLATE, MATERIAL=silicone", "*STEP, NLGEOM, INC=500", "*STATIC"]
    lines += ["0.02, 1, 1e-5, 0.05", "*BOUNDARY", *held(0, 0), *held(1, 0), *held(2, 0), *held(0, 10, moved=5.0)]
    lines += ["*NODE PRINT, NSET=NODES, FREQUENCY=500", "U", "*EL PRINT, ELSET=PLATE, FREQUENCY=500", "S", "*END STEP"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "plate.inp").write_text("\n".join(lines) + "\n")
        subprocess.run(["ccx", "plate"], cwd=folder, check=True, capture_output=True)
        rows = [line.split() for line in Path(folder, "plate.dat").read_text().splitlines()]
    moves, stresses = ([row for row in rows if len(row) == width and row[0].isdigit()] for width in (4, 8))
    at_points = np.array(stresses[-8 * len(faces) :], float)[:, 2].reshape(-1, 8)
    return np.array(moves[-len(nodes) :], float)[: len(plane), 1:3], at_points.mean(axis=1)


figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4), width_ratios=[2, 3], layout="constrained")
stretch = np.linspace(1, ogden.up_to, 50)
for loading in ("uniaxial", "planar", "biaxial"):
    left.plot(stretch, rubber.curve(loading, stretch) / 1e6, label=loading)
left.set(xlabel="stretch", ylabel="nominal stress (MPa)", title=f"the card follows these to {ogden.error:.1%}")
left.legend(frameon=False)
if shutil.which("ccx"):
    moved, stress = solved()
    quarters = [(plane + moved)[faces] * (x, y) for x in (1, -1) for y in (1, -1)]
    bricks = right.add_collection(PolyCollection(np.vstack(quarters), array=np.tile(stress, 4), edgecolors="face"))
    figure.colorbar(bricks, label="true stress along x (MPa)")
    right.set(xlabel="x (mm)", ylabel="y (mm)", aspect="equal")
    right.autoscale()
else:
    right.set_title("Install CalculiX to see the plate")
plt.show()
