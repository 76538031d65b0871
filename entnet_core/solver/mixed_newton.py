"""Newton's method with the forces as unknowns of their own, for springs that are near their full length.

When a taut strand turns, a plain Newton step lengthens it a little, and its stiff backbone answers with a huge force
that the next steps must undo. Here each strand keeps a strain of its own, at which its law is linearised. That strain
follows only the step's first-order lengthening, and never gives much more force than the step predicted. That halves
the number of steps. None is safeguarded, but every answer gets the usual certificate.
"""

from math import nan
from typing import Any

import numpy as np

from entnet_core.model.deformation import affine
from entnet_core.model.laws.compiled import force_and_slope_at, strain_at
from entnet_core.solver.base import Responses, Solver
from entnet_core.solver.certificate import GAP, IMBALANCE
from entnet_core.solver.linear.interface import Accuracy
from entnet_core.solver.problem import Block, place_tensions, sum_at_nodes
from entnet_core.solver.sliding_newton import MOST_EXCESS, TURNED_FAR, Linearised, linearise_sliding
from entnet_core.solver.state import State
from entnet_core.solver.system import Springs, System
from entnet_core.support.arrays import Flags, Floats
from entnet_core.support.jit import kernel
from entnet_core.support.simd import aligned_zeros, span

MAX_ITERATIONS = 100
_LEAST_STRAIN = 1e-12
# A chain is clearly past its break once its force is, less this many times its last change. The worst such chain must
# keep the second fraction of the greatest excess over a breaking force.
_DOUBT, _CLEARLY = 2.0, 0.7
_DAMPING = 0.1  # that every sliding chain gets, while any force changes by its breaking force
# How much the forces still change in a step, as a fraction of their breaking force:
_ROUGH = 3e-3  # above this, single precision will do
_FINE = 3e-4  # below this, the last factorisation serves again
_SETTLED = 1e-5  # below this, the certificate is worth trying
_KEPT = 0.02  # in a very rough step, a strand whose force changes by less than this fraction keeps its linearisation


class MixedNewton:
    """It needs a factorisation, and a law with no slack range. With entanglements, see `sliding_newton`."""

    def __init__(self, solver: Solver, system: System) -> None:
        problem = system.problem
        self._solver = solver
        self._system = system
        self._placed, self._forces = aligned_zeros(2, *problem.pulled.shape)
        self._shift = np.zeros(problem.unknowns + 1)
        strain, force, slope, change = np.zeros((4, len(problem.length)))
        direction, pulling = np.zeros((2, *problem.tail.shape))
        extent, pivot = np.zeros(len(problem.owner)), problem.length.copy()
        self._at = Linearised(strain, force, slope, change, direction, pulling, extent, pivot)
        self._slides = bool(system.network.entangled.any())
        self._stretch: float | None = None  # that the shift is for
        self._has_tangent = False  # whether the last factorisation is of this method

    def solve(self, stretch: float, warm: bool, until_break: bool = False, rough: bool = False) -> State | None:
        """None if it does not converge.

        Two kinds of solve stop short, and unproven: `until_break` once a watched chain is clearly past its break, and
        a `rough` one once the forces have a few digits.
        """
        solver, system, at = self._solver, self._system, self._at
        chains = len(solver.intact)
        self._start(stretch, warm)
        springs = Springs(system.problem, system.compiled_law, self._placed, self._forces, system.values)
        step = np.zeros(len(self._shift))
        unsettled = np.inf
        for iterations in range(MAX_ITERATIONS):
            earlier = unsettled
            negligible = _ROUGH * float(solver.break_force.min()) if earlier > 10 * _ROUGH else 0.0
            if self._slides:
                system.each_block(linearise_sliding, springs, self._shift, at, _DAMPING * min(earlier, 1) + 1e-9)
            else:
                system.each_block(_linearise, springs, self._shift, at, negligible)
            unsettled = float((at.change[:chains] / solver.break_force).max(where=solver.intact, initial=0))
            if not unsettled < np.inf:  # it has diverged, so the next solve starts afresh
                self._stretch = None
                return None
            if until_break and iterations > 1 and (breaking := self._clearly_breaking()).any():
                response = at.force, np.full(len(at.force), np.nan)
                return self._state(stretch, iterations, np.where(breaking, at.strain[:chains], 0), response)
            if rough and iterations > 1 and unsettled < _ROUGH:
                return self._state(stretch, iterations, at.strain, *self._response())
            sum_at_nodes(system.problem, self._forces, step)
            if not (negligible or unsettled > _SETTLED or np.abs(step).max() > IMBALANCE * self._forces[0].max()):
                break
            if unsettled > _FINE or unsettled > earlier / 5:
                is_rough = earlier > 10 * _ROUGH if self._slides else bool(negligible) or unsettled > _ROUGH
                usual_stiffness = float(np.median(system.values[0, ::16])) or 1.0
                system.linear.factor(system.values, at.pivot, usual_stiffness, is_rough)
            system.linear.solve([step], [Accuracy()])
            self._shift += step
        return self._proven(stretch, iterations)

    def resume_from(self, state: State) -> None:
        """Start the next warm solve from a state that another method found."""
        placement = affine(state.network, state.stretch)
        self._system.vectors(placement, self._placed)
        self._shift[self._system.linear.numbering.coordinate] = state.positions - placement.positions
        self._shift[-1] = 0
        self._forget_linearisation()
        self._stretch, self._has_tangent = state.stretch, False

    def _forget_linearisation(self) -> None:
        at = self._at
        at.strain[:] = at.force[:] = at.slope[:] = at.direction[:] = 0

    def _clearly_breaking(self) -> Flags:
        solver, at = self._solver, self._at
        chains = len(solver.intact)
        break_force = np.where(solver.watched, solver.break_force, np.inf)
        excess = at.force[:chains] / break_force - 1
        sure_excess = excess - _DOUBT * at.change[:chains] / break_force
        return (sure_excess > 0) & (sure_excess.max() > _CLEARLY * excess.max())

    def _start(self, stretch: float, warm: bool) -> None:
        """From the last solution, carried along its tangent to this stretch; or else from the affine places."""
        before = self._placed[1:].copy()
        self._system.vectors(affine(self._system.network, stretch), self._placed)
        if not (warm and self._stretch):
            self._shift[:] = 0
            self._forget_linearisation()
        elif self._stretch != stretch and self._has_tangent:
            self._shift += self._tangent_step(self._placed[1:] - before)
        self._stretch, self._has_tangent = stretch, True

    def _tangent_step(self, moved: Floats) -> Floats:
        """How the nodes answer this change of the segments' vectors, by the last factorisation."""
        system, problem, at = self._system, self._system.problem, self._at
        forces, step = np.zeros(self._forces.shape), np.zeros(len(self._shift))
        lower = zip(*np.tril_indices(len(moved)), system.values, strict=False)
        for a, b, stiffness in lower:
            forces[1 + a] -= stiffness * moved[b]
            forces[1 + b] -= (a != b) * stiffness * moved[a]
        sum_at_nodes(problem, forces, step)
        lengthening = np.bincount(problem.owner, (at.direction * moved).sum(axis=0)).astype(float)
        place_tensions(problem.tension, -1.0, lengthening, step)
        system.linear.solve([step], [Accuracy()])
        return step

    def _response(self) -> tuple[Responses, float]:
        """The law at each chain's true strain, and the energy."""
        problem, at = self._system.problem, self._at
        vectors = self._placed[1:] + self._shift[problem.head] - self._shift[problem.tail]
        extent = np.bincount(problem.owner, np.linalg.norm(vectors, axis=0))
        at.strain[:] = np.maximum(extent / problem.length, _LEAST_STRAIN)
        response = self._system.law._evaluate(at.strain)
        return response, float((problem.stiffness * problem.length) @ response[1])

    def _proven(self, stretch: float, iterations: int) -> State | None:
        system = self._system
        response, energy = self._response()
        gap = system.gap(energy, self._placed, self._forces, self._at.strain)
        if gap <= GAP and system.imbalance(self._forces) <= IMBALANCE * self._forces[0].max():
            return self._state(stretch, iterations, self._at.strain, response, energy, gap)
        self._stretch = None
        return None

    def _state(
        self,
        stretch: float,
        iterations: int,
        strain: Floats,
        response: Responses,
        energy: float = nan,
        gap: float = nan,
    ) -> State:
        found = self._solver, stretch, self._shift, self._forces, strain
        known: dict[str, Any] = {"energy": energy, "gap": gap, "converged": gap <= GAP, "iterations": iterations}
        return self._system.state(*found, response=response, **known)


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
        strain = (predicted_extent if predicted_extent > TURNED_FAR * extent else extent) / length
        predicted_force = at.force[s] + at.slope[s] * (strain - at.strain[s])
        if at.slope[s] > 0 and abs(predicted_force - at.force[s]) < min(_KEPT * at.force[s], negligible):
            strain, force, slope = at.strain[s], at.force[s], at.slope[s]
        else:
            force, slope = force_and_slope_at(law, strain)
        if at.slope[s] > 0 and strain > at.strain[s] and force > MOST_EXCESS * predicted_force:
            force = MOST_EXCESS * predicted_force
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
