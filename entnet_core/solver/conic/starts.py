"""Points strictly inside the cones, for the interior-point method to start from."""

import numpy as np

from entnet_core.model.deformation import affine
from entnet_core.solver.problem import Iterate, Response
from entnet_core.solver.system import System
from entnet_core.support.arrays import Floats

# The room that a start leaves in every cone, as fractions of the typical strain and of its force.
_COLD_ROOM, _COLD_FORCE = 0.32, 0.38
_WARM_ROOM, _WARM_FORCE = 0.045, 0.3


def affine_state(system: System, iterate: Iterate, response: Response, stretch: float, least_strain: float) -> None:
    """Every node at its affine place, with room to spare in every segment, one strain in every chain, and no forces."""
    problem, (shift, primal, dual, tension) = system.problem, iterate
    strain, force = _place_affinely(system, primal, stretch, least_strain)
    primal[0] += _COLD_ROOM * strain * problem.mean_length
    response.law_strain[:] = strain
    tension[:] = _COLD_FORCE * problem.stiffness * force
    dual[0] = tension.take(problem.owner)
    shift[:] = dual[1:] = 0


def near_solution(system: System, iterate: Iterate, response: Response, stretch: float, solved_at: float) -> None:
    """The iterate is the solution at another stretch, or before a break. Scale it, and move it inside the cones."""
    problem, law, (shift, primal, dual, tension) = system.problem, system.law, iterate
    strain, force = _place_affinely(system, primal, solved_at, 1e-4)
    if stretch != solved_at:
        strain_before, force_before = strain, force
        strain, force = _place_affinely(system, primal, stretch, 1e-4)
        shift *= strain / strain_before
        dual[1:] *= force / force_before
    primal[1:] += shift.take(problem.head) - shift.take(problem.tail)
    system.clear_idle(dual)

    lengths = _norms(primal)
    slack = np.maximum(law.taut_from * problem.length - np.bincount(problem.owner, lengths), 0) / problem.length
    primal[0] = lengths + (slack.take(problem.owner) + _WARM_ROOM * strain) * problem.mean_length
    tension[:] = 0
    np.maximum.at(tension, problem.owner, _norms(dual))
    # A law that stiffens pulls far harder at the affine strain than the solution's chains do.
    mean_force = (tension * problem.length).sum() / (problem.stiffness * problem.length).sum()
    force = np.clip(mean_force, 1e-3 * force, force)
    tension += _WARM_FORCE * force * problem.stiffness
    dual[0] = tension.take(problem.owner)
    response.law_strain[:] = np.maximum(response.law_strain, _WARM_ROOM * strain)


def _place_affinely(system: System, primal: Floats, stretch: float, least_strain: float) -> tuple[float, float]:
    """Write each segment's length and vector. Returns their typical strain, and the law's force at that."""
    law, rest = system.law, system.network.segment_length
    system.vectors(affine(system.network, stretch), primal)
    primal[0] = _norms(primal)
    strain = float(np.abs(primal[0, : len(rest)] - law.taut_from * rest).sum() / rest.sum()) + least_strain
    return strain, law.force(law.taut_from + strain)


def _norms(points: Floats) -> Floats:
    return np.sqrt(np.einsum("as,as->s", points[1:], points[1:]))
