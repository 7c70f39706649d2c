"""Make docs/diagram.png, the README's picture: `python docs/draw_diagram.py`."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from railsat import Limits, timetable

DOCS = Path(__file__).resolve().parent

asked = timetable.Parameters(slow=6, time_slot=150, time_window=30, travel_duration=35, open_end=True)
result = timetable.solve(DOCS.parent / "maps" / "valley.txt", asked, limits=Limits(jobs=1))
assert result.timetable, result.headline()

with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    file = Path(folder, "plan.html")
    result.presented(timetable.Presentation(start="06:00")).write(file)
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 1100, "height": 1400})
    page.goto(file.as_uri())
    page.wait_for_selector("body[data-drawn]")
    bottom = page.evaluate("document.querySelector('section').getBoundingClientRect().bottom")
    page.screenshot(path=DOCS / "diagram.png", clip={"x": 0, "y": 0, "width": 1100, "height": bottom + 12})
