"""What the Newton methods ask of a linear solver. `newton_system` describes the matrix."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from entnet_core.model.network import Network
from entnet_core.model.pieces import Pieces
from entnet_core.solver.problem import Numbering, Problem
from entnet_core.support.arrays import Floats
from entnet_core.support.team import Team


class Accuracy(NamedTuple):
    """When an iterative solve may stop: once its residual is within all of these bounds."""

    energy: float = math.inf  # r·M⁻¹r, with the preconditioner M: about twice the energy still to gain
    relative: float = math.inf  # the same, over that of the start
    mean: float = math.inf  # of the net forces on the coordinates
    largest: float = math.inf
    resume: bool = False  # whether the last solution at this place among the vectors is a good start

    def times(self, by: float) -> "Accuracy":
        """For a right side that is so many times larger."""
        return self._replace(energy=by * by * self.energy, mean=by * self.mean, largest=by * self.largest)


class LinearSolver(ABC):
    """It numbers the unknowns as suits it, and so poses the `problem`."""

    is_exact: ClassVar[bool]
    numbering: Numbering
    problem: Problem

    @abstractmethod
    def __init__(self, network: Network, pieces: Pieces, team: Team) -> None: ...

    def hold(self, pieces: Pieces) -> None:  # noqa: B027
        """Chains have broken, so some of these pieces may be loose."""

    @abstractmethod
    def factor(self, values: Floats, pivots: Floats, usual_stiffness: float, rough: bool = False) -> None:
        """Take the matrix: each segment's K and v, and each chain's pivot. If `rough`, a few digits will do.

        The values must stay as they are until the next solve.
        """

    @abstractmethod
    def solve(self, vectors: Sequence[Floats], accuracies: Sequence[Accuracy]) -> None:
        """Overwrite each right side with its solution."""

    @abstractmethod
    def solve_isotropic(self, stiffness: Floats, vector: Floats, largest: float) -> None:
        """The same for plain springs, each equally stiff in all directions, until no net force passes `largest`."""

    def balanced(self, forces: Floats, allowed: float) -> Floats:
        """These points of the cone, their tails moved until no net force passes `allowed`, if steps are inexact."""
        return forces
