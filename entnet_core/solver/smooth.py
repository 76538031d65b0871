"""Newton's method, for polymer strands with no entanglement. Their energy is smooth, so it needs no cones.

A segment with the vector d pulls with the force c·d, where c = f/|d|. Its stiffness is c across d, and f′/L along it.
For Gaussian strands the two are equal, and one solve with the graph's Laplacian is the answer.
"""

import numpy as np

from entnet_core.model.deformation import affine
from entnet_core.model.laws.compiled import energy_at, force_and_slope_at
from entnet_core.solver.base import Solver
from entnet_core.solver.certificate import FLOOR_STRAIN, GAP, IMBALANCE
from entnet_core.solver.linear.interface import Accuracy
from entnet_core.solver.problem import Block, sum_at_nodes
from entnet_core.solver.state import State
from entnet_core.solver.system import Springs, System
from entnet_core.support.arrays import Floats
from entnet_core.support.jit import kernel
from entnet_core.support.simd import aligned_zeros, span

MAX_ITERATIONS = 60
_LEAST_STRAIN = 1e-30  # stands for that of a strand that has shrunk to a point


class SmoothNewton:
    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._shift = np.zeros(0)

    def solve(self, system: System, stretch: float, warm: bool) -> State:
        problem, law = system.problem, system.law
        placed, forces = aligned_zeros(2, *problem.pulled.shape)
        system.vectors(affine(system.network, stretch), placed)
        springs = Springs(problem, system.compiled_law, placed, forces, system.values)
        strain, step = np.zeros(len(problem.length)), np.zeros(problem.unknowns + 1)
        shift = self._shift if warm and len(self._shift) == len(step) else 0 * step

        def energy_with(trial: Floats) -> float:
            return sum(system.each_block(_respond, springs, trial, strain))

        energy = energy_with(shift)
        is_linear = law.force(2.0) == 2 * law.force(1.0)
        for iterations in range(MAX_ITERATIONS + 1):  # noqa: B007
            allowed = IMBALANCE * max(forces[0].max(), problem.stiffness.min() * law.force(FLOOR_STRAIN))
            imbalance = system.imbalance(forces)
            if not imbalance > allowed:
                break
            sum_at_nodes(problem, forces, step)
            if is_linear:
                system.linear.solve_isotropic(system.values[0], step, 0.3 * allowed)
            else:
                # Only a strand far stiffer than most, as it nears its full length, counts as stiff.
                system.linear.factor(system.values, problem.length, 2 * float(np.median(system.values[0])) or 1.0)
                # Far from the answer a rough step will do.
                wanted = 0.03 * imbalance * min(1, imbalance / forces[0].max()) ** 0.5
                system.linear.solve([step], [Accuracy(largest=max(wanted, 0.3 * allowed))])
            for halvings in range(30):
                trial = shift + step / 2**halvings
                if (reached := energy_with(trial)) <= energy * (1 + 1e-12):
                    break
            shift, energy = trial, reached
        self._shift = shift
        gap = system.gap(energy, placed, forces, strain)
        converged = bool(imbalance <= allowed and gap <= GAP)
        found = self._solver, stretch, shift, forces, strain
        return system.state(*found, energy=energy, gap=gap, converged=converged, iterations=iterations)


@kernel
def _respond(springs: Springs, shift: Floats, strain: Floats, block: Block) -> float:
    """With the nodes shifted: each strand's strain, its (tension, −force), and its stiffness. Returns the energy."""
    problem, law, placed, forces, values = springs
    energy = 0.0
    dimensions = len(problem.tail)
    for s in span(block.first, block.last):
        square = 0.0
        for a in range(dimensions):
            forces[1 + a, s] = placed[1 + a, s] + shift[problem.head[a, s]] - shift[problem.tail[a, s]]
            square += forces[1 + a, s] ** 2
        length, stiffness = problem.length[s], problem.stiffness[s]
        strain[s] = max(np.sqrt(square) / length, _LEAST_STRAIN)
        force, slope = force_and_slope_at(law, strain[s])
        across = stiffness * force / (strain[s] * length)
        row = 0
        extra = (stiffness * slope / length - across) / (strain[s] * length) ** 2
        for a in range(dimensions):
            for b in range(a + 1):
                values[row, s] = problem.joins[s] * (extra * forces[1 + a, s] * forces[1 + b, s] + across * (a == b))
                row += 1
        forces[0, s] = stiffness * force
        for a in range(dimensions):
            forces[1 + a, s] *= -across
        energy += stiffness * length * energy_at(law, strain[s])
    return energy
