"""The viewer as it is used."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

import entnet_core as en
from entnet_core.drawing.segments import drawn_segments
from tests.support.networks import ROOT
from tests.support.runs import configure, run

pytestmark = pytest.mark.browser

HOSTILE = "</script><img src=x onerror='window.hit=1'> <a href='x'>&amp;"


def slide(page, frame):
    before = page.inner_text("#frame-label")
    page.fill("#slider", str(frame))
    page.wait_for_function("before => byId('frame-label').textContent !== before", arg=before)
    return page.inner_text("#frame-label")


def click_a_chain(page):
    """Moves the mouse out from the middle until a chain is hovered, and clicks it. Gives the chain's number."""
    area = page.locator("#view").bounding_box()
    for step in range(150):
        page.mouse.move(area["x"] + 0.45 * area["width"] + step, area["y"] + 0.5 * area["height"] + step % 11)
        page.wait_for_timeout(120)
        if page.is_visible("#tooltip"):
            page.wait_for_timeout(600)
        if page.is_visible("#tooltip"):
            break
    told = page.inner_text("#tooltip")
    page.mouse.down()
    page.mouse.up()
    page.wait_for_function("() => byId('chosen').textContent !== ''")
    assert told in page.inner_text("#chosen")
    return int(told.split()[1].rstrip(":"))


def lit_length(page):
    trace = page.evaluate("() => ['x', 'y', 'z'].map((a) => Array.from(byId('view').data.at(-1)[a] ?? []))")
    points = np.array([along for along in trace if along], float).T.reshape(-1, 3, len(list(filter(None, trace))))
    return np.linalg.norm(points[:, 1] - points[:, 0], axis=1).sum()


def test_a_lattice_in_2d(show):
    test = en.pure_shear(en.SquareLattice.random(32, 8, 0.8, 0), en.LinearLaw())
    page, state = show(en.plots.explore(test)), test.notched
    chain = click_a_chain(page)
    assert f"stretch {state.chain_stretch[chain]:.4g}" in page.inner_text("#chosen")
    assert lit_length(page) == pytest.approx(state.chain_stretch[chain] * state.network.chain_length[chain], rel=1e-4)
    assert {"entanglement", "locked", "grip"} <= set(page.locator("#view .legendtext").all_text_contents())
    assert slide(page, 0) == "λ = 1"
    assert page.evaluate("() => byId('curve').data[1].x") == [1]
    page.select_option("#colour", "tension")
    slide(page, 14)


def test_a_periodic_gel_in_3d(show):
    state = en.relax(en.end_linked(300, entanglements=2).with_loading("shear"), en.GaussianLaw(), 1.6)
    page = show(en.plots.explore(state))
    assert page.evaluate("() => networkView.lines.chain.length") == len(drawn_segments(state, True).segment) > 900
    chain = click_a_chain(page)
    assert lit_length(page) == pytest.approx(state.chain_stretch[chain] * 20, rel=1e-3)
    camera = "() => networkView.camera.eye"
    before = page.evaluate(camera)
    page.mouse.down()
    page.mouse.move(500, 300, steps=5)
    page.mouse.up()
    slide(page, 15)
    assert page.evaluate(camera) != before


def test_a_tearing(show):
    torn = en.crack_growth(en.Strip(en.voronoi(32, 8, 0)), en.LinearLaw(2), None, progress=False)
    page = show(en.plots.explore(torn))
    assert slide(page, 9).startswith(f"break 10 of {len(torn.chain)}")
    assert page.evaluate("() => new Set(networkView.lines.chain).size") == len(torn.network.chains) - 9
    assert page.evaluate("() => byId('curve').data[0].y") == pytest.approx(torn.force, rel=1e-3)


def test_results_with_failed_samples_and_hostile_names(show, tmp_path):
    foam = {"kind": "fracture", "sample": "honeycomb", "N_y": 8, "dilution": [0, 0.05, 0.9], "seeds": 3}
    with pytest.warns(en.ConvergenceWarning):
        own = en.run_study(
            law={HOSTILE: en.LinearLaw(2), "b": en.PowerLaw(2)}, output=tmp_path / "results", progress=False, **foam
        )
    configure(tmp_path)
    run(tmp_path)
    run(tmp_path, "entnet", "view", "results", "-o", "mail/all.html")
    page = show(tmp_path / "mail" / "all.html")
    assert page.locator("#study option").all_text_contents() == ["study", "sweep"]
    assert f"18 samples, of which {own.failed_samples} failed. The worst gap is" in page.inner_text("#proof")
    assert HOSTILE in page.text_content("#failed")
    page.select_option("#variable", index=1)
    page.select_option("#variable", index=0)  # Γ0, which the study is for
    assert f"law {HOSTILE}" in page.locator("#chart .legendtext").all_text_contents()
    drawn = page.evaluate("() => [byId('chart').data[1].y[1], byId('chart').data[1].error_y.array[1]]")
    values = own.gamma0.sel(law="b", dilution=0.05).values
    assert drawn == pytest.approx([values.mean(), values.std(ddof=1) / 3**0.5], rel=1e-5)
    slide(page, 4)
    assert (page.evaluate("() => window.hit"), page.locator("img[src=x], #chart a[href]").count()) == (None, 0)


def test_a_hundred_thousand_segments(show, tmp_path):
    en.SquareLattice.random(448, 112, 0.5, 0).network(notch=True).save(tmp_path / "large.json")
    run(tmp_path, "entnet", "view", "large.json")
    page = show(tmp_path / "large.html")
    assert page.evaluate("() => networkView.lines.chain.length") > 99_000
    page.evaluate("() => { byId('slider').value = 1; byId('slider').dispatchEvent(new Event('input')); }")
    page.wait_for_function("() => networkView.lines.chain.length < 10_000")
    assert page.inner_text("#frame-label").endswith("(1 chain in 13)")
    slide(page, 3)
    assert page.evaluate("() => networkView.lines.chain.length") > 99_000
    click_a_chain(page)


def test_as_a_notebook_shows_it(show, tmp_path):
    state = en.relax(en.kagome(6, 3).entangle(0.5, 0), en.LinearLaw(), 2)
    (tmp_path / "cell.html").write_text(
        f"<meta charset=utf-8>{en.plots.explore(state)._repr_html_()}", encoding="utf-8"
    )
    assert show(tmp_path / "cell.html").frame_locator("iframe").locator("#frame-label").inner_text() == "λ = 2"


def test_beads_paths_and_hooks(show):
    paths = en.primitive_paths(en.read_beads(ROOT / "examples" / "kremer_grest" / "network.data.xz"), progress=False)
    page = show(en.plots.explore(paths))
    page.wait_for_selector("#view .legendtext")
    legend = " ".join(page.locator("#view .legendtext").all_text_contents())
    assert "bead" in legend
    assert "hook" in legend
    assert page.evaluate("() => networkView.describe(3)").endswith(f"of its contour, {paths.kinks[3]} kinks")


def test_a_tensile_test_plays(show):
    test = en.tensile_test(en.cure("PDMS", 6000, strands=100), en.FreelyJointedLaw(), [1, 3, 5, 7, 8, 4, 1])
    page = show(en.plots.explore(test))
    assert "MPa" in page.text_content("#curve")
    slide(page, 1)
    page.click("#play")
    page.wait_for_function("() => byId('slider').value === byId('slider').max")
    left = len(test.network.chains) - test.broken[-1]
    page.wait_for_function("left => new Set(networkView.lines.chain).size === left", arg=int(left))


def on_the_screen(page, chain, along):
    """The point that lies this far along the chain's first line."""
    return page.evaluate(
        """([chain, along]) => {
            const { starts, ends, chain: owner } = networkView.lines, k = owner.indexOf(chain);
            return networkView.projection()(...starts.map((one, axis) => one[k] + along * (ends[axis][k] - one[k])));
        }""",
        [chain, along],
    )


def colours_near(page, x, y):
    shot = page.screenshot(clip={"x": x - 3, "y": y - 3, "width": 7, "height": 7})
    return (255 * imread(io.BytesIO(shot))[..., :3]).round().reshape(-1, 3)


def is_red_near(page, x, y):
    return (np.abs(colours_near(page, x, y) - (224, 0, 0)).max(axis=1) < 30).any()


def saved(page, button):
    with page.expect_download() as download:
        page.click(button)
    return download.value.path()


@pytest.mark.parametrize("is_3d", [False, True])
def test_the_marked_chain_is_the_one_that_breaks(show, is_3d):
    lattice = en.SquareLattice.random(32, 8, 0.9, 9).network(notch=True)
    network, law = (en.end_linked(60), en.GaussianLaw()) if is_3d else (lattice, en.LinearLaw())
    critical = en.critical_stretch(network, law)
    page = show(en.plots.explore(critical))
    assert page.inner_text("#breaking").startswith(f"Chain {critical.chain} breaks at λ = {critical.stretch:.4g}")
    assert ("cannot break" in page.inner_text("#scene-notes")) != is_3d
    page.uncheck("#marks")
    page.wait_for_timeout(1000)
    for along in (0.2, 0.8):
        place = on_the_screen(page, critical.chain, along)
        assert is_red_near(page, *place)
        page.mouse.move(*place)
        assert page.inner_text("#tooltip").startswith(f"chain {critical.chain}:")


def test_a_zoom_survives_a_click_the_legend_and_play(show):
    page = show(en.plots.explore(en.relax(en.SquareLattice.random(16, 6, 0.5, 0).network(), en.LinearLaw(), 2)))
    view = "() => byId('view').layout.xaxis.range"
    whole = page.evaluate(view)
    page.mouse.move(*on_the_screen(page, 40, 0.5))
    page.mouse.wheel(0, -600)
    page.wait_for_function("() => networkView.zoom !== null")
    page.wait_for_timeout(500)
    zoomed = page.evaluate(view)
    assert np.ptp(zoomed) < 0.98 * np.ptp(whole)
    click_a_chain(page)
    page.locator("#view .legendtoggle").first.click()
    page.click("#play")
    page.wait_for_function("() => byId('slider').value === byId('slider').max && !networkView.player")
    assert page.evaluate(view) == pytest.approx(zoomed, rel=0.02)
    assert page.evaluate("() => byId('view').data.some((trace) => trace.visible === 'legendonly')")


def test_a_double_network_shows_its_breaks_and_its_whole_curve(show):
    first = {"polymer": "PEO", "strand_mass": 3000, "concentration": 0.2, "strands": 60, "swelling": 4}
    recipe = {"sample": "recipe", "polymer": "PEO", "strand_mass": 30_000, "concentration": 0.1, "within": first}
    store = en.run_study(kind="tensile_test", peaks=[2, 30], step=0.05, progress=False, **recipe)
    page = show(en.plots.explore(store))
    assert page.locator("#view").bounding_box()["y"] < page.locator("#chart").bounding_box()["y"]
    assert {"network 1", "network 2"} <= set(page.locator("#view .legendtext").all_text_contents())
    ranges = "() => byId('view').layout.scene.xaxis.range"
    assert np.ptp(page.evaluate(ranges)) < 1.2e9 * en.restore(store, step=0)[0].box[0, 0]

    curve = pd.read_csv(saved(page, "#curve-csv"))
    assert len(curve) == store.sizes["step"]
    size = {"kPa": 1e3, "MPa": 1e6}[curve.columns[1][-4:-1]]
    assert size * curve.iloc[:, 1].max() == pytest.approx(store.nominal_stress.max().item(), rel=1e-6)
    assert imread(saved(page, "#curve-png"), "png").shape[:2] == (1080, 1920)
    assert len(pd.read_csv(saved(page, "#chart-csv"))) == store.sizes["step"]
    assert "tension (nN)" in page.text_content("#colour") or "tension (pN)" in page.text_content("#colour")

    broken = int(slide(page, int(page.get_attribute("#slider", "max")) // 2).split()[-2])
    crosses = "() => byId('view').data.filter((trace) => trace.name?.includes('broken')).map((trace) => trace.x.length)"
    assert sum(page.evaluate(crosses)) == broken > 0


def test_a_threshold_shows_its_tip_and_its_resistance_curve(show):
    gel = en.Recipe("PEG", star_mass=10_000, concentration=0.06, conversion=0.9)
    threshold = en.fracture_threshold(gel, seeds=1, resolution=5, path=5, progress=False)
    page, crack = show(en.plots.explore(threshold)), threshold.cracks[0]
    assert page.evaluate("() => byId('curve').data[0].y") == pytest.approx(crack.gamma)
    assert page.inner_text("#frame-label").endswith(f"{len(crack.chain)} broken")
    assert "crack's tip" in page.locator("#view .legendtext").all_text_contents()


def test_a_chosen_sample_on_a_phone(browser, tmp_path):
    keys = {"kind": "fracture", "pattern": "random", "phi_s": [0.5, 0.9], "N_y": 6, "seeds": 3}
    store = en.run_study(**keys, progress=False)
    with pytest.raises(ValueError, match="no study has seed=7"):
        en.plots.explore(store, samples=[{"seed": 7}])
    en.plots.explore(store, samples=[{"phi_s": "0.9", "seed": 1}]).write_html(tmp_path / "page.html")
    page = browser.new_context(viewport={"width": 360, "height": 740}, has_touch=True, is_mobile=True).new_page()
    page.goto((tmp_path / "page.html").as_uri())
    assert page.evaluate("() => document.documentElement.scrollWidth") == 360
    assert re.search(r"phi_s=0.9,.*seed=1", page.text_content("#scene"))
    page.locator("#view").scroll_into_view_if_needed()
    page.touchscreen.tap(*on_the_screen(page, 30, 0.3))
    page.wait_for_function("() => byId('chosen').textContent.startsWith('Chosen chain')")
    page.screenshot(path=ROOT / "build" / "screenshots" / "phone.png")
