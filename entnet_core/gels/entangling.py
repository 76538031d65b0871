"""The entanglements that a cure traps, by the rule of Bernhard and Gusev (doi 10.1021/acspolymersau.5c00036).

Each joins two beads of strands that hold. Their number per volume is (Ge/kT)·φ², with φ the volume fraction of those.
"""

import math

import numpy as np

from entnet_core.gels.coils import Coils, Pairs
from entnet_core.gels.mixture import Mixture
from entnet_core.model.chains import Chains
from entnet_core.model.network import Network
from entnet_core.support.errors import ImpossibleError

_MOST_USED = 0.4  # of the beads


def entangled(gel: Network, recipe: Mixture, rng: np.random.Generator) -> Network:
    """The gel with its entanglements. With a network that it was cured `within`, the two together."""
    polymer, volume = recipe.polymer, float(np.linalg.det(np.asarray(gel.box)))
    network = gel if recipe.within is None else _together(recipe.within, gel)
    owner = network.chains.owner
    is_new = owner >= len(network.chains) - len(gel.chains)
    kuhn_length = recipe.thermal_energy / network.stiffness[owner]
    # Coils entangle by their size, contour times Kuhn length. Another polymer counts as that much of this one.
    filled = network.segment_length * kuhn_length * polymer.kuhn_volume / polymer.kuhn_length**2 / volume
    new, old = filled[is_new].sum(), filled[~is_new].sum()
    own = round(polymer.entanglement_density * volume * (new * new))
    mutual = round(polymer.entanglement_density * volume * (2 * new * old))
    if not own + mutual:
        return network

    used_per_kuhn_length = 2 * polymer.entanglement_density * (new + old) * polymer.kuhn_volume
    beads = network.segment_length / kuhn_length * max(1, used_per_kuhn_length / _MOST_USED)
    coils = Coils(network, np.maximum(np.rint(beads), 1 + is_new).astype(np.int64), kuhn_length, rng)
    reach = 1e-9 * max(1.97 - 0.45 * math.log(polymer.entanglement_modulus / 1e6), 0.5)
    draws = coils.draw(mutual, reach, ~is_new, is_new), coils.draw(own, reach, is_new, is_new)
    pairs = Pairs._make(map(np.concatenate, zip(*draws, strict=True)))
    if len(pairs.beads) < 0.98 * (own + mutual) - 1:
        raise ImpossibleError(
            f"strands: only {len(pairs.beads)} of {own + mutual} entanglements find two beads within their reach. "
            "The box is too small for them, or the polymer has too many."
        )
    return coils.joined(pairs)


def _together(first: Network, second: Network) -> Network:
    one, other = first.chains, second.chains
    alike = ("images", "lengths", "stiffness", "watched", "weak_force")
    return second.replace(
        positions=np.vstack([first.positions, second.positions]),
        chains=one.followed_by(Chains(len(first.positions) + other.nodes, other.start)),
        fixed=None,
        pull=None,
        component=np.concatenate([first.component, np.full(len(other), first.component.max() + 1)]),
        loading=first.loading,
        volume_fraction=(first.volume_fraction or 0.0) + (second.volume_fraction or 0.0),
        **{name: np.concatenate([getattr(first, name), getattr(second, name)]) for name in alike},
    )
