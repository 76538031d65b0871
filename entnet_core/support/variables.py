"""How a Dataset describes what it holds. A result lists its own variables; the names here are common to all."""

from typing import NamedTuple


class Variable(NamedTuple):
    """How a store describes one of a study's results.

    Parameters
    ----------
    long_name
        What figures call it.
    units
        In the words "length", "force", "energy" and "section". A store in SI units has those in their place.
    over
        The dimensions that it has within one sample.
    """

    long_name: str
    units: str = "1"
    over: tuple[str, ...] = ()


COORDINATES = {
    "phi_s": Variable("fraction of entanglements φs"),
    "N_y": Variable("rows of nodes"),
    "law": Variable("force law"),
    "seed": Variable("seed of the random pattern"),
    "aspect_ratio": Variable("columns per row, N_x/N_y"),
    "cell": Variable("unit cell"),
    "file": Variable("saved network"),
    "entanglements": Variable("entanglements per strand"),
    "bonds": Variable("bonds per strand"),
    "sliding": Variable("whether entanglements slide"),
    "strand_mass": Variable("mass of a strand", "g/mol"),
    "mono_mass": Variable("mass of a chain with one reactive end", "g/mol"),
    "chain_mass": Variable("mass of a chain before it is crosslinked", "g/mol"),
    "within": Variable("first network"),
    "step": Variable("step of the test"),
    "component": Variable("network, in the order of curing"),
    "frame": Variable("frame of the trajectory"),
    "strand": Variable("strand, in the order of their lowest beads"),
    "distance": Variable("distance from the crack's path, in coil sizes"),
    "star_mass": Variable("mass of a star", "g/mol"),
    "crosslinker_mass": Variable("molar mass of the crosslinker", "g/mol"),
    "temperature": Variable("temperature", "K"),
    "weak_force": Variable("breaking force of a weak link", "N"),
    "layer": Variable("layer around the crack tip"),
    "stretch": Variable("network stretch λ"),
    "event": Variable("chains already broken"),
    "network": Variable("kind of the middle node"),
    "delta": Variable("displacement δ", "length"),
    "i": Variable("axis of the force"),
    "j": Variable("axis of the face"),
}
IN_EVERY_STORE = {
    "u_chain": Variable("energy per unit length at which a chain breaks", "energy / length"),
    "converged": Variable("whether every solve converged"),
    "certified": Variable("whether every solve is proven to the gap"),
    "gap": Variable("worst relative gap of the solves"),
    "seconds": Variable("time on one core", "s"),
    "finished_at": Variable("time of finishing, in UTC", "milliseconds since 1970-01-01"),
}


def in_si(units: str, dimensions: int) -> str:
    """As Pint reads it. A section is an area in 3D, and a width in 2D."""
    per_section = {
        "force / section": ("N/m", "Pa"),
        "energy / section": ("J/m", "J/m**2"),
        "length / section": ("1", "1/m"),
    }
    if units in per_section:
        return per_section[units][dimensions - 2]
    # U_chain belongs to the law, whose force is in units of each chain's stiffness.
    return {"length": "m", "force": "N", "energy": "J", "energy / length": "1"}.get(units, units)


def attributes(variable: Variable, si_dimensions: int | None) -> dict[str, str]:
    """Of a Dataset's variable. `si_dimensions` are those of a network in SI units, and None for any other."""
    return {
        "long_name": variable.long_name,
        "units": in_si(variable.units, si_dimensions) if si_dimensions else variable.units,
    }
