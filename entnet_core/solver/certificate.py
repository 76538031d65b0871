"""The energy of an iterate, the lower bound that its forces prove, and a check of those forces against the law."""

from entnet_core.model.laws.compiled import CompiledLaw, energy_at, force_at, strain_at
from entnet_core.solver.conic.cones import read, tail_dot
from entnet_core.solver.problem import Block, Iterate, Problem, Response
from entnet_core.support.arrays import Floats
from entnet_core.support.jit import kernel
from entnet_core.support.simd import LANES, lane_sum, span, splat, sqrt, store

GAP = 1e-8
IMBALANCE = 1e-9  # the largest net force on a free coordinate, over the largest tension
OVERPULL = 1e-4  # how much harder than its law allows a segment may pull, over the largest tension or the law's unit
FLOOR_STRAIN = 1e-4  # an energy below that of every chain at this strain is measured against the latter


@kernel
def measure(
    problem: Problem, iterate: Iterate, law: CompiledLaw, response: Response, work: Floats, block: Block
) -> float:
    """Evaluate the law into `response`, and return the block's energy."""
    for at in range(block.first, block.last, LANES):
        s = read(iterate.primal, at)
        store(work, at, sqrt(tail_dot(s, s)))
    for chain in span(block.first_chain, block.last_chain):
        response.strain[chain] = work[1, chain] = 0
    for i in span(block.first, block.last):
        response.strain[problem.owner[i]] += work[0, i]
        work[1, problem.owner[i]] += iterate.primal[0, i]
    energy = 0.0
    for chain in span(block.first_chain, block.last_chain):
        length, stiffness = problem.length[chain], problem.stiffness[chain]
        over_length, force = 1 / length, iterate.tension[chain] / stiffness
        allowed = work[1, chain] * over_length - law.taut_from
        response.strain[chain] = response.strain[chain] * over_length - law.taut_from
        strain, slope = strain_at(law, force, response.law_strain[chain])
        # While length and tension disagree, the chord between their points on the law is safer than the tangent.
        # That goes for a chain that is too short as well: a soft law's tangent there is rigid, and tensions would leap.
        run, rise = 1.0, slope
        if abs(allowed - strain) > 1e-3 * strain + 1e-13:
            run, rise = allowed - strain, force_at(law, allowed) - force
        response.law_strain[chain] = strain
        response.compliance[chain] = run / (rise * stiffness)
        response.law_length[chain] = length * (law.taut_from + strain)
        energy += stiffness * length * energy_at(law, response.strain[chain])
    return energy


@kernel
def lower_bound(
    problem: Problem, vectors: Floats, forces: Floats, law: CompiledLaw, guess: Floats, work: Floats, block: Block
) -> float:
    """If the forces q are in balance, no positions have less energy than −Σq·d − ΣL·(f·g(f) − E(g(f))).

    Here f is the largest |q| along each chain, and g inverts the law, starting from the strains in `guess`.
    d and q are the tails of `vectors` and `forces`. This is the block's part of that sum.
    """
    work_done = splat(0.0)
    for at in range(block.first, block.last, LANES):
        z = read(forces, at)
        store(work, at, sqrt(tail_dot(z, z)))
        work_done = work_done - tail_dot(z, read(vectors, at))
    for chain in span(block.first_chain, block.last_chain):
        work[1, chain] = 0
    for s in span(block.first, block.last):
        work[1, problem.owner[s]] = max(work[1, problem.owner[s]], work[0, s])
    conjugate = 0.0
    for chain in span(block.first_chain, block.last_chain):
        force = work[1, chain] / problem.stiffness[chain]
        if force > 0:
            strain, _ = strain_at(law, force, guess[chain])
            per_length = force * (law.taut_from + strain) - energy_at(law, strain)
            conjugate += problem.stiffness[chain] * problem.length[chain] * per_length
    return lane_sum(work_done) - conjugate


@kernel
def overpull(
    problem: Problem, forces: Floats, law: CompiledLaw, strain: Floats, work: Floats, block: Block
) -> tuple[float, float]:
    """The most by which a segment's force passes the tension that the law gives its chain, and the largest tension."""
    largest = excess = 0.0
    for chain in span(block.first_chain, block.last_chain):
        work[1, chain] = problem.stiffness[chain] * force_at(law, strain[chain])
        largest = max(largest, work[1, chain])
    for at in range(block.first, block.last, LANES):
        z = read(forces, at)
        store(work, at, sqrt(tail_dot(z, z)))
    for s in span(block.first, block.last):
        excess = max(excess, work[0, s] - work[1, problem.owner[s]])
    return excess, largest
