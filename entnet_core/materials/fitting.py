"""The strand mass and the entanglement modulus that explain measured stress curves."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from entnet_core.formats.tensile.reading import Choices
from entnet_core.gels.limits import check_is_rubbery
from entnet_core.gels.polymers import Polymer, polymer_of
from entnet_core.gels.recipe import Recipe
from entnet_core.materials.curves import Points, measured_points
from entnet_core.materials.material import Material
from entnet_core.materials.recordings import Reading
from entnet_core.materials.scaling import cured_stand_in, first_guess
from entnet_core.materials.search import BOUNDS, FILLER, LENGTH, TOE, Search, Step, rms
from entnet_core.model.results import Origin, Result
from entnet_core.support.arrays import Floats
from entnet_core.support.bars import counting_bar
from entnet_core.support.checks import flag, number, whole
from entnet_core.support.cores import usable_cores
from entnet_core.support.errors import gathered_warnings, warn_of_assumption
from entnet_core.support.units import quantity
from entnet_core.support.variables import Variable

_NODES = 1200, 1200, 4000, 4000, 4000, 4000  # in the box of each round
_MOST_BOXES = 3  # for the material
_SETTLED = 0.12  # a step in the logarithms, after a large box, that needs no further round
_UNCERTAIN = 0.25  # a parameter's relative standard error, above which a fit warns
_UNEXPLAINED = 0.1  # a residual above which it warns that no network explains the curves
_FOUND = ("strand_mass", "star_mass", "monomers_per_crosslinker", "crosslinker", "within")
_POINT = ("point",)


class Estimate(NamedTuple):
    """A fitted number.

    Attributes
    ----------
    value
        In the number's own unit.
    error
        Its standard error, in the same unit.
    """

    value: float
    error: float


@dataclass(frozen=True, eq=False, repr=False)
class MaterialFit(Result):
    """What `fit_material` finds.

    Attributes
    ----------
    material
        The `Material` of the `recipe`, with any filler, which predicts any other loading.
    recipe
        With the fitted strand mass, and with the fitted entanglement modulus in its polymer.
    residual
        The root mean square of the relative errors of the stress. Strains under 10% count less.
    parameters
        An `Estimate` of the `strand_mass` in g/mol, and one of the `entanglement_modulus` in Pa. Where the
        curves call for a filler, also of its `filler_modulus` in Pa and its `filler_exponent`.
    toe
        The strain at which the specimen seems to have taken up load. The fit and the residual count from there.
    """

    material: Material
    recipe: Recipe
    residual: float
    parameters: dict[str, Estimate]
    toe: float

    drawn_by = "materials.figures:plot_fit"
    variables = Material.variables | {
        "residual": Variable("root mean square of the relative errors"),
        "toe": Variable("strain at which the specimen took up load"),
        "strand_mass": Variable("mass of a strand", "g/mol"),
        "strand_mass_error": Variable("its standard error", "g/mol"),
        "entanglement_modulus": Variable("entanglement modulus", "force / section"),
        "entanglement_modulus_error": Variable("its standard error", "force / section"),
        "filler_modulus": Variable("what a filler adds to the shear modulus at I₁ = 4", "force / section"),
        "filler_modulus_error": Variable("its standard error", "force / section"),
        "filler_exponent": Variable("power of I₁ − 3 with which that grows"),
        "filler_exponent_error": Variable("its standard error"),
        "measured_stretch": Variable("stretch along the load", over=_POINT),
        "measured_cross_stretch": Variable("stretch across the load", over=_POINT),
        "measured_stress": Variable("measured nominal stress", "force / section", _POINT),
        "fitted_stress": Variable("fitted nominal stress", "force / section", _POINT),
    }

    def __repr__(self) -> str:
        mass, modulus, *_ = self.parameters.values()
        found = f"strands of {_in_thousands(mass, 'kg/mol')}, entanglements of {_in_thousands(modulus, 'kPa')}"
        if (filler := self.material._filler).modulus:
            found += f", a filler of {filler.modulus / 1e3:.3g} kPa with the exponent {filler.exponent:.2f}"
        return f"<MaterialFit: {found}, toe {self.toe:.1%}, residual {self.residual:.1%}>"

    def _origin(self) -> Origin:
        return self.material._origin()

    def _coordinates(self) -> dict[str, Any]:
        return self.material._coordinates()

    def _stored(self) -> dict[str, Any]:
        values = self.material._stored() | {"residual": self.residual, "toe": self.toe}
        for name, (value, error) in self.parameters.items():
            values |= {name: value, f"{name}_error": error}
        points = self.material._measured
        assert points is not None
        x, y, _ = np.exp(points.strains).T
        values |= {"measured_stretch": x, "measured_cross_stretch": y, "measured_stress": points.stress}
        return values | {"fitted_stress": self.material.nominal_stress(x, y)[:, 0]}


def _in_thousands(estimate: Estimate, unit: str) -> str:
    value, error = estimate.value / 1e3, estimate.error / 1e3
    return f"{value:.3g} ± {error:.2g} {unit}" if error < value else f"{value:.3g} {unit} (undetermined)"


def fit_material(
    curves: Any,
    polymer: Polymer | str,
    *,
    area: float | str | None = None,
    unit: str | None = None,
    up_to: float | None = None,
    rest_stretch: float | None = None,
    threads: int | None = None,
    progress: bool = True,
    **keys: Any,
) -> MaterialFit:
    """Fit a rubber's strand mass and entanglement modulus to its stress curves. The same curves give the same fit.

    A rubber that stiffens sooner than its modulus implies is taken to hold a filler, as most silicones do, and
    two numbers for that are fitted too. It warns if the curves cannot tell these apart, or if no network explains them.

    Parameters
    ----------
    curves
        A uniaxial tension or compression; or a mapping from "uniaxial", "tension", "compression", "planar" or
        "biaxial" to such curves. Each is a machine's export, a DataFrame, an array of two columns, or (stretch, nominal
        stress), which may be Pint's quantities.
    polymer
        A name such as "PDMS", or a `Polymer`.
    area
        The specimen's section at rest, for a curve that has only a force. In m², or as in "12 mm2".
    unit
        Of a force or a stress that states none, such as "kPa". By default Pa, or with an `area` N.
    up_to
        The largest stretch to fit; or below 1, the least.
    rest_stretch
        The curve's stretch at which the specimen bears no load, as before a preload. A slack start is found by itself.
    threads
        By default one for each core, up to three.
    progress
        Whether a run of more than a few seconds shows a bar.
    **keys
        What else is known of the `Recipe`, such as a gel's `concentration`; and how to read a file, with
        `gauge_length`, `stretch_column`, `force_column`, `stretch_as`, `sheet`, `specimen` and `encoding`.

    Returns
    -------
    MaterialFit
    """
    reading = Reading(
        Choices(**{name: keys.pop(name) for name in Choices._fields if name in keys}),
        None if area is None else number("area", quantity("area", area, "m**2", "12 mm2"), above=0, below=1),
        unit,
        None if rest_stretch is None else number("rest_stretch", rest_stretch, above=0),
        None if up_to is None else number("up_to", up_to, above=0),
    )
    if name := next((name for name in _FOUND if name in keys), None):
        raise ValueError(f"{name}: a fit finds the strands of a single network, so it cannot be given.")
    threads = usable_cores() if threads is None else whole("threads", threads, 1)
    polymer = polymer_of("polymer", polymer)
    known = Recipe(polymer, 20 * polymer.kuhn_mass, **keys)
    check_is_rubbery(known)
    search = Search(known, measured_points(curves, reading))
    _check_scale(search)
    step, errors = _settled(search, keys.get("strands"), threads, flag("progress", progress))

    recipe = search.recipe_at(step.logs, keys.get("strands"), max(_NODES))
    points, filler = search.points.without_toe(step.logs[TOE]), search.filler_at(step.logs)
    material = _material_through(recipe, points, threads, progress)
    material._take_measurement(points, filler, threads)
    x, y, _ = np.exp(points.strains).T
    residual = rms(points.errors_of(material.nominal_stress(x, y)[:, 0]))
    values = {"strand_mass": recipe.strand_masses.mean, "entanglement_modulus": recipe.polymer.entanglement_modulus}
    values |= {"filler_modulus": filler.modulus, "filler_exponent": filler.exponent} if step.is_free[FILLER] else {}
    relative_errors = dict(zip(values, errors.tolist(), strict=False))
    _warn_of_a_poor_fit(residual, dict(list(relative_errors.items())[:2]))
    parameters = {name: Estimate(value, value * relative_errors[name]) for name, value in values.items()}
    return MaterialFit(material, recipe, residual, parameters, float(np.expm1(step.logs[TOE])))


def _material_through(recipe: Recipe, points: Points, threads: int, progress: bool) -> Material:
    """The specimen did not break where it was measured. So a box whose shortest strand does is passed over."""
    materials = []
    for seed in range(_MOST_BOXES):
        with gathered_warnings():  # of its small box
            materials.append(Material(recipe.cure(seed), threads=threads, progress=progress))
        if np.isfinite(materials[-1].energy(*np.exp(points.strains).T[:2])).all():
            return materials[-1]
    return max(materials, key=Material.limit)


def _settled(search: Search, strands: int | None, threads: int, progress: bool) -> tuple[Step, Floats]:
    """Cure a box where the steps lead, until they are short. Returns the last, and the relative errors."""
    step = search.best_of(first_guess(search.known))
    with counting_bar("fit", "boxes", progress, total=len(_NODES)) as bar:
        for nodes in _NODES:
            recipe = search.recipe_at(step.logs, strands, nodes)
            with gathered_warnings():
                stand_in = cured_stand_in(recipe, search.points, threads)
            start, step = step.logs, search.best_of(stand_in, step.logs)
            errors = search.relative_errors(step, stand_in, recipe.strands * recipe.nodes_per_strand)
            bar.update()
            if nodes == max(_NODES) and (moved := np.abs(step.logs - start).max()) < max(
                _SETTLED, 2 * errors[:2].max()
            ):
                return step, errors
    warn_of_assumption(f"curves: the fit has not settled. Its last step was {moved:.0%}, which its errors include.")
    return step, np.hypot(errors, moved)


def _check_scale(search: Search) -> None:
    """A stress in the wrong unit is a thousand or a million times off, and no strand length gives that."""
    known, modulus = search.known, search.points.modulus
    per_kuhn_length = known.kuhn_lengths * known.thermal_energy / known.volume_per_strand / known.swelling ** (1 / 3)
    least, most = per_kuhn_length / np.exp(BOUNDS[1, LENGTH]), 2 * per_kuhn_length
    possible = f"{known.polymer.name} has {least:.2g} to {most:.2g}"
    found = f"curves: their shear modulus is about {modulus:.3g} Pa, but {possible}."
    if modulus < least:
        unit = "MPa" if 1e6 * modulus < most else "kPa"
        raise ValueError(
            f"{found} Is the stress in {unit}? Then give `unit`. If this is a gel, give its `concentration`."
        )
    if modulus > most:
        raise ValueError(
            f"{found} Is the stress's unit wrong, or the specimen's area? Or else the polymer is glassy, crystalline "
            "or filled, and no network explains it."
        )


def _warn_of_a_poor_fit(residual: float, errors: dict[str, float]) -> None:
    if residual > _UNEXPLAINED:
        warn_of_assumption(
            f"curves: no network explains them; the best leaves a residual of {residual:.0%}. Yield, "
            "crystallisation, or creep would do that. Do not trust its other loadings."
        )
    elif loose := [f"the {name} by {error:.0%}" for name, error in errors.items() if error > _UNCERTAIN]:
        warn_of_assumption(
            f"curves: they cannot tell crosslinks and entanglements well apart, and leave {' and '.join(loose)} "
            "uncertain. Larger stretches or a biaxial curve would help."
        )
