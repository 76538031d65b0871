"""The paper's solver: gradient descent with momentum, step decay and early stopping. It proves nothing."""

import math
from typing import NamedTuple

import numpy as np

from entnet_core.model.deformation import affine
from entnet_core.model.laws.base import Law
from entnet_core.model.laws.compiled import CompiledLaw, energy_at, force_at
from entnet_core.model.network import Network
from entnet_core.solver.base import Solver
from entnet_core.solver.state import State
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.jit import kernel

MOMENTUM = 0.9
FIRST_STEP = 0.1
STAGES = 5  # each with a tenth of the step before it
STEPS_PER_STAGE = 10_000
STEPS_PER_CHECK = 100


class _Chains(NamedTuple):
    tail: Integers
    head: Integers
    owner: Integers
    around: Floats  # (segments, dimensions): what the periodic images add to each vector
    length: Floats
    stiffness: Floats  # 0 once the chain has broken
    push: float  # the stiffness below Λ = 1


class _Motion(NamedTuple):
    positions: Floats
    velocity: Floats
    free: Flags
    force: Floats  # (segments, dimensions), on the first node
    strain: Floats
    tension: Floats


class MomentumDescent(Solver):
    """With `push_back`, a chain shorter than its rest length pushes with f = Λ − 1, which is not convex."""

    def __init__(self, network: Network, law: Law, push_back: bool = False) -> None:
        super().__init__(network, law)
        self._compiled_law = law._compiled()
        # The paper's steps are for unit segments and a breaking force of Λf − 1; other units scale them.
        slope = law.break_force / (law.break_stretch - law.taut_from)
        usual_length = float(np.median(network.segment_length[network.segment_length > 0]))
        self._first_step = FIRST_STEP * usual_length / (slope * network.stiffness.max())
        tail, head, owner = np.array([network.chains.tail, network.chains.head, network.chains.owner], np.uint32)
        around = np.zeros(network.images.shape)
        push = slope if push_back else 0.0
        self._chains = _Chains(tail, head, owner, around, network.chain_length, network.stiffness.copy(), push)

    def solve(self, stretch: float, *, settle: bool = False, warm: bool = False, stop_at_break: bool = False) -> State:
        """Descend from the affine state. With `stop_at_break`, give up once a watched chain is broken and rising."""
        network, chains, law = self.network, self._chains, self._compiled_law
        positions, box = affine(network, stretch)
        chains.around[:] = 0 if box is None else network.images @ box
        chains.stiffness[~self.intact] = 0
        force = np.zeros((len(chains.tail), positions.shape[1]))
        motion = _Motion(positions, np.zeros_like(positions), ~network.fixed, force, *np.zeros((2, len(chains.length))))
        best = positions.copy()
        energy = _descend(chains, law, motion, 0.0, 0)
        iterations = 0
        largest = math.inf
        for stage in range(STAGES):
            motion.velocity[:] = 0
            for _ in range(STEPS_PER_STAGE // STEPS_PER_CHECK):
                reached = _descend(chains, law, motion, self._first_step / 10**stage, STEPS_PER_CHECK)
                iterations += STEPS_PER_CHECK
                if not reached < energy:
                    positions[:] = best
                    settled = True
                    break
                settled = reached > (1 - 1e-6) * energy
                best[:], energy = positions, reached
                nearness = (law.taut_from + motion.strain) / self.break_stretch
                before, largest = largest, nearness.max(where=self.watched, initial=0)
                if stop_at_break and largest > before > 1:
                    return self._state(motion, stretch, iterations, converged=False)
        return self._state(motion, stretch, iterations, settled)

    def _state(self, motion: _Motion, stretch: float, iterations: int, converged: bool) -> State:
        energy = _descend(self._chains, self._compiled_law, motion, 0.0, 0)
        pushing = self._chains.push * np.minimum(motion.strain, 0) ** 2 / 2
        per_length = self.law.energy(self.law.taut_from + motion.strain) + pushing
        return self.state(
            motion.strain,
            stretch=stretch,
            positions=motion.positions,
            energy=energy,
            chain_energy=self._chains.stiffness * self.network.chain_length * per_length,
            tension=motion.tension,
            segment_force=motion.force,
            gap=math.nan,
            converged=converged,
            certified=False,
            iterations=iterations,
        )


@kernel
def _descend(chains: _Chains, law: CompiledLaw, motion: _Motion, step: float, count: int) -> float:
    """`count` times v ← βv + ∇U and x ← x − step·v. Returns the energy at the end."""
    x, velocity = motion.positions, motion.velocity
    _find_forces(chains, law, motion)
    for _ in range(count):
        for s in range(len(chains.tail)):
            for a in range(x.shape[1]):
                velocity[chains.tail[s], a] -= motion.force[s, a]
                velocity[chains.head[s], a] += motion.force[s, a]
        for node in range(len(x)):
            for a in range(x.shape[1]):
                x[node, a] -= step * velocity[node, a] * motion.free[node, a]
                velocity[node, a] *= MOMENTUM
        _find_forces(chains, law, motion)
    energy = 0.0
    for chain, strain in enumerate(motion.strain):
        per_length = energy_at(law, strain) + chains.push * min(strain, 0.0) ** 2 / 2
        energy += chains.stiffness[chain] * chains.length[chain] * per_length
    return energy


@kernel
def _find_forces(chains: _Chains, law: CompiledLaw, motion: _Motion) -> None:
    x, force, strain = motion.positions, motion.force, motion.strain
    for chain in range(len(strain)):
        strain[chain] = 0
    for s in range(len(chains.tail)):
        square = 0.0
        for a in range(x.shape[1]):
            force[s, a] = x[chains.head[s], a] - x[chains.tail[s], a] + chains.around[s, a]
            square += force[s, a] ** 2
        length = math.sqrt(square)
        strain[chains.owner[s]] += length
        # A locked segment has no direction, and gets no force.
        inverse = 1 / length if length > 0 else 0.0
        for a in range(x.shape[1]):
            force[s, a] *= inverse
    for chain in range(len(strain)):
        strain[chain] = strain[chain] / chains.length[chain] - law.taut_from
        pull = force_at(law, strain[chain]) + chains.push * min(strain[chain], 0.0)
        motion.tension[chain] = chains.stiffness[chain] * pull
    for s in range(len(chains.tail)):
        for a in range(x.shape[1]):
            force[s, a] *= motion.tension[chains.owner[s]]
