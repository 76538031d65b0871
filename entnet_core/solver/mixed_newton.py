"""Newton's method with the forces as unknowns of their own, for springs that are near their full length.

When a taut strand turns, a plain Newton step lengthens it a little, and its stiff backbone answers with a huge force
that the next steps must undo. Here each strand keeps a strain of its own, at which its law is linearised. That strain
follows only the step's first-order lengthening, and never gives much more force than the step predicted. That halves
the number of steps. None is safeguarded, but every answer gets the usual certificate.
"""

from typing import NamedTuple

import numpy as np

from entnet_core.model.deformation import affine
from entnet_core.model.laws.compiled import force_and_slope_at, strain_at
from entnet_core.solver.base import Responses, Solver
from entnet_core.solver.certificate import GAP, IMBALANCE
from entnet_core.solver.linear.interface import Accuracy
from entnet_core.solver.problem import Block, sum_at_nodes
from entnet_core.solver.state import State
from entnet_core.solver.system import Springs, System
from entnet_core.support.arrays import Floats
from entnet_core.support.jit import kernel
from entnet_core.support.simd import aligned_zeros, span

MAX_ITERATIONS = 60
_LEAST_STRAIN = 1e-12
_MOST_EXCESS = 1.2  # of a chain's new force over the predicted one
_TURNED_FAR = 0.7  # a cosine
# A break is clear once no force changes by more than this fraction of the worst chain's excess over its breaking force.
_CLEARLY = 0.5
# How much the forces still change in a step, as a fraction of their breaking force:
_ROUGH = 3e-3  # above this, single precision will do
_FINE = 3e-4  # below this, the last factorisation serves again
_SETTLED = 1e-5  # below this, the certificate is worth trying
_KEPT = 0.02  # in a very rough step, a strand whose force changes by less than this fraction keeps its linearisation


class Linearised(NamedTuple):
    """Where each chain's law is linearised. Forces are per unit of its stiffness."""

    strain: Floats
    force: Floats
    slope: Floats
    change: Floats  # how far its force may still be off
    direction: Floats  # (dimensions, segments): that of its vector


class MixedNewton:
    """It needs a factorisation, a law with no slack range, and a network with no entanglement."""

    def __init__(self, solver: Solver, system: System) -> None:
        problem = system.problem
        self._solver = solver
        self._system = system
        self._placed, self._forces = aligned_zeros(2, *problem.pulled.shape)
        self._shift = np.zeros(problem.unknowns + 1)
        strain, force, slope, change = np.zeros((4, len(problem.length)))
        self._at = Linearised(strain, force, slope, change, np.zeros(problem.tail.shape))
        self._stretch: float | None = None  # that the shift is for

    def solve(self, stretch: float, warm: bool, until_break: bool = False) -> State:
        """`until_break` stops short, and unproven, once a watched chain is clearly past its break."""
        solver, system, at = self._solver, self._system, self._at
        chains = len(solver.intact)
        break_force = np.where(solver.watched, solver.break_force, np.inf)
        self._start(stretch, warm)
        springs = Springs(system.problem, system.compiled_law, self._placed, self._forces, system.values)
        step = np.zeros(len(self._shift))
        unsettled = np.inf
        for iterations in range(MAX_ITERATIONS):
            earlier = unsettled
            negligible = _ROUGH * float(solver.break_force.min()) if earlier > 10 * _ROUGH else 0.0
            system.each_block(_linearise, springs, self._shift, at, negligible)
            unsettled = float((at.change[:chains] / solver.break_force).max(where=solver.intact, initial=0))
            excess = float((at.force[:chains] / break_force).max()) - 1
            if until_break and iterations > 1 and unsettled < _CLEARLY * excess:
                return self._state(stretch, iterations, (at.force, np.full(len(at.force), np.nan)))
            sum_at_nodes(system.problem, self._forces, step)
            if not (negligible or unsettled > _SETTLED or np.abs(step).max() > IMBALANCE * self._forces[0].max()):
                break
            if unsettled > _FINE or unsettled > earlier / 5:
                usual_stiffness = float(np.median(system.values[0, ::16])) or 1.0
                is_rough = bool(negligible) or unsettled > _ROUGH
                system.linear.factor(system.values, system.problem.length, usual_stiffness, is_rough)
            system.linear.solve([step], [Accuracy()])
            self._shift += step
        return self._proven(stretch, iterations)

    def _start(self, stretch: float, warm: bool) -> None:
        """From the last solution's shift, with each chain's true strain."""
        self._system.vectors(affine(self._system.network, stretch), self._placed)
        if not (warm and self._stretch):
            self._shift[:] = 0
        if not (warm and self._stretch == stretch):
            self._at.slope[:] = self._at.direction[:] = 0
        self._stretch = stretch

    def _proven(self, stretch: float, iterations: int) -> State:
        system, problem, at = self._system, self._system.problem, self._at
        vectors = self._placed[1:] + self._shift[problem.head] - self._shift[problem.tail]
        at.strain[:] = np.maximum(np.linalg.norm(vectors, axis=0) / problem.length, _LEAST_STRAIN)
        response = system.law._evaluate(at.strain)
        energy = float((problem.stiffness * problem.length) @ response[1])
        gap = system.gap(energy, self._placed, self._forces, at.strain)
        is_balanced = system.imbalance(self._forces) <= IMBALANCE * self._forces[0].max()
        if not (is_balanced and gap <= GAP):
            self._stretch = None
        return self._state(stretch, iterations, response, energy, gap)

    def _state(
        self, stretch: float, iterations: int, response: Responses, energy: float = np.nan, gap: float = np.nan
    ) -> State:
        converged = gap <= GAP and self._stretch is not None
        found = self._solver, stretch, self._shift, self._forces, self._at.strain
        return self._system.state(
            *found, response=response, energy=energy, gap=gap, converged=converged, iterations=iterations
        )


@kernel
def _linearise(springs: Springs, shift: Floats, at: Linearised, negligible: float, block: Block) -> None:
    """Move each strand's own strain. Write its (tension, −force), and its stiffness for the Newton matrix.

    A break changes little far from the tip, and the law is not asked again where a force's change is `negligible`.
    """
    problem, law, placed, forces, values = springs
    dimensions = len(problem.tail)
    for s in span(block.first, block.last):
        square = predicted_extent = 0.0
        for a in range(dimensions):
            forces[1 + a, s] = placed[1 + a, s] + shift[problem.head[a, s]] - shift[problem.tail[a, s]]
            square += forces[1 + a, s] ** 2
            predicted_extent += forces[1 + a, s] * at.direction[a, s]
        length, stiffness = problem.length[s], problem.stiffness[s]
        extent = max(np.sqrt(square), _LEAST_STRAIN * length)

        # A strand that has turned far, or whose solve has just begun, starts from its true length.
        strain = (predicted_extent if predicted_extent > _TURNED_FAR * extent else extent) / length
        predicted_force = at.force[s] + at.slope[s] * (strain - at.strain[s])
        if at.slope[s] > 0 and abs(predicted_force - at.force[s]) < min(_KEPT * at.force[s], negligible):
            strain, force, slope = at.strain[s], at.force[s], at.slope[s]
        else:
            force, slope = force_and_slope_at(law, strain)
        if at.slope[s] > 0 and strain > at.strain[s] and force > _MOST_EXCESS * predicted_force:
            force = _MOST_EXCESS * predicted_force
            strain, slope = strain_at(law, force, at.strain[s])
        tension = force + slope * (extent / length - strain)
        at.change[s] = abs(force - at.force[s]) + abs(tension - force)
        at.strain[s], at.force[s], at.slope[s] = strain, force, slope

        across = stiffness * force / (strain * length)
        extra = stiffness * slope / length - across
        forces[0, s] = stiffness * tension
        row = 0
        for a in range(dimensions):
            at.direction[a, s] = forces[1 + a, s] / extent
            forces[1 + a, s] = -forces[0, s] * at.direction[a, s]
            for b in range(a + 1):
                along = extra * at.direction[a, s] * at.direction[b, s]
                values[row, s] = problem.joins[s] * (along + across * (a == b))
                row += 1
