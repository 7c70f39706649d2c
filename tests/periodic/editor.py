"""Import files into Netzgrafik-Editor itself, and give back what it then holds.

The editor is its makers' npm package, served on loopback to headless Chromium. As in `tests.browser`, the
browser runs in a process of its own.
"""

import json
import shutil
import subprocess
import sys
import tarfile
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from tests.browser import chromium, require_browser

PACKAGE = "@openrail/netzgrafik-editor-frontend@2.13.8"

_HELD = "document.querySelector('sbb-root').netzgrafikDto"


def installed(folder):
    """The folder of the editor's pages."""
    import pytest

    if not shutil.which("npm"):
        pytest.skip("the editor is fetched with npm, which is missing")
    require_browser()
    subprocess.run(["npm", "pack", "--silent", PACKAGE], cwd=folder, check=True, timeout=300)
    with tarfile.open(next(folder.glob("*.tgz"))) as archive:
        archive.extractall(folder, filter="data")
    return next(folder.glob("package/dist/**/index.html")).parent


def imported(pages, paths):
    command = [sys.executable, "-m", __name__, str(pages), *map(str, paths)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=900, cwd=Path(__file__).parents[2])
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def _import(browser, address, path):
    page = browser.new_page(viewport={"width": 1400, "height": 900}, locale="en")
    page.route(lambda url: not url.startswith(address), lambda route: route.abort())
    faults = []
    page.on("console", lambda message: "TypeError" in message.text and faults.append(message.text))
    page.goto(address)
    page.locator("a", has_text="More functions").click()
    before = page.evaluate(f"JSON.stringify({_HELD})")
    page.locator("input[type=file][accept*=json]").set_input_files(path)
    page.wait_for_function(f"before => JSON.stringify({_HELD}) !== before", arg=before)
    held = page.evaluate(f"JSON.stringify({_HELD})")
    if faults:
        sys.exit(f"{path}: {faults[0]}")
    page.unroute_all(behavior="ignoreErrors")
    page.close()
    return json.loads(held)


if __name__ == "__main__":
    from playwright.sync_api import sync_playwright

    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=sys.argv[1]))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium())
        address = f"http://127.0.0.1:{server.server_port}/"
        print(json.dumps([_import(browser, address, path) for path in sys.argv[2:]]))
        browser.close()
