"""Line plans in TOML, and PESPlib text."""

import pytest

from railsat import InputError, periodic
from tests.periodic.cases import written
from tests.support import MAPS

EXAMPLE = (MAPS / "clock-face.toml").read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('station = "Glen"', 'station = "Glenn"', r"line \d+ \(lines\[3\].stops\[3\].station\).*mean 'Glen'"),
        ('  {station = "Glen", run = [10, 12]},\n', "", "no section joins Fell and Highmoor"),
        ("every = 30", "every = 25", "must divide the period"),
        ("run = [7, 8]", "run = [8, 7]", "Swap the two"),
        ("run = [7, 8]", "run = [7, 8.005]", "too fine"),
        ("tracks = 1", "tracks = 3", "1, 2 or 4 tracks"),
        ('coming_from = "Aldport", ', "", 'more than once. Set `coming_from` to "Brook" or "Dunmore"'),
        ('station = "Cross", from = "Express"', 'station = "Fell", from = "Express"', "does not reach Fell"),
        ('name = "Moor"', 'name = "Local"', "a second line is named"),
        ("symmetric = true", "", "needs `today_back`"),
        ("today = 24", "today = [24, 31]", "each of the 4 stations"),
        ("headway = 3\n", "", "'headway' is missing"),
        ("dwell = [1, 3]\n", "", "give `dwell` or `pass"),
    ],
)
def test_a_mistake_in_a_line_plan_is_named(tmp_path, old, new, message):
    assert old in EXAMPLE
    with pytest.raises(InputError, match=message):
        periodic.read(written(tmp_path, EXAMPLE.replace(old, new, 1)))


def test_todays_minutes_run_on_past_the_hour_and_may_be_fractional(tmp_path):
    plan = periodic.read(written(tmp_path, EXAMPLE.replace("today = 24", "today = [50, [57, 59.5], 10, 16]")))
    minutes = [plan.minutes(time) for time in plan.today[-12:]]
    assert minutes[:6] == [50, 57, 59.5, 70, 70, 76]
    assert minutes[6:] == [44, 50, 50, 60.5, 63, 70]


@pytest.mark.parametrize(
    "text",
    [
        "2 3 60\n1; 1; 2; 65; 70; 4\n2; 2; 3; 0; 59; 0\n",
        "# id; from; to\n\n1;1;2;65;70;4;\r\n2;2;3;0;59;0  # a transfer\n2;2;3;0;59;0",
        "\ufeffID,From,To,Lower,Upper,Weight\n1,1,2,65.0,70,4\n2,2,3,0,59,0\n,,,,,\n",
    ],
)
def test_pesplib_text_as_people_save_it(tmp_path, text):
    network = periodic.read(written(tmp_path, text, "a.txt"))
    assert (network.events, network.period) == (3, 60)
    assert network.activities == ((1, 0, 1, 65, 70, 4), (2, 1, 2, 0, 59, 0))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "no activity"),
        ("2 2 60\n1; 1; 2; 3; 4; 5", {}, "says 2 activities, but 1 follow"),
        ("1 2 60\n1; 1; 3; 3; 4; 5", {}, "line 2: there is no event 3"),
        ("1 2 60\n1; 1; 2; 3; 4; 5", {"period": 30}, "the period is 60, but --period is 30"),
        ("1; 0; 1; 3; 4; 5", {}, "no event 0"),
        ("1; 1; 2; 4; 3; 5", {}, "Swap the two"),
        ("1; 1; 2; 3; 4; -5", {}, "a weight must be from 0"),
        ("1; 1; 2; 3; 4.5; 5", {}, "`upper` must be a whole number"),
        ("1; 1; 2; 3; 4", {}, "6 numbers, not 5"),
        ("1; 1; 2; 3; 4; 5\n1; 1; 2; 3; 4; 5", {}, "a second activity has the id 1"),
        ("1 999999999 60\n1; 1; 2; 3; 4; 5", {}, "over the limit"),
        ("1; 1; 2; 3; 4; 5", {"period": 0}, "from 1 to 1,440"),
        ("1; 1; 2; 3; 4; 5", {"flex": 0}, "--flex does not apply"),
    ],
)
def test_bad_pesplib_text_is_refused(tmp_path, text, options, message):
    with pytest.raises(InputError, match=message):
        periodic.read(written(tmp_path, text, "a.txt"), **options)


def test_lintim_s_activities_are_read_with_their_decimal_weights(tmp_path):
    text = """# activity_index; type; from_event; to_event; lower_bound; upper_bound; passengers
        1; "drive"; 1; 2; 10; 12; 40.0
        2; "wait"; 2; 3; 1; 3; 10.25
        3; "sync"; 1; 3; 13; 13; 0
    """
    result = periodic.solve(path := written(tmp_path, text, "Activities-periodic.giv"))
    assert (result.status, result.value) == ("optimal", 20.5)
    assert "in a period of 60 (--period)" in result.headline()
    assert periodic.check(path, result).status == "feasible"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "# edge-id; left-stop-id; right-stop-id; length; lower; upper\n1; 1; 2; 9; 12; 14",
            "list of tracks",
        ),
        ("# event_id; type; stop-id; line-id; passengers; direction\n1; 1; 2; 9; 12; 14", "list of events"),
        ("1;1;2;10;20;6\n#REF!;1;2;15;18;1", "line 2: it holds the spreadsheet error #REF!"),
        ("1;1;2;10;20;6\n#N/A;#N/A", "line 2: it holds the spreadsheet error #N/A"),
    ],
)
def test_what_only_looks_like_activities_or_a_comment_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        periodic.read(written(tmp_path, text, "file.giv"))
