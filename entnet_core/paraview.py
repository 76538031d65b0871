"""States as meshes for ParaView."""

from pathlib import Path

import numpy as np

from entnet_core.solver.state import State


def export_state(state: State, path: str | Path) -> None:
    """Write a state in the format that the file's ending names, such as .vtu.

    Each segment is a line with its `chain`, `stretch` and `tension`. Each node has its `displacement` and its `kind`:
    0 for a crosslink, 1 for an entanglement, 2 for a locked entanglement.
    """
    import meshio

    if Path(path).suffix not in meshio.extension_to_filetypes:
        raise ValueError(f"path: {str(path)!r} has no ending of a mesh format. Use .vtu for ParaView.")
    network, chains = state.network, state.network.chains
    to_3d = ((0, 0), (0, 3 - state.positions.shape[1]))
    meshio.write_points_cells(
        path,
        np.pad(state.positions, to_3d),
        [("line", np.column_stack([chains.tail, chains.head]))],
        point_data={
            "kind": network.entangled.astype(np.int32) + state.locked,
            "displacement": np.pad(state.positions - network.positions, to_3d),
        },
        cell_data={
            "chain": [chains.owner],
            "stretch": [state.chain_stretch[chains.owner]],
            "tension": [state.tension[chains.owner]],
        },
    )
