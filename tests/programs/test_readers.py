"""Our exports, opened by the readers of ParaView and OVITO themselves."""

import numpy as np
import pytest

import entnet_core as en

pytestmark = [pytest.mark.programs, pytest.mark.filterwarnings("ignore:.*OVITO")]
READERS = {".vtk": "vtkUnstructuredGridReader", ".vtu": "vtkXMLUnstructuredGridReader", ".dat": "vtkTecplotReader"}


@pytest.fixture(scope="module")
def state():
    return en.relax(en.cure("PDMS", 6000, strands=50), en.GaussianLaw(), 1.5)


@pytest.mark.parametrize("ending", READERS)
def test_vtk_reads_every_line_and_array(tmp_path, state, ending):
    import vtk
    from vtk.util.numpy_support import vtk_to_numpy

    en.export_state(state, tmp_path / f"state{ending}")
    reader = getattr(vtk, READERS[ending])()
    reader.SetFileName(str(tmp_path / f"state{ending}"))
    reader.Update()
    mesh = reader.GetOutput().GetBlock(0) if ending == ".dat" else reader.GetOutput()
    tension = vtk_to_numpy(mesh.GetCellData().GetArray("tension"))
    assert tension == pytest.approx(state.tension[state.network.chains.owner], rel=1e-6, abs=0)
    kind = vtk_to_numpy(mesh.GetPointData().GetArray("kind"))[: len(state.positions)]
    assert np.array_equal(kind > 0, state.network.entangled)


def test_ovito_reads_a_recipes_cell_in_nanometres(tmp_path, state):
    from ovito.io import import_file

    en.export_state(state, tmp_path / "state.data")
    data = import_file(str(tmp_path / "state.data")).compute()
    assert data.cell.volume == pytest.approx(1e27 * np.linalg.det(state.box))
    ends = data.particles.positions[data.particles.bonds.topology]
    vectors = ends[:, 1] - ends[:, 0] + data.particles.bonds.pbc_vectors @ data.cell[:, :3].T
    assert np.linalg.norm(vectors, axis=1).sum() == pytest.approx(
        1e9 * np.linalg.norm(state.segment_vector, axis=1).sum()
    )
