"""The fracture energy of a recipe in J/m²: the least energy release rate that keeps a crack running."""

import math
import threading
from collections.abc import Iterable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextvars import copy_context
from dataclasses import dataclass
from functools import partial

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

from entnet_core.experiments.crack_run import CrackRun, run_crack
from entnet_core.experiments.proof import Proof
from entnet_core.experiments.specimen_design import Design, check_single, checked_shape, design
from entnet_core.model.caveats import BELOW_MEASURED, caveat, in_brackets
from entnet_core.model.laws.base import Law
from entnet_core.samples.gels.recipe import Recipe
from entnet_core.samples.gels.specimen import check_fits, coil_size, lake_thomas
from entnet_core.support.arrays import Floats
from entnet_core.support.bars import counting_bar
from entnet_core.support.checks import flag, instance, whole
from entnet_core.support.cores import usable_cores
from entnet_core.support.errors import errors_after
from entnet_core.support.keys import Seeds
from entnet_core.support.sections import checked_as


@dataclass(frozen=True, eq=False, repr=False)
class FractureThreshold:
    """What `fracture_threshold` finds.

    Attributes
    ----------
    gamma0
        The threshold Γ0 in J/m², as the mean over the seeds. Measured gels are a few times tougher.
    error
        Its standard error, in J/m²; NaN for one seed.
    first_break
        The mean Γ at which the first strand breaks, in J/m².
    lake_thomas
        Lake and Thomas's √(3/8)·ν·R·U, in J/m²; NaN for a polymer with no `bond_energy` or `monomer_mass`.
    values
        Γ0 for each seed, in J/m².
    height
        Of the specimen, in m.
    converged
        Whether every state is proven.
    cracks
        A `CrackRun` for each seed, with its resistance curve and its breaks.
    caveat
        Why the values are not the material's; empty with a real bond.
    """

    gamma0: float
    error: float
    first_break: float
    lake_thomas: float
    values: Floats
    height: float
    converged: bool
    cracks: tuple[CrackRun, ...]
    caveat: str
    _design: Design

    def __repr__(self) -> str:
        value = f"{self.gamma0:.3g} ± {self.error:.2g} J/m²{in_brackets(self.caveat or BELOW_MEASURED)}"
        return f"<FractureThreshold: Γ0 {value}, {len(self.values)} seeds>"


def fracture_threshold(
    recipe: Recipe,
    law: Law | None = None,
    *,
    seeds: int | Iterable[int] = 4,
    height: float | str | None = None,
    resolution: float | None = None,
    path: float | None = None,
    thickness: float | None = None,
    sliding: bool = True,
    threads: int | None = None,
    progress: bool = True,
) -> FractureThreshold:
    """Cure a notched pure-shear specimen, and stretch it until its crack runs.

    The specimen is the real network near the crack, and coarser further away, so it can be as high as a real one.
    A coil's size is a free strand's root-mean-square span, after any swelling.

    Parameters
    ----------
    recipe
        Of a single network. Its `strands` play no part.
    law
        By default `recipe.law()`, with the polymer's own bond.
    seeds
        A count, for the seeds from 0; or a list.
    height
        In m, or as in "0.2 mm". By default it is chosen so that the crack runs at a stretch of about 2.
    resolution
        The distance from the crack's path, in coil sizes, within which the network is the real one; by default 6.
        `math.inf` gives a plain specimen, which only a weak bond makes small enough.
    path
        How far the crack must run, in coil sizes; by default 10.
    thickness
        Of the specimen, in coil sizes; by default 4, or more for a dilute gel, or one in which few strands bear load.
    sliding
        False fixes every entanglement where it sits.
    threads
        How many seeds run side by side; by default as many as the cores and the memory allow.
    progress
        Whether a run of more than a few seconds shows a bar.

    Returns
    -------
    FractureThreshold

    Raises
    ------
    ValueError
        At once, for a double network or a specimen that is too large for this machine.
    NoGelError
        If the recipe does not gel.

    Examples
    --------
    >>> cure = {"linking": "stars", "concentration": "60 g/L", "conversion": 0.9, "temperature": 298}
    >>> crack = en.fracture_threshold(en.Recipe("PEG", star_mass="20 kg/mol", **cure), seeds=2)
    >>> 1 < crack.gamma0 < 20, crack.converged
    (True, True)
    """
    instance("recipe", recipe, Recipe, "The specimen is cured afresh, so it needs one.")
    check_single(recipe.within)
    law = recipe.law() if law is None else law
    chosen_seeds = _checked_seeds(seeds)
    flag("sliding", sliding)
    most_threads = usable_cores() if threads is None else whole("threads", threads, 1)
    shape = checked_shape(recipe, height, resolution, path, thickness)
    memory = psutil.virtual_memory().available
    check_fits(recipe, shape, memory)
    planned = design(recipe, law, shape, sliding, find_height=height is None, find_thickness=thickness is None)
    check_fits(recipe, planned.shape, memory)

    side_by_side = max(1, min(most_threads, len(chosen_seeds), int(memory / planned.shape.peak_bytes(recipe))))
    cracks = _run_seeds(planned, chosen_seeds, side_by_side, flag("progress", progress))
    proof = Proof(max(crack.gap for crack in cracks), all(crack.converged for crack in cracks))
    proof.warn_unless_converged()
    values = np.array([crack.gamma0 for crack in cracks])
    return FractureThreshold(
        gamma0=float(values.mean()),
        error=float(values.std(ddof=1) / math.sqrt(len(values))) if len(values) > 1 else math.nan,
        first_break=float(np.mean([crack.first_break for crack in cracks])),
        lake_thomas=lake_thomas(recipe),
        values=values,
        height=planned.shape.height * coil_size(recipe),
        converged=proof.converged,
        cracks=cracks,
        caveat=caveat(law, is_si=True),
        _design=planned,
    )


def _checked_seeds(seeds: int | Iterable[int]) -> list[int]:
    """They are what a study's may be."""
    if isinstance(seeds, Iterable) and not isinstance(seeds, str):
        seeds = list(seeds)
    with errors_after("seeds: "):
        chosen = checked_as(Seeds, seeds)
    return list(range(chosen)) if isinstance(chosen, int) else chosen


def _run_seeds(planned: Design, seeds: list[int], threads: int, progress: bool) -> tuple[CrackRun, ...]:
    """The kernels release Python's lock, so threads run side by side. An error or Ctrl-C stops them all."""
    run_so_far = dict.fromkeys(seeds, 0.0)
    is_stopped = threading.Event()

    def report(seed: int, fraction: float) -> None:
        if is_stopped.is_set():
            raise InterruptedError
        run_so_far[seed] = max(run_so_far[seed], fraction)

    def run(seed: int) -> CrackRun:
        return run_crack(planned.specimen(seed), planned.law, seed, planned.stretch, partial(report, seed))

    bar = counting_bar("cracks' paths", "%", progress, total=100)
    with threadpool_limits(1), bar, ThreadPoolExecutor(threads) as pool:
        tasks = [pool.submit(copy_context().run, run, seed) for seed in seeds]
        try:
            while (found := wait(tasks, 0.2, FIRST_EXCEPTION)).not_done:
                for task in found.done:
                    task.result()
                bar.update(int(100 * sum(run_so_far.values()) / len(seeds)) - bar.n)
            bar.update(100 - bar.n)
            return tuple(task.result() for task in tasks)
        finally:
            is_stopped.set()
            pool.shutdown(cancel_futures=True)
