"""States as meshes for ParaView."""

from pathlib import Path

import numpy as np

from entnet_core.formats.meshes import write_lines
from entnet_core.solver.state import State


def export_state(state: State, path: str | Path) -> None:
    """Write a state in the format that the file's ending names, such as .vtu.

    Each segment is a line with its `chain`, `stretch` and `tension`. Each node has its `displacement` and its `kind`:
    0 for a crosslink, 1 for an entanglement, 2 for a locked entanglement. A segment that crosses a periodic face
    ends at a copy of its node beyond that face. The copies follow the nodes.
    """
    network, chains = state.network, state.network.chains
    crossing, head = np.flatnonzero(network.images.any(axis=1)), chains.head.copy()
    node = np.concatenate([np.arange(len(state.positions)), head[crossing]])
    points = np.vstack([state.positions, state.positions[chains.tail[crossing]] + state.segment_vector[crossing]])
    head[crossing] = len(state.positions) + np.arange(len(crossing))
    to_3d = ((0, 0), (0, 3 - points.shape[1]))
    write_lines(
        Path(path),
        np.pad(points, to_3d),
        np.column_stack([chains.tail, head]),
        point_data={
            "kind": (network.entangled.astype(np.int32) + state.locked)[node],
            "displacement": np.pad(state.positions - network.positions, to_3d)[node],
        },
        line_data={
            "chain": chains.owner,
            "stretch": state.chain_stretch[chains.owner],
            "tension": state.tension[chains.owner],
        },
    )
