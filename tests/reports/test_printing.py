"""Pages as PDF, and their figures as SVG."""

from xml.etree import ElementTree

import pytest

from railsat import InputError
from reports import printing
from tests.browser import require_browser
from tests.support import MAPS, railsat


@pytest.mark.system
def test_the_figures_are_those_of_the_page_and_names_stay_text(tmp_path):
    require_browser()
    (path := tmp_path / "map.txt").write_text('@"<b>A&B</b>" 2:2\n@Coast 1:2\n')
    asked = "--slow", 1, "--time-slot", 30, "--travel-duration", 5
    files = [word for suffix in ("html", "svg", "pdf") for word in ("-o", tmp_path / f"plan.{suffix}")]
    assert railsat("timetable", "minimize", "window", path, *asked, *files).returncode == 0
    page, drawing = (tmp_path / "plan.html").read_text(), ElementTree.parse(tmp_path / "plan.svg").getroot()
    assert len(drawing.findall("{*}svg")) == page.count('<div class="plot"') > 3
    assert "<b>A&B</b>" in ["".join(text.itertext()) for text in drawing.iterfind(".//{*}text")]
    assert (tmp_path / "plan.pdf").read_bytes().startswith(b"%PDF")
    headings = [part.partition("</h2>")[0] for part in page.split("<h2>")[1:]]
    assert (headings[0], headings[-1]) == ("Time-distance diagram", "Values tried")
    assert "Passenger timetable" in headings


@pytest.mark.system
def test_a_page_with_no_figure_gives_no_svg(tmp_path):
    require_browser()
    done = railsat("periodic", "solve", MAPS / "clock-face-tight.toml", "-o", tmp_path / "plan.svg")
    assert "no figure" in done.stderr and not (tmp_path / "plan.svg").exists()


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(printing, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"railsat\[print\]"):
        printing.require_printer("plan.pdf")
