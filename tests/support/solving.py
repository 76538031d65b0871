"""The solver's insides, stopped on their way."""

import entnet_core as en
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.conic.interior_point import MEHROTRA, Attempt
from entnet_core.solver.linear.direct import Direct


def under_way(network, law=None, linear=Direct, threads=1):
    """The method's stepper after three steps, with its matrix factored."""
    solver = CertifiedSolver(network, law or en.LangevinLaw(), threads, linear)
    method = solver.interior_point
    method._critical = method._settle = False
    iterates = method._iterates(3.0, Attempt(MEHROTRA, 1e-4))
    method._stepper._factor([next(iterates) for _ in range(4)][-1].energy)
    return method._stepper
