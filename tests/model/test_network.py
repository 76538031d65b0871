import json

import meshio
import numpy as np
import pytest

import entnet_core as en
from tests.support.networks import tangle

GOOD = {
    "positions": [[0, 0], [0, 1], [0, 2]],
    "chains": [[0, 1], [1, 2]],
    "fixed": [[True, True], [False, False], [True, True]],
    "pull": [[0, 0], [0, 1], [0, 2]],
}


def load(tmp_path, **changes):
    (tmp_path / "net.json").write_text(json.dumps(GOOD | changes))
    return en.Network.load(tmp_path / "net.json")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"chains": [[0, 1], [1, 3]]}, "chain 1 has node 3"),
        ({"chains": [[0, 1], [-1, 2]]}, "chain 1 has node -1"),
        ({"chains": [[0, 1], [1, 1.5]]}, "chain 1"),
        ({"chains": [[0, 1], [2]]}, "chain 1"),
        ({"chains": []}, "chains"),
        ({"positions": [[0, 0], [0, 1], [0, 1]]}, "chain 1.*zero length"),
        ({"positions": [[0, 0], [0, float("nan")], [0, 2]]}, "positions: node 1"),
        ({"positions": [[0, 0], [0], [0, 2]]}, "positions: node 1"),
        ({"positions": [[0], [1], [2]]}, r"positions: the shape is \(3, 1\)"),
        ({"pull": [[0, 0], [0, 1]]}, r"pull: the shape is \(2, 2\)"),
        ({"fixed": [[1, 1], [0, 2], [1, 1]]}, "fixed: node 1"),
        ({"watched": [True]}, "watched: the shape"),
    ],
)
def test_a_bad_array_is_named_in_the_api_and_in_a_file(tmp_path, change, words):
    with pytest.raises(ValueError, match=words):
        en.Network(**GOOD | change)
    with pytest.raises(ValueError, match=f"net.json.*{words}"):
        load(tmp_path, **change)


@pytest.mark.parametrize(("change", "words"), [({"format_version": 6}, "newer"), ({"wached": []}, "watched")])
def test_a_foreign_file_is_refused(tmp_path, change, words):
    with pytest.raises(ValueError, match=words):
        load(tmp_path, **change)


@pytest.mark.parametrize("sample", [en.SquareLattice.random(8, 6, 0.5, 1), en.DiamondLattice.random(6, 6, 3, 0.5, 1)])
def test_a_saved_network_comes_back_whole(tmp_path, sample):
    network = sample.network(notch=True)
    network.save(tmp_path / "net.json")
    loaded = en.Network.load(tmp_path / "net.json")
    for name in ("positions", "fixed", "pull", "watched"):
        assert np.array_equal(getattr(loaded, name), getattr(network, name))
    assert list(map(list, loaded.chains)) == list(map(list, network.chains))


@pytest.mark.parametrize(
    ("chains", "words", "energy"),
    [([[0, 1, 2]], "node 1 does not join two chains", 1), ([[0, 1], [0, 1], [1, 2]], "more than one segment", 4 / 3)],
)
def test_a_departure_from_the_papers_assumptions_warns_and_solves(tmp_path, chains, words, energy):
    with pytest.warns(en.AssumptionWarning, match=words):
        network = load(tmp_path, chains=chains)
    assert en.relax(network, en.LinearLaw(), 2).energy == pytest.approx(energy)


def test_loose_pieces_and_lone_nodes_solve():
    extra = {
        "positions": [[5, 5], [6, 5], [9, 9]],
        "chains": [[3, 4]],
        "fixed": [[False] * 2] * 3,
        "pull": [[0, 0]] * 3,
    }
    state = en.relax(en.Network(**{key: GOOD[key] + extra[key] for key in GOOD}), en.LinearLaw(), 3)
    assert state.energy == pytest.approx(4)
    assert state.tension == pytest.approx([2, 2, 0], abs=1e-4)
    assert np.isfinite(state.positions).all()


@pytest.mark.parametrize("unit", [1e-9, 1e6])
def test_the_unit_of_length_only_scales_the_energy(unit):
    plain, scaled = (en.critical_stretch(tangle(3, unit=u), en.LangevinLaw()) for u in (1, unit))
    assert scaled.stretch == pytest.approx(plain.stretch, rel=1e-6)
    assert scaled.state.energy / unit == pytest.approx(plain.state.energy, rel=1e-5)


def test_a_network_keeps_its_own_copy():
    positions = np.array(GOOD["positions"], float)
    network = en.Network(**GOOD | {"positions": positions})
    positions[:] = np.nan
    assert network.positions.tolist() == GOOD["positions"]


def test_a_state_exports_for_paraview(tmp_path):
    state = en.relax(en.SquareLattice.random(16, 8, 0.5, 0).network(), en.LinearLaw(), 4)
    en.export_state(state, tmp_path / "state.vtu")
    mesh = meshio.read(tmp_path / "state.vtu")
    assert mesh.points[:, :2] == pytest.approx(state.positions)
    assert set(mesh.point_data["kind"]) == {0, 1, 2}
    assert mesh.cell_data["stretch"][0].max() == state.chain_stretch.max()
    assert mesh.cell_data["tension"][0].max() == state.tension.max()
