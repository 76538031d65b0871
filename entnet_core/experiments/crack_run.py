"""One graded specimen, stretched until its crack has run its path."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from entnet_core.experiments.damage import Damage
from entnet_core.experiments.proof import Proof
from entnet_core.model.connections import Connections
from entnet_core.model.laws.base import Law
from entnet_core.samples.gels.specimen import Specimen
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.state import State
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.errors import warn_of_assumption

# Each stretch passes the one at which the next strand is expected to break by this factor. Γ rises by twice as much.
_OVERSHOOT = 1.04
_LONGEST_STEP = 1.4
_MOST_STEPS = 300
_NEAR_LOCKING = 0.6  # the far field's mean stretch, as a fraction of the contour
_COARSE = 2  # a strand with more than this many times its real contour
SHELLS = 4.0 ** np.arange(14)  # distances from the tip, in coil sizes


@dataclass(frozen=True, eq=False, repr=False)
class CrackRun:
    """The crack of one seed, in SI units. Places are those at rest, from the notch's tip.

    Attributes
    ----------
    seed
        Of the cure.
    gamma0
        Γ when the crack has run its path, in J/m².
    first_break
        Γ when the first strand breaks, in J/m².
    stretch
        λ at each step of the loading.
    gamma
        The energy release rate Γ at each step, in J/m². Against `advance`, it is the resistance curve.
    advance
        Where the crack's tip is after each step's breaks, in m.
    chain
        The broken chains, in their order, as indices of the notched network's.
    broken_at
        The step at which each broke.
    place
        Where each broke, in m, with shape (breaks, 2).
    distance
        Distances from the tip, in m.
    released
        Of the energy that strands gave up in the last avalanche, the fraction that came from within each `distance`.
    gap
        The worst of the certificates.
    converged
        Whether the state after every step is proven.
    """

    seed: int
    gamma0: float
    first_break: float
    stretch: Floats
    gamma: Floats
    advance: Floats
    chain: Integers
    broken_at: Integers
    place: Floats
    distance: Floats
    released: Floats
    gap: float
    converged: bool

    def __repr__(self) -> str:
        return f"<CrackRun of seed {self.seed}: Γ0 {self.gamma0:.3g} J/m², {len(self.chain)} strands broken>"


def run_crack(specimen: Specimen, law: Law, seed: int, expected: float, report: Callable[[float], Any]) -> CrackRun:
    """`expected` is roughly the stretch at which the crack will run. `report` hears how much of its path it has run."""
    crack = _Crack(specimen, law)
    if crack.goal > 3 * specimen.path:
        raise ValueError(
            f"thickness: so few strands bear load in this slice of the gel that the notch of seed {seed} ends in a "
            "hole, which is longer than the crack's path. Give a greater thickness or path."
        )
    state = crack.unbroken_state(0.4 * expected)
    stretches = [state.stretch]
    advances = [crack.tip()]
    onsets = []
    broken_at: list[int] = []
    while not crack.has_run():
        if len(stretches) > _MOST_STEPS:
            raise RuntimeError(f"the crack has not run its path in {_MOST_STEPS} steps")
        earlier = state
        load = crack.damage.solver.load(state)
        # Near breaking, a strand's force rises about as Γ does, which goes as λ². Aiming short spares an overshoot.
        stretch = earlier.stretch * min(_OVERSHOOT * load**-0.3, _LONGEST_STEP)
        arriving = crack.damage.solver.solve_unless_broken(stretch)
        if (reached := crack.damage.solver.load(arriving)) >= 1:
            onsets.append(np.interp(0, np.log([load, reached]), [earlier.stretch, stretch]))
        state = crack.damage.avalanche(arriving, until=lambda: report(0) or crack.has_run())
        broken_at += [len(stretches)] * (len(crack.damage.broken) - len(broken_at))
        stretches.append(stretch)
        advances.append(crack.tip())
        report(min(max(advances) / crack.goal, 1))

    # The last avalanche began at its onset, and had run by the last stretch. The threshold lies between the two.
    proof = crack.damage.proof
    released = crack.released_since(earlier)
    far_field = _FarField(specimen, law, stretches[0], stretches[-1], proof)
    _warn_of_a_poor_specimen(specimen, far_field, np.array(crack.damage.broken), stretches[-1])
    return CrackRun(
        seed=seed,
        gamma0=float(far_field.release_rate((onsets[-1] + stretches[-1]) / 2)),
        first_break=float(far_field.release_rate(onsets[0])),
        stretch=np.array(stretches),
        gamma=far_field.release_rate(np.array(stretches)),
        advance=np.array(advances),
        chain=np.array(crack.damage.broken),
        broken_at=np.array(broken_at),
        place=crack.damage.place[crack.damage.broken, :2],
        distance=specimen.coil_size * SHELLS,
        released=released,
        gap=proof.gap,
        converged=proof.converged,
    )


class _Crack:
    def __init__(self, specimen: Specimen, law: Law) -> None:
        network = specimen.notched
        self._specimen = specimen
        self.damage = Damage(CertifiedSolver(network, law, mixed=True), follow=False)
        # How far ahead each segment reaches. Far above and below the crack, a way may bend forward without passing it.
        ahead = network.positions[:, 0] - np.maximum(np.abs(network.positions[:, 1]) - 2 * specimen.path, 0)
        self._reach = np.maximum(ahead[network.chains.tail], ahead[network.chains.head])
        is_grip = network.fixed[:, 1] & (network.positions[:, 0] < 0)
        self._upper, self._lower = is_grip & (network.pull[:, 1] > 0), is_grip & (network.pull[:, 1] < 0)
        # In a sparse gel the notch may end in a hole. The crack must still cut through half of a path.
        self.goal = max(specimen.path, self.tip() + specimen.path / 2)

    def unbroken_state(self, stretch: float) -> State:
        for _ in range(8):
            state = self.damage.proof.note(self.damage.solver.solve(stretch))
            if self.damage.solver.load(state) < 1:
                return state
            stretch /= 2
        raise ValueError("recipe: its strands break however little the specimen is stretched. Is it swollen too far?")

    def tip(self) -> float:
        """The x up to which the crack has cut right through: any way from one face to the other goes that far."""
        places = np.sort(self._reach[(self._reach > 0) & (self._reach < 4 * self._specimen.path)])
        places = np.append(places, 4 * self._specimen.path)
        return float(places[bisect_left(places[:-1], True, key=self._is_joined_before)])

    def has_run(self) -> bool:
        return not self._is_joined_before(self.goal)

    def _is_joined_before(self, x: float) -> bool:
        network = self._specimen.notched
        kept = self.damage.solver.intact[network.chains.owner] & (self._reach <= x)
        piece = Connections(len(network.positions), network.chains.tail[kept], network.chains.head[kept]).first
        return bool(np.isin(piece[self._upper], piece[self._lower]).any())

    def released_since(self, before: State) -> Floats:
        """The breaks since then unload some strands. Of the energy that those give up, the fraction in each shell."""
        network, solver = self._specimen.notched, self.damage.solver
        after = self.damage.proof.note(solver.solve(before.stretch, warm=True))
        released = np.maximum(before.chain_energy - np.where(solver.intact, after.chain_energy, 0), 0)
        middles = network.positions[network.chains.ends, :2].mean(axis=1)
        distance = np.linalg.norm(middles - (self._specimen.path / 2, 0), axis=1) / self._specimen.coil_size
        return (distance <= SHELLS[:, None]) @ released / released.sum()


class _FarField:
    """The unnotched twin, far from where the crack is, between the `least` and the `most` stretch of the test."""

    def __init__(self, specimen: Specimen, law: Law, least: float, most: float, proof: Proof) -> None:
        twin = CertifiedSolver(specimen.twin, law, mixed=True)
        states = [proof.note(twin.solve(stretch)) for stretch in (0, least, most)]
        energy = np.array([state.chain_energy @ specimen.far_weight for state in states])
        self._height = specimen.height
        self._squares = np.array([least, most]) ** 2
        self._modulus = (energy[1:] - energy[0]) / self._squares
        weights = specimen.far_weight * states[-1].chain_energy
        self.chain_stretch = float(np.average(states[-1].chain_stretch, weights=weights))  # at the most

    def release_rate(self, stretch: Any) -> Floats:
        """Γ(λ) is the height times the energy that a unit volume gives up as the crack passes it.

        There is no solvent, so behind the crack the two halves fall back onto their grips. That is λ = 0, and not 1.
        The strands stiffen a little, so the energy's excess over a Gaussian one grows as λ².
        """
        return self._height * stretch**2 * np.interp(stretch**2, self._squares, self._modulus)


def _warn_of_a_poor_specimen(specimen: Specimen, far_field: _FarField, broken: Integers, stretch: float) -> None:
    # Weak links are meant to break far from the crack. If other strands do, the load has not reached the tip.
    is_coarse = (specimen.size > _COARSE) & (specimen.notched.weak_force == 0)
    if far_field.chain_stretch > _NEAR_LOCKING and specimen.size.max() > 1:
        warn_of_assumption(
            f"height: the crack runs only at λ = {stretch:.3g}, where the whole specimen is near locking. Γ0 then "
            "depends on the height, and is not the material's. Give a greater one; or if the height is the default, a "
            "greater resolution or thickness."
        )
    elif is_coarse[broken].mean() > 0.25:
        warn_of_assumption(
            "resolution: many of the strands that broke are coarse ones, far from the crack's path. Γ0 is then not "
            "the material's, and may be many times too high. Give a greater resolution or thickness."
        )
