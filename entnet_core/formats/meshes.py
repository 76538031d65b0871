"""Lines with data, as a mesh for ParaView and its like."""

from pathlib import Path
from typing import Any

import numpy as np

from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.files import written_whole

# Of the formats that meshio writes, only these keep lines together with data on their points and their cells.
_FORMATS = {".vtu": "vtu", ".vtk": "vtk", ".xdmf": "xdmf", ".xmf": "xdmf", ".med": "med", ".msh": "gmsh22"}
_FORMATS |= {".dat": "tecplot", ".tec": "tecplot", ".avs": "avsucd"}


def write_lines(
    path: Path, points: Floats, lines: Integers, point_data: dict[str, Any], line_data: dict[str, Any]
) -> None:
    import meshio

    file_format = _FORMATS.get(path.suffix.lower())
    if file_format is None:
        raise ValueError(
            f"path: {str(path)!r} has no ending of a mesh format that can hold lines with data. "
            f"Use .vtu for ParaView, .data for OVITO, or one of {', '.join(list(_FORMATS)[1:])}."
        )
    if file_format == "vtk":  # whose own reader knows no name for the 32-bit integers that meshio writes
        point_data, line_data = (
            {name: values.astype(np.int64) if values.dtype.kind == "i" else values for name, values in data.items()}
            for data in (point_data, line_data)
        )
    if file_format == "gmsh22":
        line_data = line_data | dict.fromkeys(("gmsh:physical", "gmsh:geometrical"), np.ones(len(lines), np.int32))
    # VTK reads no Tecplot zone of lines. It and Tecplot both draw the edges of a triangle that has no width.
    cells = ("triangle", lines[:, [0, 1, 1]]) if file_format == "tecplot" else ("line", lines)
    mesh = meshio.Mesh(points, [cells], point_data, {name: [values] for name, values in line_data.items()})
    try:
        if file_format == "xdmf":
            mesh.write(path, file_format)  # it names a second file after itself
        else:
            with written_whole(path) as draft:
                mesh.write(draft, file_format)
    except ImportError as error:
        raise ValueError(f"path: {path.suffix} needs the package {error.name}. Install that, or use .vtu.") from None
