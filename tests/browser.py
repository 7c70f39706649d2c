"""Open a page in headless Chromium, as a user without a network would.

    page = visit(tmp_path / "plan.html")
    assert page.figures == 3 and "<script>" in page.text

The browser runs in a process of its own, so that its threads never meet a test's forked workers.
To look at a page: `python -m tests.browser plan.html plan.png`.
"""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")

_LOOK = """() => ({
    text: document.body.innerText,
    headings: [...document.querySelectorAll("h2")].map((heading) => heading.textContent),
    figures: document.querySelectorAll(".plot .cartesianlayer").length,
    labels: [...document.querySelectorAll(".plot svg text")].map((label) => label.textContent),
})"""


@dataclass(frozen=True)
class Page:
    """What a reader sees: all text, the section titles, how many figures are drawn, and their labels."""

    text: str
    headings: list[str]
    figures: int
    labels: list[str]


def chromium():
    return next(filter(None, map(shutil.which, BROWSERS)), None)


def visit(path, screenshot=None):
    """The page once it is drawn. Fails on a console error, a dialog or a request for anything else."""
    return visit_all([path], screenshot)[0]


def require_browser():
    import pytest

    if not chromium() or not importlib.util.find_spec("playwright"):
        reason = "pages are tested with playwright and a Chromium on PATH, and one of them is missing"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def visit_all(paths, screenshot=None):
    """Several pages for the price of one browser."""
    require_browser()
    command = [sys.executable, "-P", __file__, *map(str, paths), *([str(screenshot)] if screenshot else [])]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return [Page(**seen) for seen in json.loads(done.stdout)]


def _look_at(browser, path, screenshot):
    address = path.resolve().as_uri()
    faults = []
    page = browser.new_page(viewport={"width": 1300, "height": 900}, offline=True, timezone_id="Asia/Tokyo")
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(f"a dialog: {dialog.message}"), dialog.dismiss()))
    page.on(
        "request", lambda request: _is_own(request.url, address) or faults.append(f"fetched {request.url}")
    )
    page.goto(address, timeout=120_000)
    while not faults and not page.evaluate("document.body.dataset.drawn"):
        page.wait_for_timeout(50)
    if faults:
        sys.exit(f"{path}: " + "\n".join(faults))
    if screenshot:
        page.screenshot(path=screenshot, full_page=True, timeout=120_000)
    seen = page.evaluate(_LOOK)
    page.close()
    return seen


def _is_own(url, address):
    return url == address or url.startswith(("data:", "blob:"))


if __name__ == "__main__":
    from playwright.sync_api import sync_playwright

    pages = [Path(argument) for argument in sys.argv[1:]]
    picture = pages.pop() if pages[-1].suffix == ".png" else None
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium())
        print(json.dumps([_look_at(browser, page, picture) for page in pages]))
        browser.close()
