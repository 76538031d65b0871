"""The viewer in headless Chromium, with the network off. Screenshots go to build/screenshots."""

import shutil

import numpy as np
import pytest

import entnet_core as en
from entnet_core.plots.segments import drawn_segments
from tests.support.networks import ROOT
from tests.support.runs import configure, run

pytestmark = pytest.mark.browser

HOSTILE = "</script><img src=x onerror='window.hit=1'> <a href='x'>&amp;"


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=found, args=["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        )


@pytest.fixture
def show(browser, tmp_path, request):
    """Opens an Explorer or a file. Afterwards the console must hold no error, and nothing may have been fetched."""
    context, faults = browser.new_context(offline=True, viewport={"width": 1300, "height": 1150}), []
    page = context.new_page()
    page.set_default_timeout(180_000)
    page.on("console", lambda line: faults.append(line.text) if line.type == "error" else None)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on(
        "request", lambda asked: None if asked.url.startswith(("file:", "data:", "blob:")) else faults.append(asked.url)
    )

    def opened(thing):
        if hasattr(thing, "write_html"):
            thing.write_html(tmp_path / "page.html")
            thing = tmp_path / "page.html"
        page.goto(thing.as_uri())
        return page

    yield opened
    page.screenshot(path=ROOT / "build" / "screenshots" / f"{request.node.name}.png")
    context.close()
    assert faults == []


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
    camera = "() => byId('view')._fullLayout.scene._scene.getCamera().eye"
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
    assert drawn == pytest.approx([values.mean(), values.std(ddof=1)], rel=1e-5)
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


def test_a_tensile_test_plays(show):
    test = en.tensile_test(en.cure("PDMS", 6000, strands=100), en.FreelyJointedLaw(), [1, 3, 5, 7, 8, 4, 1])
    page = show(en.plots.explore(test))
    assert "MPa" in page.text_content("#curve")
    slide(page, 1)
    page.click("#play")
    page.wait_for_function("() => byId('slider').value === byId('slider').max")
    left = len(test.network.chains) - test.broken[-1]
    page.wait_for_function("left => new Set(networkView.lines.chain).size === left", arg=int(left))
