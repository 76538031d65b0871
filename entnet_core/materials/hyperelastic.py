"""A material as one of the closed forms that finite-element programs know, with what it misses by."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from entnet_core.materials.cards import Form, write_card
from entnet_core.materials.closed_forms import MODELS, fit_form, stress_of_form
from entnet_core.materials.curves import Points
from entnet_core.support.arrays import Floats
from entnet_core.support.checks import choice

MOST_ERROR = 0.2  # of a card


@dataclass(frozen=True)
class Hyperelastic:
    """A closed form for a material's energy. `Material.hyperelastic` makes it.

    Attributes
    ----------
    model
        Its name.
    coefficients
        By their names in Abaqus's forms: `C10`, `C01`, `C20` and `C30`; `mu` and `lambda_m`; or `mu1`, `alpha1` and so
        on, for W = Σ 2μ/α²·(λ₁^α + λ₂^α + λ₃^α − 3). Moduli are in Pa.
    error
        The worst relative error of the nominal stress, in uniaxial, planar and biaxial tension.
    up_to
        The stretch up to which that holds.
    shear_modulus
        Of the material, in Pa.
    is_si
        If not, the moduli are in the network's own units.
    measured_error
        For a fitted material: the root mean square of the form's relative errors against the measurements, up to that
        stretch. None for any other.
    recipe_keys
        Of the material's recipe, if it has one.
    """

    model: str
    coefficients: dict[str, float]
    error: float
    up_to: float
    shear_modulus: float
    is_si: bool = True
    measured_error: float | None = None
    recipe_keys: dict[str, Any] | None = None
    _advice: str = field(default="", repr=False)

    def card(
        self, program: str, *, name: str = "entnet", unit: str = "Pa", bulk_modulus: float | str | None = None
    ) -> str:
        """The material's definition, as text for a program's input. Its comments give its units and its errors.

        Parameters
        ----------
        program
            "abaqus", "calculix", "ansys", "comsol" or "febio".
        name
            Of the material. Where a program takes only letters and digits, it stands in full in a comment.
        unit
            Of stress in your model: "Pa", "kPa", or "MPa" for lengths in mm and forces in N.
        bulk_modulus
            In Pa, or as in "2 GPa". By default it is 10,000 shear moduli, but at most 10 GPa. CalculiX has no
            hybrid elements, so there it is 100.

        Returns
        -------
        str

        Raises
        ------
        ValueError
            If it misses the material or the measurements by over 20%, or if the program would compute another stress.
        """
        if max(self.error, self.measured_error or 0) > MOST_ERROR:
            measured = "" if self.measured_error is None else f", and the measurements by {self.measured_error:.0%}"
            raise ValueError(
                f"{self.model} misses the material by {self.error:.0%}{measured}, up to a stretch of {self.up_to:g}. "
                f"A card may miss by {MOST_ERROR:.0%} at most. {self._advice}".rstrip()
            )
        return write_card(Form(*(getattr(self, key) for key in Form._fields)), program, name, unit, bulk_modulus)


def fit_hyperelastic(
    model: str, up_to: float, stress: Callable[[Floats, Floats], Floats], modulus: float, measured: Points | None
) -> Hyperelastic:
    """`stress` is the material's nominal one."""

    def fitted(model: str, up_to: float) -> Hyperelastic:
        coefficients, error = fit_form(model, up_to, stress, modulus)
        missed = measured and _measured_error(coefficients, measured, up_to)
        return Hyperelastic(model, coefficients, error, up_to, modulus, measured_error=missed)

    def will_do(form: Hyperelastic) -> bool:
        return max(form.error, form.measured_error or 0) <= MOST_ERROR

    if will_do(form := fitted(choice("model", model, MODELS), up_to)):
        return form
    others = [other for other in MODELS if other != model and will_do(fitted(other, up_to))]
    shorter = (round(1 + (up_to - 1) * part, 2) for part in (0.8, 0.6, 0.4, 0.2))
    most = next((stretch for stretch in shorter if stretch > 1 and will_do(fitted(model, stretch))), None)
    ways = [f"another form: {' or '.join(others)}"] * bool(others) + [f"a smaller range: up_to={most}"] * bool(most)
    advice = f"Take {', or '.join(ways)}." if ways else "No other form would do. Fit a smaller range, with `up_to`."
    return replace(form, _advice=advice)


def _measured_error(coefficients: dict[str, float], measured: Points, up_to: float) -> float:
    stretches = np.exp(measured.strains)
    errors = measured.errors_of(stress_of_form(coefficients, stretches))
    largest = stretches.max(axis=1)
    return float(np.sqrt(np.mean(errors[largest <= max(up_to, np.sort(largest)[2])] ** 2)))
