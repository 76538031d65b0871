"""The energy of an iterate, and the lower bound on the least energy that its forces prove."""

from entnet_core.arrays import Floats
from entnet_core.jit import kernel
from entnet_core.model.laws.compiled import CompiledLaw, energy_at, strain_at
from entnet_core.solver.cones import read, tail_dot
from entnet_core.solver.problem import Iterate, Problem, Response
from entnet_core.solver.simd import LANES, lane_sum, splat, sqrt, store


@kernel
def measure(
    problem: Problem, iterate: Iterate, law: CompiledLaw, response: Response, work: Floats
) -> tuple[float, float]:
    """Evaluate the law into `response`, and return the energy and the bound.

    For forces q in balance, with |q| ≤ f along each chain, no positions have less energy than
    −Σq·d − ΣL·(f·g(f) − E(g(f))), where g inverts the law.
    """
    work_done = splat(0.0)
    for at in range(0, len(problem.owner), LANES):
        s = read(iterate.primal, at)
        store(work, at, sqrt(tail_dot(s, s)))
        work_done = work_done - tail_dot(s, read(iterate.dual, at))
    for chain in range(len(problem.length)):
        response.strain[chain] = 0
    for i in range(len(problem.owner)):
        response.strain[problem.owner[i]] += work[0, i]
    energy, conjugate = 0.0, 0.0
    for chain in range(len(problem.length)):
        length, tension = problem.length[chain], iterate.tension[chain]
        response.strain[chain] = response.strain[chain] / length - 1
        strain, slope = strain_at(law, tension, response.law_strain[chain])
        response.law_strain[chain], response.compliance[chain] = strain, 1 / slope
        energy += length * energy_at(law, response.strain[chain])
        conjugate += length * (tension * (1 + strain) - energy_at(law, strain))
    return energy, lane_sum(work_done) - conjugate
