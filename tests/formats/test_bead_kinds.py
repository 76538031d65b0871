"""Simulations' files as their programs write them. Each gives its right value, or a message that names the cause."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest

import entnet_core as en
from tests.support.lammps import write_data
from tests.support.networks import DATA
from tests.support.tangles import circle, of_lines, random_walks

FOLDER = DATA / "beads"
CASES = list(pd.read_csv(FOLDER / "expected.csv").itertuples())
ONLY_A_MESSAGE = {"all_atom.dump", "broken_bond.dump", "cut_number.dump", "melt.pdb", "melt.bin"}
QUANTITIES = {
    "kinks": lambda paths: paths.kinks.mean(),
    "Ne": lambda paths: paths.entanglement_length,
    "span": lambda paths: paths.end_to_end.max().round(6),
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.file)
def test_each_kind_gives_its_value_or_its_cause(case, monkeypatch):
    monkeypatch.chdir(FOLDER)
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            paths = eval(case.call, {"primitive_paths": en.primitive_paths, "read_beads": en.read_beads})
            said = " ".join(str(one.message).removeprefix(case.file) for one in caught)
        except ValueError as error:
            paths, said = None, str(error).removeprefix(case.file)
    if case.file in ONLY_A_MESSAGE or said:
        assert re.search(case.names, said) or "wall" in said
    if case.file not in ONLY_A_MESSAGE:
        assert QUANTITIES[case.quantity](paths) == pytest.approx(case.value, abs=case.tolerance)


def test_two_linked_rings_have_a_kink_each():
    rings = [circle([0, 0, 0], 5, (0, 1)), circle([5, 0, 0], 5, (0, 2)), circle([30, 0, 0], 5, (0, 1))]
    assert en.primitive_paths(of_lines(rings, closed=True)).kinks.tolist() == [1, 1, 0]


def test_a_box_with_walls_has_one_modulus_as_a_dump_and_as_a_data_file(tmp_path):
    x, y = np.indices((6, 6)).reshape(2, -1)
    places = np.column_stack([x, y, 2 + 0.3 * ((x + y) % 2)])
    bonds = np.vstack([np.c_[6 * x + y, 6 * ((x + 1) % 6) + y], np.c_[6 * x + y, 6 * x + (y + 1) % 6]])
    write_data(tmp_path / "a.data", places, bonds, 6 * np.eye(3))
    rows = "".join(f"{k + 1} {a} {b} {c}\n" for k, (a, b, c) in enumerate(places))
    head = "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n36\nITEM: BOX BOUNDS pp pp ff\n0 6\n0 6\n0 6\n"
    (tmp_path / "a.dump").write_text(f"{head}ITEM: ATOMS id x y z\n{rows}")
    networks = [en.read_beads(tmp_path / "a.dump", topology=tmp_path / "a.data"), en.read_beads(tmp_path / "a.data")]
    with pytest.warns(en.AssumptionWarning, match="only 2 of 3"):
        moduli = [en.shear_modulus(beads.network(), en.GaussianLaw()) for beads in networks]
    assert moduli[0] == pytest.approx(moduli[1])


def test_phenylenes_with_hydrogens_have_the_path_of_their_axis():
    turns = np.linspace(0, 2 * np.pi, 6, endpoint=False)
    ring = np.column_stack([-np.cos(turns), np.sin(turns), 0 * turns])
    unit = np.vstack([ring, 1.8 * ring[[1, 2, 4, 5]]])
    own = np.array([*((k, (k + 1) % 6) for k in range(6)), (1, 6), (2, 7), (4, 8), (5, 9), (3, 10)])
    places = np.vstack([unit + np.array([3 * k, 0, 0]) for k in range(12)])
    paths = en.primitive_paths(en.Beads(places, np.vstack([own + 10 * k for k in range(12)])[:-1]))
    assert paths.length == pytest.approx([31])  # the two rings at the ends count as side groups


def test_wrapped_beads_with_no_box_have_long_bonds():
    lines, side = random_walks(8, 30, 0.5, 0)
    with pytest.warns(en.ReadingWarning, match="too long.*no box"):
        of_lines([line % side for line in lines])


def test_a_local_dump_gives_the_bonds_of_the_frames_own_step(tmp_path):
    atoms, bonds = ((FOLDER / name).read_text() for name in ("reacted.dump", "bonds.local"))
    (tmp_path / "a.dump").write_text(atoms + atoms.replace("TIMESTEP\n0", "TIMESTEP\n50"))
    fewer = bonds.replace("TIMESTEP\n0", "TIMESTEP\n50").replace("\n176\n", "\n175\n").replace("\n2 1 2 3\n", "\n")
    (tmp_path / "a.local").write_text(bonds + fewer)
    found = [en.read_beads(tmp_path / "a.dump", topology=tmp_path / "a.local", frame=k) for k in (0, 1)]
    assert [len(beads.bonds) for beads in found] == [176, 175]


def test_the_converters_of_z1_give_the_tilt_and_their_own_dump(tmp_path):
    frame = "1\n9 9 9\n3\n0 0 0\n1 0 0\n2 0 0\n"
    (tmp_path / "a.Z1").write_text(f"{frame}-2\n1.5\n100\n{frame}2.5\n{frame}-2\n\n300\n")
    assert [en.read_beads(tmp_path / "a.Z1", frame=k).box[1, 0] for k in range(3)] == [1.5, 2.5, 0]
    head = "ITEM: TIMESTEP\n0\nITEM: ATOMS\n2\nITEM: BOX BOUNDS\n0 9\n0 9\n0 9\nITEM: ATOMS id mol x y z\n"
    (tmp_path / "a.dump").write_text(f"{head}1 1 0 0 0\n2 1 1 0 0\n")
    assert en.read_beads(tmp_path / "a.dump").bonds.tolist() == [[0, 1]]


def test_refusals_name_their_cause(tmp_path):
    with pytest.raises(ValueError, match=r"none\.dump: cannot read it"):
        en.read_beads(tmp_path / "none.dump", topology=FOLDER / "pairs.data")
    (tmp_path / "a.xml").write_text('<?xml version="1.0"?>\n<hoomd_xml version="1.7">')
    with pytest.raises(ValueError, match="from_universe"):
        en.read_beads(tmp_path / "a.xml")
    lines, _ = random_walks(50, 57, 0.85, 0)
    with pytest.raises(ValueError, match="thickness: ropes of 7 have no room"):
        en.primitive_paths(of_lines(lines, [15] * 3), 7)
