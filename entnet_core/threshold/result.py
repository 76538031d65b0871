"""The threshold of a recipe, from the cracks of its seeds."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from entnet_core.gels.recipe import Recipe
from entnet_core.model.results import Origin, Result, dataset_of
from entnet_core.support.arrays import Floats
from entnet_core.support.variables import Variable
from entnet_core.threshold.crack import SHELLS
from entnet_core.threshold.crack_run import CrackRun
from entnet_core.threshold.design import Design
from entnet_core.threshold.specimen import coil_size, lake_thomas

_STEP, _EVENT = ("step",), ("event",)


@dataclass(frozen=True, eq=False, repr=False)
class FractureThreshold(Result):
    """What `fracture_threshold` finds.

    Attributes
    ----------
    gamma0
        The threshold Γ0 in J/m², as the mean over the seeds. Measured gels are a few times tougher.
    error
        Its standard error, in J/m²; NaN for one seed.
    shear_modulus
        Of the same gel, in Pa.
    first_break
        The mean Γ at which the first strand breaks, in J/m².
    lake_thomas
        Lake and Thomas's √(3/8)·ν·R·U, in J/m²; NaN for a polymer with no `bond_energy` or `monomer_mass`.
    values
        Γ0 for each seed, in J/m².
    height
        Of the specimen, in m.
    resolution, path, thickness
        Of the specimen, in coil sizes. A seed whose specimen was made again has larger ones, in its crack's `shape`.
    coil_size
        In m.
    converged
        Whether the states that set Γ0 are proven.
    cracks
        A `CrackRun` for each seed, with its resistance curve and its breaks.
    recipe
        That went in.
    computed
        The recipe whose network was torn: `recipe` itself, or a similar one.
    """

    gamma0: float
    error: float
    shear_modulus: float
    first_break: float
    lake_thomas: float
    values: Floats
    height: float
    resolution: float
    path: float
    thickness: float
    coil_size: float
    converged: bool
    cracks: tuple[CrackRun, ...]
    recipe: Recipe
    computed: Recipe
    _design: Design

    drawn_by = "threshold.figures:plot_crack_resistance"
    variables = {
        "gamma0": Variable("fracture energy Γ0, at which the crack runs", "energy / section"),
        "first_break": Variable("Γ at the first break", "energy / section"),
        "lake_thomas": Variable("the estimate of Lake and Thomas", "energy / section"),
        "height": Variable("height of the specimen", "length"),
        "coil_size": Variable("span of a free strand", "length"),
        "applied_stretch": Variable("network stretch λ", over=_STEP),
        "gamma": Variable("energy release rate Γ", "energy / section", _STEP),
        "advance": Variable("advance of the crack's tip", "length", _STEP),
        "broken_chain": Variable("index of the broken chain", over=_EVENT),
        "broken_at": Variable("step at which it broke", over=_EVENT),
        "break_x": Variable("rest x of the break", "length", _EVENT),
        "break_y": Variable("rest y of the break", "length", _EVENT),
        "released": Variable("fraction of the released energy from within this distance", over=("distance",)),
        "shear_modulus": Variable("shear modulus G", "force / section"),
        "resolution": Variable("resolution of the specimen, in coil sizes"),
        "path": Variable("path of the crack, in coil sizes"),
        "thickness": Variable("thickness of the specimen, in coil sizes"),
        "computed_entanglements": Variable("entanglements on a strand Z, of the gel that was computed"),
        "computed_overlap": Variable("overlap P of the gel that was computed"),
    }

    def to_dataset(self) -> Any:
        """The cracks with the names and the units that a study stores, along the dimension `seed`.

        Returns
        -------
        xarray.Dataset
            Its attributes hold `entnet_version`, and as JSON the `arguments` and the `recipe`.
        """
        import xarray as xr

        each = [
            dataset_of(self._of_crack(crack), self.variables, {"distance": SHELLS}, self._origin())
            for crack in self.cracks
        ]
        return xr.concat(each, "seed", join="outer").assign_coords(seed=[crack.seed for crack in self.cracks])

    def _origin(self) -> Origin:
        planned = self._design
        arguments = {"law": planned.law, "sliding": planned.sliding, "similar": self.computed is not self.recipe}
        return Origin(arguments | planned.shape._asdict() | {"height": self.height}, 3, self.recipe.to_dict())

    def _of_crack(self, crack: CrackRun) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in ("lake_thomas", "coil_size", "shear_modulus")}
        values |= {
            name: getattr(crack, name)
            for name in ("gamma0", "first_break", "gamma", "advance", "broken_at", "released")
        }
        values |= {"applied_stretch": crack.stretch, "broken_chain": crack.chain}
        values |= {"break_x": crack.place[:, 0], "break_y": crack.place[:, 1]}
        values |= crack.shape._asdict() | {"height": self._design.with_shape(crack.shape).height * self.coil_size}
        gel = self.computed
        return values | {"computed_entanglements": gel.entanglements_per_strand, "computed_overlap": gel.overlap}

    def __repr__(self) -> str:
        text = f"Γ0 {self.gamma0:.3g} ± {self.error:.2g} J/m² from {len(self.values)} seeds"
        text += f", G {self.shear_modulus / 1e3:.3g} kPa"
        if self.computed is not self.recipe:
            gel = self.computed
            text += f", from a similar gel with Z {gel.entanglements_per_strand:.2g} and P {gel.overlap:.3g}"
        return f"<FractureThreshold: {text}>"


def threshold_of(recipe: Recipe, planned: Design, cracks: tuple[CrackRun, ...], modulus: float) -> FractureThreshold:
    values = np.array([crack.gamma0 for crack in cracks])
    gel = planned.similar
    unit = gel.length * coil_size(gel.recipe)
    return FractureThreshold(
        gamma0=float(values.mean()),
        error=float(values.std(ddof=1) / math.sqrt(len(values))) if len(values) > 1 else math.nan,
        shear_modulus=modulus,
        first_break=float(np.mean([crack.first_break for crack in cracks])),
        lake_thomas=lake_thomas(recipe),
        values=values,
        height=planned.height * unit,
        **planned.shape._asdict(),
        coil_size=unit,
        converged=all(crack.converged for crack in cracks),
        cracks=cracks,
        recipe=recipe,
        computed=recipe if gel.length == gel.bulk == 1 else gel.recipe,
        _design=planned,
    )
