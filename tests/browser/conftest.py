"""Headless Chromium, with the network off. Screenshots go to build/screenshots."""

import shutil

import pytest

from tests.support.networks import ROOT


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
