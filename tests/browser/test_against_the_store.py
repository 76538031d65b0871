"""The viewer shows its store's own numbers."""

import numpy as np
import pandas as pd
import pytest

import entnet_core as en
from tests.support.networks import ROOT

pytestmark = pytest.mark.browser
CROSSES = """() => {
    const { places, chain } = crossesOf(networkView.scene, networkView.frame);
    return [chain.map((one) => networkView.scene.chainNumber[one]), ...places];
}"""


def study(**keys):
    return en.run_study(progress=False, cores=1, **keys)


def test_a_material_has_one_curve(show):
    store = study(kind="material", polymer="PDMS", strand_mass=6000, strands=200, stretch=[1, 2, 3])
    page = show(en.plots.explore(store, samples=[{"seed": 0}]))
    with page.expect_download() as download:
        page.click("#curve-csv")
    assert download.value.suggested_filename == "study-curve.csv"
    curve = pd.read_csv(download.value.path())
    size = {"kPa": 1e3, "MPa": 1e6}[curve.columns[1][-4:-1]]
    assert size * curve.iloc[:, 1].values == pytest.approx(store.uniaxial.values.ravel(), rel=1e-5, abs=1e-3)
    assert page.inner_text("#proof").startswith("1 sample,")


def test_a_thresholds_crosses_and_its_gamma0_are_the_stored_ones(show):
    gel = {"polymer": "PEG", "star_mass": 10_000, "concentration": "60 g/L", "conversion": 0.9}
    store = study(kind="threshold", resolution=5, path=5, seeds=2, **gel)
    page, cell = show(en.plots.explore(store, samples=[{"seed": 1}])), store.sel(seed=1).squeeze()
    chains, x, y = page.evaluate(CROSSES)[:3]
    stored = cell[["broken_chain", "break_x", "break_y"]].to_dataframe().dropna().set_index("broken_chain").loc[chains]
    assert len(chains) == cell.broken_chain.count()
    assert np.array([x, y]) == pytest.approx(1e9 * stored[["break_x", "break_y"]].values.T, abs=0.01)
    assert page.evaluate("() => byId('curve').layout.shapes[0].y0") == pytest.approx(cell.gamma0.item(), rel=1e-5)

    page.locator("#view").scroll_into_view_if_needed()
    page.mouse.move(*page.evaluate("([x, y]) => networkView.projection()(x, y)", [x[0], y[0]]))
    assert page.inner_text("#tooltip").endswith(": broken")

    names = [text.split(":")[0] for text in page.locator("#variable option").all_text_contents()]
    page.select_option("#variable", index=names.index("advance"))
    for advance in page.evaluate("() => byId('chart').data.map((trace) => Array.from(trace.y))"):
        assert (np.diff(pd.Series(advance).dropna()) >= 0).all()
    page.select_option("#variable", index=names.index("released"))
    assert page.evaluate("() => byId('chart').layout.xaxis.type") == "log"


def test_a_tensile_tests_crosses_are_the_stored_places_carried_with_the_box(show):
    store = study(kind="tensile_test", sample="recipe", polymer="PDMS", strand_mass=1500, strands=80, stretch=[2, 4])
    page, cell = show(en.plots.explore(store, samples=[{"seed": 0}])), store.squeeze()
    page.fill("#slider", page.get_attribute("#slider", "max"))
    page.wait_for_function("() => networkView.frame.chainStretch.some(Number.isNaN)")
    chains, *places = page.evaluate(CROSSES)
    axes = ["break_x", "break_y", "break_z"]
    stored = cell[["broken_chain", *axes]].to_dataframe().dropna().set_index("broken_chain")
    assert len(chains) == len(stored) > 1
    carried = 1e9 * stored.loc[chains, axes].values * [4, 0.5, 0.5]
    assert np.transpose(places) == pytest.approx(carried, abs=0.01)


def test_the_wheel_moves_the_camera_that_hovering_uses(show):
    paths = en.primitive_paths(en.read_beads(ROOT / "examples" / "kremer_grest" / "network.data.xz"), progress=False)
    page = show(en.plots.explore(paths))
    area = page.locator("#view").bounding_box()
    page.mouse.move(area["x"] + area["width"] / 2, area["y"] + area["height"] / 2)
    page.mouse.wheel(0, -120)
    page.wait_for_timeout(1500)
    drawn, ours = page.evaluate("() => [byId('view')._fullLayout.scene._scene.getCamera().eye, networkView.camera.eye]")
    assert ours["z"] < 2.1
    assert drawn == pytest.approx(ours, rel=1e-3)


def test_a_slider_that_is_let_go_where_it_began_shows_every_chain(show):
    page = show(en.plots.explore(en.SquareLattice.random(160, 40, 0.5, 0).network()))
    whole = page.evaluate("() => networkView.lines.chain.length")
    page.dispatch_event("#slider", "input")
    page.wait_for_function("whole => networkView.lines.chain.length < whole", arg=whole)
    page.dispatch_event("#slider", "pointerup")
    page.wait_for_timeout(1000)
    assert page.evaluate("() => networkView.lines.chain.length") == whole
