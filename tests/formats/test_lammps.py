import gzip
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import entnet_core as en
from entnet_core.formats.lammps.data_file import read_data_file
from tests.support.networks import DATA, has_a_free_end, seeds

FOLDER, LAW = DATA / "lammps", en.GaussianLaw()
PLAIN = (FOLDER / "plain.data").read_text()


def results(path):
    networks = en.read_lammps(path), en.read_lammps(path, entanglements=2, seed=1)
    return [value for n in networks for value in (len(n.chains), n.chain_length.sum(), en.relax(n, LAW, 2).energy)]


@pytest.mark.parametrize("case", list(pd.read_csv(FOLDER / "expected.csv").itertuples()), ids=lambda case: case.file)
def test_the_modulus_is_that_found_bead_by_bead(case):
    network = en.read_lammps(FOLDER / case.file, bond_length=1)
    assert en.shear_modulus(network, LAW) == pytest.approx(case.shear_modulus, rel=1e-5)


@settings(max_examples=12)
@given(st.sampled_from(["plain.data", "tilted.data.gz"]), seeds, st.booleans(), st.booleans(), st.booleans())
def test_ids_origin_wrapping_and_flags_change_nothing(tmp_path_factory, name, seed, wrap, flags, charges):
    box, positions, bonds, *_ = read_data_file(FOLDER / name)
    rng, path = np.random.default_rng(seed), tmp_path_factory.mktemp("lammps") / "other.data"
    ids, corner = 1 + rng.permutation(3 * len(positions))[: len(positions)], rng.normal(0, 5, 3)
    shares = (positions + rng.normal(0, 5, 3)) @ np.linalg.inv(box)
    places = (shares % 1 if wrap else shares + rng.integers(-2, 3, shares.shape)) @ box + corner
    lines = ["other", f"{len(ids)} atoms", f"{len(bonds)} bonds", f"{box[1, 0]} {box[2, 0]} {box[2, 1]} xy xz yz"]
    lines += [f"{low} {low + side} {a}lo {a}hi" for low, side, a in zip(corner, np.diag(box), "xyz", strict=True)]
    lines += ["", "Atoms", ""]
    for k in rng.permutation(len(ids)):
        words = [ids[k], 1, 1, *([0.5] if charges else []), *places[k], *(rng.integers(-1, 2, 3) if flags else [])]
        lines.append(" ".join(map(str, words)))
    lines += ["", "Bonds", ""]
    lines += [f"{k + 1} 1 {a} {b}" for k, (a, b) in enumerate(ids[rng.permuted(rng.permutation(bonds), axis=1)])]
    path.write_text("\n".join(lines))
    assert results(path) == pytest.approx(results(FOLDER / name), rel=1e-7)


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
        gzip.compress(PLAIN.encode()),
        PLAIN.replace(" ", "\t").encode(),
        PLAIN.replace("0 0 0\n", "0 0 0 # bead\n").replace("\nBonds", "\nAngles\n\nBonds # fene").encode(),
        PLAIN.replace(" 0 0 0\n", "\n", 5).encode(),
    ],
    ids=range(5),
)
def test_every_way_of_saving_reads_alike(tmp_path, content):
    (tmp_path / "a.data").write_bytes(content)
    assert results(tmp_path / "a.data") == results(FOLDER / "plain.data")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (PLAIN[: PLAIN.rindex("\n777 ")], "line 4: the header promises 777 bonds"),
        (PLAIN[: PLAIN.index("Bonds")], "no Bonds section"),
        (PLAIN.replace("5.0980660", "5.09x"), "line 19: '5.09x' is not a finite number"),
        (PLAIN.replace("5.0980660", "nan"), "line 19: 'nan' is not"),
        (PLAIN.replace("\n2 1 2 9.449", "\n1 1 2 9.449"), "line 20: the atom id 1 is repeated"),
        (re.sub(r"\n777 1 \d+", "\n777 1 9999", PLAIN), "line 1557: the bond names atom 9999"),
        (PLAIN.replace("# molecular", "# full"), "line 19: the row has 9 columns"),
        (PLAIN.replace("# molecular", "# sphere"), "line 19: the row has 9 columns, but these atoms need 7 or 10"),
        (PLAIN.replace("0.000000 8.964567 zlo zhi", ""), "no 'zlo zhi'"),
        (PLAIN.replace("759 atoms", "900000000 atoms"), "line 3: 900,000,000 atoms are past the limit"),
        ("ITEM: TIMESTEP\n0\n", "this is a dump"),
    ],
    ids=range(11),
)
def test_a_bad_file_is_refused_with_its_line_and_cause(tmp_path, content, words):
    (tmp_path / "a.data").write_text(content)
    with pytest.raises(ValueError, match=f"a.data, .*{words}"):
        en.read_lammps(tmp_path / "a.data")


def test_a_file_past_the_limit_is_not_read(tmp_path):
    with (tmp_path / "a.data").open("wb") as file:
        file.truncate(3 * 10**9)
    with pytest.raises(ValueError, match="larger than the limit"):
        en.read_lammps(tmp_path / "a.data")


def test_entanglements_keep_the_contours_and_slip_off_free_ends():
    plain, knotted = en.read_lammps(FOLDER / "plain.data"), en.read_lammps(FOLDER / "plain.data", entanglements=3)
    assert len(plain.chains) / 2 < knotted.entangled.sum() < 3 * len(plain.chains) / 2
    assert knotted.chain_length == pytest.approx(plain.chain_length)
    assert (knotted.chains.segments[has_a_free_end(plain)] == 1).all()
    with pytest.raises(ValueError, match="too few close pairs"):
        en.read_lammps(FOLDER / "plain.data", entanglements=30)
