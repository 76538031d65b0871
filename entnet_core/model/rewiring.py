"""New chains over a network's segments. Each function gives the arguments of `Network` that change."""

from typing import Any

import numpy as np

from entnet_core.model import arms
from entnet_core.model.chains import Chains
from entnet_core.model.structure import Structure
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.checks import fraction, whole

Changes = dict[str, Any]
PER_CHAIN = "watched", "stiffness", "break_stretch", "component", "weak_force"
PER_SEGMENT = "images", "lengths"


def as_springs(network: Structure) -> Changes:
    chains = network.chains
    changes = {"chains": Chains.of_springs(chains.tail, chains.head)} | taken(network, PER_CHAIN, chains.owner)
    return changes | {"weak_force": _weak_force_by_segment(network)}


def only_chains(network: Structure, keep: Flags) -> Changes:
    segments = taken(network, PER_SEGMENT, keep[network.chains.owner])
    return {"chains": network.chains.select(keep)} | taken(network, PER_CHAIN, keep) | segments


def survivors(count: int, removed_fraction: float, seed: int) -> Flags:
    """Which of `count` things are left once a fraction of them is removed."""
    removed = round(fraction("fraction", removed_fraction) * count)
    if removed == count:
        raise ValueError(f"fraction: {removed_fraction:g} would remove every chain.")
    # A stream of its own, so that the same seed does not remove just what it would entangle.
    return np.random.default_rng([whole("seed", seed, 0), 1]).permutation(count) >= removed


def rejoined(network: Structure, partner: Integers, keep: Flags) -> Changes:
    """The kept segments, joined by these partners. Pieces in series add their compliances, and the weakest breaks."""
    chains = network.chains
    entered, start = arms.follow(partner, np.flatnonzero(np.repeat(keep, 2)))
    segment = entered // 2
    firsts = start[:-1]
    changes = taken(network, PER_SEGMENT, segment) | {
        "chains": arms.chains_along(entered, start, arms.arm_nodes(chains.tail, chains.head)),
        "watched": np.logical_or.reduceat(network.watched[chains.owner[segment]], firsts),
    }
    if network.box is not None:
        changes["images"] = changes["images"] * np.where(entered % 2, -1, 1)[:, None]
    if (network.stiffness != 1).any():
        length = network.segment_length[segment]
        stiffness = network.stiffness[chains.owner[segment]]
        changes["stiffness"] = np.add.reduceat(length, firsts) / np.add.reduceat(length / stiffness, firsts)
    if network.component.any():
        changes["component"] = network.component[chains.owner[segment[firsts]]]
    if network.weak_force.any():
        forces = _weak_force_by_segment(network)[segment]
        weakest = np.minimum.reduceat(np.where(forces > 0, forces, np.inf), firsts)
        changes["weak_force"] = np.nan_to_num(weakest, posinf=0)
    if network.break_stretch is not None:
        changes["break_stretch"] = np.minimum.reduceat(network.break_stretch[chains.owner[segment]], firsts)
    return changes


def entangled(network: Structure, phi_s: float, seed: int) -> Changes:
    if phi_s == 0:
        return {}
    chains = network.chains
    nodes = len(network.positions)
    node = arms.arm_nodes(chains.tail, chains.head)
    degree = np.bincount(node, minlength=nodes)
    eligible = np.flatnonzero((degree >= 4) & (degree % 2 == 0) & ~network.entangled & ~network.fixed.any(axis=1))
    if not len(eligible):
        raise ValueError(
            f"phi_s: {phi_s:g} cannot be, since no node is eligible. An entanglement needs a free crosslink "
            f"with 4 or more arms, an even number; here most have {np.bincount(degree).argmax()}."
        )
    rank = np.full(nodes, -1)
    rank[eligible] = np.random.default_rng(seed).permutation(len(eligible))
    is_chosen = (rank >= 0) & (rank < round(phi_s * len(eligible)))

    partner = arms.partners(chains)
    by_node = np.argsort(node, kind="stable")
    direction = np.stack([network.segment_vector, -network.segment_vector], axis=1).reshape(len(node), -1)
    pair_up = _by_angle if direction.shape[1] == 2 else _closest_first
    for count in np.unique(degree[is_chosen]):
        star = by_node[(is_chosen & (degree == count))[node[by_node]]].reshape(-1, count)
        star = np.take_along_axis(star, pair_up(direction[star]), axis=1)
        partner[star[:, ::2]], partner[star[:, 1::2]] = star[:, 1::2], star[:, ::2]
    # The last of a ring's nodes to be drawn stays a crosslink, which keeps the networks of one seed nested.
    is_knot = np.zeros(nodes, bool)
    is_knot[arms.ring_knots(partner, node, rank)] = True
    return rejoined(network, arms.cut_at(partner, node, is_knot), np.ones(len(chains.tail), bool))


def _by_angle(directions: Floats) -> Integers:
    """Each node's arms anticlockwise from +x, so that right goes with upper, and left with lower."""
    angle = np.arctan2(directions[..., 1], directions[..., 0])
    return np.argsort((angle + 1e-9) % (2 * np.pi), axis=1, kind="stable")


def _closest_first(directions: Floats) -> Integers:
    """Each node's arms in pairs, starting with the two at the smallest angle."""
    unit = directions / np.maximum(np.linalg.norm(directions, axis=2, keepdims=True), 1e-300)
    nodes = np.arange(len(unit))
    count = unit.shape[1]
    closeness = np.round(np.einsum("nia,nja->nij", unit, unit), 9) - 9 * np.eye(count)
    order = []
    for _ in range(count // 2):
        for arm in np.divmod(closeness.reshape(len(unit), -1).argmax(axis=1), count):
            closeness[nodes, arm, :] = closeness[nodes, :, arm] = -9
            order.append(arm)
    return np.column_stack(order)


def _weak_force_by_segment(network: Structure) -> Floats:
    """A chain has one weak link, which we put in its middle segment."""
    chains = network.chains
    forces = np.zeros(len(chains.tail))
    forces[chains.first_segment[:-1] + chains.segments // 2] = network.weak_force
    return forces


def taken(network: Structure, names: tuple[str, ...], chosen: Flags | Integers) -> Changes:
    arguments = network._arguments()
    return {name: arguments[name][chosen] for name in names if arguments[name] is not None}
