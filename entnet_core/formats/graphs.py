"""The arguments of a network as a NetworkX graph."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np

from entnet_core.support.checks import shown

_PER_CHAIN = ("watched", "stiffness", "break_stretch", "component", "weak_force")
_OF_THE_WHOLE = ("tube_modulus", "tube", "units", "composition", "volume_fraction", "law", "recipe_keys")
_DEFAULTS = {"watched": True, "stiffness": 1.0, "component": 0, "weak_force": 0.0}

Edge = tuple[int, int, dict[str, Any]]


def to_graph(arguments: dict[str, Any]) -> Any:
    """An edge of an undirected graph has no first node, so each says which is its `tail`."""
    import networkx as nx

    graph = nx.MultiGraph()
    if arguments["box"] is not None:
        graph.graph.update(box=arguments["box"].tolist(), loading=arguments["loading"])
    graph.graph.update({name: arguments[name] for name in _OF_THE_WHOLE if arguments[name] is not None})
    nodes = zip(*(arguments[name].tolist() for name in ("positions", "fixed", "pull")), strict=True)
    graph.add_nodes_from((k, {"pos": pos, "fixed": fixed, "pull": pull}) for k, (pos, fixed, pull) in enumerate(nodes))
    per_chain = {name: arguments[name].tolist() for name in _PER_CHAIN if arguments[name] is not None}
    keys = {"image": "images", "length": "lengths"}
    per_segment = {name: arguments[key].tolist() for name, key in keys.items() if arguments[key] is not None}
    segment = 0
    for chain, path in enumerate(arguments["chains"]):
        for tail, head in pairwise(path.tolist()):
            values = {name: column[chain] for name, column in per_chain.items()}
            values |= {name: column[segment] for name, column in per_segment.items()}
            graph.add_edge(tail, head, chain=chain, segment=segment, tail=tail, **values)
            segment += 1
    return graph


def from_graph(graph: Any) -> dict[str, Any]:
    if not (hasattr(graph, "nodes") and hasattr(graph, "edges")):
        raise ValueError(f"graph: {shown(graph)} is not a NetworkX graph.")
    index = {name: k for k, name in enumerate(graph.nodes)}
    positions = [_position(name, values) for name, values in graph.nodes(data=True)]
    zeros = np.zeros(len(positions[0]) if positions else 2)
    chains = _chains(graph, index)
    segments = [edge for chain in chains for edge in chain]
    return {
        "positions": positions,
        "chains": [[chain[0][0], *(head for _, head, _ in chain)] for chain in chains],
        "fixed": [zeros + fixed for _, fixed in graph.nodes(data="fixed", default=False)],
        "pull": [zeros + pull for _, pull in graph.nodes(data="pull", default=0)],
        "box": graph.graph.get("box"),
        "loading": graph.graph.get("loading", "uniaxial"),
        **{name: graph.graph.get(name) for name in _OF_THE_WHOLE},
        "images": _column(segments, "image", zeros),
        "lengths": _column(segments, "length"),
        **{name: _column([chain[0] for chain in chains], name, _DEFAULTS.get(name)) for name in _PER_CHAIN},
    }


def _position(name: Any, values: dict[str, Any]) -> list[float]:
    for key in ("pos", "position"):
        if key in values:
            return np.asarray(values[key]).tolist()
    if "x" in values and "y" in values:
        return [values[axis] for axis in "xyz" if axis in values]
    raise ValueError(f"graph: node {shown(name)} has no place. Give each node `pos`, or `x` and `y`.")


def _chains(graph: Any, index: dict[Any, int]) -> list[list[Edge]]:
    grouped = defaultdict(list)
    for k, (tail, head, values) in enumerate(graph.edges(data=True)):
        if values.get("tail", tail) != tail:
            tail, head = head, tail
        elif np.any(values.get("image", 0)) and "tail" not in values and tail != head and not graph.is_directed():
            raise ValueError(f"graph: the edge {shown((tail, head))} has an image, but no direction. Give its `tail`.")
        key = (0, values["chain"]) if "chain" in values and "segment" in values else (1, k)
        grouped[key].append((index[tail], index[head], values))
    chains = [sorted(grouped[key], key=lambda edge: edge[2].get("segment", 0)) for key in sorted(grouped)]
    for chain in chains:
        if any(earlier[1] != later[0] for earlier, later in pairwise(chain)):
            raise ValueError(f"graph: the edges of chain {chain[0][2]['chain']} do not follow one another from `tail`.")
    return chains


def _column(edges: list[Edge], name: str, default: Any = None) -> list[Any] | None:
    """Each edge's value; None if no edge has one."""
    if not any(name in values for _, _, values in edges):
        return None
    for tail, head, values in edges:
        if default is None and name not in values:
            raise ValueError(f"graph: the edge from node {tail} to {head} has no `{name}`, though others have.")
    return [values.get(name, default) for _, _, values in edges]
