"""Writes fabric.json and fibre.csv, the data of examples/config.yaml."""

from pathlib import Path

import numpy as np

import entnet_core as en


def fabric() -> en.Network:
    """A fabric like the paper's: every other node is an entanglement. It hangs between two grips, in millimetres."""
    grid = en.SquareLattice.periodic(n_x=9, n_y=7, phi_s=0.5).network()
    positions = 10 * grid.positions
    in_grip = np.isin(positions[:, 1], [0, 60])
    return en.Network(positions, grid.chains, np.column_stack([in_grip, in_grip]), pull=positions * [0, 1])


def fibre() -> str:
    """A tensile test of a fibre that stiffens and snaps. It is a formula plus noise, and no measurement."""
    strain = np.arange(0, 2.3, 0.02)
    force = np.where(strain <= 2.2, 0.08 * strain + 0.03 * strain**3, 0)
    force += np.random.default_rng(0).normal(0, 0.003, len(strain))
    rows = "".join(f"{100 * e:.0f},{f:.4f}\n" for e, f in zip(strain, force, strict=True))
    return f"# SYNTHETIC data, made by make_examples.py. No fibre was measured.\nStrain (%),Force (N)\n{rows}"


if __name__ == "__main__":
    fabric().save(Path(__file__).with_name("fabric.json"))
    Path(__file__).with_name("fibre.csv").write_text(fibre(), encoding="utf-8")
