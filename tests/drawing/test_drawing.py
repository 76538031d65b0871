import matplotlib.pyplot as plt
import numpy as np
import pytest

import entnet_core as en
from entnet_core.drawing.curves import make_logarithmic
from entnet_core.drawing.segments import drawn_segments
from entnet_core.experiments.growth_figures import rising_path
from entnet_core.viewer import view
from tests.support.networks import case

STATE = en.relax(case("gel_entangled").with_loading("shear"), en.GaussianLaw(), 2)


def test_a_segment_that_crosses_a_face_is_drawn_inside_the_box_at_its_length():
    drawing = drawn_segments(STATE, deformed=True)
    shares = np.vstack([drawing.starts, drawing.ends]) @ np.linalg.inv(STATE.box)
    assert (np.abs(shares - 0.5) <= 0.5 + 1e-9).all()
    lengths = np.bincount(drawing.segment, np.linalg.norm(drawing.ends - drawing.starts, axis=1))
    assert lengths == pytest.approx(np.linalg.norm(STATE.segment_vector, axis=1), abs=1e-9)
    ax = en.plots.plot_state(STATE)
    plt.close(ax.figure)
    assert len(ax.collections[0].get_segments()) == len(drawing.segment) > len(lengths)


def test_the_force_drops_at_each_avalanche():
    stretch, force = rising_path(np.array([2, 1.5, 3]), np.array([4, 1, 2]), np.array([0, 0, 1]), parted=True)
    assert (stretch.tolist(), force.tolist()) == ([1, 2, 2, 3, 3], [0, 4, 1, 2, 0])


def test_a_neo_hookean_gel_is_flat_in_the_mooney_rivlin_plot():
    keys = {"kind": "bulk", "sample": "end_linked", "strands": 3000, "law": "gaussian", "stretch": [1, 2, 4]}
    study = en.run_study(progress=False, **keys)
    ax = en.plots.plot_mooney_rivlin(study)
    plt.close(ax.figure)
    assert ax.lines[0].get_xydata() == pytest.approx(np.c_[[0.25, 0.5], [study.shear_modulus.item()] * 2], rel=0.1)


def test_a_network_past_the_limit_is_shown_in_part_and_says_so(monkeypatch):
    monkeypatch.setattr(view, "MAX_SEGMENTS", 200)
    explorer = en.plots.explore(STATE)
    assert "past the limit of 200" in explorer.notes[0]
    assert explorer.notes[0] in explorer.to_html()
    with pytest.raises(ValueError, match="is not a state"):
        en.plots.explore("results")


def test_a_narrow_logarithmic_axis_has_numbers():
    ax = plt.figure().subplots()
    ax.plot([350, 420], [1, 100])
    make_logarithmic(ax, "x")
    assert {"360", "400"} <= {label.get_text() for label in ax.get_xticklabels(which="both")}
    plt.close(ax.figure)
