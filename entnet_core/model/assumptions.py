"""Where a network departs from what the paper assumes."""

import numpy as np

from entnet_core.model.structure import Structure


def departures(network: Structure) -> list[str]:
    """A sentence for each of the paper's three assumptions that the network does not meet.

    They are made for fabrics and lattices. In a box, or with strands of their own lengths, all of these are ordinary.
    """
    if network.box is not None or network.segment_length is not network.segment_extent:
        return []
    chains = network.chains
    nodes = len(network.positions)
    first, last = chains.ends.T
    # A ring has no ends: it slides through the node at which its list starts.
    is_ring = (first == last) & network.entangled[first]
    passes = np.bincount(np.concatenate([chains.tail[chains.is_inner], first[is_ring]]), minlength=nodes)
    is_end = np.bincount(chains.ends[~is_ring].ravel(), minlength=nodes) > 0
    pairs = np.sort(np.column_stack([chains.tail, chains.head]), axis=1)
    unique, repeats = np.unique(pairs, axis=0, return_counts=True)
    is_mixed, is_odd = is_end & (passes > 0), ~is_end & (passes > 0) & (passes != 2)
    found = {
        "node {} is both the end of a chain and an entanglement": np.flatnonzero(is_mixed),
        "the entanglement at node {} does not join two chains": np.flatnonzero(is_odd),
        "nodes {} are joined by more than one segment": unique[repeats > 1],
    }
    sentences = []
    for text, cases in found.items():
        if len(cases):
            more = f" (and {len(cases) - 1} more alike)" if len(cases) > 1 else ""
            sentences.append(f"{text.format(cases[0].tolist())}{more}, which departs from the paper's assumptions.")
    return sentences


def spanning_problem(network: Structure) -> str | None:
    """A sentence, if a periodic network is no solid."""
    if network.box is None or network.spanning == len(network.box):
        return None
    if network.spanning == 0:
        return (
            "the network does not span its box, so it has no modulus: it is a melt, a molecule or a particle. "
            "To grip and tear a sample that lies free, read it with periodic=False."
        )
    return (
        f"the network spans its box in only {network.spanning} of {len(network.box)} directions, as fibres or sheets "
        "do. Its modulus would be a mean over the axes, and no solid's."
    )
