"""The many kinds of valid data file, and those that are no solid."""

import gzip
import lzma

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

import entnet_core as en
from entnet_core.formats.lammps.data_file import read_data_file
from entnet_core.support.errors import gathered_warnings
from tests.support.lammps import write_data
from tests.support.networks import DATA

FOLDER, LAW = DATA / "lammps_kinds", en.GaussianLaw()
CASES = list(pd.read_csv(FOLDER / "expected.csv", keep_default_na=False).itertuples())
FLAT = read_data_file(FOLDER / "flat_in_a_thick_box.data")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.file)
def test_each_gives_its_value_or_its_warning(case):
    with gathered_warnings() as warnings:
        network = en.read_lammps(FOLDER / case.file, bond_length=1)
        modulus = en.shear_modulus(network, LAW)
    assert network.positions.shape[1] == case.dimension
    assert case.warns in " ".join(map(str, warnings))
    assert not case.modulus or modulus == pytest.approx(float(case.modulus), rel=1e-5, abs=1e-12)


@pytest.mark.filterwarnings("ignore:.*listed twice")
@pytest.mark.parametrize("name", ["side_groups.data", "doubled_bonds.data"])
def test_side_groups_and_doubled_bonds_cut_no_strand(name):
    found, plain = en.read_lammps(FOLDER / name), en.read_lammps(FOLDER / "packed.data.xz")
    assert sorted(found.chain_length) == pytest.approx(sorted(plain.chain_length))


def test_methyl_and_phenyl_groups_leave_one_backbone(tmp_path):
    bonds, count = [(k, k + 1) for k in range(39)], 40
    for carbon in range(6, 34, 2):
        ring = list(range(count, count + 6))
        bonds += [(carbon, ring[0]), *zip(ring, [*ring[1:], ring[0]], strict=True)]
        bonds += [(carbon + 1, count + 6), *((count + 6, count + 7 + k) for k in range(3))]
        count += 10
    write_data(tmp_path / "a.data", np.random.default_rng(0).random((count, 3)), np.array(bonds), 9 * np.eye(3))
    assert en.read_lammps(tmp_path / "a.data", bond_length=1).chain_length.tolist() == [39]


@pytest.mark.parametrize("turn", ["xz", "yz", "general", "diagonal"])
def test_a_flat_network_is_2d_however_its_box_lies(tmp_path, turn):
    positions, box = FLAT.positions, FLAT.box
    if turn in ("xz", "yz"):
        positions = np.roll(positions, 1 + (turn == "xz"), axis=1)
    else:
        rotation = Rotation.from_rotvec([0.3, 0.5, 0.7]).as_matrix()
        box = np.array([[1, 0, 1], [0, 1, 0], [0, 0, 1]]) @ box if turn == "diagonal" else box
        positions, box = (positions @ np.linalg.inv(box) + 0.3) % 1 @ box @ rotation, box @ rotation
    write_data(tmp_path / "a.data", positions, FLAT.bonds, box)
    assert en.shear_modulus(en.read_lammps(tmp_path / "a.data", 1), LAW) == pytest.approx(3, rel=1e-6)
    assert en.read_lammps(tmp_path / "a.data", dimension=3).spanning == 2


def test_springs_have_their_own_constants():
    network = en.read_lammps(FOLDER / "springs.data", springs=True)
    assert (network.lengths[1], network.stiffness[1]) == pytest.approx((0.6886, 2 * 4.2319 * 0.6886))
    energy = (network.stiffness / (2 * network.lengths) * (1 - network.lengths) ** 2).sum()
    assert 0 < en.relax(network, en.LinearLaw(), 1).energy <= energy
    with pytest.raises(ValueError, match="needs a harmonic"):
        en.read_lammps(FOLDER / "melt.data", springs=True)


def test_a_melt_gets_no_modulus_from_entanglements():
    melt = en.read_lammps(FOLDER / "melt.data", entanglements=2)
    assert (melt.spanning, melt.entangled.sum()) == (0, 0)


def test_a_few_long_bonds_are_named(tmp_path):
    positions = np.c_[np.r_[np.arange(40), 60], np.random.default_rng(0).random((41, 2)) / 9]
    write_data(tmp_path / "a.data", positions, np.c_[np.arange(40), np.arange(1, 41)], 200 * np.eye(3))
    with (
        pytest.warns(en.ReadingWarning, match="too long"),
        pytest.raises(ValueError, match=r"1 long bonds.*bond_length"),
    ):
        en.read_lammps(tmp_path / "a.data")


def test_a_sample_that_lies_free_or_in_a_box_of_almost_no_tilt_can_be_torn(tmp_path):
    cell, law = en.triangular(16, 4), en.LinearLaw(2)
    places, inside = np.pad(cell.positions + 3, ((0, 0), (0, 1))), cell.chains.ends[~cell.images.any(axis=1)]
    while (is_corner := np.bincount(inside.ravel()) == 2).any():  # such an atom would be read as the middle of a strand
        inside = inside[~is_corner[inside].any(axis=1)]
    write_data(tmp_path / "free.data", places, inside, 40 * np.eye(3))
    expected = en.pure_shear(en.Strip(en.Network(cell.positions, inside), margin=0.6), law).lambda_c
    for periodic in (None, False):
        free = en.read_lammps(tmp_path / "free.data", periodic=periodic)
        assert en.pure_shear(en.Strip(free, margin=0.6), law).lambda_c == pytest.approx(expected)
    tilted = en.Network(cell.positions, cell.chains, box=cell.box + np.array([[0, 0], [7e-10, 0]]))
    assert en.pure_shear(en.Strip(tilted), law).gamma0 == pytest.approx(en.pure_shear(en.Strip(cell), law).gamma0)


def test_a_study_takes_the_readers_keys():
    keys = {"file": FOLDER / "springs.data", "springs": True, "style": "molecular", "dimension": 2, "stretch": 1.5}
    study = en.run_study(kind="bulk", progress=False, **keys)
    network = en.read_lammps(FOLDER / "springs.data", springs=True)
    assert study.energy.item() == en.restore(study)[1].energy == en.relax(network, en.LinearLaw(), 1.5).energy
    with pytest.raises(ValueError, match="does not span"):
        en.run_study(kind="bulk", file=FOLDER / "melt.data", law="gaussian", progress=False)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"LammpS RestartT\0\1\0\0\0", "not a text file"),
        (gzip.compress(b"T\0\0\0CORD" + bytes(80)), "not a text file"),
        (bytes(range(256)), "not a text file"),
        (lzma.compress(b"title\n" * 99)[:-9], "file is cut short"),
    ],
    ids=range(4),
)
def test_a_binary_file_is_refused(tmp_path, content, words):
    (tmp_path / "a.data").write_bytes(content)
    with pytest.raises(ValueError, match=words):
        en.read_lammps(tmp_path / "a.data")
