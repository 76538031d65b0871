"""The fracture energy of a recipe in J/m²: the least energy release rate that keeps a crack running."""

import threading
from collections.abc import Iterable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextvars import copy_context
from functools import partial

from threadpoolctl import threadpool_limits

from entnet_core.experiments.proof import Proof
from entnet_core.gels.recipe import Recipe
from entnet_core.model.laws.base import Law
from entnet_core.support.bars import counting_bar
from entnet_core.support.checks import flag, instance, whole
from entnet_core.support.cores import usable_cores, usable_memory
from entnet_core.support.errors import errors_after
from entnet_core.support.keys import Seeds
from entnet_core.support.sections import checked_as
from entnet_core.threshold.crack_run import CrackRun, crack_of
from entnet_core.threshold.design import (
    Design,
    check_fits,
    check_single,
    checked_sizes,
    computed_gel,
    design,
    law_of_recipe,
    modulus_of,
    shape_for,
)
from entnet_core.threshold.result import FractureThreshold, threshold_of


def fracture_threshold(
    recipe: Recipe,
    law: Law | None = None,
    *,
    seeds: int | Iterable[int] = 4,
    height: float | str | None = None,
    resolution: float | None = None,
    path: float | None = None,
    thickness: float | None = None,
    similar: bool = True,
    sliding: bool = True,
    threads: int | None = None,
    progress: bool = True,
) -> FractureThreshold:
    """Cure a notched pure-shear specimen, and stretch it until its crack runs.

    The specimen is the real network near the crack, and a mesh further away, so it can be as high as a real one.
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
        In m, or as in "0.2 mm". By default it is chosen so that the crack runs at a stretch of 2 or less.
    resolution
        How far the real network reaches above and below the crack's path, in coil sizes; by default 8, or more for a
        blend or a gel near its gel point. `math.inf` gives as much as the height has room for.
    path
        How far the crack must run, in coil sizes; by default 10, or more as the resolution is.
    thickness
        Of the specimen, in coil sizes; by default that which holds 24 strands on a square of one coil's size.
    similar
        A recipe with more than 2 entanglements on a strand, or an overlap above 24, is computed as a similar gel. False
        computes the recipe's own network, however large that is.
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
        At once, for a double network, or for sizes that cannot give the material's value or do not fit the memory.
    NoGelError
        If the recipe does not gel.

    Examples
    --------
    >>> cure = {"concentration": "60 g/L", "conversion": 0.9}
    >>> crack = en.fracture_threshold(en.Recipe("PEG", star_mass="20 kg/mol", **cure), seeds=2)
    >>> 1 < crack.gamma0 < 20, crack.converged
    (True, True)
    """
    instance("recipe", recipe, Recipe, "The specimen is cured afresh, so it needs one.")
    check_single(recipe.within)
    law = law_of_recipe(recipe, law)
    chosen_seeds = _checked_seeds(seeds)
    most_threads = usable_cores() if threads is None else whole("threads", threads, 1)
    sizes = checked_sizes(height, resolution, path, thickness)
    gel = computed_gel(recipe, flag("sliding", sliding), flag("similar", similar))
    memory = usable_memory()
    check_fits(gel.recipe, shape_for(gel, sizes), memory)
    planned = design(recipe, law, sizes, sliding, similar)
    planned.check_fits(memory)

    side_by_side = max(1, min(most_threads, len(chosen_seeds), int(memory / planned.peak_bytes)))
    modulus, cracks = _run_seeds(recipe, planned, chosen_seeds, side_by_side, flag("progress", progress))
    threshold = threshold_of(recipe, planned, cracks, modulus)
    Proof(max(crack.gap for crack in cracks), threshold.converged).warn_unless_converged()
    return threshold


def _checked_seeds(seeds: int | Iterable[int]) -> list[int]:
    """They are what a study's may be."""
    if isinstance(seeds, Iterable) and not isinstance(seeds, str):
        seeds = list(seeds)
    with errors_after("seeds: "):
        chosen = checked_as(Seeds, seeds)
    return list(range(chosen)) if isinstance(chosen, int) else chosen


def _run_seeds(
    recipe: Recipe, planned: Design, seeds: list[int], threads: int, progress: bool
) -> tuple[float, tuple[CrackRun, ...]]:
    """The modulus and the cracks.

    The kernels release Python's lock, so threads run side by side. An error or Ctrl-C stops them all.
    """
    run_so_far = dict.fromkeys(seeds, 0.0)
    is_stopped = threading.Event()

    def report(seed: int, fraction: float) -> None:
        if is_stopped.is_set():
            raise InterruptedError
        run_so_far[seed] = max(run_so_far[seed], fraction)

    def run(seed: int) -> CrackRun:
        return crack_of(planned, seed, partial(report, seed))

    bar = counting_bar("cracks' paths", "%", progress, total=100)
    with threadpool_limits(1), bar, ThreadPoolExecutor(threads) as pool:
        tasks = [pool.submit(copy_context().run, run, seed) for seed in seeds]
        modulus = pool.submit(copy_context().run, modulus_of, recipe, planned, 0)
        try:
            while (found := wait(tasks, 0.2, FIRST_EXCEPTION)).not_done:
                for task in found.done:
                    task.result()
                bar.update(int(100 * sum(run_so_far.values()) / len(seeds)) - bar.n)
            bar.update(100 - bar.n)
            return modulus.result(), tuple(task.result() for task in tasks)
        finally:
            is_stopped.set()
            pool.shutdown(cancel_futures=True)
