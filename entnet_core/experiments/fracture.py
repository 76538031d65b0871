"""The pure shear test: λc from a notched sample, and Γ0 from its unnotched twin at λc."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from entnet_core.arrays import Floats
from entnet_core.experiments import regions
from entnet_core.model.lattice import Lattice, check_lattice
from entnet_core.model.laws.base import Law
from entnet_core.solver.critical import critical_stretch
from entnet_core.solver.relaxation import relax
from entnet_core.solver.state import State


@dataclass(frozen=True, eq=False)
class PureShear:
    """`notched` and `unnotched` are the two states at λc. `layer_energy[n − 1]` is Uₙ/U∞."""

    lambda_c: float
    gamma0: float
    gamma0_whole: float
    l_tip: int
    tip_stretch: float
    break_layer: int
    layer_energy: Floats = field(repr=False)
    notched: State = field(repr=False)
    unnotched: State = field(repr=False)


class Initiation(NamedTuple):
    """What the notched sample tells."""

    lambda_c: float
    l_tip: int
    tip_stretch: float
    break_layer: int
    layer_density: Floats
    state: State


class Twin(NamedTuple):
    """What the unnotched sample tells."""

    gamma0: float
    gamma0_whole: float
    far_density: float
    state: State


def pure_shear(
    sample: Lattice,
    law: Law,
    search: str = "newton",
    *,
    tolerance: float = 1e-6,
    solver: str = "interior_point",
    push_back: bool = False,
) -> PureShear:
    """The critical stretch and the intrinsic fracture energy of a lattice. The options are `critical_stretch`'s."""
    check_lattice(sample)
    crack = initiate_crack(sample, law, search=search, tolerance=tolerance, solver=solver, push_back=push_back)
    twin = relax_twin(sample, law, crack.lambda_c, solver=solver, push_back=push_back)
    return PureShear(
        lambda_c=crack.lambda_c,
        gamma0=twin.gamma0,
        gamma0_whole=twin.gamma0_whole,
        l_tip=crack.l_tip,
        tip_stretch=crack.tip_stretch,
        break_layer=crack.break_layer,
        layer_energy=crack.layer_density / twin.far_density,
        notched=crack.state,
        unnotched=twin.state,
    )


def initiate_crack(sample: Lattice, law: Law, **options: Any) -> Initiation:
    network = sample.network(notch=True)
    critical, tip = critical_stretch(network, law, **options), regions.tip_chain(sample, network)
    return Initiation(
        lambda_c=critical.stretch,
        l_tip=int(network.chains.segments[tip]),
        tip_stretch=float(critical.state.chain_stretch[tip]),
        break_layer=int(regions.layers(sample, network)[network.chains.owner == critical.chain].min()),
        layer_density=regions.layer_energy_density(sample, critical.state),
        state=critical.state,
    )


def relax_twin(sample: Lattice, law: Law, stretch: float, **options: Any) -> Twin:
    """h₀∫S dλ is the energy stored per unit of cross-section, so one solve gives Γ0."""
    state = relax(sample.network(), law, stretch, **options)
    return Twin(
        gamma0=regions.band_energy(sample, state),
        gamma0_whole=state.energy / (sample.n_x * sample._column_section),
        far_density=regions.band_energy_density(sample, state),
        state=state,
    )
