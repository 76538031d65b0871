"""A recipe, checked as it is written down. This one model is behind `cure` and `sample: recipe`."""

import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from pydantic import PrivateAttr, ValidationError, model_validator

from entnet_core.formats.yaml_file import read_yaml, write_yaml
from entnet_core.gels.amounts import Blend, per_cent_of
from entnet_core.gels.crosslinkers import monomer_of_total
from entnet_core.gels.curing import cured
from entnet_core.gels.key_checks import check_keys_fit_together, check_masses, check_size, given_keys
from entnet_core.gels.mixture import Mixture, linking_of, newtons
from entnet_core.gels.polymers import Polymer, plain_polymer
from entnet_core.model.laws.polymer import FreelyJointedLaw
from entnet_core.model.network import Network
from entnet_core.support.errors import errors_after
from entnet_core.support.sections import describe_problem
from entnet_core.support.units import as_typed, split_quantity
from entnet_core.version import __version__


class Recipe(Mixture):
    """What goes into the pot. It is frozen, and checked before anything is cured. Each parameter is an attribute.

    A mass is a number in g/mol, or text such as "12 kg/mol" or "12 kDa".

    Parameters
    ----------
    {keys}

    Examples
    --------
    >>> recipe = en.Recipe("PEG", star_mass="20 kg/mol", concentration="60 g/L", conversion=0.9)
    >>> round(recipe.concentration, 3)
    0.057
    >>> recipe.replace(strands=500).cure(seed=0).composition.conversion
    0.9
    """

    # A concentration's text, since what it means turns on the polymer and on the crosslinker, which may be replaced.
    _weighed_in: str | None = PrivateAttr(None)

    def __init__(self, polymer: Polymer | str | None = None, strand_mass: Any = None, **keys: Any) -> None:
        keys = {"polymer": polymer, "strand_mass": strand_mass} | keys
        keys = {key: as_typed(value) for key, value in keys.items()}
        keys["linking"] = keys.get("linking") or linking_of(keys)
        written = keys.get("concentration")
        try:
            if isinstance(written, str) and per_cent_of(split_quantity("concentration", written)[1]) == "t":
                keys["concentration"] = _monomer_alone(Mixture(**keys))
            super().__init__(**keys)
        except ValidationError as error:
            path, message = describe_problem(error.errors()[0])
            raise ValueError(f"{path[0]}: {message}") from None
        self._weighed_in = written if isinstance(written, str) else None

    def __repr_args__(self) -> Any:
        return (self._arguments() | {"polymer": self.polymer.name}).items()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Recipe) and list(self) == list(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def replace(self, **keys: Any) -> "Recipe":
        """A checked copy, in which some keys differ.

        Parameters
        ----------
        **keys
            Any parameters of `Recipe`.

        Returns
        -------
        Recipe
        """
        return Recipe(**self._arguments() | keys)

    def cure(self, seed: int = 0) -> Network:
        """Cure a periodic box of this recipe, as `cure` does.

        Parameters
        ----------
        seed
            Of the random cure. One seed gives nested networks as the conversion grows.

        Returns
        -------
        Network
            In SI units, with the strands that bear load, their entanglements, their tube and their law.
        """
        network = cured(self, seed)
        law = self.law() if self.has_bond else None
        if self.within is not None and self.within.law != law:  # a network has one law
            law = None
        keys = {key: value for key, value in self.to_dict().items() if key != "swelling"} if self.can_be_kept else None
        network = network.replace(law=law, recipe_keys=keys)
        return network if self.swelling == 1 else network.swollen(self.swelling)

    def law(self, break_force: float | str | None = None) -> FreelyJointedLaw:
        """The freely jointed law with the polymer's own bond. In a study it is `law: covalent`.

        Parameters
        ----------
        break_force
            In N, in place of the polymer's.

        Returns
        -------
        FreelyJointedLaw
            In units of kT over the Kuhn length, which is the `stiffness` of this recipe's strands.
        """
        force = self.polymer.break_force if break_force is None else newtons("break_force", break_force)
        if force is None or self.polymer.backbone is None:
            raise ValueError("polymer: a covalent law needs its `break_force` and its `backbone`, in N. Give them.")
        return FreelyJointedLaw(self.polymer.backbone / self.unit_force, force / self.unit_force)

    def to_dict(self) -> dict[str, Any]:
        """The keys that a study takes, without those that are at their defaults.

        Returns
        -------
        dict
            Of plain numbers, text and mappings.
        """
        if not self.can_be_kept:
            raise ValueError("within: the first network was not cured from a recipe, so it has no keys to keep.")
        keys = self._arguments() | {"polymer": plain_polymer(self.polymer)}
        if isinstance(self.strand_mass, Blend):
            keys["strand_mass"] = {f"{mass:.15g}": moles for mass, moles in self.strand_mass.items()}
        if self.within is not None:
            keys["within"] = self.within.recipe_keys
        return keys

    def save(self, path: str | Path) -> None:
        """Write the recipe as YAML, with the keys that a study takes.

        Parameters
        ----------
        path
            The file. It appears whole or not at all.
        """
        write_yaml(self.to_dict(), Path(path), f"A recipe of entnet {__version__}")

    @staticmethod
    def load(path: str | Path, *, encoding: str | None = None) -> "Recipe":
        """Read a recipe from YAML. The first network of a double one is cured again, with seed 0.

        Parameters
        ----------
        path
            A file that `save` wrote, or one that you typed with the same keys.
        encoding
            Of the file, such as "cp1252", if it is not found by itself.

        Returns
        -------
        Recipe
        """
        keys = read_yaml(Path(path), encoding)
        with errors_after(f"{path}: "):
            return recipe_of(keys)

    @property
    def has_bond(self) -> bool:
        """Whether the polymer's `break_force` and `backbone` are known."""
        return bool(self.polymer.break_force and self.polymer.backbone)

    @property
    def usual_law(self) -> FreelyJointedLaw:
        """`law()`; or for a polymer with no known bond, a freely jointed law that serves only far from breaking."""
        return self.law() if self.has_bond else FreelyJointedLaw()

    @property
    def can_be_kept(self) -> bool:
        """Whether keys describe it, as they do unless it is cured within a network that had no recipe."""
        return self.within is None or self.within.recipe_keys is not None

    def _arguments(self) -> dict[str, Any]:
        """What would build this recipe again."""
        keys = {key: getattr(self, key) for key in given_keys(self)}
        return keys | ({"concentration": self._weighed_in} if self._weighed_in else {})

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_keys_fit_together(self)
        check_masses(self)
        # A threshold and a material choose boxes of their own, so a size up to the default waits until it is cured.
        if self.within is not None or self.strands > Mixture.model_fields["strands"].default:
            check_size(self, self.strands_in_pot, "strands" if self.within is None else "within")
        return self


def recipe_of(keys: Mapping[str, Any]) -> Recipe:
    """From plain keys, as `to_dict` gives them."""
    first = keys.get("within")
    return Recipe(**{**keys, "within": recipe_of(first).cure(0) if isinstance(first, Mapping) else first})


def _monomer_alone(total: Mixture) -> float:
    """%T counts the crosslinker too."""
    if total.crosslinker:
        return monomer_of_total(total.concentration, total.crosslinker, total.crosslinker_molar_mass, total.polymer)
    if total.mass_per_crosslinker:
        return total.concentration / (1 + total.crosslinker_molar_mass / total.mass_per_crosslinker)
    raise ValueError("concentration: %T counts the monomer and the crosslinker together, so give `crosslinker` too.")


def cure(polymer: Polymer | str, strand_mass: Any = None, *, seed: int = 0, **keys: Any) -> Network:
    """Cure a periodic rubber or gel. It is short for `Recipe(polymer, strand_mass, ...).cure(seed)`.

    A mass is a number in g/mol, or text such as "12 kg/mol" or "12 kDa".

    Parameters
    ----------
    {keys}
    seed
        Of the random cure. One seed gives nested networks as the conversion grows.

    Returns
    -------
    Network
        In SI units, with the strands that bear load, their entanglements, their tube and their law. With `within`, it
        holds both networks.

    Raises
    ------
    NoGelError
        If the recipe does not gel.

    Examples
    --------
    >>> rubber = en.cure("PDMS", "12 kg/mol", conversion=0.95)
    >>> round(en.shear_modulus(rubber, en.GaussianLaw()) / 1e3)  # kPa
    280
    """
    return Recipe(polymer, strand_mass, **keys).cure(seed)


def _spelled_out(signature: inspect.Signature) -> inspect.Signature:
    """With each of a recipe's keys in place of **keys, for `help` and for Tab."""
    named = [one for one in signature.parameters.values() if one.kind != one.VAR_KEYWORD]
    fields = {key: field for key, field in Recipe.model_fields.items() if key not in signature.parameters}
    keys = [inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=f.default) for key, f in fields.items()]
    return signature.replace(parameters=named + keys)


def _with_keys_described(docstring: str | None) -> str:
    """A docstring whose {keys} are a recipe's, so that they are described in one place."""
    entries = (f"{key}\n        {field.description}" for key, field in Recipe.model_fields.items())
    return (docstring or "").replace("{keys}", "\n    ".join(entries))


Recipe.__doc__ = _with_keys_described(Recipe.__doc__)
cure.__doc__ = _with_keys_described(cure.__doc__)
cure.__signature__ = _spelled_out(inspect.signature(cure))  # type: ignore[attr-defined]
