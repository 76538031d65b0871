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
    system.vectors(affine(system.network, stretch), primal)
    lengths = _norms(primal)
    strain = _typical_strain(system, lengths) + least_strain
    primal[0] = lengths + _COLD_ROOM * strain * problem.mean_length
    response.law_strain[:] = strain
    tension[:] = _COLD_FORCE * problem.stiffness * system.law.force(system.law.taut_from + strain)
    dual[0] = tension.take(problem.owner)
    shift[:] = dual[1:] = 0


def near_solution(system: System, iterate: Iterate, response: Response, stretch: float, solved_at: float) -> None:
    """The iterate is the solution at another stretch, or before a break. Scale it, and move it inside the cones."""
    problem, law, (shift, primal, dual, tension) = system.problem, system.law, iterate
    system.vectors(affine(system.network, solved_at), primal)
    strain = _typical_strain(system, _norms(primal)) + 1e-4
    force = law.force(law.taut_from + strain)
    if stretch != solved_at:
        strain_before, force_before = strain, force
        system.vectors(affine(system.network, stretch), primal)
        strain = _typical_strain(system, _norms(primal)) + 1e-4
        force = law.force(law.taut_from + strain)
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


def _typical_strain(system: System, lengths: Floats) -> float:
    rest = system.network.segment_length
    return float(np.abs(lengths[: len(rest)] - system.law.taut_from * rest).sum() / rest.sum())


def _norms(points: Floats) -> Floats:
    return np.sqrt(np.einsum("as,as->s", points[1:], points[1:]))
