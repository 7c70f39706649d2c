"""A page as PDF, or its figures as SVG. A browser draws them, so they are the page's very own."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path

from railway.errors import InputError

_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_FIGURES = Path(__file__).parent / "page" / "templates" / "figures.js"
_MILLISECONDS = 300_000
_NEEDS_A_BROWSER = "Install Chromium or Chrome, or run `playwright install chromium`."


def printed(page: bytes, suffix: str) -> bytes | None:
    """None for the SVG of a page with no figure."""
    # playwright refuses a thread that runs an event loop, as a notebook's does.
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(_print, page.decode(), suffix).result()


def require_printer(path: object) -> None:
    if not find_spec("playwright"):
        raise InputError(f"{path}: .svg and .pdf need an extra. Run `pip install 'railsat[print]'`.")
    if not _installed_browser():
        with ThreadPoolExecutor(1) as thread:
            if not thread.submit(_has_its_own_browser).result():
                raise InputError(f"{path}: .svg and .pdf are drawn by a browser. {_NEEDS_A_BROWSER}")


def _installed_browser() -> str | None:
    return next(filter(None, map(shutil.which, _BROWSERS)), None)


def _has_its_own_browser() -> bool:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        return Path(playwright.chromium.executable_path).exists()


def _print(page: str, suffix: str) -> bytes | None:
    from playwright.sync_api import Error, sync_playwright

    try:
        with sync_playwright() as playwright:
            tab = playwright.chromium.launch(executable_path=_installed_browser()).new_page(offline=True)
            tab.set_content(page, timeout=_MILLISECONDS)
            tab.wait_for_selector("body[data-drawn]", state="attached", timeout=_MILLISECONDS)
            if suffix == ".pdf":
                tab.evaluate("fitForPrint()")
                return tab.pdf(prefer_css_page_size=True, print_background=True)
            svg: str = tab.evaluate(_FIGURES.read_text())
            return svg.encode() or None
    except Error as error:
        raise InputError(
            f"The browser could not draw the {suffix} file: {error.message.splitlines()[0]}"
        ) from None
