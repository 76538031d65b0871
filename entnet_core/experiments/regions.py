"""Measurements over the regions of a lattice: its band, its top grip, and the layers around its crack tip."""

import numpy as np

from entnet_core.arrays import Flags, Floats, Integers
from entnet_core.model.lattice import Lattice
from entnet_core.model.network import Network
from entnet_core.solver.state import State


def band_energy(sample: Lattice, state: State) -> float:
    """The energy in the band, per unit of its cross-section. For the twin at λc, this is Γ0."""
    return float(np.sum(_band_lengths(sample, state.network) * _energy_density(state)) / _band_section(sample))


def band_energy_density(sample: Lattice, state: State) -> float:
    """U∞: the energy in the band, per unit rest length."""
    return float(np.average(_energy_density(state), weights=_band_lengths(sample, state.network)))


def far_stretch(sample: Lattice, state: State) -> float:
    """Λ∞: the mean stretch in the band, weighted by rest length times tension."""
    owner = state.network.chains.owner
    weights = _band_lengths(sample, state.network) * state.tension[owner]
    return float(np.average(state.chain_stretch[owner], weights=weights)) if weights.any() else 1.0


def stress(sample: Lattice, state: State) -> float:
    """S: the force on the top grip in the band, per unit of its cross-section."""
    # A locked segment has no direction, so the force comes from the dual solution.
    return float(
        0 - state.node_force[_in_band(sample) & (sample._row == sample.n_y - 1), 1].sum() / _band_section(sample)
    )


def tip_chain(sample: Lattice, notched: Network) -> int:
    """The chain that holds the first segment ahead of the notch."""
    (lower, upper), chains = sample._tip_nodes(), notched.chains
    is_tip = ((chains.tail == lower) & (chains.head == upper)) | ((chains.tail == upper) & (chains.head == lower))
    return int(chains.owner[is_tip][0])


def layers(sample: Lattice, network: Network) -> Integers:
    """Each segment's layer: 1 plus its whole L∞ distance from the tip, in columns and rows."""
    tail, head = network.chains.tail, network.chains.head
    across = np.abs(sample._column[tail] + sample._column[head] - (sample.n_x - 1))
    up = np.abs(sample._row[tail] + sample._row[head] - (sample.n_y - 1))
    return 1 + np.maximum(across, up) // 2


def layer_energy_density(sample: Lattice, state: State) -> Floats:
    """Uₙ: the energy per unit rest length in each layer from the tip to the grips."""
    layer, length = layers(sample, state.network), state.network.segment_length
    inside = slice(1, sample.n_y // 2 + 1)
    return np.bincount(layer, length * _energy_density(state))[inside] / np.bincount(layer, length)[inside]


def _energy_density(state: State) -> Floats:
    return (state.chain_energy / state.network.chain_length)[state.network.chains.owner]


def _in_band(sample: Lattice) -> Flags:
    return (sample.n_x // 4 <= sample._column) & (sample._column < 3 * sample.n_x // 4)


def _band_lengths(sample: Lattice, network: Network) -> Floats:
    """Each segment's rest length, counted half for each of its nodes in the band."""
    half = _in_band(sample) / 2
    return network.segment_length * (half[network.chains.tail] + half[network.chains.head])


def _band_section(sample: Lattice) -> float:
    return (3 * sample.n_x // 4 - sample.n_x // 4) * sample._column_section
