"""Primitive paths: nothing crosses, and nothing depends on how the beads are written."""

import itertools

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import entnet_core as en
from entnet_core.topology.ropes import tightening
from tests.support.networks import ROOT
from tests.support.tangles import circle, closed, linking_number, of_lines, random_walks

GEL = ROOT / "examples" / "kremer_grest" / "network.data.xz"


@pytest.mark.parametrize(("seed", "thickness"), [(0, None), (1, 0.3), (2, 1.5), (3, None)])
def test_tangled_rings_keep_every_linking_number(seed, thickness):
    rings, _ = random_walks(16, 60, 3, seed, closed=True)
    paths = en.primitive_paths(of_lines(rings, closed=True), thickness)
    before = [linking_number(closed(a), closed(b)) for a, b in itertools.combinations(rings, 2)]
    assert np.count_nonzero(before) > 10
    assert [linking_number(a, b) for a, b in itertools.combinations(paths.points, 2)] == before
    assert paths.converged
    assert np.isnan(paths.entanglement_length)


def test_a_knot_stays_and_an_unknot_shrinks():
    t = np.linspace(0, 2 * np.pi, 120, endpoint=False)
    trefoil = 4 * np.column_stack([np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), -np.sin(3 * t)])
    paths = en.primitive_paths(of_lines([trefoil, circle(60, 7, (0, 1))], closed=True), 1.0)
    # The tightest trefoil of a hard rope is 16.4 diameters long.
    assert 11 < paths.length[0] < 18
    assert paths.length[1] < 0.1


@pytest.mark.parametrize("tilt", [0, 7])
def test_a_pair_that_is_hooked_through_the_box(tilt):
    box = np.array([[30, 0, 0], [tilt, 30, 0], [0, tilt, 30]])
    one, other = circle([15, 29, 15], 5, (0, 1)), circle([15, 34, 15], 5, (1, 2)) - box[1]
    a, b = en.primitive_paths(of_lines([one, other], box, closed=True)).points
    assert abs(linking_number(a, b + box[1])) == 1


def test_two_hooked_chains_have_the_exact_length_and_one_kink_each():
    arm = np.linspace(0, 1, 16)[:, None]
    corners = [[[-9, 0, 9], [0, 0, -2], [9, 0, 9]], [[0, -9, -9], [0, 0, 2], [0, 9, -9]]]
    lines = [np.vstack([a + arm[:-1] * (b - a), b + arm * (c - b)]) for a, b, c in np.array(corners, float)]
    paths = en.primitive_paths(of_lines(lines), 0.05)
    assert paths.length == pytest.approx(18 * np.sqrt(2), rel=0.005)
    assert paths.kinks.tolist() == [1, 1]
    assert paths.entanglement_length == pytest.approx(30, rel=0.02)
    assert np.array([line[[0, -1]] for line in paths.points]) == pytest.approx(np.array(corners)[:, ::2])


def test_moving_turning_and_relabelling_change_little():
    lines, side = random_walks(60, 100, 0.85, 0)
    beads, rng = of_lines(lines, [side] * 3), np.random.default_rng(0)
    turn, order = Rotation.from_rotvec([0.4, 1, 2]).as_matrix(), rng.permutation(6000)
    others = [
        en.Beads((beads.positions + 3.3) % side, beads.bonds, beads.box),
        en.Beads(beads.positions @ turn, beads.bonds, beads.box @ turn),
        en.Beads(beads.positions[np.argsort(order)], rng.permuted(order[beads.bonds], axis=1), beads.box),
        en.Beads(beads.positions, beads.bonds, np.array([[1, 0, 0], [1, 1, 0], [0, -1, 1]]) @ beads.box),
    ]
    paths = en.primitive_paths(beads)
    assert paths.length.mean() > 1.5 * paths.end_to_end.mean()
    for other in others:
        assert en.primitive_paths(other).length.mean() == pytest.approx(paths.length.mean(), rel=0.01)
    small = en.primitive_paths(en.Beads(1e-9 * beads.positions, beads.bonds, 1e-9 * beads.box))
    assert 1e9 * small.length.mean() == pytest.approx(paths.length.mean(), rel=0.01)
    assert en.primitive_paths(beads, 0.4).kinks.mean() == pytest.approx(paths.kinks.mean(), rel=0.15)


def test_threads_change_no_digit(monkeypatch):
    monkeypatch.setattr(tightening, "_LEAST_SHARED", 0)
    lines, side = random_walks(20, 60, 0.85, 1)
    one, three = (en.primitive_paths(of_lines(lines, [side] * 3), threads=count) for count in (1, 3))
    assert np.array_equal(np.vstack(one.points), np.vstack(three.points))


def test_beads_at_one_place_are_ordinary():
    rng = np.random.default_rng(0)
    steps = np.vstack([np.eye(3), -np.eye(3)])[rng.integers(6, size=(20, 50))]
    paths = en.primitive_paths(of_lines(list(np.cumsum(steps, axis=1) + rng.integers(10, size=(20, 1, 3))), [10] * 3))
    assert paths.converged
    assert (paths.end_to_end <= paths.length + 1e-9).all()
    assert paths.length.mean() < 30


def test_a_star_is_held_at_its_ends_and_its_middle():
    arms = [np.cumsum(np.random.default_rng(k).normal(size=(20, 3)) * 0.3 + np.eye(3)[k], axis=0) for k in range(3)]
    chains = of_lines(arms)
    star = en.Beads(np.vstack([chains.positions, [0, 0, 0]]), np.vstack([chains.bonds, [[0, 60], [20, 60], [40, 60]]]))
    assert en.primitive_paths(star).length == pytest.approx([np.linalg.norm(arm[-1]) for arm in arms], rel=0.01)


def test_paths_that_do_not_come_to_rest_say_so(monkeypatch):
    monkeypatch.setattr(tightening, "MAX_STEPS", 20)
    with pytest.warns(en.ConvergenceWarning, match="still changing"):
        assert not en.primitive_paths(en.read_beads(GEL)).converged


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: en.Beads(np.eye(3), [[0, 3]]), "the beads are 0 to 2"),
        (lambda: en.Beads(np.eye(3), [[1, 1]]), "to itself"),
        (lambda: en.Beads(np.eye(3), []), "there are none"),
        (lambda: en.Beads([[0, 0, np.nan], [1, 1, 1]], [[0, 1]]), "bead 0"),
        (lambda: en.primitive_paths(en.Beads(np.eye(2), [[0, 1]])), "in a plane"),
        (lambda: en.primitive_paths(en.Beads(np.eye(3), [[0, 1]]), 1e-9), "thickness"),
        (lambda: en.primitive_paths("melt.dump"), "read_beads"),
        (lambda: en.Beads(np.eye(3), [[0, 1]]).network(entanglements="true"), "or 'found'"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(ValueError, match=words):
        call()
