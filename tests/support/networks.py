"""Networks and laws for the tests."""

from pathlib import Path

import numpy as np
import pandas as pd
from hypothesis import strategies as st
from scipy.spatial import Delaunay

import entnet_core as en

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
LAWS = {"linear": en.LinearLaw(), "nonlinear": en.LangevinLaw()}

seeds = st.integers(0, 10**6)
laws = st.sampled_from([*LAWS.values(), en.PowerLaw(0.5), en.PowerLaw(3)])
lattices = st.builds(
    en.SquareLattice.random,
    st.sampled_from([8, 16, 24]),
    st.sampled_from([4, 6, 10]),
    st.floats(0, 1),
    seeds,
    orientation=st.sampled_from(["aligned", "mirrored", "random"]),
)


def reference(name):
    return list(pd.read_csv(DATA / f"{name}.csv").itertuples())


def lattice_of(row):
    size = 4 * row.N_y, row.N_y, row.phi_s
    return en.SquareLattice.random(*size, row.seed) if row.pattern == "random" else en.SquareLattice.periodic(*size)


def tangle(seed, dimensions=2, nodes=60, unit=1.0):
    """Random walks over scattered points, which keep none of the paper's assumptions."""
    rng = np.random.default_rng(seed)
    positions = rng.random((nodes, dimensions))
    start, neighbours = Delaunay(positions).vertex_neighbor_vertices
    chains = [[node] for node in range(nodes) for _ in range(2)]
    for chain in chains:
        for _ in range(rng.integers(1, 5)):
            chain.append(rng.choice(neighbours[start[chain[-1]] : start[chain[-1] + 1]]))
    fixed = np.repeat(np.abs(positions[:, 1:2] - 0.5) > 0.35, dimensions, axis=1)
    return en.Network(unit * positions, chains, fixed, unit * positions * (np.arange(dimensions) == 1))


def segments(network):
    """Each segment's first node, second node and chain, from the public attributes alone."""
    return np.array([(a, b, k) for k, nodes in enumerate(network.chains) for a, b in zip(nodes, nodes[1:])]).T  # noqa: B905, RUF007


def lengths(network, positions):
    tail, head, chain = segments(network)
    return np.bincount(chain, np.linalg.norm(positions[head] - positions[tail], axis=1))


def plain_energy(network, law, positions):
    rest = lengths(network, network.positions)
    return rest @ law.energy(lengths(network, positions) / rest)


def case(name):
    return en.Network.load(DATA / "networks" / f"{name}.json")


def arguments_of(network):
    """All that makes a network, from its public attributes."""
    names = "positions", "chains", "fixed", "pull", "watched", "box", "images", "lengths", "stiffness", "break_stretch"
    return {name: getattr(network, name) for name in (*names, "loading")}


def assert_same_network(found, expected):
    for name, value in arguments_of(expected).items():
        if name == "chains":
            assert list(map(list, found.chains)) == list(map(list, value))
        else:
            assert np.array_equal(getattr(found, name), value), name


def has_a_free_end(network):
    ends = network.chains.ends
    return (np.bincount(ends.ravel())[ends] == 1).any(axis=1)
