"""What every result prints: 60 lines at most, ending in the verdict, and whole if it fits."""

import html
from dataclasses import dataclass

import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimizer import Rule
from railsat import CheckResult, Explanation, Result, Status, junction
from railway.violation import Violation
from reports.explanation import Repair
from reports.terminal import columns_of, table
from tests.support import MAPS


@dataclass(frozen=True, kw_only=True)
class Plain(Result):
    problem: str = "plain"
    body: str = ""

    def headline(self):
        return "the verdict."

    def _body(self):
        return self.body

    def _details(self):
        return {"parameters": {}}

    def _known(self):
        return ["No plan has fewer than 3 trains."]


LINES = st.lists(st.sampled_from(["word ", "東京 ", "  ", "x" * 50, "\x1b", "  - "]), max_size=40).map(
    "".join
)


@given(
    st.lists(st.tuples(LINES, st.integers(1, 40)), max_size=25),
    st.lists(LINES, max_size=20),
    st.sampled_from([40, 80, 120]),
    st.sampled_from(Status),
)
def test_any_result_keeps_to_the_room_and_ends_in_its_verdict(parts, notes, width, status):
    body = "\n\n".join("\n".join([line] * count) for line, count in parts)
    lines = Plain(status=status, body=body, notes=tuple(notes)).brief(width).split("\n")
    assert len(lines) <= 60
    assert max(map(columns_of, lines)) <= width
    assert lines[-1] == f"{status.upper()}: the verdict."


@pytest.mark.parametrize(("count", "is_whole"), [(58, True), (59, False)])
def test_a_result_that_fits_is_whole(count, is_whole):
    result = Plain(status=Status.FEASIBLE, body="\n".join(map(str, range(count))))
    assert (result.brief() == result.text()) == is_whole
    assert ("--full" in result.brief()) != is_whole


def test_a_long_table_does_not_crowd_out_a_short_one():
    long, short = table(["N"], [[n] for n in range(500)]), table(["Unit"], [["last"]])
    brief = Plain(status=Status.FEASIBLE, body=f"{long}\n\n{short}").brief()
    assert short in brief
    assert "more lines" in brief


def test_a_narrow_table_loses_no_word():
    drawn = table(["A long heading", "Route"], [[1234, "Alder to Birch " * 9]] * 4, width=40, most=2)
    assert max(map(len, drawn.splitlines())) <= 40
    assert (drawn.count("Birch"), drawn.count("1234")) == (18, 2)
    assert drawn.endswith("2 more")


def test_an_explanation_leads_with_the_reason_and_keeps_the_conflict_for_the_whole_text():
    result = Explanation(
        problem="plain",
        status=Status.INFEASIBLE,
        parameters={},
        conflict=tuple(Rule("load", f"Rule {number} must hold.") for number in range(99)),
        summary=("Too few trains.",),
        repairs=(Repair("Add one."),),
    )
    assert result.brief().splitlines()[1] == "  - Too few trains."
    assert "Add one." in result.brief()
    assert "must hold" not in result.brief()
    assert result.text().count("must hold") == 99


def test_a_long_check_names_every_kind_of_rule():
    broken = [*(Violation("service", f"Gap {n}.") for n in range(900)), Violation("dwell", "Too short.")]
    brief = CheckResult.of("plain", {}, broken).brief()
    assert "service, broken 900 times" in brief
    assert "Too short." in brief


def test_only_an_unknown_result_says_what_is_known_and_what_to_try():
    unknown, found = Plain(status=Status.UNKNOWN), Plain(status=Status.FEASIBLE)
    assert "fewer than 3 trains" in unknown.brief()
    assert "--time-limit" in unknown.document()["next_steps"][0]
    assert "fewer than 3 trains" not in found.text() + found.json()


def test_a_notebook_shows_the_page_or_else_the_text(tmp_path):
    result = junction.solve(MAPS / "junction-overfull.toml")
    result.write(tmp_path / "page.html")
    framed = result._repr_html_().partition('srcdoc="')[2].partition('"')[0]
    assert html.unescape(framed) == (tmp_path / "page.html").read_text()
    assert Plain(status=Status.FEASIBLE, body="<b>")._repr_html_().startswith("<pre>&lt;b&gt;")
