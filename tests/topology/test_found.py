"""Networks with their true entanglements, and the tube."""

import numpy as np
import pandas as pd
import pytest

import entnet_core as en
from entnet_core.formats.lammps.data_file import read_data_file
from entnet_core.model.periodic import shortest
from entnet_core.topology.paths import Tightener
from tests.support.networks import DATA, ROOT, assert_same_network
from tests.support.tangles import circle, of_lines, random_walks

GEL, LAW = ROOT / "examples" / "kremer_grest" / "network.data.xz", en.GaussianLaw()


@pytest.fixture(scope="module")
def gel():
    return en.read_lammps(GEL, entanglements="found")


def only_a_tube(loading="uniaxial"):
    """Its one chain is a loop, which bears nothing."""
    return en.Network([[0, 0, 0]], [[0, 0]], box=[2, 2, 2], lengths=[1], tube_modulus=3, loading=loading)


def test_the_stress_is_near_that_of_molecular_dynamics():
    table, errors = pd.read_csv(DATA / "dynamics" / "stress.csv"), []
    for file, rows in table.groupby("file"):
        network = en.read_lammps(DATA / "dynamics" / file, 0.965, "found")
        for row in rows.itertuples():
            stress = en.relax(network, en.FreelyJointedLaw(), row.stretch).stress.diagonal() @ [1, -0.5, -0.5]
            errors.append(abs(stress / row.kuhn_length / row.stress - 1))
            assert errors[-1] < (0.25 if row.stretch > 1 else 0.45)
    assert np.median(errors) < 0.15


def test_two_snapshots_give_one_modulus(gel):
    later = en.read_beads(DATA / "dynamics" / "later.dump.xz", topology=GEL).network(entanglements="found")
    assert en.shear_modulus(later, LAW) == pytest.approx(en.shear_modulus(gel, LAW), rel=0.03)


@pytest.mark.parametrize("stretch", [0.2, 0.5, 1.001, 2, 3])
def test_the_tube_is_that_of_rubinstein_and_panyukov(stretch):
    state = en.relax(only_a_tube(), LAW, stretch)
    theirs = 3 * (stretch**2 - 1 / stretch) / (0.74 * stretch + 0.61 / stretch**0.5 - 0.35)
    assert state.stress.diagonal() @ [1, -0.5, -0.5] == pytest.approx(theirs, rel=0.03)
    assert state.stress == pytest.approx(state.tube_stress)


@pytest.mark.parametrize("loading", ["uniaxial", "biaxial", "planar", "shear", lambda s: np.diag([s, s, s**0.5])])
@pytest.mark.parametrize("stretch", [0.05, 1.7, 30])
def test_the_tubes_stress_is_the_slope_of_its_energy(loading, stretch):
    below, state, above = (en.relax(only_a_tube(loading), LAW, stretch * factor) for factor in (0.9999, 1, 1.0001))
    load_cells = 2 if loading == "biaxial" else 1
    assert 8 * load_cells * state.nominal_stress == pytest.approx(
        (above.energy - below.energy) / (2e-4 * stretch), rel=1e-5
    )


def test_the_tube_survives_copies_and_files_but_not_strips(tmp_path, gel):
    gel.save(tmp_path / "gel.json")
    for copy in (en.Network.load(tmp_path / "gel.json"), en.Network.from_networkx(gel.to_networkx())):
        assert_same_network(copy, gel)
        assert copy.tube_modulus == gel.with_loading("shear").tube_modulus == gel.tube_modulus > 0
    assert en.shear_modulus(gel.scaled(2, 3), LAW) == pytest.approx(en.shear_modulus(gel, LAW) * 3 / 4, rel=1e-4)
    assert gel.spring_reference().tube_modulus == en.Strip(gel).network().tube_modulus == 0
    assert len(en.crack_growth(en.Strip(gel, (2, 2, 1)), en.FreelyJointedLaw(), 2).chain) == 2


def test_free_chains_have_no_modulus_and_say_so():
    lines, side = random_walks(20, 60, 0.85, 0)
    with pytest.warns(en.AssumptionWarning, match="no modulus"):
        melt = of_lines(lines, [side] * 3).network(entanglements="found")
    assert (melt.entangled.sum(), melt.tube_modulus) == (0, 0)


def test_a_threaded_ring_stays_and_a_free_one_goes():
    rod = np.column_stack([np.arange(20.0), np.full(20, 10), np.full(20, 10)])
    lines = [rod, rod[:, [1, 0, 2]] + [0, 0, 3], circle([10, 10, 11.5], 4, (0, 2)), circle([3, 3, 3], 2, (0, 1))]
    turned = np.array([[1, 1, 0], [-1, 1, 0], [0, 0, 2**0.5]]) / 2**0.5
    lines[2] = (lines[2] - [10, 10, 11.5]) @ turned.T + [10, 10, 11.5]
    network = of_lines(lines, [20] * 3, closed=True).network(1, "found")
    assert sorted(network.chain_length) == pytest.approx([20, 20, 40])


def test_the_paths_are_found_once_for_all_laws_and_stretches(monkeypatch, gel):
    calls, network = [], Tightener.network
    monkeypatch.setattr(Tightener, "network", lambda *given, **more: calls.append(1) or network(*given, **more))
    keys = {"file": GEL, "entanglements": [0, "found"], "law": ["gaussian", "worm_like"], "stretch": [1.5, 2]}
    study = en.run_study(kind="bulk", progress=False, **keys)
    cell = study.sel(entanglements="found", law="gaussian").squeeze()
    assert cell.shear_modulus == en.shear_modulus(gel, LAW)
    assert en.restore(cell)[1].tube_stress == pytest.approx(cell.tube_stress.sel(stretch=2).values)
    assert not en.restore(study.sel(entanglements="0", law="gaussian"))[0].entangled.any()
    assert len(calls) == 1


def test_an_export_is_a_data_file_with_the_same_lines(tmp_path, gel):
    state, paths = en.relax(gel.with_loading("shear"), LAW, 1.4), en.primitive_paths(en.read_beads(GEL))
    for thing, length in ((state, np.linalg.norm(state.segment_vector, axis=1).sum()), (paths, paths.length.sum())):
        en.export_state(thing, tmp_path / "a.data")
        beads = read_data_file(tmp_path / "a.data")
        vectors = shortest(np.diff(beads.positions[beads.bonds], axis=1)[:, 0], beads.box)
        assert np.linalg.norm(vectors, axis=1).sum() == pytest.approx(length, rel=1e-6)
