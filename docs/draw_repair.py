"""Make docs/repair.png, the README's picture of a repaired Netzgrafik: `python docs/draw_repair.py`."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from railsat import Limits, periodic

DOCS = Path(__file__).resolve().parent

result = periodic.repair(DOCS.parent / "maps" / "netzgrafik.json", limits=Limits(jobs=1))

with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    result.write(file := Path(folder, "repair.html"))
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 1100, "height": 1400})
    page.goto(file.as_uri())
    page.wait_for_selector("body[data-drawn]")
    bottom = page.evaluate("document.querySelector('.plot').getBoundingClientRect().bottom")
    page.screenshot(path=DOCS / "repair.png", clip={"x": 0, "y": 0, "width": 1100, "height": bottom})
