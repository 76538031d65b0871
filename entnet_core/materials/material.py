"""A network as a continuum: isotropic, incompressible, and free of stress at rest."""

from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from entnet_core.gels.recipe import Recipe, recipe_of
from entnet_core.gels.shortening import NODES_IN_A_BOX, affordable_box
from entnet_core.materials.curves import Points
from entnet_core.materials.energy_surface import EnergySurface, reach, stretch_at
from entnet_core.materials.filler import Filler
from entnet_core.materials.hyperelastic import Hyperelastic, fit_hyperelastic
from entnet_core.materials.resting_box import POWERS, RAYS, Response, RestingBox
from entnet_core.model.assumptions import spanning_problem
from entnet_core.model.laws.base import Law, check_polymer_law
from entnet_core.model.laws.polymer import FreelyJointedLaw
from entnet_core.model.network import Network
from entnet_core.model.results import Origin, Result
from entnet_core.model.subjects import law_of
from entnet_core.model.tube import slip_tube
from entnet_core.support.arrays import Floats
from entnet_core.support.bars import counting_bar
from entnet_core.support.checks import choice, flag, number, shown, whole
from entnet_core.support.cores import usable_cores
from entnet_core.support.errors import ImpossibleError
from entnet_core.support.units import quantity
from entnet_core.support.variables import Variable
from entnet_core.threshold.result import FractureThreshold

# The table goes to the first break, but at least and at most to these stretches.
_LEAST_STRETCH, _MOST_STRETCH = 1.3, 20.0
STRETCHES = [1.0, 1.1, 1.25, 1.5, 2.0, 2.5, 3.0]  # that a study stores by default
_BIAXIAL_TO_UNIAXIAL = 0.75  # about how the strains of the first break compare


class Rupture(NamedTuple):
    """Where a flaw starts to run, in uniaxial tension.

    Attributes
    ----------
    stretch
        λ of the specimen.
    stress
        Its nominal stress, in Pa.
    """

    stretch: float
    stress: float


class Material(Result):
    """A network's response to any stretch, without damage. It solves about 150 equilibria once, and none after that.

    Past the first break of a strand, a stress or an energy is NaN.

    Parameters
    ----------
    source
        A periodic 3D `Network` of polymer strands. Or a `Recipe`, which is cured with seed 0: in a smaller box if its
        own would have over 20,000 nodes, and as a similar gel if its strands are highly entangled.
    law
        By default the network's own, or else `FreelyJointedLaw()`.
    threads
        By default one for each core, up to three.
    progress
        Whether a run of more than a few seconds shows a bar.

    Attributes
    ----------
    shear_modulus, young_modulus
        At vanishing strain, in Pa. For a network that is not in SI units, all is in its own force and length.
    network, law
        What it was computed from.
    converged
        Whether every equilibrium is proven.

    Examples
    --------
    >>> rubber = en.Material(en.Recipe("PDMS", "12 kg/mol", conversion=0.95, strands=500))
    >>> float(rubber.curve("uniaxial", 1)), round(rubber.shear_modulus / 1e6, 1)  # MPa
    (0.0, 0.3)
    """

    drawn_by = "materials.figures:plot_material"
    variables = {
        "shear_modulus": Variable("shear modulus G", "force / section"),
        "young_modulus": Variable("Young's modulus E", "force / section"),
        "limit": Variable("uniaxial stretch of the first break, with no flaw"),
    } | {name: Variable(f"{name} nominal stress", "force / section", ("stretch",)) for name in POWERS}

    def __init__(
        self, source: Recipe | Network, law: Law | None = None, *, threads: int | None = None, progress: bool = True
    ) -> None:
        if law is not None:
            check_polymer_law(law)
        threads = usable_cores() if threads is None else whole("threads", threads, 1)
        flag("progress", progress)
        self.network = _checked_box(
            affordable_box(source, NODES_IN_A_BOX).cure() if isinstance(source, Recipe) else source
        )
        self.law = law_of(self.network, law or self.network.law or FreelyJointedLaw())
        self._source = source
        self._filler = Filler()  # a fit may find one
        self._measured: Points | None = None  # that it was fitted to

        with counting_bar("material", "loadings", progress, total=2 + len(RAYS)) as bar:
            box = RestingBox(self.network, self.law, threads)

            def respond(loading: str, stretches: Floats) -> Response:
                response = box.response(loading, stretches)
                bar.update()
                return response

            uniaxial = box.first_break("uniaxial", _MOST_STRETCH)
            if uniaxial == 1:
                raise ImpossibleError("source: its strands are past breaking at rest. Is it swollen too far?")
            bar.update()
            biaxial = box.first_break("biaxial", _MOST_STRETCH)
            bar.update()
            ends = max(uniaxial, _LEAST_STRETCH), max(biaxial, _LEAST_STRETCH**_BIAXIAL_TO_UNIAXIAL)
            self._strands = EnergySurface(respond, *ends)
        breaks = np.log([[uniaxial], [biaxial]]) * [POWERS["uniaxial"], POWERS["biaxial"]]
        self._limit = float(reach(breaks, self._strands.power).min())
        self._breaks_in_reach = min(uniaxial, biaxial) < _MOST_STRETCH
        self._tube_modulus = self.network.tube.modulus
        self._proof = box.proof
        box.proof.warn_unless_converged()
        self.converged = box.proof.converged
        self.shear_modulus = self._strands.shear_modulus + self._tube_modulus
        self.young_modulus = 3 * self.shear_modulus

    def __repr__(self) -> str:
        modulus = f"{self.shear_modulus / 1e3:.4g} kPa" if self.network.units else f"{self.shear_modulus:.4g}"
        return f"<Material: G {modulus}, up to a uniaxial stretch of {self.limit():.3g}>"

    @cached_property
    def recipe(self) -> Recipe | None:
        """That went in, or that the network was cured from; None if there is none."""
        keys = self.network.recipe_keys
        return self._source if isinstance(self._source, Recipe) else recipe_of(keys) if keys else None

    def _origin(self) -> Origin:
        origin = Origin.of(self.network, self.law)
        is_kept = isinstance(self._source, Recipe) and self._source.can_be_kept
        return origin._replace(recipe_keys=self._source.to_dict()) if is_kept else origin  # type: ignore[union-attr]

    def _coordinates(self) -> dict[str, Any]:
        return {"stretch": np.union1d(STRETCHES, np.linspace(1, self.limit(), 100))}

    def _stored(self, stretch: ArrayLike | None = None) -> dict[str, Any]:
        stretch = self._coordinates()["stretch"] if stretch is None else stretch
        values = {"shear_modulus": self.shear_modulus, "young_modulus": self.young_modulus, "limit": self.limit()}
        return values | {loading: self.curve(loading, stretch) for loading in POWERS}

    def nominal_stress(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The force over the area at rest, along x and along y, with the third face free.

        Parameters
        ----------
        x, y
            The stretches along those axes. They broadcast.

        Returns
        -------
        ndarray
            In Pa, with the two stresses in a last axis.
        """
        strains = self._strains(x, y)
        stress = self._response(strains)[1]
        return (stress[..., :2] - stress[..., 2:]) / np.exp(strains[..., :2])

    def energy(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The stored energy per volume, which is 0 at rest.

        Parameters
        ----------
        x, y
            The stretches along those axes. They broadcast.

        Returns
        -------
        ndarray
            In J/m³.
        """
        return self._response(self._strains(x, y))[0]

    def curve(self, loading: str, stretch: ArrayLike) -> Floats:
        """What one load cell reads, over the area at rest.

        Parameters
        ----------
        loading
            "uniaxial", "planar", "biaxial" or "shear". In simple shear the strain is the stretch less 1.
        stretch
            Values of λ. Below 1 is compression.

        Returns
        -------
        ndarray
            In Pa, with the shape of `stretch`.
        """
        if choice("loading", loading, [*POWERS, "shear"]) != "shear":
            stretch = _stretches("stretch", stretch)
            return self.nominal_stress(stretch, stretch ** POWERS[loading][1])[..., 0]
        # Simple shear is planar tension along turned axes.
        half = (np.asarray(stretch, float) - 1) / 2
        principal = half + np.hypot(1, half)
        return self.curve("planar", principal) * principal / (2 * np.hypot(1, half))

    def limit(self, loading: str = "uniaxial") -> float:
        """The stretch at which the first strand of the flawless box breaks, to a few percent, or else about 20.

        Parameters
        ----------
        loading
            "uniaxial", "planar" or "biaxial".

        Returns
        -------
        float
        """
        return stretch_at(choice("loading", loading, POWERS), self._limit, self._strands.power)

    def rupture(self, gamma0: float | FractureThreshold, flaw: float | str) -> Rupture:
        """Where an edge crack runs in uniaxial tension: when its 6·W·c/√λ reaches Γ0. A fast test reads more.

        Parameters
        ----------
        gamma0
            The fracture energy in J/m², or what `fracture_threshold` gave.
        flaw
            The crack's length c, in m or as in "0.1 mm".

        Returns
        -------
        Rupture

        Raises
        ------
        ValueError
            For a flaw so small that strands break everywhere first.
        """
        energy = number("gamma0", gamma0.gamma0 if isinstance(gamma0, FractureThreshold) else gamma0, above=0)
        length = number("flaw", quantity("flaw", flaw, "m", "0.1 mm"), above=0)

        def excess(stretch: float) -> float:
            return 6 * float(self.energy(stretch, stretch**-0.5)) * length / stretch**0.5 - energy

        if excess(self.limit()) <= 0:
            least = length * energy / (energy + excess(self.limit()))
            raise ValueError(
                f"flaw: {length:g} m is too small to run before λ = {self.limit():.3g}, {self._where_it_ends()}. "
                f"The least that runs is {least:.2g} m. `tensile_test` gives the strength with no flaw."
            )
        stretch = brentq(excess, 1, self.limit(), xtol=1e-14)
        return Rupture(stretch, float(self.curve("uniaxial", stretch)))

    def hyperelastic(self, model: str, up_to: float) -> Hyperelastic:
        """The closed form that comes nearest in all three loadings, and is stable in Drucker's sense there.

        Parameters
        ----------
        model
            "neo_hooke", "mooney_rivlin", "yeoh", "arruda_boyce" or "ogden".
        up_to
            The largest stretch along any axis.

        Returns
        -------
        Hyperelastic
            With its `coefficients`, its worst `error`, and `card(program)`.
        """
        limit = min(map(self.limit, POWERS))
        if number("up_to", up_to, above=1) > limit * (1 + 1e-9):
            raise ValueError(f"up_to: {up_to:g} is past the biaxial stretch of {limit:.3g}, {self._where_it_ends()}.")
        form = fit_hyperelastic(model, float(up_to), self.nominal_stress, self.shear_modulus, self._measured)
        return replace(form, is_si=bool(self.network.units), recipe_keys=self._origin().recipe_keys)

    def _take_measurement(self, points: Points, filler: Filler, threads: int) -> None:
        """Of a fit. The specimen was whole as far as it was measured, whatever one box's shortest strand does."""
        self._measured, self._filler = points, filler
        power = self._strands.power
        if (measured := float(reach(points.strains, power).max())) > self._limit:
            box = RestingBox(self.network, self.law, threads)
            ends = (stretch_at(loading, measured, power) for loading in ("uniaxial", "biaxial"))
            self._strands = EnergySurface(box.response, *ends)
            self._limit = float(reach(points.strains, self._strands.power).max())

    def _strains(self, x: ArrayLike, y: ArrayLike) -> Floats:
        first, second = np.broadcast_arrays(np.log(_stretches("x", x)), np.log(_stretches("y", y)))
        return np.stack([first, second, -first - second], axis=-1)

    def _response(self, strains: Floats) -> tuple[Floats, Floats]:
        is_whole = reach(strains, self._strands.power) <= self._limit * (1 + 1e-9)
        strains = np.where(is_whole[..., None], strains, 0)
        energy, stress = self._strands(strains)
        if self._filler.modulus:
            filler_energy, filler_stress = self._filler.response(strains)
            energy, stress = energy + filler_energy, stress + filler_stress
        if self._tube_modulus:
            tube_energy, tube_stress = slip_tube(np.exp(strains))
            energy, stress = energy + self._tube_modulus * tube_energy, stress + self._tube_modulus * tube_stress
        return np.where(is_whole, energy, np.nan)[()], np.where(is_whole[..., None], stress, np.nan)

    def _where_it_ends(self) -> str:
        return "where the first strand breaks" if self._breaks_in_reach else "where the material's table ends"


def _stretches(name: str, values: Any) -> Floats:
    try:
        stretches = np.asarray(values, float)
    except (TypeError, ValueError):
        raise ValueError(f"{name}: {shown(values)} is not a stretch, nor an array of them.") from None
    if not (np.isfinite(stretches) & (stretches > 0)).all():
        raise ValueError(f"{name}: every stretch must be a positive number. It is 1 at rest, so add 1 to a strain.")
    return stretches


def _checked_box(network: Any) -> Network:
    if not isinstance(network, Network) or network.box is None or len(network.box) != 3 or network.fixed.any():
        raise ValueError(f"source: {shown(network)} is neither a Recipe nor a periodic 3D Network with no grips.")
    if problem := spanning_problem(network):
        raise ImpossibleError(f"source: {problem}")
    return network
