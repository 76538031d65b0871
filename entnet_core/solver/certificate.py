"""The energy of an iterate, and the lower bound on the least energy that its forces prove."""

from entnet_core.arrays import Floats
from entnet_core.jit import kernel
from entnet_core.model.laws.compiled import CompiledLaw, energy_at, force_at, strain_at
from entnet_core.solver.cones import read, tail_dot
from entnet_core.solver.problem import Iterate, Problem, Response
from entnet_core.solver.simd import LANES, lane_sum, splat, sqrt, store


@kernel
def measure(problem: Problem, iterate: Iterate, law: CompiledLaw, response: Response, work: Floats) -> float:
    """Evaluate the law into `response`, and return the energy."""
    for at in range(0, len(problem.owner), LANES):
        s = read(iterate.primal, at)
        store(work, at, sqrt(tail_dot(s, s)))
    for chain in range(len(problem.length)):
        response.strain[chain] = work[1, chain] = 0
    for i in range(len(problem.owner)):
        response.strain[problem.owner[i]] += work[0, i]
        work[1, problem.owner[i]] += iterate.primal[0, i]
    energy = 0.0
    for chain in range(len(problem.length)):
        length, tension = problem.length[chain], iterate.tension[chain]
        response.strain[chain], allowed = response.strain[chain] / length - 1, work[1, chain] / length - 1
        strain, slope = strain_at(law, tension, response.law_strain[chain])
        # While length and tension disagree, the chord between their points on the law is safer than the tangent.
        if abs(allowed - strain) > 1e-3 * strain and allowed > 0:
            slope = (force_at(law, allowed) - tension) / (allowed - strain)
        response.law_strain[chain], response.compliance[chain] = strain, 1 / slope
        energy += length * energy_at(law, response.strain[chain])
    return energy


@kernel
def lower_bound(problem: Problem, iterate: Iterate, law: CompiledLaw, response: Response, work: Floats) -> float:
    """If the forces q are in balance, no positions have less energy than −Σq·d − ΣL·(f·g(f) − E(g(f))).

    Here f is the largest |q| along each chain, and g inverts the law.
    """
    work_done = splat(0.0)
    for at in range(0, len(problem.owner), LANES):
        z = read(iterate.dual, at)
        store(work, at, sqrt(tail_dot(z, z)))
        work_done = work_done - tail_dot(z, read(iterate.primal, at))
    for chain in range(len(problem.length)):
        work[1, chain] = 0
    for s in range(len(problem.owner)):
        work[1, problem.owner[s]] = max(work[1, problem.owner[s]], work[0, s])
    conjugate = 0.0
    for chain in range(len(problem.length)):
        tension = work[1, chain]
        if tension > 0:
            strain, _ = strain_at(law, tension, response.law_strain[chain])
            conjugate += problem.length[chain] * (tension * (1 + strain) - energy_at(law, strain))
    return lane_sum(work_done) - conjugate
