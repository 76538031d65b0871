"""Every format of a simulation gives the same beads."""

import bz2
import tracemalloc

import gsd.hoomd
import numpy as np
import pytest

import entnet_core as en
from entnet_core.model.periodic import shortest
from tests.support.lammps import write_data
from tests.support.runs import configure, run, store
from tests.support.tangles import of_lines, random_walks

LINES, SIDE = random_walks(8, 30, 0.5, 0)
STRAIGHT, TILTED = SIDE * np.eye(3), SIDE * np.array([[1, 0, 0], [-0.3, 1, 0], [0.2, -0.4, 1]])
CORNER = np.array([-2.0, 1, 5])


def frame_text(positions, box, ending=""):
    (xy, xz, yz), shares = box[[1, 2, 2], [0, 0, 1]], positions @ np.linalg.inv(box)
    low = CORNER + np.array([min(0, xy, xz, xy + xz), min(0, yz), 0])
    high = CORNER + np.diag(box) + [max(0, xy, xz, xy + xz), max(0, yz), 0]
    bounds = np.column_stack([low, high, [xy, xz, yz]][: 3 if xy else 2])
    places = {"": shares % 1 @ box + CORNER, "u": positions + CORNER, "s": shares % 1, "su": shares}[ending]
    rows = [f"C {x} {k + 1} {y} {z} {k // 30 + 1}" for k, (x, y, z) in enumerate(places)][::-1]
    head = [
        "ITEM: TIMESTEP",
        "0",
        "ITEM: NUMBER OF ATOMS",
        str(len(rows)),
        f"ITEM: BOX BOUNDS {'xy xz yz ' * bool(xy)}pp pp pp",
    ]
    head += [" ".join(map(str, row)) for row in bounds]
    return "\n".join([*head, f"ITEM: ATOMS element x{ending} id y{ending} z{ending} mol", *rows, ""])


def assert_same_beads(found, box):
    expected = of_lines(LINES, box)
    assert found.box == pytest.approx(box, abs=1e-5)
    assert sorted(map(sorted, found.bonds.tolist())) == expected.bonds.tolist()
    assert shortest(found.positions - expected.positions, box) == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize("ending", ["", "u", "s", "su"])
@pytest.mark.parametrize("box", [STRAIGHT, TILTED], ids=["straight", "tilted"])
def test_a_dump_of_many_frames(tmp_path, ending, box):
    right, wrong = (frame_text(np.vstack(LINES) + shift, box, ending) for shift in (0, 1))
    (tmp_path / "a").write_bytes(bz2.compress((wrong + right + wrong + right).replace("\n", "\r\n").encode()))
    write_data(tmp_path / "a.data", np.vstack(LINES) + 2, of_lines(LINES).bonds, box)
    for options in ({}, {"frame": 1}, {"frame": -3, "topology": tmp_path / "a.data"}):
        assert_same_beads(en.read_beads(tmp_path / "a", **options), box)
    for frame in (4, -5):
        with pytest.raises(ValueError, match=f"no frame {frame}. The file has 4"):
            en.read_beads(tmp_path / "a", frame=frame)


def test_a_frame_is_read_without_the_whole_trajectory(tmp_path):
    (tmp_path / "a.dump").write_text(frame_text(np.vstack(LINES), STRAIGHT) * 3000)
    en.read_beads(tmp_path / "a.dump", frame=0)
    tracemalloc.start()
    beads, (_, peak) = en.read_beads(tmp_path / "a.dump", frame=2999), tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert_same_beads(beads, STRAIGHT)
    assert peak < (tmp_path / "a.dump").stat().st_size / 8


@pytest.mark.parametrize("sizes", ["8*30", "30 30 30\n5*30"])
def test_a_z1_file(tmp_path, sizes):
    (tmp_path / "a.Z1").write_text(
        f"8\n{SIDE} {SIDE} {SIDE}\n{sizes}\n" + "".join(f"{x} {y} {z}\n" for x, y, z in np.vstack(LINES))
    )
    assert_same_beads(en.read_beads(tmp_path / "a.Z1"), STRAIGHT)


def test_a_gsd_file(tmp_path):
    with gsd.hoomd.open(tmp_path / "a.gsd", "w") as trajectory:
        for shift in (1, 0):
            frame = gsd.hoomd.Frame()
            frame.configuration.box = [SIDE, SIDE, SIDE, -0.3, 0.2, -0.4]
            frame.particles.N, frame.particles.position = 240, np.vstack(LINES) + shift - TILTED.sum(axis=0) / 2
            frame.bonds.N, frame.bonds.group = 232, of_lines(LINES).bonds
            trajectory.append(frame)
    (tmp_path / "a.gsd.bz2").write_bytes(bz2.compress((tmp_path / "a.gsd").read_bytes()))
    for name in ("a.gsd", "a.gsd.bz2"):
        assert_same_beads(en.read_beads(tmp_path / name), TILTED)
    (tmp_path / "cut.gsd").write_bytes((tmp_path / "a.gsd").read_bytes()[:300])
    with pytest.raises(ValueError, match="cut short"):
        en.read_beads(tmp_path / "cut.gsd")


@pytest.mark.filterwarnings("ignore")
def test_a_universe():
    import MDAnalysis

    universe = MDAnalysis.Universe.empty(240, trajectory=True)
    universe.atoms.positions = np.vstack(LINES)
    universe.trajectory.ts.triclinic_dimensions = TILTED
    with pytest.raises(ValueError, match="no bonds"):
        en.Beads.from_universe(universe)
    universe.add_bonds(of_lines(LINES).bonds)
    assert_same_beads(en.Beads.from_universe(universe), TILTED)
    assert en.Beads.from_universe(universe.atoms[30:45]).bonds.tolist() == [[k, k + 1] for k in range(14)]


GOOD = frame_text(np.vstack(LINES), STRAIGHT)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (GOOD[: GOOD.rindex("\nC ")], "line 4: the frame promises 240 atoms, but has 239"),
        (GOOD[:-3], "line 249: the row has 5 columns"),
        (GOOD + GOOD.replace(" 239 ", " 239 nan#"), "line 260: "),
        (GOOD.replace(" 239 ", " 240 "), "line 11: the atom id 240 is repeated"),
        (GOOD.replace("\n240\n", "\n900000000\n"), "line 4: 900,000,000 atoms are past the limit"),
        (GOOD.replace(" mol", " q"), "Give `topology`"),
        (GOOD.replace(" y ", " vy "), "line 9: the atoms need"),
        ("2\n5 5 5\n2*2\n0 0 0\n1 0 0\n", "line 5: the file ends after 2 of 4 beads"),
        ("1\n5 5 5\n2\n0 0 0\n1 x 0\n", "line 5: 'x' is not"),
        ("9000\n5 5 5\n9000*9000\n", "line 3: 81,000,000 beads are past the limit"),
    ],
    ids=range(10),
)
def test_a_bad_file_is_refused_with_its_line_and_cause(tmp_path, content, words):
    (tmp_path / "a").write_text(content)
    with pytest.raises(ValueError, match=words):
        en.read_beads(tmp_path / "a")


def test_a_study_of_files_and_frames(tmp_path):
    (tmp_path / "a.dump").write_text(GOOD + frame_text(np.vstack(random_walks(8, 30, 0.5, 1)[0]), STRAIGHT))
    configure(tmp_path, studies={"sweep": {"kind": "topology", "file": "a.dump", "frame": [0, 1]}})
    run(tmp_path)
    assert store(tmp_path).length.dims == ("file", "frame", "strand")
    for frame in (0, 1):
        paths, cell = (
            en.primitive_paths(en.read_beads(tmp_path / "a.dump", frame=frame)),
            store(tmp_path).sel(frame=frame),
        )
        for name in ("length", "end_to_end", "kinks", "entanglement_length"):
            assert cell[name].values.ravel() == pytest.approx(getattr(paths, name))
    assert (tmp_path / "results/figures/sweep/summary.png").exists()
    assert '"hooks"' in (tmp_path / "results/viewer.html").read_text()
    configure(tmp_path, studies={"sweep": {"kind": "topology", "file": "a.dump", "frame": [0, 2]}})
    assert "no frame 2" in run(tmp_path, succeeds=False)
