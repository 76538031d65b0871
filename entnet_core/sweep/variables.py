"""Every name that a store can hold. The stores' attributes and the table in docs/stores.md both come from here."""

from typing import NamedTuple


class Variable(NamedTuple):
    long_name: str
    units: str = "1"


# Lengths are in rest lengths of a lattice's segment, and forces in the law's own unit.
VARIABLES = {
    "phi_s": Variable("fraction of entanglements φs"),
    "N_y": Variable("rows of nodes"),
    "law": Variable("force law"),
    "seed": Variable("seed of the random pattern"),
    "aspect_ratio": Variable("columns per row, N_x/N_y"),
    "layer": Variable("layer around the crack tip"),
    "stretch": Variable("network stretch λ"),
    "event": Variable("chains already broken"),
    "network": Variable("kind of the middle node"),
    "delta": Variable("displacement δ", "length"),
    "chain": Variable("chain"),
    "file": Variable("saved network"),
    "lambda_c": Variable("critical stretch λc"),
    "gamma0": Variable("fracture energy Γ0, from the band", "energy / section"),
    "gamma0_whole": Variable("fracture energy from the whole twin", "energy / section"),
    "l_tip": Variable("segments in the tip chain"),
    "tip_stretch": Variable("stretch of the tip chain"),
    "break_layer": Variable("lowest layer of the breaking chain"),
    "layer_energy": Variable("energy concentration Uₙ/U∞"),
    "far_stretch": Variable("far-field chain stretch Λ∞"),
    "alpha": Variable("α = Γ0/(f(Λf)·(Λf − 1))", "length / section"),
    "modulus": Variable("modulus S(1.01)/0.01", "force / section"),
    "lambda_f": Variable("stretch at failure λf"),
    "strength": Variable("stress at failure", "force / section"),
    "stress": Variable("nominal stress S", "force / section"),
    "energy": Variable("total energy U", "energy"),
    "band_energy": Variable("energy in the band", "energy / section"),
    "locked_fraction": Variable("share of the entanglements that are locked"),
    "force": Variable("force on the grip", "force"),
    "max_stretch": Variable("largest stretch of a watched chain"),
    "x": Variable("x of the middle node", "length"),
    "y": Variable("y of the middle node", "length"),
    "chain_energy": Variable("energy of each chain", "energy"),
    "locking_delta": Variable("displacement at which the entanglement locks", "length"),
    "break_x": Variable("rest x of the break", "length"),
    "break_y": Variable("rest y of the break", "length"),
    "break_z": Variable("rest z of the break", "length"),
    "broken_chain": Variable("index of the broken chain in the notched network"),
    "breaks": Variable("chains broken before the crack stopped"),
    "u_chain": Variable("energy per unit length at which a chain breaks", "energy / length"),
    "converged": Variable("whether every solve converged"),
    "certified": Variable("whether every solve is proven to the gap"),
    "gap": Variable("worst relative gap of the solves"),
    "seconds": Variable("time on one core", "s"),
    "finished_at": Variable("time of finishing, in UTC", "milliseconds since 1970-01-01"),
}
