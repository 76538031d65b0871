"""The paper's two chains (P₁, P, P₂) and (P₃, P, P₄), with P₂ raised by δ = λ − 1."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from entnet_core.experiments.measures import loading_force
from entnet_core.experiments.path import Measure, curves
from entnet_core.experiments.proof import Proof
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.solver.base import Solver
from entnet_core.support.arrays import Floats

NETWORKS = ["entangled", "spring"]
_POSITIONS = np.array([[0, 1], [1, 2], [1, 0], [2, 1], [1, 1]], float)
_PULL = np.array([[0, 0], [0, 1], [0, 0], [0, 0], [0, 0]], float)
_NUDGE = 1e-7  # for a Hessian by central differences
_NUDGES = _NUDGE * np.array([[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]])


def two_chain_network(entangled: bool) -> Network:
    """Nodes P₁ to P₄, and then P: an entanglement, or a crosslink."""
    network = Network(_POSITIONS, [[0, 4, 1], [2, 4, 3]], [[True, True]] * 4 + [[False, False]], _PULL)
    return network if entangled else network.spring_reference()


def pull_two_chains(solver: Solver, deltas: Sequence[float], proof: Proof) -> dict[str, list[Any]]:
    """These two never break. In the spring network, a chain's energy is that of its two halves."""
    measures: dict[str, Measure] = {
        "energy": lambda state: state.energy,
        "x": lambda state: state.positions[4, 0],
        "y": lambda state: state.positions[4, 1],
        "chain_energy": lambda state: state.chain_energy.reshape(2, -1).sum(axis=1),
    }
    return curves(solver, [1 + delta for delta in deltas], proof, {"force": loading_force, **measures}, can_break=False)


def locking_delta(law: Law) -> float:
    """The δ from which P rests on P₁: there the first chain's tension can hold the other forces on P."""
    from scipy.optimize import brentq

    second = law.force(1 + np.sqrt(0.5)) * np.array([1 + np.sqrt(0.5), -np.sqrt(0.5)])

    def surplus(delta: float) -> float:
        """f² − |first + second|², with the f² cancelled by hand, since it dwarfs the rest."""
        length = np.hypot(1, 1 + delta)
        first = law.force(length / 2) * np.array([1, 1 + delta]) / length
        return -(2 * first + second) @ second

    beyond = next((2.0**k for k in range(60) if surplus(2.0**k) > 0), None)
    return brentq(surplus, 0, beyond, xtol=1e-12) if beyond else np.nan


def landscape(entangled: bool, law: Law, delta: float, places: Floats) -> tuple[Floats, Floats]:
    """The energy and its gradient with P at each of `places`, whose last axis is (x, y)."""
    arms = places[..., None, :] - (_POSITIONS + delta * _PULL)[:4]
    lengths = np.linalg.norm(arms, axis=-1)
    stretch = (lengths + lengths[..., [1, 0, 3, 2]]) / 2 if entangled else lengths
    pulls = law.force(stretch) / np.maximum(lengths, 1e-300)
    return law.energy(stretch).sum(axis=-1), (pulls[..., None] * arms).sum(axis=-2)


def search_path(method: str, entangled: bool, law: Law, delta: float, steps: int) -> Floats:
    """The iterates of "newton", or of gradient "descent" with a step that decays, from P's rest position."""
    path = [np.array([1.0, 1.0])]
    step = 0.1 * (law.break_stretch - 1) / law.break_force
    earlier_energy = np.inf
    for _ in range(steps):
        energies, gradients = landscape(entangled, law, delta, path[-1] + _NUDGES)
        if method == "newton":
            hessian = (gradients[1:3] - gradients[3:]) / (2 * _NUDGE)
            path.append(path[-1] - np.linalg.lstsq(hessian, gradients[0])[0])
        else:
            step *= 0.5 if energies[0] > earlier_energy else 1
            path.append(path[-1] - step * gradients[0])
        earlier_energy = energies[0]
    return np.array(path)
